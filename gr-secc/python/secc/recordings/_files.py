"""Which files a recording occupies."""

from contextlib import suppress
from pathlib import Path

from ._errors import RecordingError
from ._formats import RecordingPath, is_standard_stream, named_format
from ._recognition import format_to_read
from .formats._flipper import USUAL_BIT_RATE
from .formats._gr_meta import detached_path, starts_with_header
from .formats._portapack import is_note, note_path
from .formats.sigmf._sigmf_paths import is_archive, meta_and_data_paths, names_metadata
from .formats.sigmf._sigmf_reading import read_metadata


def recording_files(path: RecordingPath, format: str | None = None) -> list[Path]:
    """The files that a recording of this name occupies, whether or not they exist yet.

    A SigMF pair gives its metadata and data files, and also any other file that existing
    metadata names as its dataset. A PortaPack's .TXT and a File Meta Sink's .hdr are included
    where they exist.

    Args:
        path: The recording's name. '-' occupies no file.
        format: One of `ALL_FORMATS`, to override the extension.

    >>> [file.name for file in recording_files("air.sigmf-data")]
    ['air.sigmf-meta', 'air.sigmf-data']
    """
    if is_standard_stream(path):
        return []
    path = Path(path)
    is_sigmf = format_to_read(path, format) == "sigmf" or names_metadata(path)
    if is_sigmf and not is_archive(path):
        return _sigmf_pair(path)
    files = [path]
    if (note := note_path(path)) and is_note(note):
        files.append(note)
    if starts_with_header(detached_path(path)):
        files.append(detached_path(path))
    return files


def default_bit_rate(path: RecordingPath, format: str | None) -> float | None:
    """The bit rate to write this recording at, if its format is too slow for the usual one."""
    return USUAL_BIT_RATE if (format or named_format(path)) == "sub" else None


def _sigmf_pair(path: Path) -> list[Path]:
    meta_path, data_path = meta_and_data_paths(path)
    files = [meta_path, data_path]
    with suppress(RecordingError, OSError):
        if meta_path.is_file() and (dataset := read_metadata(meta_path).dataset):
            files.append(meta_path.parent / dataset)
    return list(dict.fromkeys(files))
