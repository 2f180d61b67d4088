"""One channel of a sigrok session."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...._arrays import Array, RealSamples
from ..._channels import choose_channel, moving_channel
from ..._encodings import Bytes
from ..._errors import RecordingError
from ..._layout import Layout, Request
from ..._source import Source
from ...edges._choosing_rate import SAMPLES_PER_BIT, rate_for_unknown_bits
from ...edges._rendering import render_pulses
from ...edges._runs import Runs, merged
from ._sigrok_archive import Archive, Track

_MOST_SAMPLES_PER_BIT = 1000  # beyond which a logic channel is better taken as a list of edges
_RUNS_AT_ONCE = 1 << 16


def sigrok_layout(source: Source, request: Request) -> Layout:
    archive = Archive(source)
    names = tuple(track.name for track in archive.tracks)
    if request.channel is None:
        readings = (_values(archive, track, []) for track in archive.tracks)
        chosen = moving_channel(source.name, names, readings)
    else:
        chosen = choose_channel(source.name, names, request.channel)
    track, rate = archive.tracks[chosen], archive.sample_rate
    content = _Samples(archive, track, archive.length(track))
    if rate and track.bit is not None and content.length:

        def read(faults: list[str]) -> Iterator[Runs]:
            return _runs(content, rate, faults)

        bit_rate = request.bit_rate
        if bit_rate is None and request.compact:
            bit_rate = rate_for_unknown_bits(merged(read([])), compact=True) / SAMPLES_PER_BIT
        if bit_rate and rate > _MOST_SAMPLES_PER_BIT * bit_rate:
            edges = render_pulses(source, read, request._replace(bit_rate=bit_rate))
            return Layout("sr", source, edges, edges.sample_rate, channels=names, from_edges=True)
    return Layout("sr", source, content, rate, channels=names)


@dataclass(frozen=True)
class _Samples:
    archive: Archive
    track: Track
    length: int
    real = True

    def chunks(self, size: int, faults: list[str]) -> Iterator[RealSamples]:
        for values in _values(self.archive, self.track, faults):
            for start in range(0, len(values), size):
                yield values[start : start + size].astype(np.float32)


def _values(archive: Archive, track: Track, faults: list[str]) -> Iterator[Array]:
    if track.bit is not None and track.bit >= 8 * track.item_size:
        raise RecordingError(f"{archive.name} is damaged: its samples have no bit for {track.name}")
    return (_channel_in(items, track.bit) for items in archive.items(track, faults))


def _channel_in(items: Bytes, bit: int | None) -> Array:
    if bit is None:
        return items.view("<f4")[:, 0]
    return items[:, bit // 8] >> np.uint8(bit % 8) & np.uint8(1)


def _runs(samples: _Samples, sample_rate: float, faults: list[str]) -> Iterator[Runs]:
    for values in _values(samples.archive, samples.track, faults):
        starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
        durations = np.diff(starts, append=len(values)) / sample_rate
        for at in range(0, len(starts), _RUNS_AT_ONCE):
            part = slice(at, at + _RUNS_AT_ONCE)
            yield Runs(durations[part], values[starts[part]].astype(np.float32))
