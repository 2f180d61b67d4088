"""The flags that several commands share, and their defaults."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from .. import _atomic
from ..files import DEFAULT_PACKET_SIZE
from ..link import FEC_RATES, IDLE_MODES
from ..modem import (
    DEFAULT_AMPLITUDE,
    DEFAULT_BIT_RATE,
    DEFAULT_SAMPLE_RATE,
    FEWEST_TO_RECEIVE,
    PULSES,
)
from ..recordings import ALL_FORMATS, RecordingReader, open_recording
from ._code_flags import CodeFlag
from ._output import say
from ._quantities import count, number, rate, seconds, share

LONGEST_LEAD = 60  # seconds
_SOUND_CARD_RATES = (48_000, 96_000, 192_000)


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")


def add_format(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--format",
        choices=ALL_FORMATS,
        type=str.lower,
        help="default: by the recording's extension",
    )


def add_channel(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--channel",
        type=lambda text: int(text) if text.isdecimal() else text,
        help="read one channel of a WAV, CSV or sigrok file as a real-valued signal",
    )


def add_rates(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("rates")
    group.add_argument(
        "--sample-rate", type=rate, metavar="HZ", help="default: the recording's own, else 2e6"
    )
    group.add_argument(
        "--bit-rate", type=rate, metavar="HZ", help="on air (default: 1e5, or 2000 to write a .sub)"
    )


def add_sending(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("sending")
    group.add_argument(
        "--packet-size",
        type=count,
        default=DEFAULT_PACKET_SIZE,
        metavar="BYTES",
        help="of the file in each packet (default: %(default)s)",
    )
    group.add_argument("--repeat", type=count, default=1, metavar="N", help="send the file N times")
    group.add_argument(
        "--gap", type=count, default=0, metavar="BITS", help="between frames (default: 0)"
    )
    group.add_argument(
        "--idle",
        choices=IDLE_MODES,
        type=str.lower,
        help="what gaps, waits and the lead time hold. off: silence; fill: legal filler; carrier: "
        "a steady carrier, which charges a tag (default: off with a --gap, else fill)",
    )
    group.add_argument(
        "--lead-time",
        type=_lead_time,
        default=0.0,
        metavar="SECONDS",
        help="at least this long before the first frame, such as 50ms, for a tag to charge",
    )
    add_fec(group)
    group.add_argument(
        "--repair",
        type=share,
        default=0.0,
        metavar="SHARE",
        help="send this many more packets, such as 30%%, to stand in for any that are lost",
    )
    add_pulse(group)
    group.add_argument(
        "--carrier-offset",
        type=rate,
        default=0.0,
        metavar="HZ",
        help="from the centre, to get clear of a radio's DC spike",
    )
    group.add_argument(
        "--amplitude",
        type=number,
        default=DEFAULT_AMPLITUDE,
        metavar="A",
        help="of an ON bit; 1 is full scale (default: %(default)s)",
    )


def add_fec(parser: Any, about: str = "add strong error correction at this rate") -> None:
    parser.add_argument(
        "--fec",
        action=CodeFlag,
        type=_fec_rate,
        metavar="RATE",
        help=f"{about}: {', '.join(FEC_RATES)}",
    )


def accept_packet_size(parser: ArgumentParser) -> None:
    """So that the flags from secc design can be pasted."""
    parser.add_argument(
        "--packet-size", type=count, metavar="BYTES", help="accepted and not needed"
    )


def _fec_rate(text: str) -> str | None:
    if text.lower() in ("none", "off"):
        return None
    value = number(text)
    # 0.33 and 33% are 1/3.
    if found := [name for name in FEC_RATES if abs(number(name) - value) < 0.005]:
        return found[0]
    raise ArgumentTypeError(f"the rate must be {', '.join(FEC_RATES)} or none, not {text!r}")


def _lead_time(text: str) -> float:
    if not 0 <= (lead := seconds(text)) <= LONGEST_LEAD:
        raise ArgumentTypeError(f"it must be from 0 to {LONGEST_LEAD} s, not {text!r}")
    return lead


def add_pulse(parser: Any) -> None:
    parser.add_argument(
        "--pulse", choices=PULSES, type=str.lower, default="shaped", help="default: shaped"
    )


def opened(arguments: Namespace, compact: bool = True) -> RecordingReader:
    """Open the recording to read, and say so if its sample rate is a guess."""
    recording = open_recording(
        arguments.recording,
        arguments.format,
        channel=arguments.channel,
        bit_rate=arguments.bit_rate,
        compact=compact,
    )
    if recording.from_edges and arguments.sample_rate not in (None, recording.sample_rate):
        say(f"--sample-rate is not used: {arguments.recording} gives the time of each edge")
    if arguments.sample_rate is None and recording.rate_from_name:
        say(
            f"took {recording.sample_rate:,.10g} samples a second from the file's name; "
            "--sample-rate overrides it"
        )
    return recording


def rates_from(
    arguments: Namespace, recording: RecordingReader | None = None
) -> tuple[float, float]:
    stored = (
        (recording.sample_rate, recording.settings.get("bit_rate")) if recording else (None, None)
    )
    if not isinstance(stored[1], int | float | None):
        raise ValueError(f"the recording's metadata gives {stored[1]!r} as its bit rate")
    sample_rate = None if recording and recording.from_edges else arguments.sample_rate
    return (
        _first_given(sample_rate, stored[0], DEFAULT_SAMPLE_RATE),
        _first_given(arguments.bit_rate, stored[1], DEFAULT_BIT_RATE),
    )


def idle_mode(arguments: Namespace) -> str:
    """Return what the pauses hold. They are silent only if a flag asks for that."""
    return arguments.idle or ("off" if arguments.gap else "fill")


def warn_of_silence(arguments: Namespace) -> None:
    if arguments.gap and idle_mode(arguments) == "off":
        say(
            f"warning: each gap of {arguments.gap:,} bits is silent, so a harvester drains and an "
            "LED goes dark in it: the guarantee holds only within frames. --idle fill keeps it."
        )


def sound_card_advice(bit_rate: float) -> str:
    for sample_rate in _SOUND_CARD_RATES:
        if sample_rate >= FEWEST_TO_RECEIVE * bit_rate:
            return f"For a sound card, give tx --real --sample-rate {sample_rate}."
    usual = _SOUND_CARD_RATES[0]
    return (
        f"{bit_rate:,.0f} bits a second are too many for a sound card: at --sample-rate {usual}, "
        f"--bit-rate is at most {usual // FEWEST_TO_RECEIVE}."
    )


def pulse_options(arguments: Namespace) -> dict[str, Any]:
    return {key: getattr(arguments, key) for key in ("pulse", "carrier_offset", "amplitude")}


def refuse_overwriting(inputs: Iterable[str | Path], outputs: Iterable[str | Path]) -> None:
    sources = [path for path in map(Path, inputs) if path.is_file()]
    for output in map(Path, outputs):
        if output.exists() and any(output.samefile(source) for source in sources):
            raise ValueError(f"{output} is both the input and the output")


def require_writable(path: str | Path) -> None:
    """Fail before a long run, and not after it."""
    try:
        _atomic.require_writable(path)
    except OSError as error:
        raise ValueError(f"{path} cannot be written: {error.strerror}") from None


def _first_given(*values: float | None) -> float:
    return next(value for value in values if value is not None)
