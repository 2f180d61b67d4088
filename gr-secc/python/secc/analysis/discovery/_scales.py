"""Fast signals are sought in short windows, and slow ones in long windows that are decimated."""

from dataclasses import dataclass, replace

import numpy as np

from ._bit_clocks import BitClock, bit_clocks, downconvert, in_turn
from ._history import BLOCK, History
from ._spectrum import Spectrum

_BAND_BINS = 32  # about half the width of the slowest signal that needs no decimation


@dataclass(frozen=True)
class Scale:
    """Some octaves of bit rates, and the windows in which they are sought."""

    steps: tuple[float, ...]  # as `bit_clocks` takes them
    window: int  # samples
    hop: int  # windows overlap by more than a usual head lasts
    decimation: int = 1

    def covers(self, samples_per_bit: float) -> bool:
        return 4 * self.steps[0] <= samples_per_bit < 8 * self.steps[-1]

    def between_octaves(self) -> "Scale":
        """A faint clock at the slow end of an octave shows only in a narrower band."""
        return replace(self, steps=tuple(1.6 * step for step in self.steps))

    def new_part(self, window: History, spectrum: Spectrum, before: Spectrum) -> History | None:
        """Return the stretch that holds a signal which the window `before` did not, if any does."""
        blocks = spectrum.new_rows(before, _BAND_BINS // self.decimation)
        start, stop = (window.start + BLOCK * at for at in (blocks.start - 1, blocks.stop + 1))
        return window.part(start, stop) if blocks else None

    def clocks(self, window: History, spectrum: Spectrum) -> list[BitClock]:
        """Return the likeliest clocks in a window."""
        if self.decimation == 1:
            return bit_clocks(window.samples(), self.steps)
        # A long window is too large for one transform, so each band with a peak is taken alone.
        centres = [0.0]
        peaks, is_real = spectrum.peaks(), np.isrealobj(window.blocks[0].samples)
        for peak in map(abs, peaks) if is_real else peaks:
            if all(abs(peak - centre) > 1 / 8 / self.decimation for centre in centres):
                centres.append(peak)
        offset = np.mean([block.samples.mean() for block in window.blocks])
        rankings = []
        for centre in centres:
            pieces = [
                downconvert(block.samples - offset, centre, self.decimation, number * BLOCK)
                for number, block in enumerate(window.blocks)
            ]
            if len(narrow := np.concatenate(pieces)):
                rankings.append(bit_clocks(narrow, self.steps, self.decimation))
        return list(in_turn(*sorted(filter(None, rankings), key=lambda each: -each[0].strength)))


TOO_FAST = Scale((0.5,), 1 << 18, 7 << 15)  # 2 to 4 samples a bit, which no receiver takes
FAST = Scale((1, 2, 4, 8, 16), 1 << 19, 3 << 17)  # 4 to 130
SLOW = Scale((32, 64, 128, 256, 512, 1024, 2048), 3 << 21, 3 << 20, decimation=16)  # to 17,000
