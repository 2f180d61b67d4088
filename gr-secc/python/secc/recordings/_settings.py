"""The settings that a recording was made with, as JSON holds them. See secc.sigmf-ext.md."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._errors import RecordingError

_COUNTS = ("window", "min_ones", "max_ones", "length")


def as_json(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {key: _json_scalar(key, value) for key, value in settings.items()}


def from_json(stored: Mapping[str, Any]) -> dict[str, Any]:
    settings = dict(stored)
    for key in _COUNTS:  # JSON has one kind of number, and many programs write 4096 as 4096.0
        if isinstance(value := settings.get(key), float) and value.is_integer():
            settings[key] = int(value)
    return settings


def _json_scalar(key: str, value: object) -> object:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str | int | None) or (isinstance(value, float) and math.isfinite(value)):
        return value
    raise RecordingError(f"the setting {key!r} is not a string, a finite number, a bool or None")
