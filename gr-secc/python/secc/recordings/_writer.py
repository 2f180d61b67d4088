"""Writing a recording of any format."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self

from numpy.typing import ArrayLike

from .._atomic import refuse_folder
from ._container import Container
from ._destination import choose_container, choose_encoding
from ._encodings import BitEncoding
from ._errors import RecordingError, explaining_os_errors, require_positive
from ._formats import RecordingPath, choose_format, is_standard_stream
from ._output import Output, open_output, put_all_in_place


class RecordingWriter:
    """A recording in the making. Get one from `create_recording`.

    It takes its name when the `with` block ends without an exception, or at `close`.

    Args:
        format: One of `ALL_FORMATS`.
        container: What that format puts around the samples.

    Attributes:
        format: As given.
        holds_bits: Whether it takes bits on air and not samples.
        holds_real: Whether it takes real values and not I and Q.
        steps: The integer that stands for full scale, such as 128; None for floats and bits.

    >>> with create_recording("light.f32", sample_rate=48000) as writer:
    ...     writer.write([0.0, 0.5, 1.0])
    >>> writer.holds_real
    True
    """

    def __init__(self, format: str, container: Container) -> None:
        self.format: str = format
        self.holds_bits: bool = isinstance(container.encoding, BitEncoding)
        self.holds_real: bool = container.encoding.real
        self.steps: int | None = container.encoding.steps
        self._encoding = container.encoding
        self._container = container
        self._name = container.paths[0] or "standard output"
        self._length = 0
        self._outputs: list[Output] = []
        with self._discarding_on_failure():
            for path in container.paths:
                self._outputs.append(open_output(path))
            container.begin(self._outputs)

    def write(self, array: ArrayLike) -> None:
        """Append to the recording.

        Args:
            array: Samples at full scale 1, or zeros and ones if `holds_bits`.
        """
        if not self._outputs:
            raise RecordingError(f"cannot write {self._name}: it is closed")
        stored = self._encoding.encode(array)
        output = self._outputs[0]
        with self._discarding_on_failure():
            unwritten = memoryview(self._container.pack(stored))
            while unwritten:  # under `python -u`, standard output may take only a part
                unwritten = unwritten[output.stream.write(unwritten) :]
            if not output.is_file:
                output.stream.flush()
        self._length += len(stored) // self._encoding.item_size

    def close(self) -> None:
        """Finish the recording and give it its name, as the end of a `with` block does."""
        if not self._outputs:
            return
        with self._discarding_on_failure():
            self._container.finish(self._outputs, self._length)
            for output in self._outputs:
                output.close()
            put_all_in_place(self._outputs)
        self._outputs = []

    def _discard(self) -> None:
        while self._outputs:
            self._outputs.pop().discard()

    @contextmanager
    def _discarding_on_failure(self) -> Iterator[None]:
        try:
            with explaining_os_errors("write", self._name):
                yield
        except BaseException:
            self._discard()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, exception_type: type[BaseException] | None, *details: object) -> None:
        if exception_type is None:
            self.close()
        else:
            self._discard()


def create_recording(
    path: RecordingPath,
    format: str | None = None,
    *,
    sample_rate: float,
    frequency: float | None = None,
    settings: Mapping[str, Any] | None = None,
    real: bool = False,
    bit_rate: float | None = None,
) -> RecordingWriter:
    """Start a recording. Any earlier file of its name stays until this one is complete.

    Args:
        path: Its name, or '-' for standard output.
        format: One of `ALL_FORMATS`, to override the extension. For a .sigmf-meta or .sigmf, a
            raw format chooses the datatype.
        sample_rate: In hertz. WAV, SigMF and a PortaPack's .TXT keep it.
        frequency: The centre frequency in hertz. SigMF, sub, ook and a PortaPack's .TXT keep it.
        settings: A flat dictionary of JSON values. SigMF, sub and ook keep it.
        real: Whether the samples are real values and not I and Q, which makes a WAV file mono.
            The formats f32 and s16 are always real.
        bit_rate: In bits a second. The formats sub and ook take bits, and need it to time them.

    >>> from gnuradio.secc.recordings import open_recording
    >>> with create_recording("light.wav", sample_rate=48000, real=True) as writer:
    ...     writer.write([0.0, 0.5])
    >>> with open_recording("light.wav") as reader:
    ...     next(reader.chunks()).tolist()
    [0.0, 0.5]
    """
    with explaining_os_errors("write", path):
        refuse_folder(path)
        format = choose_format(path, format)
        require_positive("sample rate", sample_rate)
        require_positive("bit rate", bit_rate)
        if frequency is not None and not math.isfinite(frequency):
            raise RecordingError(f"the frequency must be a finite number, not {frequency}")
        container = choose_container(
            None if is_standard_stream(path) else Path(path),
            format,
            choose_encoding(format, real),
            float(sample_rate),
            None if frequency is None else float(frequency),
            settings or {},
            None if bit_rate is None else float(bit_rate),
        )
    return RecordingWriter(format, container)
