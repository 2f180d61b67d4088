"""Constraints and codes: bits in, bits out."""

from ._catalogue import CODE_NAMES
from ._code import Code
from ._constraint import Constraint
from ._errors import DecodeError, ParameterError
from ._make import make_code

__all__ = ["CODE_NAMES", "Code", "Constraint", "DecodeError", "ParameterError", "make_code"]
