"""SDRangel's .sdriq: a header of 32 bytes, then I and Q."""

import struct
import zlib

from .._binary import BinaryContent, Span
from .._encodings import SampleEncoding
from .._errors import RecordingError
from .._layout import Layout, Request
from .._source import Source

_HEADER = struct.Struct("<IQ8xI4xI")  # sample rate, frequency, bits, CRC-32 of all before it
_ENCODINGS = {16: SampleEncoding("<i2"), 24: SampleEncoding("<i4", bits=24)}


def sdriq_layout(source: Source, request: Request) -> Layout:
    header = source.read(_HEADER.size)
    if len(header) < _HEADER.size:
        raise RecordingError(f"{source.name} is {'cut off in its header' if header else 'empty'}")
    sample_rate, frequency, bits, checksum = _HEADER.unpack(header)
    if checksum != zlib.crc32(header[:-4]):
        raise RecordingError(
            f"{source.name} fails its header's checksum: it is damaged, from an SDRangel before "
            "4.2.1, or no .sdriq; SDRangel's rescuesdriq writes a new header"
        )
    if bits not in _ENCODINGS:
        raise RecordingError(f"{source.name} claims samples of {bits} bits, not 16 or 24")
    if not sample_rate:
        raise RecordingError(f"{source.name} claims a sample rate of 0")
    content = BinaryContent(source, _ENCODINGS[bits], lambda: [Span(_HEADER.size)])
    return Layout("sdriq", source, content, float(sample_rate), float(frequency) or None)
