"""The formats, and which of them a path stands for."""

import os
from pathlib import Path
from typing import NoReturn

from ._encodings import BitEncoding, Encoding, SampleEncoding
from ._errors import RecordingError

RecordingPath = str | os.PathLike[str]

RAW_ENCODINGS = {
    "cf32": SampleEncoding("<f4"),
    "cs16": SampleEncoding("<i2"),
    "cs8": SampleEncoding("i1"),
    "cu8": SampleEncoding("u1"),
    "cu16": SampleEncoding("<u2"),
    "f32": SampleEncoding("<f4", real=True),
    "s16": SampleEncoding("<i2", real=True),
}
WAV_ENCODINGS = {
    "wav": SampleEncoding("<i2"),
    "wav8": SampleEncoding("u1"),
    "wav-float": SampleEncoding("<f4"),
}
ENCODINGS: dict[str, Encoding] = {
    **RAW_ENCODINGS,
    **WAV_ENCODINGS,
    "sigmf": SampleEncoding("<f4"),
    "bits": BitEncoding(),
}
PULSE_FORMATS = ("sub", "ook")  # written from bits, and read as samples
ALL_FORMATS = (*ENCODINGS, "csv", "gr-meta", *PULSE_FORMATS, "sr", "sdriq")
FORMATS = tuple(name for name in ENCODINGS if not ENCODINGS[name].real)  # for I and Q, or bits

_EXTENSIONS = {
    ".cf32": "cf32",
    ".cfile": "cf32",
    ".complex": "cf32",
    ".raw": "cf32",
    ".cs16": "cs16",
    ".c16": "cs16",
    ".complex32s": "cs16",  # URH counts the bits of I and Q together
    ".cs8": "cs8",
    ".c8": "cs8",
    ".complex16s": "cs8",
    ".cu8": "cu8",
    ".complex16u": "cu8",
    ".cu16": "cu16",
    ".complex32u": "cu16",
    ".f32": "f32",
    ".s16": "s16",
    ".wav": "wav",
    ".sigmf-meta": "sigmf",
    ".sigmf-data": "sigmf",
    ".sigmf": "sigmf",
    ".csv": "csv",
    ".tsv": "csv",
    ".bits": "bits",
    ".sub": "sub",
    ".ook": "ook",
    ".sr": "sr",
    ".sdriq": "sdriq",
}


def is_standard_stream(path: RecordingPath) -> bool:
    return os.fspath(path) == "-"


def named_format(path: RecordingPath) -> str | None:
    """The format that the extension stands for, if any."""
    return _EXTENSIONS.get(Path(path).suffix.lower())


def choose_format(path: RecordingPath, format: str | None) -> str:
    if format is None:
        return named_format(path) or _refuse_unnamed(path)
    if format.lower() not in ALL_FORMATS:
        known = ", ".join(ALL_FORMATS)
        raise RecordingError(f"unknown format {format!r}; the formats are {known}")
    if format.lower() == "sigmf" and is_standard_stream(path):
        raise RecordingError("SigMF cannot go through a pipe; use a file, or --format cf32")
    return format.lower()


def _refuse_unnamed(path: RecordingPath) -> NoReturn:
    if is_standard_stream(path):
        choices = ", ".join(name for name in ALL_FORMATS if name not in ("sigmf", "sr"))
        raise RecordingError(f"'-' has no extension, so it needs --format: one of {choices}")
    if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises where access is denied
        raise RecordingError(f"{Path(path)} is a directory, not a recording")
    raise RecordingError(
        f"cannot tell the format of {Path(path)}: "
        f"give --format, or use one of the extensions {' '.join(_EXTENSIONS)}"
    )
