"""Strong error correction: parity that obeys a constraint, and decoders for soft bits."""

from ._protection import Protection
from ._short_codes import likeness, nearest

__all__: list[str] = []
FOR_LAYERS = ("Protection", "likeness", "nearest")
