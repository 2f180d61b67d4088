"""What the framer and the transmitter share: frames, gaps and idling."""

import math
from collections.abc import Iterable, Iterator

import pmt

from .._arrays import Bits
from ..codes import Code, ParameterError, whole_number
from ..link import IDLE_MODES, MAX_PAYLOAD, Framer
from ._block import Output, Streams, Tag, log
from ._live import LiveBitRate, Settings
from ._pacing import Pacer
from ._packets import LEAD_POWER, PacketBlock, Tagged
from ._warming import warm_up_sending

_CLOSING_BITS = 16  # a receiver needs a few bits after a frame, and a filter on the way eats some
_BATCH_TIME = 0.25  # seconds on air that are made at once, and so the wait of a new setting
_BITS_BESIDE_PAYLOAD = 256  # roughly, in a frame


class Sender(PacketBlock, LiveBitRate):
    """Sends bursts that tile the output: frames, each with its gap, and pauses."""

    def __init__(
        self,
        streams: Streams,
        code: Code,
        *,
        gap: int,
        idle: str,
        fec: str | None,
        length_tag: str,
    ) -> None:
        if idle not in ("zeros", *IDLE_MODES):
            raise ParameterError(f"idle must be 'off', 'zeros', 'fill' or 'carrier', not {idle!r}")
        self._spacing = Settings(_check_gap, gap=gap)
        warm_up_sending(code, fec)
        self._framer = Framer(code, idle="off" if idle == "zeros" else idle, fec=fec)
        super().__init__(*streams, length_tag, MAX_PAYLOAD)
        self.packets = 0
        self._code, self._fec = code, fec
        self._idle_mode, self._polls, self._pacer = idle, idle != "off", Pacer()
        lead_power = Tag(0, LEAD_POWER, pmt.from_double(float(code.constraint.most_drain)))
        self._first_tags = [] if idle in ("zeros", "carrier") else [lead_power]
        self._unclosed = self._was_silent = self._has_warned = False

    def set_gap(self, gap: float) -> None:
        """Change the gap. A value that cannot be used is logged, and the old one stays.

        Args:
            gap: Bits after each frame. A slider's float is rounded.
        """
        self._set("gap", round(gap) if math.isfinite(gap) else gap, self._spacing)

    def set_fec(self, fec: str | None) -> None:
        """Change the error correction. A rate that cannot be used is logged, and the old one stays.

        Args:
            fec: "1/3", "1/2", "3/4" or None.
        """
        try:
            warm_up_sending(self._code, fec)  # in the caller's thread, so that no radio runs dry
        except ValueError as error:
            log.warning("%s keeps its fec: %s", self.alias(), error)
        else:
            self._fec = fec

    def _frames(self, packets: list[Tagged], gap: int) -> list[Tagged]:
        raise NotImplementedError

    def _emit(self, bursts: list[Tagged]) -> Iterable[Output]:
        raise NotImplementedError

    def _take_settings(self) -> None:
        self._settings.take()

    @property
    def _bit_rate(self) -> float:
        return self._settings.in_use["bit_rate"]

    def _send_packets(self, packets: list[Tagged], bits_per_item: int) -> Iterator[Output]:
        """Frame a few at a time, which bounds the memory and lets settings change in between."""
        waiting = packets[::-1]
        while waiting:
            self._take_settings()
            self._framer.use_fec(self._fec)
            gap = int(self._spacing.take()["gap"])
            batch, room = [], _BATCH_TIME * self._bit_rate
            while waiting and room > 0:
                batch.append(waiting.pop())
                room -= len(batch[-1].items) * bits_per_item + _BITS_BESIDE_PAYLOAD + gap
            gap_apart = gap if gap > _BATCH_TIME * self._bit_rate else 0  # after a batch of one
            if frames := self._frames(batch, gap - gap_apart):
                self._warn_of_silence(gap)
                self.packets += len(frames)
                self._unclosed = gap < _CLOSING_BITS
                yield from self._send_bursts(frames)
                for piece in self._framer.pause_in_pieces(gap_apart):
                    yield from self._send_bursts([Tagged(piece, [])])

    def _send_bursts(self, bursts: list[Tagged]) -> Iterable[Output]:
        self._pacer.note(sum(len(burst.items) for burst in bursts) / self._bit_rate)
        first = Tagged(bursts[0].items, self._first_tags + bursts[0].tags)
        self._first_tags = []
        return self._emit([first, *bursts[1:]])

    def _send_pause(self, seconds: float) -> Iterable[Output]:
        """Send filler or carrier, unless the user asked for silence."""
        if not seconds:
            return ()
        self._take_settings()
        bits = max(math.ceil(seconds * self._bit_rate), _CLOSING_BITS * self._unclosed)
        if self._idle_mode != "zeros":
            return self._send_spare(self._framer.legal_pause(bits))
        self._was_silent = self.packets > 0
        return self._send_spare(self._framer.pause(bits))

    def _send_spare(self, bits: Bits) -> Iterable[Output]:
        self._unclosed = False
        return self._send_bursts([Tagged(bits, [])])

    def _warn_of_silence(self, gap: int) -> None:
        silent_gap = gap > 0 and self._idle_mode in ("off", "zeros")
        if (silent_gap or self._was_silent) and not self._has_warned:
            self._has_warned = True
            log.warning(
                "%s: %s is silence, so the guarantee holds only within each frame, and a receiver "
                "that lives on the signal can run out; idle='fill' (Legal filler) keeps it",
                self.alias(),
                f"the gap of {gap:,} bits" if silent_gap else "the wait between two packets",
            )

    def _restart(self) -> None:
        super()._restart()
        self._pacer = Pacer()

    def _has_work(self) -> bool:
        return self._unclosed and not self._missing

    def _without_input(self) -> Iterable[Output]:
        # Never silence, since the next packet may be only a moment behind.
        return self._send_spare(self._framer.legal_pause(_CLOSING_BITS))

    def _idle(self) -> Iterable[Output]:
        return self._send_pause(self._pacer.seconds_due())


def _check_gap(gap: int) -> None:
    if whole_number("gap", gap) < 0:
        raise ParameterError(f"the gap must be 0 or more, not {gap}")
