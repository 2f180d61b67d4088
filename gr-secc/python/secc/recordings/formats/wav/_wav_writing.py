"""The header of a WAV file, which becomes RF64 when 32 bits cannot hold its size."""

import struct
from pathlib import Path
from typing import IO

import numpy as np

from ..._container import Container
from ..._encodings import SampleEncoding
from ..._errors import RecordingError
from ..._output import Output
from ._wav_fields import CHUNK_HEADER, FLOAT, FORMAT_FIELDS, PCM, UNKNOWN_SIZE

_RIFF_HEADER_SIZE = 44
_RF64_HEADER_SIZE = 80
_LARGEST_RIFF_DATA = UNKNOWN_SIZE - _RIFF_HEADER_SIZE
_COPY_SIZE = 1 << 22


class WavContainer(Container):
    def __init__(self, path: Path | None, encoding: SampleEncoding, sample_rate: float) -> None:
        super().__init__(encoding, path)
        self._frame_size = encoding.item_size
        rate = round(sample_rate)
        if abs(rate - sample_rate) > 1e-12 * sample_rate:
            raise RecordingError(
                f"a WAV file cannot hold the fractional sample rate {sample_rate}; "
                "use a whole number, or SigMF"
            )
        if rate * self._frame_size > UNKNOWN_SIZE:
            raise RecordingError(f"a WAV file cannot hold a sample rate of {rate}; use SigMF")
        tag = FLOAT if np.dtype(encoding.component).kind == "f" else PCM
        channels = 1 if encoding.real else 2
        bits = 8 * self._frame_size // channels
        fields = FORMAT_FIELDS.pack(
            tag, channels, rate, rate * self._frame_size, self._frame_size, bits
        )
        self._format_chunk = CHUNK_HEADER.pack(b"fmt ", len(fields)) + fields

    def begin(self, outputs: list[Output]) -> None:
        outputs[0].stream.write(self._header(b"RIFF", UNKNOWN_SIZE, UNKNOWN_SIZE))

    def finish(self, outputs: list[Output], length: int) -> None:
        if not outputs[0].is_file:
            return
        stream = outputs[0].stream
        size = length * self._frame_size
        padded = size + stream.write(bytes(size % 2))  # a chunk ends on an even byte
        if padded <= _LARGEST_RIFF_DATA:
            header = self._header(b"RIFF", _RIFF_HEADER_SIZE - CHUNK_HEADER.size + padded, size)
        else:
            sizes = struct.pack(
                "<QQQI", _RF64_HEADER_SIZE - CHUNK_HEADER.size + padded, size, length, 0
            )
            ds64 = CHUNK_HEADER.pack(b"ds64", len(sizes)) + sizes
            header = self._header(b"RF64", UNKNOWN_SIZE, UNKNOWN_SIZE, ds64)
            _make_room_for_rf64_header(stream, padded)
        stream.seek(0)
        stream.write(header)

    def _header(self, kind: bytes, riff_size: int, data_size: int, ds64: bytes = b"") -> bytes:
        opening = CHUNK_HEADER.pack(kind, riff_size) + b"WAVE"
        return opening + ds64 + self._format_chunk + CHUNK_HEADER.pack(b"data", data_size)


def _make_room_for_rf64_header(stream: IO[bytes], data_size: int) -> None:
    # Reserving the room in every file would fail in players that assume a 44-byte header.
    for offset in reversed(range(0, data_size, _COPY_SIZE)):
        stream.seek(_RIFF_HEADER_SIZE + offset)
        block = stream.read(min(_COPY_SIZE, data_size - offset))
        stream.seek(_RF64_HEADER_SIZE + offset)
        stream.write(block)
