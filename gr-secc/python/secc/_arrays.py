"""Names for the kinds of array that pass between the layers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Bits = NDArray[np.uint8]  # one bit a byte, each 0 or 1
Samples = NDArray[np.complex64]  # full scale is 1
