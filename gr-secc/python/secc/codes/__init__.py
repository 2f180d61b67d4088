"""Constraints and codes: bits in, bits out."""

from ._base_constraint import BaseConstraint, Bridge, CapacityBounds, Joiner
from ._catalogue import CODE_NAMES, FAMILIES, Request
from ._code import Code
from ._constraint import Constraint
from ._errors import DecodeError, ParameterError, whole_number
from ._gauges import Gauge, StoreLevel
from ._knuth import Knuth
from ._make import make_code
from ._pattern import MOST_BITS_PER_SYMBOL, SymbolPattern
from ._subblock_enumerative import SubblockEnumerative

__all__ = [
    "CODE_NAMES",
    "BaseConstraint",
    "Code",
    "Constraint",
    "DecodeError",
    "ParameterError",
    "make_code",
]
FOR_LAYERS = (
    "Bridge",
    "CapacityBounds",
    "FAMILIES",
    "Gauge",
    "Joiner",
    "Knuth",
    "MOST_BITS_PER_SYMBOL",
    "Request",
    "StoreLevel",
    "SubblockEnumerative",
    "SymbolPattern",
    "whole_number",
)
