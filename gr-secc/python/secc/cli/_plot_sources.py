"""What `secc plot` draws: made from data, or taken from a recording."""

from argparse import Namespace
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .._arrays import Array, Bits
from ..analysis import Audit, Demand, Excerpt, PowerLevels
from ..codes import Code, Constraint
from ..files import Piece, parse
from ..link import Deframer, Framer, Packet
from ..modem import Modulator, Receiver
from ..recordings import RecordingReader
from . import _judging, _options
from ._code_flags import code_from, names_a_code

MOST_BITS = 100_000

_USUAL_BITS = 1200
_BITS_PER_STORE = 8  # long enough for uncoded data to drain it
_SAMPLES_PER_BIT = 8
_LONGEST_SEARCH = 1 << 20  # bit times of a recording in which to find the data


class Scene(NamedTuple):
    ours: Excerpt
    uncoded: Excerpt | None
    windows: Constraint | None
    whole: Audit | None


def from_data(arguments: Namespace) -> Scene:
    code = code_from(arguments)
    demand = _judging.demand_from(arguments, code.constraint)
    bits = _bits_to_draw(arguments, demand)
    if arguments.recording is None:
        data = _sensor_readings(-(-bits // 8))
    else:
        with Path(arguments.recording).open("rb") as file:
            data = file.read(-(-bits // 8))
    if not data:
        raise ValueError(f"{arguments.recording} is empty")
    frame = Framer(code, fec=arguments.fec).frames([data])[0]
    ours = _as_sent(f"gr-secc: {code.name}", frame[:bits], demand)
    return Scene(ours, _uncoded(data, demand, bits), _windows(code), None)


def from_recording(arguments: Namespace, recording: RecordingReader, needs_packet: bool) -> Scene:
    """A store that the flags name is judged even if the code is unknown, unless `needs_packet`."""
    code, period = code_from(arguments, recording), _judging.samples_per_bit(arguments, recording)
    store_alone = _judging.names_a_store(arguments) and not names_a_code(arguments, recording)
    demand = _judging.demand_from(arguments, code.constraint)
    bits = _bits_to_draw(arguments, demand)
    first_bit, data = _first_data(arguments, recording, code, -(-bits // 8))
    if first_bit is None and (needs_packet or not store_alone):
        raise ValueError(f"{arguments.recording} starts with no packet of {code}")
    if not (levels := _judging.levels_in(arguments, recording)):
        raise ValueError(_judging.NO_SIGNAL)
    title = "The recording's start" if first_bit is None else f"gr-secc: {code.name}"
    skipped = 0
    if first_bit is not None and first_bit > bits / 2:  # a long lead would fill the picture
        skipped = int(first_bit - bits / 8)
        title, first_bit = f"{title}, from bit time {skipped:,}", first_bit - skipped
    chunks = _without_first(round(skipped * period), recording.chunks())
    ours = Excerpt.of(title, chunks, period, levels, demand, bits)
    windows = None if first_bit is None else _windows(code)
    if windows and first_bit is not None:
        on_air = _first_bits(arguments, recording, bits, skipped + first_bit)
        ours = ours._replace(bits=on_air, first_bit=first_bit)
    whole = Audit(demand, period, levels, recording.length)
    for chunk in _judging.chunks_of(recording):
        whole.feed(chunk)
    return Scene(ours, _uncoded(data, demand, bits), windows, whole)


def _without_first(samples: int, chunks: Iterable[Array]) -> Iterator[Array]:
    for chunk in chunks:
        if samples < len(chunk):
            yield chunk[samples:]
        samples = max(0, samples - len(chunk))


def _bits_to_draw(arguments: Namespace, demand: Demand) -> int:
    return arguments.bits or int(np.clip(_BITS_PER_STORE * demand.store, _USUAL_BITS, MOST_BITS))


def _windows(code: Code) -> Constraint | None:
    return code.constraint if isinstance(code.constraint, Constraint) else None


def _as_sent(title: str, bits: Bits, demand: Demand) -> Excerpt:
    modulator = Modulator(_SAMPLES_PER_BIT, 1, amplitude=1, lead_power=min(1, demand.drain))
    pieces = modulator.in_pieces(bits)
    excerpt = Excerpt.of(title, pieces, _SAMPLES_PER_BIT, PowerLevels(0, 1), demand, len(bits))
    return excerpt._replace(bits=bits)


def _uncoded(data: bytes, demand: Demand, most_bits: int) -> Excerpt | None:
    bits = np.unpackbits(np.frombuffer(data, np.uint8))[:most_bits]
    return _as_sent("Uncoded data", bits, demand) if data else None


def _first_data(
    arguments: Namespace, recording: RecordingReader, code: Code, size: int
) -> tuple[float | None, bytes]:
    """Return the bit time at which the bits on air start, and about `size` bytes of their data."""
    first_bit, data = None, b""
    for packet in _packets(arguments, recording, code):
        if first_bit is None:
            period = _judging.samples_per_bit(arguments, recording)
            first_bit = packet.position / period
        part = parse(packet.payload)
        data += part.data if isinstance(part, Piece) else b"" if part else packet.payload
        if len(data) >= size:
            break
    return first_bit, data


def _packets(arguments: Namespace, recording: RecordingReader, code: Code) -> Iterator[Packet]:
    rates = _options.rates_from(arguments, recording)
    receiver = Deframer(code) if recording.holds_bits else Receiver(code, *rates)
    left = _LONGEST_SEARCH * _judging.samples_per_bit(arguments, recording)
    for chunk in _judging.chunks_of(recording):
        yield from receiver.feed(chunk)
        if (left := left - len(chunk)) < 0:
            break
    yield from receiver.finish()


def _first_bits(arguments: Namespace, recording: RecordingReader, count: int, start: float) -> Bits:
    """Return the bits on air from the first frame, which is at bit time `start`."""
    stretches = (bits for _, bits in _judging.bits_on_air(arguments, recording, frames_only=False))
    bits = bytearray()
    # The bits in samples are read from the first frame on, but a file of bits from its start.
    for stretch in _without_first(int(start) if recording.holds_bits else 0, stretches):
        bits += stretch.tobytes()
        if len(bits) >= count:
            break
    return np.frombuffer(bits, np.uint8)


def _sensor_readings(size: int) -> bytes:
    """Signed 16-bit readings that rest near zero between bursts, as an accelerometer's do."""
    time = np.arange(size // 2 + 1)
    swing = 20_000 * np.sin(np.pi * time / 40) ** 8 * np.sin(0.9 * time)
    return (swing + np.where(time % 80 < 55, 1, -2)).astype(">i2").tobytes()[:size]
