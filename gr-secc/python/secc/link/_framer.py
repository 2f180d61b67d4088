"""Packets to one stream of bits on air."""

from collections.abc import Iterable, Sequence

import numpy as np

from .._arrays import Bits
from .._batching import by_group
from .._doors import for_layers
from ..codes import Code, ParameterError
from ._format import frame_format
from ._head import HEAD_SYMBOLS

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
        self._format = frame_format(code)
        self._fills = idle == "fill"
        self._joiner = code.constraint.joiner(HEAD_SYMBOLS)

    def frames(self, payloads: Iterable[bytes | memoryview], *, gap: int = 0) -> list[Bits]:
        """Return for each payload its frame, with any bridge before it and a pause after it."""
        frames = self._format.frames([bytes(memoryview(payload)) for payload in payloads])
        return self._in_stream(frames, gap)

    @for_layers
    def frames_around(self, bodies: Sequence[tuple[Bits, int]], *, gap: int = 0) -> list[Bits]:
        """Like `frames`, for bodies that are coded already, each with its payload's size."""

        def around(alike: list[tuple[Bits, int]]) -> Bits:
            return self._format.around(np.array([bits for bits, _ in alike]), alike[0][1])

        return self._in_stream(by_group(bodies, lambda body: body[1], around), gap)

    def pause(self, bits: int) -> Bits:
        """Return a pause of `bits` bits. Filler comes in whole units, so it can be longer."""
        if bits < 0:
            raise ParameterError(f"a gap cannot be negative, but is {bits}")
        if not bits:
            return _NOTHING
        if self._fills:
            return self._joiner.filler(bits)
        self._joiner = self._format.code.constraint.joiner(HEAD_SYMBOLS)
        return np.zeros(bits, np.uint8)

    def _in_stream(self, frames: list[Bits], gap: int) -> list[Bits]:
        return [np.concatenate([self._joiner.join(frame), self.pause(gap)]) for frame in frames]
