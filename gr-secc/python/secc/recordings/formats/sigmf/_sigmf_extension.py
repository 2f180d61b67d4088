"""The `secc` extension of SigMF, which holds the settings that a recording was made with.

A later minor version only adds fields. secc.sigmf-ext.md defines them.
"""

import warnings
from collections.abc import Mapping
from typing import Any

from ..._errors import RecordingWarning
from ..._settings import as_json, from_json

_NAME = "secc"
_VERSION = "1.2.0"


def fields_for(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The global fields that declare the extension and hold `settings`."""
    fields = {f"{_NAME}:{key}": value for key, value in as_json(settings).items()}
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
    ours = (key for key in fields if key.startswith(prefix))
    return from_json({key.removeprefix(prefix): fields[key] for key in ours})


def _declared_version(extensions: object) -> str:
    for extension in extensions if isinstance(extensions, list) else []:
        if isinstance(extension, dict) and extension.get("name") == _NAME:
            return str(extension.get("version", _VERSION))
    return _VERSION
