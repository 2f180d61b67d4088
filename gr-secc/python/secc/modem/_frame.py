"""One frame's way from its sync word to its end."""

from collections.abc import Generator, Iterator
from itertools import chain

from .._arrays import SoftBits
from ..link import LONGEST_STEP, Decoded, FrameState, HeaderInfo, IncomingFrame
from ._burst import BurstDemodulator
from ._decoder import FrameDecoder
from ._fallbacks import falls_short, is_far_better, other_readings
from .acquisition._deduplicator import bit_rates_apart
from .detection._methods import Reading

_MOST_SAMPLES_A_STEP = 1 << 20
_EARLIEST = 0.94  # of the time that a frame should still take; its clock may speed up meanwhile
# Bits over which a forecast errs by less than the margin that is waited for anyway.
_NEAR_END, _NEAR_END_IF_STRONG = 200, 1500
_SPARE = 8  # bits that a head, or a frame that has failed, may wait beyond its end
_LONGEST_SILENCE = 2048  # bits without keying, beyond what parity restores, in a frame that goes on


class Frame(IncomingFrame):
    """Reads the header, waits for the body that it announces, and reads that."""

    def __init__(self, burst: BurstDemodulator, decoder: FrameDecoder) -> None:
        self.burst, self._decoder, self._bit = burst, decoder, burst.samples_per_bit
        detection = burst.detection
        self.start, self.is_sure, self.power = detection.start, detection.is_sure, detection.power
        self.end = self.body_end = burst.end
        self.reading: Reading | None = None  # once it is done
        self.decoded: Decoded | None = None
        self._steps = self._receive()

    def step(self, now: float) -> float:
        """Go on with the samples up to `now`, and return when to go on next."""
        self.burst.now = now
        return max(next(self._steps, now), now)

    def _receive(self) -> Iterator[float]:
        """Yield each time until which the frame must wait."""
        burst = self.burst
        if (due := burst.due(_SPARE)) > burst.now:
            yield due
        self.header, head = self._read_header()
        self.is_counted = self.is_sure or bool(self.header and not burst.detection.is_doubtful)
        if not (self.header and self.header.size):
            self.state = FrameState.LOST
            return
        self.state = FrameState.BODY
        burst.follow(head, self.header.size)
        if not (yield from self._wait_for_end(self.header)):
            self.give_up()
            return
        self.reading = first = burst.read(burst.method)
        self.decoded = self._decoder.packet(first, self.header)
        if not self.decoded:
            self.reading, self.decoded = yield from self._read_again(first, self.header)
            self._expect_end(burst.end_by(self.reading.method), self.header)
        self.state = FrameState.DONE
        self.is_counted |= self.decoded is not None
        burst.stop()

    def _read_header(self) -> tuple[HeaderInfo | None, Reading]:
        """A reading that is half wrong can be corrected to a wrong header, so those come last."""
        burst, poor, has_slipped = self.burst, [], self._decoder.has_slipped
        first, is_strong = burst.read(burst.method), burst.detection.is_strong
        for head in chain([first], other_readings(burst, first)):
            if falls_short(head, burst.detection) or (is_strong and has_slipped(head)):
                poor.append(head)
            elif header := self._decoder.header(head, burst.detection):
                return header, head
        for head in sorted(
            poor, key=lambda head: (is_strong and has_slipped(head), -head.slicing.fit)
        )[:3]:
            if header := self._decoder.header(head, burst.detection):
                return header, head
        return None, first

    def _wait_for_end(self, header: HeaderInfo) -> Generator[float, None, bool]:
        """Return whether the end came. The nearer it is, the better the timing foretells it."""
        burst, parity = self.burst, header.size - header.body_end
        longest_step = min(LONGEST_STEP * self._bit, _MOST_SAMPLES_A_STEP)
        keyed_at, patience = burst.now, (_LONGEST_SILENCE + parity) * self._bit
        near = (_NEAR_END_IF_STRONG if burst.detection.is_strong else _NEAR_END) * self._bit
        # Such a frame ends before silence could give it up, so its keying need not be checked.
        is_short = burst.due() - burst.now < min(patience, 2 * longest_step)
        while True:
            self._expect_end(burst.end, header)
            if burst.has_ended:
                return True
            left = burst.due() - burst.now
            due = burst.now + (left if left < near else _EARLIEST * left)
            while due > burst.now + longest_step:
                yield burst.now + longest_step
                if is_short or burst.is_keyed(LONGEST_STEP):
                    keyed_at = burst.now
                elif burst.now - keyed_at > patience:
                    if self._has_broken_off(header, keyed_at):
                        return False
                    patience *= 2
            if due > burst.now:
                yield due
            burst.update_end()

    def _expect_end(self, end: float, header: HeaderInfo) -> None:
        parity = header.size - header.body_end
        self.end, self.body_end = end, end - parity / header.size * (end - self.start)

    def _has_broken_off(self, header: HeaderInfo, since: float) -> bool:
        """A weak signal shows too little keying, and some codes allow a steady level."""
        if not self.burst.detection.is_strong:
            return False
        llrs, first = self.soft_bits(self.burst.now), int((since - self.start) / self._bit)
        return not self._decoder.framing.could_continue(llrs, header, first)

    def _read_again(
        self, first: Reading, header: HeaderInfo
    ) -> Generator[float, None, tuple[Reading, Decoded | None]]:
        """Return the reading that decodes, or else the best one without an equaliser."""
        best = first
        for other in other_readings(self.burst, first):
            reading = yield from self._completed(other, first, header)
            if decoded := self._decoder.packet(reading, header):
                return reading, decoded
            best = best if reading.method.equaliser else reading
        return best, None

    def _completed(
        self, reading: Reading, first: Reading, header: HeaderInfo
    ) -> Generator[float, None, Reading]:
        """Wait for the rest of the frame, if this reading shows that the first clock ran ahead."""
        burst, method = self.burst, self.burst.method
        missing = (burst.end_by(reading.method) - burst.until) / self._bit
        if missing <= 0 or (missing > _SPARE and not is_far_better(reading, first)):
            return reading
        burst.method = reading.method
        burst.update_end()
        yield from self._wait_for_end(header)
        burst.method = method
        return burst.read(reading.method)

    def give_up(self) -> None:
        self.state, self._steps = FrameState.LOST, iter(())
        self.burst.discard()

    @property
    def payload(self) -> bytes | None:
        return self.decoded.payload if self.decoded else None

    def soft_bits(self, now: float) -> SoftBits:
        self.burst.now = now
        return self.burst.read_so_far().slicing.llrs

    def bit_rates_from(self, other: IncomingFrame) -> float:
        assert isinstance(other, Frame)
        carrier = self.burst.carrier_at(other.start)
        return bit_rates_apart(carrier, other.burst.detection.carrier, self._bit)
