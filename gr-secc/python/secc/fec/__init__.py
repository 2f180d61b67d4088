"""Strong error correction: parity that obeys a constraint, and decoders for soft bits."""

from ._protection import Protection
from ._short_codes import nearest, normalised_correlation

__all__: list[str] = []
FOR_LAYERS = ("Protection", "normalised_correlation", "nearest")
