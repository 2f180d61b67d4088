"""The format of an existing file, whose first bytes may say more than its name."""

from pathlib import Path

from ._formats import RAW_ENCODINGS, RecordingPath, choose_format, is_standard_stream, named_format
from ._siblings import opening_of
from .formats._gr_meta import detached_path, starts_with_header
from .formats.sigmf._sigmf_paths import names_metadata

_SIGMF_OPENING = 1 << 16  # bytes, in which metadata shows one of its keys


def format_to_read(path: RecordingPath, format: str | None) -> str:
    """Like `choose_format`, but a header or metadata is never taken for raw samples."""
    asked = named_format(path) if format is None else format.lower()
    if not is_standard_stream(path) and (asked is None or asked in RAW_ENCODINGS):
        path = Path(path)
        if starts_with_header(path) or (format is None and starts_with_header(detached_path(path))):
            return "gr-meta"
        if names_metadata(path) and _holds_sigmf(path):
            return "sigmf"
    return choose_format(path, format)


def _holds_sigmf(path: Path) -> bool:
    opening = opening_of(path, _SIGMF_OPENING).replace(b"\0", b"")  # it may be in UTF-16
    return b'"core:' in opening or b".sigmf-" in opening
