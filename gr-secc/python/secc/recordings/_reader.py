"""Reading a recording of any format in chunks."""

import warnings
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any, Self

import numpy as np

from .._arrays import Array
from ._errors import RecordingError, RecordingWarning
from ._formats import ENCODINGS, WAV_FORMATS, RecordingPath, choose_format, is_standard_stream
from ._layout import Layout
from ._name_hints import NameHints, hints_in_name
from ._sigmf_reading import sigmf_layout
from ._source import Source
from ._wav_reading import wav_layout


class RecordingReader:
    """An open recording, from `open_recording`.

    `sample_rate` and `frequency` are None where the recording does not tell, and `length`, in
    samples or bits, is None for a pipe. `settings` is what `create_recording` stored in SigMF.
    """

    def __init__(self, layout: Layout, hints: NameHints) -> None:
        self.format: str = layout.format
        self.holds_bits: bool = layout.format == "bits"
        self.sample_rate: float | None = layout.sample_rate or hints.sample_rate
        self.frequency: float | None = (
            hints.frequency if layout.frequency is None else layout.frequency
        )
        self.settings: dict[str, Any] = layout.settings
        self.length: int | None = layout.stored_length()
        self._layout = layout
        self._source = layout.source
        self._started = False
        if self.length == 0:
            raise self._empty_error()

    def chunks(self, size: int = 1 << 18) -> Iterator[Array]:
        """Yield new arrays of at most `size` items: complex64, or uint8 if `holds_bits`.

        A file starts from its beginning at each call. A pipe yields whatever has arrived.
        """
        if size < 1:
            raise ValueError(f"size must be at least 1, not {size}")
        if self._started and self.length is None:
            raise RecordingError(f"{self._source.name} is a pipe, and can be read only once")
        self._started = True
        encoding = self._layout.encoding
        position = 0
        faults: list[str] = []
        for stored in self._stored_chunks(min(size, self.length or size), faults):
            try:
                chunk = encoding.decode(stored, position)
            except RecordingError as error:
                raise RecordingError(f"{self._source.name}: {error}") from None
            position += len(chunk)
            yield chunk
        if position == 0:
            raise self._empty_error()
        if position < (promised := self._layout.promised_length):
            faults.insert(0, f"is truncated: it holds {position} of {promised} samples")
        if faults:
            warnings.warn(f"{self._source.name} {faults[0]}", RecordingWarning, stacklevel=2)

    def _stored_chunks(self, size: int, faults: list[str]) -> Iterator[Array]:
        """Yield the bytes of whole samples, and add to `faults` whatever was amiss."""
        source = self._source
        item_size = self._layout.encoding.item_size
        buffer = np.empty(size * item_size, np.uint8)
        enough = item_size if source.size is None else len(buffer)
        filled = 0
        for span in self._layout.spans():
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

    def _empty_error(self) -> RecordingError:
        content = "bits" if self.holds_bits else "samples"
        return RecordingError(f"{self._source.name} is empty: it holds no {content}")

    def close(self) -> None:
        self._source.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def open_recording(path: RecordingPath, format: str | None = None) -> RecordingReader:
    """Open a file, or standard input for '-'. `format` overrides the extension."""
    format = choose_format(path, format)
    hints = NameHints(None, None) if format == "bits" else hints_in_name(Path(path))
    with ExitStack() as cleanup:
        reader = RecordingReader(_find_layout(path, format, cleanup), hints)
        cleanup.pop_all()
    return reader


def _find_layout(path: RecordingPath, format: str, cleanup: ExitStack) -> Layout:
    if format == "sigmf":
        return sigmf_layout(Path(path), cleanup)
    source = Source(None if is_standard_stream(path) else Path(path))
    cleanup.enter_context(closing(source))
    if format in WAV_FORMATS:
        return wav_layout(source)
    return Layout(format, source, ENCODINGS[format])
