"""What GNU Radio's File Meta Sink writes: segments of samples, each with a header.

A header is two serialised PMT dictionaries, a fixed one and the stream's tags. It precedes its
segment, or is detached in a file whose name has .hdr added.
"""

import math
import struct
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from .._binary import BinaryContent, Span
from .._encodings import SampleEncoding
from .._errors import RecordingError
from .._layout import Layout
from .._siblings import opening_of
from .._source import Source

_FIXED_SIZE = 149  # METADATA_HEADER_SIZE
_LARGEST_HEADER = 1 << 24
_COMPONENTS = ("i1", "<i2", "<i4", "<i4", "<i8", "<f4", "<f8")  # by gr_file_types
# The tags of pmt_serial_tags.h.
_SYMBOL = 0x02
_BOOLEANS = {b"\x00": True, b"\x01": False}
_NUMBERS = {b"\x03": ">i", b"\x04": ">d", b"\x0b": ">Q", b"\x0d": ">q"}


class _Header(NamedTuple):
    size: int
    segment_size: int
    encoding: SampleEncoding
    sample_rate: float | None
    frequency: float | None


def detached_path(path: Path) -> Path:
    return Path(f"{path}.hdr")


def starts_with_header(path: Path) -> bool:
    return _is_header(opening_of(path, _FIXED_SIZE))


def gr_meta_layout(source: Source, path: Path | None) -> Layout:
    if path and not starts_with_header(path) and starts_with_header(detached_path(path)):
        with closing(Source(detached_path(path))) as headers:
            first = _read_header(headers)
            later = iter(lambda: _read_header(headers) if _at_header(headers) else None, None)
            promised = sum(header.segment_size for header in chain([first], later))
        content = BinaryContent(
            source, first.encoding, promised_length=promised // first.encoding.item_size
        )
    else:
        first = _read_header(source)
        content = BinaryContent(source, first.encoding, partial(_segments, source, first))
    return Layout("gr-meta", source, content, first.sample_rate, first.frequency)


def _segments(source: Source, first: _Header) -> Iterator[Span]:
    header, start = first, first.size
    while True:
        changed = header.sample_rate != first.sample_rate
        yield Span(start, header.segment_size, "changes its sample rate" if changed else None)
        end = start + header.segment_size
        source.move_to(end)
        if not _at_header(source):
            break
        header = _read_header(source)
        start = end + header.size
    if not header.segment_size:  # the sink fills in the size last, so not if it is killed
        yield Span(end)
    elif source.peek(1):
        yield Span(end, 0, f"has a damaged header at byte {end}; the rest is not read")


def _at_header(source: Source) -> bool:
    return _is_header(source.peek(_FIXED_SIZE))


def _is_header(stored: bytes) -> bool:
    keys = ("strt", "bytes", "type", "cplx")
    return len(stored) == _FIXED_SIZE and all(_field(stored, key) is not None for key in keys)


def _read_header(source: Source) -> _Header:
    if not _at_header(source):
        raise RecordingError(f"{source.name} has no header of a File Meta Sink, nor a .hdr file")
    fixed = source.read(_FIXED_SIZE)
    size, segment_size, kind = (int(_field(fixed, key) or 0) for key in ("strt", "bytes", "type"))
    rate = _field(fixed, "rx_rate") or 0.0
    if not (
        _FIXED_SIZE <= size <= _LARGEST_HEADER
        and 0 <= kind < len(_COMPONENTS)
        and min(segment_size, rate) >= 0
    ):
        raise RecordingError(f"{source.name} has a damaged File Meta Sink header")
    encoding = SampleEncoding(_COMPONENTS[kind], real=not _field(fixed, "cplx"))
    tags = source.read(size - _FIXED_SIZE)
    return _Header(size, segment_size, encoding, rate or None, _field(tags, "rx_freq"))


def _field(dictionary: bytes, key: str) -> float | None:
    """The number or boolean after `key`. Searching for it passes over values of any other type."""
    _, _, rest = dictionary.partition(struct.pack(">BH", _SYMBOL, len(key)) + key.encode())
    layout = _NUMBERS.get(rest[:1])
    if layout is None or len(rest) <= struct.calcsize(layout):
        return _BOOLEANS.get(rest[:1])
    (value,) = struct.unpack_from(layout, rest, 1)
    return value if math.isfinite(value) else None
