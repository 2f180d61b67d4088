"""What `check` and `plot` share: reading a recording again, and the store to judge it by."""

import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from .._arrays import Array
from ..analysis import (
    BIT_LEVELS,
    Demand,
    Link,
    PowerLevels,
    SearchingReceiver,
    Stretches,
    bits_in_samples,
    frames_in_bits,
    harvester_for,
    measure_levels,
)
from ..codes import BaseConstraint
from ..modem import samples_per_bit as checked_samples_per_bit
from ..recordings import RecordingReader, RecordingWarning, open_recording
from . import _options
from ._code_flags import add_code, code_from
from ._output import Progress, say
from ._quantities import number

NO_SIGNAL = (
    "no keyed signal stands clear of the noise, so nothing was checked; mind the rates, or give "
    "the --amplitude of a one"
)


def add_arguments(parser: ArgumentParser) -> None:
    _options.add_format(parser)
    _options.add_channel(parser)
    parser.add_argument(
        "--amplitude",
        type=number,
        metavar="A",
        help="of an ON bit, which fixes the energy of a one (default: measured in the recording)",
    )
    _options.add_json(parser)
    add_code(parser, judges=True)
    _options.add_rates(parser)
    _options.accept_packet_size(parser)


def opened(arguments: Namespace) -> RecordingReader:
    """Open the recording with its pauses whole. An unknown bit rate is taken from its frames."""
    if arguments.bit_rate is None and Path(arguments.recording).is_file():
        # Whatever is amiss, and matters, shows again at the next reading.
        with (
            warnings.catch_warnings(action="ignore", category=RecordingWarning),
            suppress(ValueError),
        ):
            arguments.bit_rate = _found_bit_rate(arguments)
    return _options.opened(arguments, compact=False)


def _found_bit_rate(arguments: Namespace) -> float | None:
    """That of the frames, or else the default. None where the recording is not searched."""
    name = arguments.recording
    with open_recording(name, arguments.format, channel=arguments.channel, compact=True) as reader:
        if "bit_rate" in reader.settings or reader.sample_rate is None:
            return None
        usual = Link(code_from(arguments, reader), *_options.rates_from(arguments, reader))
        receiver = SearchingReceiver(usual, finds_code=True, finds_rate=True)
        found = next(filter(None, map(receiver.feed, chunks_of(reader))), None) or receiver.finish()
    bit_rate = (found[0].link if found else usual).bit_rate
    if bit_rate != usual.bit_rate:
        say(f"found {bit_rate:,.10g} bit/s in its frames; --bit-rate overrides it")
    elif reader.from_edges and not found:
        say(f"found no frame, so {bit_rate:,.10g} bit/s is assumed; --bit-rate overrides it")
    return bit_rate


def names_a_store(arguments: Namespace) -> bool:
    return any(getattr(arguments, key) is not None for key in ("store", "drain", "overflow"))


def demand_from(arguments: Namespace, constraint: BaseConstraint | None) -> Demand:
    """Return the store that the flags name; the constraint gives what they leave out."""
    store, drain = arguments.store, arguments.drain
    may_overflow = arguments.overflow is None
    if constraint is not None:
        may_overflow &= getattr(constraint, "overflow", True)
        return Demand(*harvester_for(constraint, store, drain), may_overflow)
    if store is None or drain is None:
        raise ValueError("give both --store and --drain, or the code that sets the other")
    return Demand(store, drain, may_overflow)


def samples_per_bit(arguments: Namespace, recording: RecordingReader) -> float:
    if recording.holds_bits:
        return 1
    return checked_samples_per_bit(*_options.rates_from(arguments, recording), fewest=1)


def levels_in(arguments: Namespace, recording: RecordingReader) -> PowerLevels | None:
    """Return the power of a one and of a zero, or None if no keyed signal stands out."""
    if recording.holds_bits:
        return BIT_LEVELS
    if (amplitude := arguments.amplitude) is None:
        return measure_levels(chunks_of(recording), samples_per_bit(arguments, recording))
    if amplitude <= 0:
        raise ValueError(f"the amplitude must be above 0, not {amplitude:g}")
    return PowerLevels(0, amplitude if recording.holds_real else amplitude**2)


def bits_on_air(arguments: Namespace, recording: RecordingReader, frames_only: bool) -> Stretches:
    if not recording.holds_bits:
        code, rates = code_from(arguments, recording), _options.rates_from(arguments, recording)
        return bits_in_samples(code, lambda: chunks_of(recording), rates, frames_only)
    if frames_only:
        return frames_in_bits(code_from(arguments, recording), recording.chunks())
    return ((False, bits) for bits in recording.chunks())


def chunks_of(recording: RecordingReader) -> Iterator[Array]:
    """Read the recording from its start, and show the progress."""
    if recording.length is None:
        raise ValueError("samples are read twice, so they must be in a file and not a pipe")
    with Progress() as progress:
        done = 0
        for chunk in recording.chunks():
            done += len(chunk)
            progress.show(done / recording.length)
            yield chunk
