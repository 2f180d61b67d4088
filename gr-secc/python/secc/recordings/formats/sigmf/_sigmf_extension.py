"""The `secc` extension of SigMF, which holds the settings that a recording was made with.

A later minor version only adds fields. docs/recordings.md lists them.
"""

import math
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._errors import RecordingError, RecordingWarning

_NAME = "secc"
_VERSION = "1.2.0"
_COUNTS = ("window", "min_ones", "max_ones", "length")


def fields_for(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The global fields that declare the extension and hold `settings`."""
    fields = {f"{_NAME}:{key}": _json_scalar(key, value) for key, value in settings.items()}
    return {"core:extensions": [{"name": _NAME, "version": _VERSION, "optional": True}], **fields}


def settings_in(recording: str, fields: Mapping[str, Any]) -> dict[str, Any]:
    """The inverse of `fields_for`."""
    version = _declared_version(fields.get("core:extensions"))
    if version.lstrip("v").partition(".")[0] != _VERSION.partition(".")[0]:
        warnings.warn(
            f"{recording} has settings of version {version}, which this gr-secc cannot read",
            RecordingWarning,
            stacklevel=2,
        )
        return {}
    prefix = f"{_NAME}:"
    settings = {key.removeprefix(prefix): fields[key] for key in fields if key.startswith(prefix)}
    for key in _COUNTS:  # JSON has one kind of number, and many programs write 4096 as 4096.0
        if isinstance(value := settings.get(key), float) and value.is_integer():
            settings[key] = int(value)
    return settings


def _declared_version(extensions: object) -> str:
    for extension in extensions if isinstance(extensions, list) else []:
        if isinstance(extension, dict) and extension.get("name") == _NAME:
            return str(extension.get("version", _VERSION))
    return _VERSION


def _json_scalar(key: str, value: object) -> object:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str | int | None) or (isinstance(value, float) and math.isfinite(value)):
        return value
    raise RecordingError(f"the setting {key!r} is not a string, a finite number, a bool or None")
