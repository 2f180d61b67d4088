"""From headers to links: each code that a header may name is tried until a frame's CRC holds."""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from ...codes import ParameterError
from ...link import Packet
from ._header_search import HeaderSearch, Sighting
from ._history import PIECE, History
from ._link import NEAR_RATE, Link, LinkReceiver, roundest_rate
from ._scales import Scale

_SAME_MEASUREMENT = 0.01  # of a bit rate
_MOST_TRIALS = 16  # that are remembered
_MOST_BAD_FRAMES, _MOST_BAD_OF_LIKELIEST = 3, 24  # with which a code fails


class Trial:
    """Tries the codes for one sighting in turn, and waits where a frame has not yet ended."""

    def __init__(self, sighting: Sighting, expected: Link) -> None:
        self.sighting, self._expected = sighting, expected
        self._windows = 0  # in which this sender was seen, and no trial was running
        self.receiver: LinkReceiver | None = None

    def begin(self, sighting: Sighting, history: History) -> None:
        """A sender that keeps failing is given all its codes again at ever longer intervals."""
        self.sighting, self._windows = sighting, self._windows + 1
        most = None if self._windows.bit_count() == 1 else 1
        self._links: Iterator[Link] = islice(self.links(), most)
        self._take_next_link(history, _MOST_BAD_OF_LIKELIEST if most is None else _MOST_BAD_FRAMES)

    def links(self) -> Iterator[Link]:
        header, bit_rate = self.sighting.header, self.sighting.bit_rate
        if header.names(self._expected.code):
            yield replace(self._expected, bit_rate=bit_rate)
        for code, ratio in header.codes():
            if ratio == 1:
                yield replace(self._expected, code=code, bit_rate=bit_rate)
            elif self._expected.sample_rate:
                yield replace(self._expected, code=code, bit_rate=roundest_rate(ratio * bit_rate))

    def advance(self, history: History, at_end: bool) -> list[Packet]:
        """Return the first packets that `receiver` decodes. It is None once all have failed."""
        while receiver := self.receiver:
            # A frame that fails costs the receiver much, so it gets few at a time.
            for piece in history.pieces(receiver.end, min(2 * self._frame_length, PIECE)):
                if packets := receiver.feed(piece):
                    return packets
                if self._has_failed(receiver):
                    break
            else:
                if not at_end:
                    return []
            if packets := receiver.finish():
                return packets
            if not receiver.counts.bad:  # it found no frame, and the codes at one rate share a head
                self._links = _at_other_rates(self._links, receiver.link.bit_rate)
            self._take_next_link(history)
        return []

    def _take_next_link(self, history: History, most_bad: int = _MOST_BAD_FRAMES) -> None:
        self.receiver, self._most_bad = None, most_bad
        for link in self._links:
            with suppress(ParameterError):  # a rate that is out of range, or a code without frames
                bits = self.sighting.header.frame_size(link.code)
                self._frame_length = int((1 + NEAR_RATE) * bits * link.samples_per_bit)
                self.receiver = LinkReceiver(link, max(self.sighting.start, history.start))
                return

    def _has_failed(self, receiver: LinkReceiver) -> bool:
        past_window = receiver.end - receiver.start - (self.sighting.stop - self.sighting.start)
        return receiver.counts.bad >= self._most_bad or past_window > self._frame_length


class LinkSearch:
    """Finds the links in a stream, each once. `trials` tells of the senders that did not decode."""

    def __init__(self, expected: Link, scales: Sequence[Scale], is_live: bool = False) -> None:
        self._expected = expected
        scales = scales if expected.sample_rate else scales[:1]
        self.header_searches = [HeaderSearch(scale, expected, is_live) for scale in scales]
        self.trials: deque[Trial] = deque(maxlen=_MOST_TRIALS)
        self.known: list[Link] = []

    def advance(
        self, history: History, at_end: bool
    ) -> Iterator[tuple[LinkReceiver, list[Packet]]]:
        """Yield a receiver for each new link, with the packets that it has decoded so far."""
        for waiting in list(self.trials):
            yield from self._run(waiting, history, at_end)
        for search in self.header_searches:
            for sighting in search.advance(history, at_end):
                if self._is_known(sighting):
                    search.note_known_sender()
                elif trial := self._trial_for(sighting):
                    trial.begin(sighting, history)
                    yield from self._run(trial, history, at_end)

    def _run(
        self, trial: Trial, history: History, at_end: bool
    ) -> Iterator[tuple[LinkReceiver, list[Packet]]]:
        if self._is_known(trial.sighting):
            self.trials.remove(trial)
        elif (packets := trial.advance(history, at_end)) and trial.receiver:
            self.trials.remove(trial)
            link = trial.receiver.link
            if not any(map(link.is_like, self.known)):  # its head may have passed for another's
                self.known.append(link)
                yield trial.receiver, packets

    def _is_known(self, sighting: Sighting) -> bool:
        return any(
            sighting.header.names(link.code)
            and abs(sighting.bit_rate / link.bit_rate - 1) < NEAR_RATE
            for link in self.known
        )

    def _trial_for(self, sighting: Sighting) -> Trial | None:
        """Return that sender's trial, or None if it is running or has had this window."""
        for trial in self.trials:
            earlier = trial.sighting
            if (
                earlier.header.is_like(sighting.header)
                and abs(sighting.bit_rate / earlier.bit_rate - 1) < _SAME_MEASUREMENT
            ):
                return None if trial.receiver or earlier.stop == sighting.stop else trial
        self.trials.append(Trial(sighting, self._expected))
        return self.trials[-1]


def _at_other_rates(links: Iterator[Link], bit_rate: float) -> Iterator[Link]:
    return (link for link in links if link.bit_rate != bit_rate)
