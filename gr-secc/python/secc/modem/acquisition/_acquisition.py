"""Acquisition: finding frames at unknown time, carrier, level, polarity and clock."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ...link import Framing
from ..frontend._blanker import Blanker
from ..frontend._filters import matched_filter
from ._carrier_search import CarrierSearch
from ._frame_search import STRONG_LOBE, Detection, FrameSearch
from ._frame_sync import MOST_CLOCK_ERROR, sync_word
from ._lobes import CARRIER, Carriers

Span = tuple[float, float, float]  # a frame's start, end and carrier

_LONGEST_HOP = 224  # bits, or the opening if that is longer; a carrier may drift meanwhile
_LOOK_BACK = 2  # hops; a weak carrier is missed in one block of thirty, so later ones help out
_SAME_LINE = 0.25  # bins; further off, a coherent correlation loses more than 1 dB
_SAME_LOBE = 10  # bins
_NEAR_DC = 1.5  # bins; within a Hann window's line, DC cannot be told from the carrier


class Acquisition:
    """Searches a stream hop by hop: carriers from one block's spectrum, then frames on each.

    A block lies within any frame that starts in its hop, so no other frame can outshine it there,
    and even the shortest frame waits for no later samples.
    """

    def __init__(self, framing: Framing, samples_per_bit: float) -> None:
        self._carriers = CarrierSearch(framing.head_size / 3, samples_per_bit)
        shortest = framing.shortest_frame * (1 - MOST_CLOCK_ERROR) * samples_per_bit
        longest_hop = max(_LONGEST_HOP, len(framing.opening)) * samples_per_bit
        low_pass = matched_filter(samples_per_bit)
        self._frames = FrameSearch(sync_word(framing), low_pass, shortest, longest_hop)
        self._hop = self._frames.hop
        # So many samples must follow a frame's start before it is sure to be found.
        self.span = self._hop + max(self._carriers.size, self._frames.reach)
        self.lead = _LOOK_BACK * self._hop + self._frames.reach  # and so many are looked back at
        self.searched = -self._hop // 2  # a stream may begin inside the preamble
        self._earlier: NDArray[np.void] = np.empty(0, CARRIER)

    def search(
        self,
        stream: Blanker,
        real: bool,
        usual_bits: int,
        good: list[Span],
        read: Callable[[list[Detection]], dict[float, float]],
    ) -> None:
        """Search on as far as the stream allows, and call `read`.

        What lies within a `good` frame on its carrier is data. So the search also skips
        `usual_bits` after each detection, and comes back unless `read`, which returns the ends of
        good frames by their starts, bears that out.
        """
        samples, position, first = stream.samples, stream.start, self.searched - stream.start
        hops = max((len(samples) - first - self.span) // self._hop + 1, 0)
        if not hops:
            return
        self.searched += hops * self._hop
        carriers = self._carriers.examine(samples[first + self._hop :], self._hop, hops, real)
        carriers["dc"] *= np.abs(carriers["frequency"]) * self._carriers.size > _NEAR_DC
        tasks = self._with_look_back(carriers, hops)
        for start, end, carrier in good:
            times = position + first + tasks["block"] * self._hop
            elsewhere = np.abs(tasks["frequency"] - carrier) * stream.samples_per_bit > 1
            tasks = tasks[elsewhere | (times < start) | (times + self._hop > end)]
        detections, skipped_for, skipped_until = self._frames.search(
            samples, position, first, tasks, usual_bits
        )
        ends = read(detections)
        refuted = [
            ends.get(detection.start, -np.inf) < until
            for detection, until in zip(detections, skipped_until, strict=True)
        ]
        if len(tasks := tasks[np.array([*refuted, False])[skipped_for]]):
            read(self._frames.search(samples, position, first, tasks, 0)[0])

    def _with_look_back(self, carriers: Carriers, hops: int) -> Carriers:
        """Add each weak carrier to the hops before its own, where those did not have it."""
        known = np.concatenate([self._earlier, carriers])
        self._earlier = known[known["block"] >= hops - _LOOK_BACK]
        self._earlier["block"] -= hops
        tasks, weak = [carriers], carriers[carriers["lobe"] <= STRONG_LOBE]
        if not len(weak):
            return carriers
        # Frequencies are under a half, so with its block's number each makes one key to sort by.
        keys = np.concatenate(
            [[-np.inf], np.sort(2 * known["block"] + known["frequency"]), [np.inf]]
        )
        for _ in range(_LOOK_BACK):
            weak = weak.copy()
            weak["block"] -= 1
            wanted = 2 * weak["block"] + weak["frequency"]
            above = np.searchsorted(keys, wanted)
            apart = np.minimum(keys[above] - wanted, wanted - keys[above - 1]) * self._carriers.size
            weak = weak[apart > np.where(weak["on_line"], _SAME_LINE, _SAME_LOBE)]
            tasks.append(weak)
        merged = np.concatenate(tasks)
        return merged[np.argsort(merged["block"], kind="stable")]
