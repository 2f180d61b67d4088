"""What the text files of pulses share: durations as whole numbers, and a line of our settings."""

import json
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._errors import RecordingError
from .._layout import Layout, Request
from .._settings import as_json, from_json
from .._source import Source
from ._rendering import RunReader, render_pulses
from ._runs import Seconds

_WHOLE_NUMBER = re.compile(r"[+-]?[0-9]+")
_SETTINGS = re.compile(r"\s*[#;]\s*secc:\s*(\{.*)")
_ONLY_OF_SAMPLES = ("pulse", "amplitude")
_LARGEST_NUMBER = 1 << 32


def is_whole_number(word: str) -> bool:
    return bool(_WHOLE_NUMBER.fullmatch(word))


def as_durations(name: str, words: Sequence[str], unit: float) -> Seconds:
    """`words` are whole numbers. Their signs are kept."""
    numbers = np.array(words, np.float64)
    if (largest := np.abs(numbers).max(initial=0)) >= _LARGEST_NUMBER:
        raise RecordingError(f"{name} is damaged: it has the impossible duration {largest:.10g}")
    return numbers * unit


def settings_comment(settings: Mapping[str, Any]) -> str:
    """What follows a format's mark for a comment."""
    kept = {key: value for key, value in settings.items() if key not in _ONLY_OF_SAMPLES}
    return f"secc: {json.dumps(as_json(kept))}"


def pulse_layout(
    format: str,
    source: Source,
    first_lines: Sequence[str],
    read: RunReader,
    request: Request,
    frequency: str | None,
) -> Layout:
    settings = _settings_in(source.name, first_lines)
    if request.bit_rate is None and "bit_rate" in settings:
        bit_rate = settings["bit_rate"]
        if type(bit_rate) not in (int, float) or not 0 < bit_rate <= 1e6:
            raise RecordingError(f"{source.name} gives {bit_rate!r} as its bit rate")
        request = request._replace(bit_rate=bit_rate)
    content = render_pulses(source, read, request)
    hertz = None if frequency is None else _frequency(source.name, frequency)
    return Layout(format, source, content, content.sample_rate, hertz, settings, from_edges=True)


def _settings_in(name: str, lines: Sequence[str]) -> dict[str, Any]:
    comment = next(filter(None, map(_SETTINGS.match, lines)), None)
    try:
        return from_json(json.loads(comment[1])) if comment else {}
    except (ValueError, RecursionError):
        raise RecordingError(f"{name} has a damaged line of secc settings; delete it") from None


def _frequency(name: str, text: str) -> float | None:
    try:
        hertz = float(text.lower().removesuffix("hz"))
    except ValueError:
        hertz = math.nan
    if not math.isfinite(hertz):
        raise RecordingError(f"{name} gives {text[:40]!r} as its frequency, not a number of hertz")
    return hertz if hertz > 0 else None
