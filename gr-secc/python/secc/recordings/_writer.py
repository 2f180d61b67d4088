"""Writing a recording of any format."""

import math
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self

from numpy.typing import ArrayLike

from ._container import Container
from ._encodings import BitEncoding
from ._errors import RecordingError, RecordingWarning, explaining_os_errors
from ._formats import ENCODINGS, WAV_FORMATS, RecordingPath, choose_format, is_standard_stream
from ._name_hints import hints_in_name
from ._output import Output, put_all_in_place
from ._sigmf_writing import sigmf_container
from ._wav_writing import WavContainer


class RecordingWriter:
    """A recording in the making, from `create_recording`.

    It takes its name when the `with` block ends without an exception, or at `close`.
    """

    def __init__(self, format: str, container: Container) -> None:
        self.format: str = format
        self.holds_bits: bool = format == "bits"
        self._encoding = ENCODINGS[format]
        self._container = container
        self._name = container.paths[0] or "standard output"
        self._length = 0
        self._outputs: list[Output] = []
        with self._discarding_on_failure():
            for path in container.paths:
                self._outputs.append(Output(path))
            container.begin(self._outputs)

    def write(self, array: ArrayLike) -> None:
        """Append samples at full scale 1, or zeros and ones if `holds_bits`."""
        if not self._outputs:
            raise RecordingError(f"cannot write {self._name}: it is closed")
        stored = self._encoding.encode(array)
        output = self._outputs[0]
        with self._discarding_on_failure():
            unwritten = stored.data
            while unwritten:  # under `python -u`, standard output may take only a part
                unwritten = unwritten[output.stream.write(unwritten) :]
            if not output.is_file:
                output.stream.flush()
        self._length += len(stored) // self._encoding.item_size

    def close(self) -> None:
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
) -> RecordingWriter:
    """Start a file, or standard output for '-'. `format` overrides the extension.

    WAV keeps the sample rate. SigMF also keeps `frequency` and `settings`, a flat dictionary of
    JSON values. The other formats keep only the samples.
    """
    format = choose_format(path, format)
    if not 0 < sample_rate < math.inf:
        raise RecordingError(f"the sample rate must be a positive number, not {sample_rate}")
    if frequency is not None and not math.isfinite(frequency):
        raise RecordingError(f"the frequency must be a finite number, not {frequency}")
    destination = None if is_standard_stream(path) else Path(path)
    encoding = ENCODINGS[format]
    container: Container
    if isinstance(encoding, BitEncoding):
        container = Container(destination)
    elif format == "sigmf":
        frequency = None if frequency is None else float(frequency)
        container = sigmf_container(Path(path), float(sample_rate), frequency, settings or {})
    elif format in WAV_FORMATS:
        container = WavContainer(destination, encoding, float(sample_rate))
    else:
        _warn_if_name_misleads(Path(path), sample_rate)
        container = Container(destination)
    return RecordingWriter(format, container)


def _warn_if_name_misleads(path: Path, sample_rate: float) -> None:
    named_rate = hints_in_name(path).sample_rate
    if named_rate and not math.isclose(named_rate, sample_rate):
        warnings.warn(
            f"the name {path.name} implies {named_rate:.10g} samples a second to those who read "
            f"it, but it is written at {sample_rate:.10g}",
            RecordingWarning,
            stacklevel=3,
        )
