"""Packets to one stream of bits on air."""

from collections.abc import Iterable

import numpy as np

from .._arrays import Bits
from ..codes import Code, ParameterError
from ..codes._constraint import obeys
from ._format import FrameFormat

IDLE_MODES = ("off", "fill")

_NOTHING = np.zeros(0, np.uint8)


class Framer:
    """Makes frames and the pauses between them, to be sent in the order they are asked for.

    With `idle="fill"` a pause is legal filler, and the whole stream obeys the code's constraint.
    With "off" it is zeros, and the constraint holds from each pause to the next.

    >>> from gnuradio.secc.codes import make_code
    >>> framer = Framer(make_code("knuth", 64, 16, 48), idle="fill")
    >>> len(framer.frames([b"hello"])[0]), len(framer.pause(100))
    (320, 128)
    """

    def __init__(self, code: Code, *, idle: str = "off") -> None:
        if idle not in IDLE_MODES:
            raise ParameterError(f"idle must be 'off' or 'fill', not {idle!r}")
        self._format = FrameFormat(code)
        self._fills = idle == "fill"
        self._last_window: Bits = _NOTHING

    def frames(self, payloads: Iterable[bytes | memoryview], *, gap: int = 0) -> list[Bits]:
        """Return for each payload its frame, with any bridge before it and a pause after it."""
        frames = self._format.frames([bytes(memoryview(payload)) for payload in payloads])
        return [np.concatenate([self._joined(frame), self.pause(gap)]) for frame in frames]

    def pause(self, bits: int) -> Bits:
        """Return a pause of `bits` bits. Filler comes in whole units, so it can be longer."""
        if bits < 0:
            raise ParameterError(f"a gap cannot be negative, but is {bits}")
        if not bits:
            return _NOTHING
        if self._fills:
            return self._joined(self._format.head.filler(bits))
        self._last_window = _NOTHING
        return np.zeros(bits, np.uint8)

    def _joined(self, bits: Bits) -> Bits:
        bridge, constraint = self._format.body.bridge, self._format.code.constraint
        if bridge is None:
            return bits
        before, self._last_window = self._last_window, bits[-constraint.window :].copy()
        if obeys(constraint, np.concatenate([before, bits[: constraint.window]])):
            return bits
        return np.concatenate([bridge.between(before[None], bits[None])[0], bits])
