"""Any bits made legal under a window constraint, by a loop that Numba compiles."""

from .._arrays import Bits
from .._jit import compiled


@compiled()
def force_windows(bits: Bits, window: int, min_ones: int, max_ones: int, sliding: bool) -> Bits:
    """Invert each bit that would give its window too many ones, or too many zeros."""
    forced = bits.copy()
    for row in forced:
        ones = zeros = 0  # before this bit, in the window that it joins
        for i in range(len(row)):
            if ones == max_ones or zeros == window - min_ones:
                row[i] = ones < max_ones
            ones, zeros = ones + row[i], zeros + 1 - row[i]
            if ones + zeros < window:
                continue
            if sliding:
                ones, zeros = ones - row[i + 1 - window], zeros - 1 + row[i + 1 - window]
            else:
                ones = zeros = 0
    return forced
