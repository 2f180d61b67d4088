"""Parity for a legal word, in bits that are legal too."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import TYPE_CHECKING

import numpy as np

from .._arrays import Bits, SoftBits
from ..codes import BaseConstraint

if TYPE_CHECKING:
    from ._word_coder import Verifier, WordCoder


@dataclass(frozen=True)
class Protection:
    """Follows a legal word with turbo parity. The whole is a legal word again.

    `rate` is the word's share of the whole. `share` is a share of ones that the constraint can
    keep up. Sizes are known without loading Numba.
    """

    constraint: BaseConstraint
    share: Fraction
    rate: Fraction

    def size(self, word_size: int) -> int:
        """Return the bits in a word with its parity."""
        least = ceil(word_size / self.rate)
        return least + -least % self.constraint.alignment

    def protect(self, words: Bits) -> Bits:
        """Return each row with its parity, in which any bit that would be illegal is inverted."""
        return self.constraint.forced(np.hstack([words, self._coder(words.shape[1]).encode(words)]))

    def correct(self, llrs: SoftBits, usual: SoftBits, verifies: "Verifier") -> SoftBits:
        """Return better soft bits for the word that starts each row.

        `usual` has a 1 or -1 for each bit of a word that is nearly always 1 or 0, and else a 0.
        `verifies` is shown at most 20 words for a row, and says which are right.
        """
        return self._coder(len(usual)).decode(llrs, usual, verifies)

    def _coder(self, word_size: int) -> "WordCoder":
        from ._mapping import mapping_for
        from ._word_coder import WordCoder

        mapping = mapping_for(self.constraint, self.share)
        return WordCoder(word_size, mapping.mapper(word_size, self.size(word_size)))
