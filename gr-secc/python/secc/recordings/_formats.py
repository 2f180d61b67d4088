"""The formats, and which of them a path stands for."""

import os
from pathlib import Path

from ._encodings import BitEncoding, SampleEncoding, WritableEncoding
from ._errors import RecordingError

RecordingPath = str | os.PathLike[str]

ENCODINGS: dict[str, WritableEncoding] = {
    "cf32": SampleEncoding("<f4"),
    "cs16": SampleEncoding("<i2"),
    "cs8": SampleEncoding("i1"),
    "cu8": SampleEncoding("u1"),
    "wav": SampleEncoding("<i2"),
    "wav8": SampleEncoding("u1"),
    "wav-float": SampleEncoding("<f4"),
    "sigmf": SampleEncoding("<f4"),
    "bits": BitEncoding(),
}
FORMATS = tuple(ENCODINGS)
WAV_FORMATS = ("wav", "wav8", "wav-float")

_EXTENSIONS = {
    ".cf32": "cf32",
    ".cfile": "cf32",
    ".complex": "cf32",
    ".raw": "cf32",
    ".cs16": "cs16",
    ".cs8": "cs8",
    ".cu8": "cu8",
    ".wav": "wav",
    ".sigmf-meta": "sigmf",
    ".sigmf-data": "sigmf",
    ".sigmf": "sigmf",
    ".bits": "bits",
}


def is_standard_stream(path: RecordingPath) -> bool:
    return os.fspath(path) == "-"


def choose_format(path: RecordingPath, format: str | None) -> str:
    if format is None:
        return _format_from_extension(path)
    if format.lower() not in FORMATS:
        raise RecordingError(f"unknown format {format!r}; the formats are {', '.join(FORMATS)}")
    if format.lower() == "sigmf" and is_standard_stream(path):
        raise RecordingError("SigMF cannot go through a pipe; use a file, or --format cf32")
    return format.lower()


def _format_from_extension(path: RecordingPath) -> str:
    if is_standard_stream(path):
        choices = ", ".join(name for name in FORMATS if name != "sigmf")
        raise RecordingError(f"'-' has no extension, so it needs --format: one of {choices}")
    extension = Path(path).suffix.lower()
    if extension in _EXTENSIONS:
        return _EXTENSIONS[extension]
    if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises where access is denied
        raise RecordingError(f"{Path(path)} is a directory, not a recording")
    raise RecordingError(
        f"cannot tell the format of {Path(path)}: "
        f"give --format, or use one of the extensions {' '.join(_EXTENSIONS)}"
    )
