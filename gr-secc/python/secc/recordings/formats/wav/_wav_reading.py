"""Finding the samples in a WAV or RF64 file, without trusting the sizes it declares."""

import re
import struct
from collections.abc import Iterator
from functools import partial

from ..._binary import BinaryContent, Span
from ..._channels import Channel, choose_channel, numbered
from ..._encodings import PCM24, SampleEncoding
from ..._errors import RecordingError
from ..._layout import Layout
from ..._source import Source
from ._wav_fields import CHUNK_HEADER, EXTENSIBLE, FLOAT, FORMAT_FIELDS, PCM, UNKNOWN_SIZE

_SAMPLE_TYPES: dict[tuple[int, int], tuple[str, str]] = {
    (PCM, 8): ("wav8", "u1"),
    (PCM, 16): ("wav", "<i2"),
    (PCM, 24): ("wav", PCM24),
    (PCM, 32): ("wav", "<i4"),
    (FLOAT, 32): ("wav-float", "<f4"),
    (FLOAT, 64): ("wav-float", "<f8"),
}
_CHUNK_NAME = re.compile(rb"\w[\w ]{3}")
_LARGEST_METADATA_CHUNK = 1 << 24
# Programs that write to a pipe cannot know the size, and declare about 2 GiB or more.
_SMALLEST_PLACEHOLDER_SIZE = 0x7FFF0000


def wav_layout(source: Source, channel: Channel | None) -> Layout:
    opening = source.read(12)
    if not opening:
        raise RecordingError(f"{source.name} is empty")
    if opening[:4] not in (b"RIFF", b"RF64", b"BW64") or opening[8:] != b"WAVE":
        raise RecordingError(f"{source.name} is not a WAV file; if it is raw IQ, give --format")
    riff_size = int.from_bytes(opening[4:8], "little")
    chunks, declared_size = _read_up_to_data(source)
    format, component, count, sample_rate = _parse_format(source.name, chunks.get(b"fmt ", b""))
    channels = ("left", "right") if count == 2 else numbered(count)
    if count == 2 and channel is None:
        encoding = SampleEncoding(component)
    else:
        index = choose_channel(source.name, channels, channel)
        encoding = SampleEncoding(component, real=True, channels=count, channel=index)

    data_size: int | None = declared_size
    if declared_size == UNKNOWN_SIZE and len(chunks.get(b"ds64", b"")) >= 16:
        riff_size, data_size = struct.unpack_from("<QQ", chunks[b"ds64"])
    elif declared_size >= (_SMALLEST_PLACEHOLDER_SIZE if source.size is None else UNKNOWN_SIZE):
        data_size = None
    first = Span(source.position, data_size)
    spans = partial(_data_spans, source, first, CHUNK_HEADER.size + riff_size)
    content = BinaryContent(source, encoding, spans)
    return Layout(format, source, content, float(sample_rate) or None, channels=channels)


def _read_up_to_data(source: Source) -> tuple[dict[bytes, bytes], int]:
    """The openings of the chunks that describe the data, and the data's declared size."""
    chunks: dict[bytes, bytes] = {}
    while len(header := source.read(CHUNK_HEADER.size)) == CHUNK_HEADER.size:
        name, size = CHUNK_HEADER.unpack(header)
        if name == b"data":
            return chunks, size
        if not _CHUNK_NAME.fullmatch(name):
            raise RecordingError(f"{source.name} has a damaged WAV header")
        if name in (b"fmt ", b"ds64"):
            chunks[name] = source.peek(min(size, 40))
        source.move_to(source.position + size + size % 2)
    raise RecordingError(f"{source.name} is truncated: it ends before its first sample")


def _parse_format(name: str, chunk: bytes) -> tuple[str, str, int, int]:
    """The format's name, the NumPy type of a component, the channels and the sample rate."""
    if len(chunk) < FORMAT_FIELDS.size:
        raise RecordingError(f"{name} has a damaged WAV header: no format precedes the data")
    tag, channels, sample_rate, _, _, bits = FORMAT_FIELDS.unpack_from(chunk)
    if tag == EXTENSIBLE:
        tag = int.from_bytes(chunk[24:26], "little")
    if not channels:
        raise RecordingError(f"{name} has a damaged WAV header: it declares no channel")
    if (tag, bits) not in _SAMPLE_TYPES:
        raise RecordingError(
            f"{name} has WAV encoding {tag} with {bits} bits; "
            "only PCM of 8, 16, 24 or 32 bits and floating point can be read"
        )
    return (*_SAMPLE_TYPES[tag, bits], channels, sample_rate)


def _data_spans(source: Source, first: Span, declared_end: int) -> Iterator[Span]:
    yield first
    if first.size is None:
        return
    start, size = first.start, first.size
    follows_samples = True
    while True:
        end, padding = start + size, size % 2  # a chunk is padded to an even size
        source.move_to(end)
        header = source.peek(padding + CHUNK_HEADER.size)[padding:]
        if len(header) < CHUNK_HEADER.size:
            break
        name, size = CHUNK_HEADER.unpack(header)
        start = end + padding + CHUNK_HEADER.size
        if name == b"data":
            yield Span(start, size)
        elif not _is_metadata(source, name, size):
            if follows_samples:
                # A recorder that was stopped abruptly leaves the size of some time ago.
                yield Span(end, None, "holds more than its header declares; reading it all")
            return
        follows_samples = name == b"data"
    if source.position + padding + len(header) < declared_end:
        yield Span(source.position, 0, "is truncated: it is shorter than its header declares")


def _is_metadata(source: Source, name: bytes, size: int) -> bool:
    """Whether the bytes ahead are a chunk, rather than samples that happen to spell a name."""
    fits = source.size is None or source.position + CHUNK_HEADER.size + size <= source.size
    plausible = bool(_CHUNK_NAME.fullmatch(name)) and size < _LARGEST_METADATA_CHUNK
    return plausible and (fits or name in (b"LIST", b"kiwi", b"auxi", b"id3 "))
