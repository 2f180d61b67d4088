"""Packets to one stream of bits on air."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from .._arrays import Bits
from .._batching import by_group
from .._doors import for_layers
from ..codes import Code, ParameterError
from ._format import frame_format
from ._head import HEAD_SYMBOLS

IDLE_MODES = ("off", "fill", "carrier")

_NOTHING = np.zeros(0, np.uint8)
_PIECE = 1 << 18  # bits of a long pause that are made at once


class Framer:
    """Makes frames and the pauses between them, to be sent in the order they are asked for.

    Args:
        code: From `make_code`.
        idle: With "fill" a pause is legal filler, and the whole stream obeys the code's constraint.
            With "carrier" it is all ones, which also charges an empty tag; the code must set no
            upper bound on the ones. With "off" it is zeros, and the constraint holds from each
            pause to the next.
        fec: "1/3", "1/2" or "3/4" adds turbo parity, which obeys the constraint too. It is the
            body's share of body and parity. A receiver need not be told.

    >>> from gnuradio.secc.codes import make_code
    >>> framer = Framer(make_code("knuth", 64, 16, 48), idle="fill")
    >>> len(framer.frames([b"hello"])[0]), len(framer.pause(100))
    (320, 128)
    """

    def __init__(self, code: Code, *, idle: str = "off", fec: str | None = None) -> None:
        if idle not in IDLE_MODES:
            raise ParameterError(f"idle must be 'off', 'fill' or 'carrier', not {idle!r}")
        if idle == "carrier" and not code.constraint.allows_carrier:
            raise ParameterError(
                "a steady carrier is all ones, but this code bounds the ones from above: "
                f"{code.constraint}. Idle with 'fill', or lift the bound: let the most ones be "
                "the whole window, or let the store overflow"
            )
        self._format = frame_format(code, fec)
        self._idle = idle
        self._joiner = code.constraint.joiner(HEAD_SYMBOLS)

    def frames(self, payloads: Iterable[bytes | memoryview], *, gap: int = 0) -> list[Bits]:
        """Return for each payload its frame, with any bridge before it and a pause after it.

        Args:
            payloads: Packets of 1 to 65,535 bytes.
            gap: The bits in each pause.
        """
        return [self._and_pause(frame, gap) for frame in self._frames(payloads)]

    def stream(self, payloads: Iterable[bytes | memoryview], *, gap: int = 0) -> Iterator[Bits]:
        """Yield the bits of `frames` in pieces, so that a gap of any length takes little memory.

        Args:
            payloads: Packets of 1 to 65,535 bytes.
            gap: The bits in each pause.
        """
        _check_gap(gap)
        for frame in self._frames(payloads):
            yield self._joiner.join(frame)
            yield from self.pause_in_pieces(gap)

    def pause(self, bits: int) -> Bits:
        """Return a pause. Filler and carrier come in whole units, so it can be longer than asked.

        Args:
            bits: Its least length.
        """
        return np.concatenate([_NOTHING, *self.pause_in_pieces(bits)])

    @for_layers
    def use_fec(self, fec: str | None) -> None:
        """Change the error correction from the next frame on. The joint stays legal."""
        self._format = frame_format(self._format.code, fec)

    @for_layers
    def frames_around(self, bodies: Sequence[tuple[Bits, int]], *, gap: int = 0) -> list[Bits]:
        """Like `frames`, for bodies that are coded already, each with its payload's size."""

        def around(alike: list[tuple[Bits, int]]) -> Bits:
            return self._format.around(np.array([bits for bits, _ in alike]), alike[0][1])

        return [self._and_pause(frame, gap) for frame in by_group(bodies, lambda b: b[1], around)]

    @for_layers
    def pause_in_pieces(self, bits: int) -> Iterator[Bits]:
        """Yield `pause(bits)` in short pieces. Take them all before asking for anything else."""
        _check_gap(bits)
        while bits > 0:
            size = bits if bits < 2 * _PIECE else _PIECE
            piece = self._silence(size) if self._idle == "off" else self.legal_pause(size)
            bits -= len(piece)
            yield piece

    @for_layers
    def legal_pause(self, bits: int) -> Bits:
        """Like `pause`, but with filler where that would be silent."""
        if not bits:
            return _NOTHING
        return self._joiner.carrier(bits) if self._idle == "carrier" else self._joiner.filler(bits)

    def _silence(self, bits: int) -> Bits:
        self._joiner = self._format.code.constraint.joiner(HEAD_SYMBOLS)
        return np.zeros(bits, np.uint8)

    def _frames(self, payloads: Iterable[bytes | memoryview]) -> list[Bits]:
        return self._format.frames([bytes(memoryview(payload)) for payload in payloads])

    def _and_pause(self, frame: Bits, gap: int) -> Bits:
        return np.concatenate([self._joiner.join(frame), *self.pause_in_pieces(gap)])


def _check_gap(bits: int) -> None:
    if bits < 0:
        raise ParameterError(f"a gap cannot be negative, but is {bits}")
