"""Constraints and codes: bits in, bits out."""

from ._amounts import exact_amount
from ._base_constraint import BaseConstraint, Bridge, CapacityBounds, Joiner
from ._catalogue import CODE_NAMES, FAMILIES, KIND_OF, Request, code_name
from ._code import Code
from ._constraint import Constraint
from ._errors import DecodeError, ParameterError, whole_number
from ._gauges import Gauge, StoreLevel
from ._make import make_code, make_constraint
from ._pattern import MOST_BITS_PER_SYMBOL, Pattern, SymbolPattern
from ._windows import Bounds
from .store._store import StoreCode
from .store._store_constraint import StoreConstraint
from .store._store_model import StoreModel
from .store._store_table import StoreTable
from .subblock._knuth import Knuth
from .subblock._subblock_enumerative import SubblockEnumerative

__all__ = [
    "CODE_NAMES",
    "BaseConstraint",
    "Code",
    "Constraint",
    "DecodeError",
    "ParameterError",
    "StoreConstraint",
    "make_code",
]
FOR_LAYERS = (
    "Bounds",
    "Bridge",
    "CapacityBounds",
    "FAMILIES",
    "Gauge",
    "Joiner",
    "KIND_OF",
    "Knuth",
    "MOST_BITS_PER_SYMBOL",
    "Pattern",
    "Request",
    "StoreCode",
    "StoreLevel",
    "StoreModel",
    "StoreTable",
    "SubblockEnumerative",
    "SymbolPattern",
    "code_name",
    "exact_amount",
    "make_constraint",
    "whole_number",
)
