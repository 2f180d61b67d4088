"""The code for an energy store itself."""

from __future__ import annotations

from dataclasses import asdict
from functools import cached_property
from typing import Any

from ..._arrays import Bits, Mask
from .._code import Code
from .._errors import ParameterError
from ._store_constraint import StoreConstraint
from ._store_table import StoreTable, store_table

_DEFAULT_LENGTHS = [1 << power for power in range(12, 23)]
_DATA_PER_LOST_BIT = 400  # at the default length, so that a word's ends cost a quarter percent


class StoreCode(Code):
    """Sends a path through the store's levels, chosen by an arithmetic coder from the data.

    At each level a table gives the chance of a zero under which all legal paths are nearly
    equally likely. The worst path then holds almost as much data as the capacity allows, and
    `k` is what it is proved to hold. docs/store.md has the format.

    >>> code = StoreCode.keeping(StoreConstraint(12, 0.75))
    >>> code.k, code.n
    (3292, 4096)
    """

    name = "store"
    kind = "store"
    constraint: StoreConstraint

    def __init__(self, constraint: StoreConstraint, length: int, table: StoreTable) -> None:
        super().__init__(constraint, length, table.data_bits(length))
        self.table = table

    @classmethod
    def keeping(cls, constraint: StoreConstraint, length: int | None = None) -> StoreCode:
        """Return the code of that length, or of the default. Raises `ParameterError`."""
        refusal = f"store cannot guarantee {constraint}"
        if (reason := constraint.objection()) is not None:
            raise ParameterError(f"{refusal}: {reason}.")
        table = store_table(constraint.model)
        if not table.data_bits(table.longest):
            raise ParameterError(
                f"{refusal}: even {table.longest} channel bits hold no whole data bit. "
                f"{constraint.widening}"
            )
        shortest = table.length(1)
        if length is None:
            wanted = table.length(_DATA_PER_LOST_BIT * (table.slack + 1))
            length = next((n for n in _DEFAULT_LENGTHS if n >= wanted), _DEFAULT_LENGTHS[-1])
            length = min(max(length, shortest), table.longest)
        if not shortest <= length <= table.longest:
            raise ParameterError(
                f"{refusal}: the length must be from {shortest} to {table.longest} bits, not "
                f"{length}. Nearest that work: length={min(max(length, shortest), table.longest)}."
            )
        trial = cls(constraint, shortest, table)
        trial.decode(trial.encode([0]))  # compiles the loops here, before a radio is running
        return cls(constraint, length, table)

    @property
    def parameters(self) -> dict[str, Any]:
        return {**super().parameters, **asdict(self.constraint)}

    @cached_property
    def in_frames(self) -> StoreCode:
        return StoreCode(self.constraint, self.n, store_table(self.constraint.frame_model))

    def with_length(self, length: int) -> StoreCode:
        return StoreCode(self.constraint, length, self.table)

    def holding(self, data_bits: int) -> StoreCode:
        length = self.table.length(data_bits)
        if length > self.table.longest:
            raise ParameterError(f"{self} is too slow for {data_bits:,} bits in one word")
        return self.with_length(length)

    def encode_units(self, data: Bits) -> Bits:
        from ._store_coder import encode_words

        table = self.table
        return encode_words(data, self.n, *table.model, table.shift, table.chance_of_key)

    def decode_units(self, words: Bits) -> tuple[Bits, Mask]:
        from ._store_coder import decode_words

        table = self.table
        return decode_words(words, self.k, *table.model, table.shift, table.chance_of_key)
