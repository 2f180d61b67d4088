"""What a format puts around its samples when it is written."""

from pathlib import Path

from ._encodings import Bytes, Encoding
from ._output import Output


class Container:
    """Nothing at all, as in the raw formats. The other formats override its steps."""

    def __init__(self, encoding: Encoding, *paths: Path | None) -> None:
        self.encoding = encoding
        self.paths = paths  # the samples go to the first; None is standard output

    def begin(self, outputs: list[Output]) -> None:
        """Write what precedes the samples."""

    def pack(self, stored: Bytes) -> memoryview | bytes:
        """What is written for these encoded samples or bits."""
        return stored.data

    def finish(self, outputs: list[Output], length: int) -> None:
        """Write what depends on the number of samples."""
