"""Files that belong together by their names."""

from contextlib import suppress
from pathlib import Path


def sibling(path: Path, extension: str) -> Path:
    """`path` with another extension: a file that has it in any letter case, or else a new name."""
    expected = path.with_suffix(extension.upper() if path.suffix.isupper() else extension)
    with suppress(OSError):
        if not expected.exists():
            for other in path.parent.iterdir():
                if other.stem == path.stem and other.suffix.lower() == extension:
                    return other
    return expected


def opening_of(path: Path, size: int) -> bytes:
    """The first bytes of a regular file. Anything else is left unopened, and gives none."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(size)
    return b""
