"""Reading a recording of any format in chunks."""

import warnings
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any, Self

from .._arrays import Array
from ._binary import BinaryContent
from ._channels import Channel, choose_channel
from ._errors import RecordingError, RecordingWarning, require_positive
from ._formats import ENCODINGS, WAV_ENCODINGS, RecordingPath, is_standard_stream
from ._layout import Layout, Request
from ._name_hints import NameHints, hints_in_name
from ._recognition import format_to_read
from ._source import Source
from .formats._flipper import flipper_layout
from .formats._gr_meta import gr_meta_layout
from .formats._portapack import read_note
from .formats._rtl_433 import rtl_433_layout
from .formats._sdriq import sdriq_layout
from .formats.csv._csv_reading import csv_layout
from .formats.sigmf._sigmf_reading import sigmf_layout
from .formats.sigrok._sigrok_reading import sigrok_layout
from .formats.wav._wav_reading import wav_layout

_WITH_CHANNELS = {"csv": csv_layout, "sr": sigrok_layout}
_OF_ONE_CHANNEL = {"sub": flipper_layout, "ook": rtl_433_layout, "sdriq": sdriq_layout}


class RecordingReader:
    """An open recording. Get one from `open_recording`.

    Args:
        layout: What the recording's header or metadata says.
        hints: What its name says.

    Attributes:
        format: One of `ALL_FORMATS`.
        holds_bits: Whether it holds bits on air and not samples.
        holds_real: Whether its samples are real values and not I and Q.
        from_edges: Whether its samples are made from the times of edges, at a rate of our choice.
        sample_rate: In hertz; None if the recording does not tell.
        rate_from_name: Whether only the file's name gave `sample_rate`, which makes it a guess.
        frequency: The centre frequency in hertz; None if the recording does not tell.
        length: In samples or bits; None for a pipe.
        channels: The names that `open_recording` takes as its `channel`.
        settings: What `create_recording` stored in SigMF, sub or ook.

    >>> from gnuradio.secc.recordings import create_recording, open_recording
    >>> with create_recording("air_250k.cu8", sample_rate=250e3) as writer:
    ...     writer.write([0.5, 0.5j, 0])
    >>> with open_recording("air_250k.cu8") as reader:
    ...     reader.length, reader.sample_rate, reader.rate_from_name
    (3, 250000.0, True)
    """

    def __init__(self, layout: Layout, hints: NameHints) -> None:
        self.format: str = layout.format
        self.holds_bits: bool = layout.format == "bits"
        self.holds_real: bool = layout.content.real
        self.from_edges: bool = layout.from_edges
        self.sample_rate: float | None = layout.sample_rate or hints.sample_rate
        self.rate_from_name: bool = self.sample_rate != layout.sample_rate
        self.frequency: float | None = (
            hints.frequency if layout.frequency is None else layout.frequency
        )
        self.length: int | None = layout.content.length
        self.channels: tuple[str, ...] = layout.channels
        self.settings: dict[str, Any] = layout.settings
        self._content = layout.content
        self._source = layout.source
        self._started = False
        if self.length == 0:
            raise self._empty_error()

    def chunks(self, size: int = 1 << 18) -> Iterator[Array]:
        """Yield new arrays: complex64, or float32 if `holds_real`, or uint8 if `holds_bits`.

        A file starts from its beginning at each call. A pipe yields whatever has arrived.

        Args:
            size: The most samples or bits in one array.
        """
        if size < 1:
            raise ValueError(f"size must be at least 1, not {size}")
        if self._started and self.length is None:
            raise RecordingError(f"{self._source.name} is a pipe, and can be read only once")
        self._started = True
        faults: list[str] = []
        is_empty = True
        for chunk in self._content.chunks(min(size, self.length or size), faults):
            is_empty = False
            yield chunk
        if is_empty:
            raise self._empty_error()
        for fault in faults:
            warnings.warn(f"{self._source.name} {fault}", RecordingWarning, stacklevel=2)

    def _empty_error(self) -> RecordingError:
        content = "bits" if self.holds_bits else "samples"
        return RecordingError(f"{self._source.name} is empty: it holds no {content}")

    def close(self) -> None:
        """Close the file, as the end of a `with` block does."""
        self._source.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def open_recording(
    path: RecordingPath,
    format: str | None = None,
    *,
    channel: Channel | None = None,
    bit_rate: float | None = None,
    compact: bool = False,
) -> RecordingReader:
    """Open a recording for reading.

    Args:
        path: Its name, or '-' for standard input.
        format: One of `ALL_FORMATS`, to override the extension.
        channel: The one to read, by its number from 1 or its name, such as "right" or "CH2".
            Without it, the two channels of a WAV file are I and Q, and a table or a sigrok
            session gives one that moves.
        bit_rate: The one for which a list of edges is made into samples. Without it, the pulses
            decide. A logic channel with over 1,000 samples a bit counts as such a list.
        compact: Whether to spare a receiver what it has no use for: the length of long pauses
            between edges, and a logic channel's excess of samples even with no `bit_rate`.

    >>> with open("scope.csv", "w") as file:
    ...     print("Time (ms),CH1,CH2", "0.0,0,1.5", "0.1,0,2.5", sep="\\n", file=file)
    >>> with open_recording("scope.csv", channel=2) as reader:
    ...     reader.sample_rate, next(reader.chunks()).tolist()
    (10000.0, [1.5, 2.5])
    """
    require_positive("bit rate", bit_rate)
    format, request = format_to_read(path, format), Request(channel, bit_rate, compact)
    hints = NameHints(None, None) if format == "bits" else hints_in_name(Path(path))
    with ExitStack() as cleanup:
        reader = RecordingReader(_find_layout(path, format, request, cleanup), hints)
        cleanup.pop_all()
    return reader


def _find_layout(path: RecordingPath, format: str, request: Request, cleanup: ExitStack) -> Layout:
    channel = request.channel
    if format == "sigmf":
        return sigmf_layout(Path(path), channel, cleanup)
    file = None if is_standard_stream(path) else Path(path)
    source = cleanup.enter_context(closing(Source(file)))
    if format in WAV_ENCODINGS:
        return wav_layout(source, channel)
    if format in _WITH_CHANNELS:
        return _WITH_CHANNELS[format](source, request)
    choose_channel(source.name, Layout.channels, channel)
    if format in _OF_ONE_CHANNEL:
        return _OF_ONE_CHANNEL[format](source, request)
    if format == "gr-meta":
        return gr_meta_layout(source, file)
    return Layout(format, source, BinaryContent(source, ENCODINGS[format]), *read_note(Path(path)))
