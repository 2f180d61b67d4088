"""How much to send while there is nothing to say."""

import time

_AHEAD = 0.25  # seconds; a HackRF sends nothing until it has 65 ms at 2 MS/s
_MOST_AT_ONCE = 0.05
_MOST_QUEUED = 2.0  # no radio holds more, so a sink that took more is not a radio
_HASTE = 1.0005  # covers a radio whose clock is faster than the computer's


class Pacer:
    """Keeps a stream a little ahead of the clock, so that it neither underflows nor spins."""

    def __init__(self, bit_rate: float) -> None:
        self._bit_rate = bit_rate
        self._sent_until = 0.0

    def note(self, bits: int) -> None:
        now = time.monotonic()
        until = max(self._sent_until, now) + bits / self._bit_rate / _HASTE
        self._sent_until = min(until, now + _MOST_QUEUED)

    def bits_due(self) -> int:
        behind = time.monotonic() + _AHEAD - self._sent_until
        return int(min(behind, _MOST_AT_ONCE) * self._bit_rate) + 1 if behind > 0 else 0
