"""Understanding SigMF metadata, which in practice often falls short of the schema."""

import json
import re
import sys
from typing import Any

from ...._packages import advising_on_missing_packages
from ..._encodings import SampleEncoding
from ..._errors import RecordingError
from ._sigmf_extension import settings_in

_MOST_CHANNELS = 1 << 16

_DATATYPE = re.compile(
    r"(?P<domain>[cr])(?:(?P<wide>f32|f64|[iu]16|[iu]32)_(?P<order>le|be)|(?P<byte>[iu]8)(?:_[lb]e)?)"
)


class Metadata:
    def __init__(self, name: str, stored: bytes) -> None:
        with advising_on_missing_packages():
            from sigmf import SigMFFile  # slow to load, so only when it is needed

        self.name = name
        recording = SigMFFile(metadata=_parse_sections(name, stored))
        self._global = recording.get_global_info()
        self._captures = recording.get_captures()
        self._annotations = recording.get_annotations()

        self.encoding = self._encoding()
        self.sample_rate = self._number(self._global, "core:sample_rate")
        if self.sample_rate is not None and self.sample_rate <= 0:
            raise RecordingError(f"{name}: core:sample_rate is {self.sample_rate:g}, not positive")
        first_capture = self._captures[0] if self._captures else {}
        self.frequency = self._number(first_capture, "core:frequency")
        self.trailing_bytes = self._count(self._global, "core:trailing_bytes")
        self.dataset = str(self._global.get("core:dataset") or "")

    def settings(self) -> dict[str, Any]:
        return settings_in(self.name, self._global)

    def embedded_headers(self) -> list[tuple[int, int]]:
        """For each run of bytes that are not samples: the sample it precedes, and its size."""
        return sorted(
            (self._start(capture), size)
            for capture in self._captures
            if (size := self._count(capture, "core:header_bytes"))
        )

    def promised_length(self) -> int:
        """SigMF states no length, but its captures and annotations imply a least one."""
        ends = [
            self._start(segment)
            + (self._count(segment, "core:sample_count") or self._count(segment, "core:length"))
            for segment in self._captures + self._annotations
        ]
        return max(ends, default=0)

    def _encoding(self) -> SampleEncoding:
        datatype = self._global.get("core:datatype")
        if datatype is None:
            raise RecordingError(f"{self.name} has no core:datatype")
        parts = _DATATYPE.fullmatch(str(datatype).strip().lower())
        if not parts:
            raise RecordingError(
                f"{self.name} has the unknown datatype {datatype!r}; "
                "expected one such as cf32_le, ci16_le or cu8"
            )
        channels = self._count(self._global, "core:num_channels") or 1
        if channels > _MOST_CHANNELS:
            raise RecordingError(f"{self.name} claims {channels} channels")
        component = parts["wide"] or parts["byte"]
        order = ">" if parts["order"] == "be" else "<"
        numpy_type = f"{order}{component[0]}{int(component[1:]) // 8}"
        return SampleEncoding(numpy_type, real=parts["domain"] == "r", channels=channels)

    def _start(self, segment: dict[str, Any]) -> int:
        first_in_file = self._count(self._global, "core:offset")
        return max(self._count(segment, "core:sample_start") - first_in_file, 0)

    def _count(self, section: dict[str, Any], key: str) -> int:
        value = self._number(section, key) or 0.0
        if value < 0 or not value.is_integer():
            raise RecordingError(f"{self.name}: {key} is {value:g}, not a count")
        return int(section.get(key) or 0)

    def _number(self, section: dict[str, Any], key: str) -> float | None:
        value = section.get(key)
        if value is None:
            return None
        if type(value) not in (int, float) or not abs(value) <= sys.float_info.max:
            raise RecordingError(f"{self.name}: {key} is {value!r}, not a number")
        return float(value)


def _parse_sections(name: str, stored: bytes) -> dict[str, Any]:
    # A legacy code page can only affect free text, which is not used here.
    text = stored.decode(json.detect_encoding(stored), errors="replace")
    if not text.strip():
        raise RecordingError(f"{name} is empty")
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise RecordingError(f"{name} is not valid JSON: {error}") from error
    if not isinstance(document, dict) or not isinstance(document.get("global"), dict):
        raise RecordingError(f"{name} is not SigMF metadata: it has no 'global' object")
    sections = {"global": document["global"]}
    for key in ("captures", "annotations"):
        segments = document.get(key) or []
        if not isinstance(segments, list) or not all(isinstance(each, dict) for each in segments):
            raise RecordingError(f"{name} is not SigMF metadata: '{key}' is not a list of objects")
        sections[key] = segments
    return sections
