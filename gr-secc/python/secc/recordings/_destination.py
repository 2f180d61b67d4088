"""How a recording is to be written, given its name and format."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ._container import Container
from ._encodings import BitEncoding, Encoding
from ._errors import RecordingError, RecordingWarning
from ._formats import ENCODINGS, PULSE_FORMATS, RAW_ENCODINGS, WAV_ENCODINGS, named_format
from ._name_hints import hints_in_name
from .formats._flipper import FlipperContainer
from .formats._gr_meta import detached_path, starts_with_header
from .formats._portapack import PortaPackContainer, is_note, note_path
from .formats._rtl_433 import Rtl433Container
from .formats.sigmf._sigmf_paths import meta_and_data_paths, names_metadata
from .formats.sigmf._sigmf_writing import sigmf_container
from .formats.wav._wav_writing import WavContainer


def choose_encoding(format: str, real: bool) -> Encoding:
    if format in PULSE_FORMATS:
        return BitEncoding()
    if format not in ENCODINGS:
        raise RecordingError(f"{format} can be read but not written; use WAV or SigMF")
    encoding = ENCODINGS[format]
    if not real or encoding.real or isinstance(encoding, BitEncoding):
        return encoding
    if format in RAW_ENCODINGS:
        raise RecordingError(
            f"{format} holds I and Q; for a real-valued signal use wav, sigmf, f32 or s16"
        )
    return replace(encoding, real=True)


def choose_container(
    path: Path | None,
    format: str,
    encoding: Encoding,
    sample_rate: float,
    frequency: float | None,
    settings: Mapping[str, Any],
    bit_rate: float | None,
) -> Container:
    if path and (format == "sigmf" or names_metadata(path)):
        if format in WAV_ENCODINGS or isinstance(encoding, BitEncoding):
            raise RecordingError(f"{path} is a SigMF name, and SigMF cannot hold {format}")
        return sigmf_container(path, encoding, sample_rate, frequency, settings)
    if format in PULSE_FORMATS:
        if bit_rate is None:
            raise RecordingError(f"{format} is written from bits, so it needs their bit_rate")
        kind = FlipperContainer if format == "sub" else Rtl433Container
        return kind(path, bit_rate, frequency, {**settings, "bit_rate": bit_rate})
    if isinstance(encoding, BitEncoding):
        return Container(encoding, path)
    if format in WAV_ENCODINGS:
        return WavContainer(path, encoding, sample_rate)
    if path and (note := note_path(path)):
        if is_note(note) or not note.exists():
            return PortaPackContainer(encoding, path, note, sample_rate, frequency)
        _warn(f"{note} holds something else, so the sample rate is not written to it")
    if path:
        _warn_of_misreading(path, sample_rate)
    return Container(encoding, path)


def _warn_of_misreading(path: Path, sample_rate: float) -> None:
    named_rate = hints_in_name(path).sample_rate
    if named_rate and not math.isclose(named_rate, sample_rate):
        _warn(
            f"the name {path.name} implies {named_rate:.10g} samples a second to those who read "
            f"it, but it is written at {sample_rate:.10g}"
        )
    if named_format(path) in ("wav", "csv", "sr", "sdriq", *PULSE_FORMATS):
        _warn(f"{path.name} will hold raw samples, which only --format can read under that name")
    if named_format(path) == "sigmf" and (metadata := meta_and_data_paths(path)[0]).exists():
        _warn(f"{metadata} is left as it is; name it as the recording to write both files")
    if starts_with_header(detached_path(path)):
        _warn(f"{detached_path(path)} describes an earlier recording; delete it")


def _warn(message: str) -> None:
    warnings.warn(message, RecordingWarning, stacklevel=5)
