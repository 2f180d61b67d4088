"""The names of the files of a SigMF recording."""

from contextlib import suppress
from pathlib import Path

META = ".sigmf-meta"
DATA = ".sigmf-data"


def is_archive(path: Path) -> bool:
    return path.suffix.lower() == ".sigmf"


def meta_and_data_paths(path: Path) -> tuple[Path, Path]:
    """From the name of either file, or from the name that they share."""
    if path.suffix.lower() == META:
        return path, _partner(path, DATA)
    if path.suffix.lower() == DATA:
        return _partner(path, META), path
    return Path(f"{path}{META}"), Path(f"{path}{DATA}")


def _partner(path: Path, extension: str) -> Path:
    expected = path.with_suffix(extension.upper() if path.suffix.isupper() else extension)
    with suppress(OSError):
        if not expected.exists():
            for other in path.parent.iterdir():
                if other.stem == path.stem and other.suffix.lower() == extension:
                    return other
    return expected
