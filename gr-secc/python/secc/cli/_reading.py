"""How `rx` reads a recording or a pipe, and finds the flags that it was not given."""

from argparse import Namespace
from contextlib import suppress
from dataclasses import dataclass, field

from ..analysis import Delivery, Link, SearchingReceiver
from ..link import Counts
from ..recordings import RecordingReader
from . import _options
from ._code_flags import code_flags, code_from, names_a_code
from ._output import say
from ._reception import Reception

_SAMPLES_AT_ONCE = 1 << 18


@dataclass
class Heard:
    counts: Counts = field(default_factory=Counts)
    seen: list[str] = field(default_factory=list)
    flags: str | None = None  # of a code or a rate that had to be found


def read_recording(arguments: Namespace, recording: RecordingReader, reception: Reception) -> Heard:
    """Give the recording's packets to the reception, or say what it holds if there are none."""
    heard, done, is_endless = Heard(), 0, recording.length is None
    sample_rate, bit_rate = _options.rates_from(arguments, recording)
    code = code_from(arguments, recording)
    expected = Link(code, None if recording.holds_bits else sample_rate, bit_rate)
    receiver = SearchingReceiver(
        expected,
        finds_code=not names_a_code(arguments, recording),
        finds_rate=arguments.bit_rate is None and "bit_rate" not in recording.settings,
        finds_every_sender=arguments.file is None,
        is_live=is_endless,
    )

    def take(deliveries: list[Delivery]) -> None:
        for link, packets in deliveries:
            flags = _flags(link, recording)
            if link != expected and heard.flags is None:
                heard.flags = flags
                reception.progress.clear()
                _announce(arguments, recording, link)
            # The long pauses of an edge list are shortened.
            reception.note_link(link, flags, has_times=not recording.from_edges)
            reception.take(packets)

    with suppress(KeyboardInterrupt):
        for chunk in recording.chunks(_SAMPLES_AT_ONCE):
            was_done = reception.done
            take(receiver.feed(chunk))
            if reception.done and arguments.stop_when_verified:
                break
            if reception.done and is_endless and not was_done:
                reception.progress.clear()
                say("the file is verified and delivered; --stop-when-verified would end here")
            done += len(chunk)
            share = done / recording.length if recording.length else None
            reception.progress.show(share, str(receiver.counts))
    if not (reception.done and arguments.stop_when_verified):
        take(receiver.finish())
    heard.counts = receiver.counts
    if not heard.counts.good:
        heard.seen = _what_was_seen(arguments, recording, receiver)
    return heard


def _announce(arguments: Namespace, recording: RecordingReader, link: Link) -> None:
    if arguments.file is not None:  # a listing names its links itself
        say(f"found {link}\nsecc: its flags are {_flags(link, recording)}")
    if link.sample_rate and arguments.sample_rate is None and recording.sample_rate is None:
        say("the sample rate is only the default, so the bit rate is true only in proportion")


def _what_was_seen(
    arguments: Namespace, recording: RecordingReader, receiver: SearchingReceiver
) -> list[str]:
    seen, other = receiver.diagnose()
    if len(recording.channels) > 1 and arguments.channel is None:
        seen.append(f"{len(recording.channels)} channels; --channel reads one of them alone")
    if other is not None:
        seen.append(f"{other}: try {_flags(other, recording)}")
    return seen


def _flags(link: Link, recording: RecordingReader) -> str:
    flags = code_flags(link.code.parameters)
    if link.sample_rate is None:
        return flags
    if not recording.from_edges:  # whose sample rate is our own choice
        flags += f" --sample-rate {link.sample_rate:.10g}"
    return f"{flags} --bit-rate {link.bit_rate:.10g}"
