"""Which files a recording occupies."""

from contextlib import suppress
from pathlib import Path

from ._errors import RecordingError
from ._formats import RecordingPath, choose_format, is_standard_stream
from ._sigmf_paths import is_archive, meta_and_data_paths
from ._sigmf_reading import read_metadata


def recording_files(path: RecordingPath, format: str | None = None) -> list[Path]:
    """The files that a recording of this name occupies, whether or not they exist yet.

    A SigMF pair gives its metadata and data files, and also any other file that existing
    metadata names as its dataset. '-' gives none.
    """
    if is_standard_stream(path):
        return []
    if choose_format(path, format) != "sigmf" or is_archive(Path(path)):
        return [Path(path)]
    meta_path, data_path = meta_and_data_paths(Path(path))
    files = [meta_path, data_path]
    with suppress(RecordingError, OSError):
        if meta_path.is_file() and (dataset := read_metadata(meta_path).dataset):
            files.append(meta_path.parent / dataset)
    return list(dict.fromkeys(files))
