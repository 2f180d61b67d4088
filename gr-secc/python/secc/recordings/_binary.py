"""Samples of a fixed size, in one or more runs of bytes."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ._encodings import Bytes, Chunk, Encoding
from ._errors import RecordingError
from ._source import Source

_LARGEST_BUFFER = 1 << 26  # bytes, however many channels a header claims


class Span(NamedTuple):
    """A run of sample bytes. Without a `size` it lasts until the source ends."""

    start: int
    size: int | None = None
    warning: str | None = None


@dataclass(frozen=True)
class BinaryContent:
    source: Source
    encoding: Encoding
    # A function, because a pipe reveals each span only when the one before has been read.
    spans: Callable[[], Iterable[Span]] = lambda: [Span(0)]
    promised_length: int = 0

    @property
    def real(self) -> bool:
        return self.encoding.real

    @property
    def length(self) -> int | None:
        if self.source.size is None:
            return None
        total = 0
        for span in self.spans():
            available = max(self.source.size - span.start, 0)
            total += available if span.size is None else min(span.size, available)
        return total // self.encoding.item_size

    def chunks(self, size: int, faults: list[str]) -> Iterator[Chunk]:
        position = 0
        found: list[str] = []
        size = min(size, max(_LARGEST_BUFFER // self.encoding.item_size, 1))
        for stored in self._stored_chunks(size, found):
            try:
                chunk = self.encoding.decode(stored, position)
            except RecordingError as error:
                raise RecordingError(f"{self.source.name}: {error}") from None
            position += len(chunk)
            yield chunk
        if position < self.promised_length:
            found.insert(0, f"is truncated: it holds {position} of {self.promised_length} samples")
        faults += found[:1]  # the others follow from it

    def _stored_chunks(self, size: int, faults: list[str]) -> Iterator[Bytes]:
        """Yield the bytes of whole samples."""
        source = self.source
        item_size = self.encoding.item_size
        buffer = np.empty(size * item_size, np.uint8)
        enough = item_size if source.size is None else len(buffer)
        filled = 0
        for span in self.spans():
            if span.warning:
                faults.append(span.warning)
            source.move_to(span.start)
            end = None if span.size is None else span.start + span.size
            while end is None or source.position < end:
                limit = None if end is None else filled + end - source.position
                count = source.read_available(buffer.data[filled:limit])
                if count == 0:
                    break
                filled += count
                if filled >= enough:
                    whole = filled - filled % item_size
                    yield buffer[:whole].copy()
                    buffer[: filled - whole] = buffer[whole:filled]
                    filled -= whole
            if end is not None and source.position < end:
                faults.append(f"is truncated: at least {end - source.position} bytes are missing")
                break
        if filled >= item_size:
            yield buffer[: filled - filled % item_size]
        if filled % item_size:
            faults.append("is truncated: it ends in the middle of a sample")
