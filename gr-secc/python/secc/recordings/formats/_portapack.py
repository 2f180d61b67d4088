"""The .TXT in which a PortaPack keeps the rate and frequency of a .C16 or .C8 capture."""

import json
import math
from pathlib import Path

from .._container import Container
from .._encodings import Encoding
from .._errors import RecordingError
from .._output import Output
from .._siblings import opening_of, sibling

_RATE, _FREQUENCY = "sample_rate", "center_frequency"
_LARGEST_NOTE = 4096  # bytes; a real one has under 200


def note_path(capture: Path) -> Path | None:
    """Where the .TXT is or would be; None if `capture` is not named as a PortaPack's."""
    return sibling(capture, ".txt") if capture.suffix.lower() in (".c16", ".c8") else None


def is_note(path: Path) -> bool:
    return _RATE in _fields(path)


def read_note(capture: Path) -> tuple[float | None, float | None]:
    """The sample rate and frequency, each None if it is not given."""
    path = note_path(capture)
    if path is None:
        return None, None
    fields = _fields(path)
    return _number(path, _RATE, fields), _number(path, _FREQUENCY, fields)


class PortaPackContainer(Container):
    def __init__(
        self,
        encoding: Encoding,
        capture: Path,
        note: Path,
        sample_rate: float,
        frequency: float | None,
    ) -> None:
        super().__init__(encoding, capture, note)
        fields = {_FREQUENCY: frequency, _RATE: sample_rate}
        self._note = "".join(f"{key}={value:.15g}\r\n" for key, value in fields.items() if value)

    def finish(self, outputs: list[Output], length: int) -> None:
        outputs[1].stream.write(self._note.encode())


def _fields(path: Path) -> dict[str, str]:
    stored = opening_of(path, _LARGEST_NOTE)
    lines = stored.decode(json.detect_encoding(stored), errors="replace").splitlines()
    pairs = (line.partition("=") for line in lines)
    return {key.strip().lower(): value.strip() for key, equals, value in pairs if equals}


def _number(path: Path, key: str, fields: dict[str, str]) -> float | None:
    text = fields.get(key, "0")
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise RecordingError(f"{path}: {key} is {text!r}, not a number of hertz")
    return value or None
