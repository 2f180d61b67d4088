"""The receiver's chain, from samples to frames. Importing this loads Numba.

    blanker -> acquisition -> a Frame for each sync word -> overlap resolver

Every step happens at a position in the stream that earlier samples have fixed, and reads no sample
beyond it. So the result is the same however the samples are cut up.
"""

import heapq
import math
from itertools import count

import numpy as np

from .._arrays import Signal
from ..link import Framing, OverlapResolver
from ._burst import BurstDemodulator
from ._decoder import FrameDecoder
from ._frame import Frame
from .acquisition._acquisition import Acquisition
from .acquisition._frame_sync import late_word, sync_word
from .detection._methods import Reader
from .frontend._blanker import Blanker


class ReceiverChain:
    """Finds frames, lets each take its steps in the order of time, and returns the outcomes."""

    def __init__(self, framing: Framing, samples_per_bit: float, first: int = 0) -> None:
        """`first` is the first sample's position in the stream."""
        self._acquisition = Acquisition(framing, samples_per_bit, first)
        self._stream = Blanker(samples_per_bit, -2 * self._acquisition.oldest_needed(0), first)
        self._readers = [Reader(framing, word(framing)) for word in (sync_word, late_word)]
        self._decoder = FrameDecoder(framing)
        self._overlaps = OverlapResolver[Frame](framing, samples_per_bit, self._acquisition.delay)
        self._steps: list[tuple[float, int, Frame]] = []  # a heap of each open frame's next
        self._numbers = count()
        self._due = -math.inf  # nothing happens before the stream has come this far
        self._real = False

    def advance(self, samples: Signal) -> list[Frame]:
        """Return the frames that these samples settle: good, bad and lost ones."""
        stream, steps, settled = self._stream, self._steps, []
        self._real = samples.dtype.kind != "c"
        stream.append(samples)
        if stream.end < self._due:
            return []
        for time, detection in self._acquisition.advance(stream, self._real):
            reader = self._readers[detection.is_late]
            frame = Frame(BurstDemodulator(detection, reader, stream, self._real), self._decoder)
            heapq.heappush(steps, (time, next(self._numbers), frame))
        while steps and steps[0][0] <= stream.end:
            now, number, frame = heapq.heappop(steps)
            if frame.is_open:  # the resolver may have closed it
                due = frame.step(now)
                settled += self._overlaps.update(frame, now)
                if frame.is_open:
                    heapq.heappush(steps, (due, number, frame))
        needed = [frame.burst.oldest_needed for _, _, frame in steps if frame.is_open]
        stream.drop_before(min([self._acquisition.oldest_needed(stream.end), *needed]))
        self._due = min(self._acquisition.due, steps[0][0] if steps else math.inf)
        return settled

    def finish(self) -> list[Frame]:
        """Return what the end of the input settles, and the frames that it cuts short."""
        silence = np.zeros(self._acquisition.delay, np.float32 if self._real else np.complex64)
        return self.advance(silence) + self._overlaps.finish(self._stream.end)
