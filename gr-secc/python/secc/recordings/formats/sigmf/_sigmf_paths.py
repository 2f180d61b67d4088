"""The names of the files of a SigMF recording."""

from pathlib import Path

from ..._siblings import sibling

META = ".sigmf-meta"
DATA = ".sigmf-data"


def is_archive(path: Path) -> bool:
    return path.suffix.lower() == ".sigmf"


def names_metadata(path: Path) -> bool:
    """Whether the file of this name holds metadata, which samples must never replace."""
    return path.suffix.lower() == META or is_archive(path)


def meta_and_data_paths(path: Path) -> tuple[Path, Path]:
    """From the name of either file, or from the name that they share."""
    if path.suffix.lower() == META:
        return path, sibling(path, DATA)
    if path.suffix.lower() == DATA:
        return sibling(path, META), path
    return Path(f"{path}{META}"), Path(f"{path}{DATA}")
