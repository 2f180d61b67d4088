"""A receiver that finds the code and the bit rate that it was not told."""

from dataclasses import replace
from functools import reduce
from operator import and_
from typing import NamedTuple

from ..._arrays import Signal
from ...codes import ParameterError
from ...link import Counts, Packet, frame_format
from ._diagnosis import Diagnosis, diagnose
from ._excerpt import EXCERPT_LENGTH, ExcerptKeeper
from ._history import History
from ._link import Link, LinkReceiver
from ._link_search import LinkSearch
from ._scales import FAST, SLOW

_SAME_RATE = 0.025  # a rate that was found this near a given one does not contradict it


class Delivery(NamedTuple):
    link: Link
    packets: list[Packet]


class SearchingReceiver:
    """Receives on the `expected` link and, until a packet comes, searches for another.

    A link that differs only in what it `finds_` is taken up, from the oldest sample that is kept.
    If it finds neither, the search runs only in `diagnose`. With `finds_every_sender` it goes on
    to the end. If the stream `is_live`, the search leaves out what a radio could not wait for.
    """

    def __init__(
        self,
        expected: Link,
        *,
        finds_code: bool,
        finds_rate: bool,
        finds_every_sender: bool = False,
        is_live: bool = False,
    ) -> None:
        self._expected, self._finds_every_sender = expected, finds_every_sender
        self._finds_code = finds_code
        self._finds_rate = finds_rate and expected.sample_rate is not None
        self._receivers: list[LinkReceiver] = []
        try:
            self._receivers.append(LinkReceiver(expected))
        except ParameterError:
            # The default bit rate need not suit this sample rate.
            if not (finds_rate and expected.sample_rate and expected.sample_rate > 0):
                raise
            frame_format(expected.code)
        is_open = self._finds_code or self._finds_rate
        self._search = LinkSearch(expected, (FAST, SLOW), is_live) if is_open else None
        self._history = History()
        self._excerpt: ExcerptKeeper | None = ExcerptKeeper()

    @property
    def counts(self) -> Counts:
        """Those of the last link that was heard, but good and foreign as all links see them."""
        counts = [receiver.counts for receiver in self._receivers]
        heard = [each for each in counts if each.good] or counts[-1:] or [Counts()]
        foreign = reduce(and_, (each.foreign_kinds for each in heard))
        return replace(heard[-1], good=sum(each.good for each in heard), foreign_kinds=foreign)

    def feed(self, items: Signal) -> list[Delivery]:
        """Return the packets that these samples, or bits, complete or reveal."""
        deliveries = self._noted([Delivery(r.link, r.feed(items)) for r in self._receivers])
        if self._search or self._excerpt:
            self._history.append(items)
            deliveries += self._search_on(at_end=False)
            if self._excerpt:
                self._excerpt.follow(self._history, len(items), self._has_seen_headers())
            end, kept = self._history.end, SLOW.window if self._search else EXCERPT_LENGTH
            self._history = self._history.part(end - kept, end)
        return deliveries

    def finish(self) -> list[Delivery]:
        """Mark the end of the input, and return any packet that ended with it."""
        return self._finish_receivers() + self._search_on(at_end=True) + self._finish_receivers()

    def diagnose(self) -> Diagnosis:
        """Examine the likeliest few million samples of a stream that gave no packet."""
        length, self._history = self._history.end, History()
        excerpt = self._excerpt.best if self._excerpt else History()
        return diagnose(excerpt, length, self._expected, self._search)

    def _finish_receivers(self) -> list[Delivery]:
        return self._noted([Delivery(each.link, each.finish()) for each in self._receivers])

    def _noted(self, deliveries: list[Delivery]) -> list[Delivery]:
        deliveries = [delivery for delivery in deliveries if delivery.packets]
        for link, _ in deliveries:
            self._excerpt = None
            if not self._finds_every_sender:
                self._search = None
            elif self._search and link not in self._search.known:
                self._search.known.append(link)
        return deliveries

    def _search_on(self, at_end: bool) -> list[Delivery]:
        deliveries: list[Delivery] = []
        found = self._search.advance(self._history, at_end) if self._search else ()
        for receiver, packets in found:
            if self._is_allowed(receiver.link):
                deliveries += self._noted([self._take_up(receiver, packets)])
                if not self._finds_every_sender:
                    self._search = None
                    break
        return deliveries

    def _is_allowed(self, link: Link) -> bool:
        same_code = link.has_code_of(self._expected)
        same_rate = abs(link.bit_rate / self._expected.bit_rate - 1) < _SAME_RATE
        return (same_code or self._finds_code) and (same_rate or self._finds_rate)

    def _take_up(self, receiver: LinkReceiver, packets: list[Packet]) -> Delivery:
        link, history = receiver.link, self._history
        if receiver.start > history.start or receiver.is_finished:  # it may have missed frames
            receiver = LinkReceiver(link, history.start)
            packets = [packet for packet in packets if packet.position < history.start]
        self._receivers = [each for each in self._receivers if not link.is_like(each.link)]
        self._receivers.append(receiver)
        for piece in history.pieces(receiver.end):
            packets += receiver.feed(piece)
        return Delivery(link, packets)

    def _has_seen_headers(self) -> bool:
        counts, trials = self.counts, self._search.trials if self._search else ()
        return bool(
            counts.bad
            or counts.foreign
            or any(trial.sighting.header.is_known for trial in trials)
            or (self._search and self._search.known)
        )
