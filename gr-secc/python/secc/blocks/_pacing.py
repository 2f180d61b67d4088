"""How much to send while there is nothing to say."""

import time

_AHEAD = 0.25  # seconds; a HackRF sends nothing until it has 65 ms at 2 MS/s
_MOST_AT_ONCE = 0.05
_MOST_QUEUED = 3.0  # no radio holds more, so a sink that took more is not a radio
_HASTE = 1.0005  # covers a radio whose clock is faster than the computer's


class Pacer:
    """Keeps a stream a little ahead of the clock, so that it neither underflows nor spins."""

    def __init__(self) -> None:
        self._sent_until = 0.0

    def note(self, seconds: float) -> None:
        now = time.monotonic()
        until = max(self._sent_until, now) + seconds / _HASTE
        self._sent_until = min(until, now + _MOST_QUEUED)

    def seconds_due(self) -> float:
        return min(max(0.0, time.monotonic() + _AHEAD - self._sent_until), _MOST_AT_ONCE)
