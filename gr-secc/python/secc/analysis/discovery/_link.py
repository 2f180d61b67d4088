"""A code and its rates, and a receiver for them that may join a stream at any point."""

from dataclasses import dataclass, replace

from ..._arrays import Signal
from ...codes import Code
from ...link import Deframer, Packet
from ...modem import Receiver

NEAR_RATE = 0.15  # no receiver follows a clock further off, so two such links are distinct

_ROUNDING = 0.002  # of a measured bit rate: about its error, and far less than a receiver bears
_SERIAL_RATES = [300 * 2**power * factor for power in range(13) for factor in (1, 3)]


@dataclass(frozen=True)
class Link:
    """What both ends must agree on. With no `sample_rate` the stream is bits already."""

    code: Code
    sample_rate: float | None
    bit_rate: float

    def __str__(self) -> str:
        if self.sample_rate is None:
            return str(self.code)
        speed = f"{self.bit_rate:,.10g} bit/s ({self.samples_per_bit:.4g} samples a bit)"
        return f"{self.code}, at {speed}"

    def is_like(self, other: "Link") -> bool:
        """Return whether receivers for the two could both deliver one frame."""
        return self.has_code_of(other) and abs(self.bit_rate / other.bit_rate - 1) < NEAR_RATE

    def has_code_of(self, other: "Link") -> bool:
        return self.code.parameters == other.code.parameters

    @property
    def samples_per_bit(self) -> float:
        return self.sample_rate / self.bit_rate if self.sample_rate else 1


class LinkReceiver:
    """Has been fed the stream from `start` to `end`, and gives positions in the whole stream."""

    def __init__(self, link: Link, start: int = 0) -> None:
        self.link, self.start, self.end = link, start, start
        self._receiver: Receiver | Deframer = (
            Deframer(link.code)
            if link.sample_rate is None
            else Receiver(link.code, link.sample_rate, link.bit_rate)
        )
        self.counts = self._receiver.counts
        self.is_finished = False

    def feed(self, items: Signal) -> list[Packet]:
        self.end += len(items)
        return self._placed(self._receiver.feed(items))

    def finish(self) -> list[Packet]:
        was_finished, self.is_finished = self.is_finished, True
        return [] if was_finished else self._placed(self._receiver.finish())

    def _placed(self, packets: list[Packet]) -> list[Packet]:
        if not self.start:
            return packets
        return [replace(packet, position=packet.position + self.start) for packet in packets]


def roundest_rate(measured: float) -> float:
    """Return the roundest bit rate that a measurement allows."""
    rounded = [float(f"{measured:.{digits}g}") for digits in (1, 2, 3, 4)]
    choices = [*rounded[:2], *_SERIAL_RATES, *rounded[2:]]
    return next(rate for rate in choices if abs(rate / measured - 1) < _ROUNDING)
