"""A turbo code of any length and rate."""

from itertools import pairwise

import numpy as np

from .._arrays import Bits, SoftBits
from ._iterative import convolve, decode_block
from ._permutations import interleaver, puncturing, scattering

LONGEST_BLOCK = 8192  # bits; its decoder's memory fits a processor's cache


class TurboCode:
    """Makes `parity_size` parity bits for `size` data bits, which are sent as they are.

    The data is scattered and cut into blocks, so that the cost is linear and every block takes
    its share of a burst. Two encoders read each block, the second through an interleaver.
    """

    def __init__(self, size: int, parity_size: int) -> None:
        self._size = size
        self._data_order = scattering(size)
        self._sent = puncturing(2 * size, parity_size)[scattering(parity_size)]
        blocks = -(-size // LONGEST_BLOCK)
        edges = [block * size // blocks for block in range(blocks + 1)]
        self._blocks = [(slice(a, b), interleaver(b - a)) for a, b in pairwise(edges)]

    def encode(self, data: Bits) -> Bits:
        """Return the parity of each row."""
        scattered = data[:, self._data_order]
        made = np.empty((len(data), 2, self._size), np.uint8)
        for block, order in self._blocks:
            made[:, 0, block] = convolve(np.ascontiguousarray(scattered[:, block]))
            made[:, 1, block] = convolve(scattered[:, block].take(order, axis=1))
        return made.reshape(len(data), -1).take(self._sent, axis=1)

    def decode(self, data: SoftBits, parity: SoftBits) -> tuple[SoftBits, bool]:
        """Return better soft bits for one word's data, and whether there is any hope for them."""
        belief = data[self._data_order].astype(np.float64)
        parities = np.bincount(self._sent, parity, 2 * self._size).reshape(2, -1)
        hopeful = all(
            decode_block(belief[block], np.ascontiguousarray(parities[:, block]), order)
            for block, order in self._blocks
        )
        decoded = np.empty(self._size, np.float32)
        decoded[self._data_order] = belief
        return decoded, hopeful
