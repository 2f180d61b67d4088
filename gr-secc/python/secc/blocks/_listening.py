"""What the blocks that take received samples share."""

import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Generic, Protocol, TypeVar

import pmt
from numpy.typing import ArrayLike

from .._arrays import Array
from ..codes import Code
from ..link import Counts, Packet
from ..modem import FEWEST_TO_RECEIVE, SoftFrame, samples_per_bit
from ._block import Output, Streams, Tag
from ._counting import Counting
from ._live import LiveRates, Settings
from ._packets import sample_count
from ._radio_tags import RX_FREQ, RX_TIME, RadioTags
from ._warming import warm_up_receiving

Arrival = TypeVar("Arrival", Packet, SoftFrame)

_POSITION, _SNR, _CARRIER = map(pmt.intern, ("position", "snr_db", "carrier_offset"))
_SAMPLES_AT_ONCE = 1 << 20
_TRICKLE = 1 << 17  # samples
_SHORTEST_GATHERING, _LONGEST_GATHERING = 0.001, 0.03  # seconds


class Listener(Protocol[Arrival]):
    """A `Receiver` or a `Demodulator`."""

    @property
    def counts(self) -> Counts: ...

    def feed(self, samples: ArrayLike) -> list[Arrival]: ...

    def finish(self) -> list[Arrival]: ...


class Listening(Counting, LiveRates, Generic[Arrival]):
    """A block whose input is samples, which cost far less each when many come at once."""

    def __init__(
        self,
        streams: Streams,
        kind: Callable[..., Listener[Arrival]],
        code: Code,
        sample_rate: float,
        bit_rate: float,
        length_tag: str,
    ) -> None:
        self._settings = Settings(_check_rates, sample_rate=sample_rate, bit_rate=bit_rate)
        warm_up_receiving(code)
        self._make_listener: Callable[..., Listener[Arrival]] = partial(kind, code)
        self._listener: Listener[Arrival] = self._make_listener(**self._settings.in_use)
        super().__init__(*streams, self._listener.counts, length_tag)
        self._ask_for_large_input()
        self._radio_tags = RadioTags()
        self._position = self._origin = 0  # samples taken: in all, and before this listener
        self._gathering_time, self._gathered_until = _SHORTEST_GATHERING, 0.0

    def start(self) -> bool:
        self.set_relative_rate(1, 1)
        return super().start()

    def stop(self) -> bool:
        self._ask_for_large_input()
        return super().stop()

    def _ask_for_large_input(self) -> None:
        # The scheduler sizes the upstream buffer by this ratio, which `start` then undoes.
        self.set_relative_rate(1, _SAMPLES_AT_ONCE)

    def _deliver(self, arrivals: list[Arrival]) -> Iterable[Output]:
        raise NotImplementedError

    def _read(self, items: Array) -> tuple[Array, list[Tag]]:
        """Leave out the copy, since the samples are used at once, and all but the radio's tags."""
        found = (self.get_tags_in_window(0, 0, len(items), key) for key in (RX_TIME, RX_FREQ))
        return items, self._in_order(chain(*found))

    def _process(self, items: Array, tags: list[Tag]) -> Iterable[Output]:
        arrivals = self._change_rates() if self._settings.have_changed else []
        for tag in tags:
            placed = tag._replace(offset=self._position + tag.offset)
            self._radio_tags.note(placed, self._settings.in_use["sample_rate"])
        self._position += len(items)
        arrivals += self._placed(self._listener.feed(items))
        self._log_foreign()
        if not arrivals and len(items) < _TRICKLE:
            self._let_samples_gather()
        return self._deliver(arrivals)

    def _let_samples_gather(self) -> None:
        """Sleep briefly for the rest of a lone burst, and ever longer in an endless stream."""
        has_paused = time.monotonic() - self._gathered_until > _LONGEST_GATHERING
        longer = min(2 * self._gathering_time, _LONGEST_GATHERING)
        self._gathering_time = _SHORTEST_GATHERING if has_paused else longer
        time.sleep(self._gathering_time)
        self._gathered_until = time.monotonic()

    def _change_rates(self) -> list[Arrival]:
        """Start afresh at the new rates, and return what ended with the old ones."""
        last, rates = self._placed(self._listener.finish()), self._settings.take()
        self._listener, self._origin = self._make_listener(**rates), self._position
        vars(self._listener.counts).update(vars(self.counts))
        self.counts = self._listener.counts
        self._radio_tags.change_rate(self._position, rates["sample_rate"])
        return last

    def _placed(self, arrivals: list[Arrival]) -> list[Arrival]:
        if not self._origin:
            return arrivals
        return [replace(each, position=each.position + self._origin) for each in arrivals]

    def _arrival_tags(self, arrival: Arrival) -> list[Tag]:
        return [
            Tag(0, _POSITION, sample_count(arrival.position)),
            Tag(0, _SNR, pmt.from_double(arrival.snr_db)),
            Tag(0, _CARRIER, pmt.from_double(arrival.carrier_offset)),
            *self._radio_tags.for_frame(arrival.position),
        ]


def _check_rates(sample_rate: float, bit_rate: float) -> None:
    samples_per_bit(sample_rate, bit_rate, FEWEST_TO_RECEIVE)
