"""Samples from a list of edges: each has the level that holds at its middle."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from ..._arrays import Integers, RealSamples
from .._errors import RecordingError
from .._layout import Request
from .._source import Source
from ._choosing_rate import SAMPLES_PER_BIT, rate_for_unknown_bits
from ._runs import Runs, merged

# Reads a list from its start, and adds to the given list what was amiss. A pipe's is called once.
RunReader = Callable[[list[str]], Iterable[Runs]]

_MOST_SAMPLES = 1 << 34
_WORTH_SHORTENING = 1 << 26  # samples; a shorter recording keeps its times
_SHORTENED_PAUSE = 1 << 18  # samples: 13,000 bits, longer than any run in a frame
_PULSES_TO_JUDGE_A_PIPE = 1 << 15


@dataclass(frozen=True)
class Rendering:
    """The `Content` of a list of edges. Memory use depends on neither its length nor its pauses."""

    name: str
    read: RunReader
    sample_rate: float
    length: int | None = None
    tail: int = 0  # samples for which the last level goes on
    longest_pause: float = math.inf  # in seconds
    has_pulses: bool = True  # and not the steps of an analogue signal, which may well be skipped
    real = True

    def chunks(self, size: int, faults: list[str]) -> Iterator[RealSamples]:
        done = dropped = 0
        for ends, levels in self._ends(faults):
            dropped += np.count_nonzero(np.diff(ends, prepend=np.int64(done)) == 0)
            for start in range(done, int(ends[-1]), size):
                stop = start + size
                first, last = np.searchsorted(ends, np.array([start, stop], np.int64))
                counts = np.diff(ends[first : last + 1].clip(max=stop) - start, prepend=0)
                yield np.repeat(levels[first : last + 1], counts.astype(np.intp))
            done = int(ends[-1])
        if dropped and self.has_pulses:
            faults.append(
                f"has {dropped:,} pulses shorter than {1e6 / self.sample_rate:.3g} us that are "
                "left out as glitches; if they are bits, give their --bit-rate"
            )

    def measured(self) -> "Rendering":
        """With its length, which takes one reading of a file."""
        return replace(self, length=max((int(ends[-1]) for ends, _ in self._ends([])), default=0))

    def _ends(self, faults: list[str]) -> Iterator[tuple[Integers, RealSamples]]:
        """Yield the sample at which each run ends, and its level."""
        time, shortened = 0.0, 0
        levels = np.zeros(0, np.float32)
        for durations, levels in merged(self.read(faults)):
            shortened += np.count_nonzero(durations > self.longest_pause)
            times = time + np.minimum(durations, self.longest_pause).cumsum()
            _refuse_too_long(self.name, float(times[-1]) - time, self.sample_rate)
            time = float(times[-1])
            yield np.rint(times * self.sample_rate).astype(np.int64), levels
        if self.tail and len(levels):
            yield np.array([round(time * self.sample_rate) + self.tail], np.int64), levels[-1:]
        if shortened:
            faults.append(
                f"has {shortened:,} long pauses that are cut to {self.longest_pause:.3g} s, "
                "so the times and positions after them are too early"
            )


def render_pulses(
    source: Source, read: RunReader, request: Request, tail_bits: int = 0
) -> Rendering:
    """Render a two-level signal for the bit rate that is asked for, or else for its own pulses."""
    if request.bit_rate:
        rate = SAMPLES_PER_BIT * request.bit_rate
    elif source.size is None:
        first, read = _look_ahead(read)
        rate = rate_for_unknown_bits(merged(first), request.compact)
    else:
        rate = rate_for_unknown_bits(merged(read([])), request.compact)
    if not rate:
        raise RecordingError(f"{source.name} is empty: it holds no pulses")
    rendering = Rendering(source.name, read, rate, tail=tail_bits * SAMPLES_PER_BIT)
    if request.compact and (source.size is None or _seconds(read) * rate > _WORTH_SHORTENING):
        rendering = replace(rendering, longest_pause=_SHORTENED_PAUSE / rate)
    return with_length(source, rendering)


def with_length(source: Source, rendering: Rendering) -> Rendering:
    """Measure the rendering of a file, and refuse one that would take for ever."""
    if source.size is None:
        return rendering
    rendering = rendering.measured()
    rate = rendering.sample_rate
    _refuse_too_long(source.name, (rendering.length or 0) / rate, rate)
    return rendering


def _seconds(read: RunReader) -> float:
    return sum(float(block.durations.sum()) for block in read([]))


def _look_ahead(read: RunReader) -> tuple[list[Runs], RunReader]:
    """The first blocks of a pipe, and a reader that still begins with them."""
    found: list[str] = []
    blocks, first, count = iter(read(found)), [], 0
    while count < _PULSES_TO_JUDGE_A_PIPE and (block := next(blocks, None)):
        first.append(block)
        count += len(block.levels)

    def read_on(faults: list[str]) -> Iterator[Runs]:
        yield from chain(first, blocks)
        faults += found

    return first, read_on


def _refuse_too_long(name: str, seconds: float, rate: float) -> None:
    if not seconds * rate <= _MOST_SAMPLES:
        raise RecordingError(
            f"{name} spans {seconds:g} s, which is over {_MOST_SAMPLES:,} samples at {rate:g} a "
            "second; mind the unit of its times, and the --bit-rate"
        )
