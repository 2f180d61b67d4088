"""Bits into the whole microseconds that a list of pulses is written in."""

from pathlib import Path

import numpy as np

from ..._arrays import Bits, Integers, Reals
from .._container import Container
from .._encodings import BitEncoding
from .._errors import RecordingError

_LONGEST_RUN = (1 << 30) - 1  # microseconds; both formats' programs hold this much


class PulseContainer(Container):
    """Takes bits, and gives its format the durations of their runs: on, off, on and so on.

    Each edge is rounded from the start of the signal, so the errors do not add up. That start is
    the first one, as neither format can begin with silence.
    """

    def __init__(self, path: Path | None, bit_rate: float) -> None:
        super().__init__(BitEncoding(), path)
        self._bit_rate = bit_rate
        self._bits = 0  # since the first one
        self._level = 1
        self._last_edge = 0  # in microseconds

    def runs_ended_by(self, bits: Bits) -> Integers:
        if not self._bits:
            bits = bits[np.argmax(bits) :] if bits.any() else bits[:0]
        changes = np.flatnonzero(np.diff(bits, prepend=np.uint8(self._level)))
        edges = changes.astype(np.float64) + self._bits
        self._bits += len(bits)
        self._level = int(bits[-1]) if len(bits) else self._level
        return self._durations_until(edges)

    def last_run(self) -> Integers:
        return self._durations_until(np.array([self._bits] if self._bits else [], np.float64))

    def _durations_until(self, bit_times: Reals) -> Integers:
        edges = np.rint(bit_times * 1e6 / self._bit_rate)
        durations = np.diff(edges, prepend=float(self._last_edge))
        if (longest := durations.max(initial=0)) > _LONGEST_RUN:
            raise RecordingError(
                f"a list of pulses cannot hold a level for {longest / 1e6:,.0f} s, but for "
                f"{_LONGEST_RUN // 10**6:,} s at most; shorten --gap, or raise --bit-rate"
            )
        self._last_edge += int(durations.sum())
        return durations.astype(np.int64)
