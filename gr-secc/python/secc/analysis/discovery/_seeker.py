"""A receiver that finds the code and the bit rate that it was not told."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..._arrays import Signal
from ...codes import ParameterError
from ...link import Counts, Deframer, Packet
from ...modem import Receiver, zero_nonsense
from ._discovery import Discovery, Link, discover
from ._survey import Spectrum, findings

_FIRST_LOOK = 1 << 15  # samples; each later look takes in twice as many
_MOST_KEPT = 1 << 24  # a short frame at the slowest bit rate
_MOST_KEPT_LIVE = 1 << 21  # what can be examined before a radio's pipe overflows
_MOST_LOOKS_LIVE = 12  # after which a busy band no longer holds up the expected link
_SAME_RATE = 0.025  # a receiver follows a clock this far off
_OTHER_RATE = 0.1  # and none this far off


class Seeker:
    """Receives on the `expected` link, and until a packet comes, looks for another in the signal.

    A link that differs only in what it `finds_` is taken up, from the start of what was kept, and
    given to `on_found`. One that contradicts the user is left in `other`.
    """

    def __init__(
        self,
        expected: Link,
        *,
        finds_code: bool,
        finds_rate: bool,
        is_live: bool,
        on_found: Callable[[Link], None],
    ) -> None:
        self._expected, self._on_found = expected, on_found
        self._finds_code, self._finds_rate = finds_code, finds_rate
        self._most_kept = _MOST_KEPT_LIVE if is_live else _MOST_KEPT
        # Each receiver, with the position in the stream of the first item that it was fed.
        self._receivers: list[tuple[Receiver | Deframer, int]] = []
        try:
            self._receivers.append((expected.receiver(), 0))
        except ParameterError:
            # The default bit rate need not suit this sample rate.
            if not (finds_rate and expected.sample_rate and expected.sample_rate > 0):
                raise
            Deframer(expected.code)
        self._is_live, self._searching, self._looks = is_live, True, 0
        self._kept: list[Signal] = []
        self._length = self._kept_from = 0
        self._next_look = _FIRST_LOOK
        self._examined: Spectrum | None = None
        self._loudest: tuple[float, Signal] = (-np.inf, np.zeros(0, np.complex64))
        self._discovery: Discovery | None = None
        self.other: Link | None = None

    @property
    def counts(self) -> Counts:
        """Those of the link that was taken up last, with the good frames of all."""
        counts = [receiver.counts for receiver, _ in self._receivers] or [Counts()]
        return replace(counts[-1], good=sum(each.good for each in counts))

    def feed(self, items: Signal) -> list[Packet]:
        """Return the packets that these samples, or bits, complete or reveal."""
        packets = [p for r, start in self._receivers for p in _moved(r.feed(items), start)]
        self._length += len(items)
        if packets:
            self._stop_searching()
        if self._searching:
            self._kept.append(items)
            if self._length - self._kept_from >= self._next_look:
                return self._look(thorough=not self._is_live)
        return packets

    def finish(self) -> list[Packet]:
        """Mark the end of the input, and return any packet that ended with it."""
        packets = [p for r, start in self._receivers for p in _moved(r.finish(), start)]
        if packets or not (self._searching and self._kept):
            return packets
        before = [receiver for receiver, _ in self._receivers]
        packets = self._look(thorough=True)
        new = ((r, start) for r, start in self._receivers if r not in before)
        return packets + [p for r, start in new for p in _moved(r.finish(), start)]

    def findings(self) -> list[str]:
        """Return in words what the stream held, for when nothing decoded."""
        if self.other:
            return []
        return findings(self._length, self._loudest[1], self._expected, self._discovery)

    def _look(self, thorough: bool) -> list[Packet]:
        signal, start = np.concatenate(self._kept), self._kept_from
        is_full = len(signal) >= self._most_kept
        self._kept = [signal[-self._most_kept // 2 :] if is_full else signal]
        self._kept_from = self._length - len(self._kept[0])
        self._next_look = min(2 * len(self._kept[0]), self._most_kept)
        if not self._is_worth_a_look(signal, is_full):
            return []
        self._discovery = discover(signal, self._expected, thorough) or self._discovery
        if self._discovery and self._discovery.link:
            return self._take_up(self._discovery.link, signal, start)
        self._looks += 1
        if self._is_live and self._looks == _MOST_LOOKS_LIVE:
            self._stop_searching()
        return []

    def _is_worth_a_look(self, signal: Signal, is_full: bool) -> bool:
        """Pass over noise, and over more of a signal that was examined at full length in vain."""
        if self._expected.sample_rate is None:
            return True
        zero_nonsense(signal)
        spectrum = Spectrum(signal)
        if spectrum.peak_db > self._loudest[0] - 1:
            self._loudest = spectrum.peak_db, signal
        if self._examined and spectrum.resembles(self._examined) and not self._discovery:
            return False
        self._examined = spectrum if is_full else None
        return spectrum.stands_out

    def _take_up(self, link: Link, signal: Signal, start: int) -> list[Packet]:
        expected = self._expected
        same_code, apart = link.code is expected.code, abs(link.bit_rate / expected.bit_rate - 1)
        self._stop_searching()
        if not ((same_code or self._finds_code) and (apart < _SAME_RATE or self._finds_rate)):
            self.other = link
            return []
        if same_code and apart < _OTHER_RATE:
            self._receivers.clear()  # or both could deliver a frame
        self._on_found(link)
        self._receivers.append((receiver := link.receiver(), start))
        return _moved(receiver.feed(signal), start)

    def _stop_searching(self) -> None:
        self._searching, self._kept = False, []


def _moved(packets: list[Packet], start: int) -> list[Packet]:
    return [replace(p, position=p.position + start) for p in packets] if start else packets
