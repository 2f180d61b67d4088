"""What `secc plot` draws: made from data, or taken from a recording."""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .._arrays import Bits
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
    ours = Excerpt.of(title, recording.chunks(), period, levels, demand, bits)
    windows = None if first_bit is None else _windows(code)
    if windows and first_bit is not None:
        ours = ours._replace(bits=_first_bits(arguments, recording, bits), first_bit=first_bit)
    whole = Audit(demand, period, levels, recording.length)
    for chunk in _judging.chunks_of(recording):
        whole.feed(chunk)
    return Scene(ours, _uncoded(data, demand, bits), windows, whole)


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
            first_bit = 0 if recording.holds_bits else packet.position / period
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


def _first_bits(arguments: Namespace, recording: RecordingReader, count: int) -> Bits:
    bits = bytearray()
    for _, stretch in _judging.bits_on_air(arguments, recording, frames_only=False):
        bits += stretch.tobytes()
        if len(bits) >= count:
            break
    return np.frombuffer(bits, np.uint8)


def _sensor_readings(size: int) -> bytes:
    """Signed 16-bit readings that rest near zero between bursts, as an accelerometer's do."""
    time = np.arange(size // 2 + 1)
    swing = 20_000 * np.sin(np.pi * time / 40) ** 8 * np.sin(0.9 * time)
    return (swing + np.where(time % 80 < 55, 1, -2)).astype(">i2").tobytes()[:size]
