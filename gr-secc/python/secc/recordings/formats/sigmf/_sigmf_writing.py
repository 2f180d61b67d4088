"""The metadata of a SigMF recording, beside its samples or in one archive with them."""

import tarfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .... import __version__
from ...._atomic import is_stream
from ...._packages import advising_on_missing_packages
from ..._container import Container
from ..._encodings import SampleEncoding
from ..._errors import RecordingError
from ..._output import Output
from ._sigmf_extension import fields_for
from ._sigmf_paths import DATA, META, is_archive, meta_and_data_paths

_LONGEST_RECORDING = 10**18


def sigmf_container(
    path: Path,
    encoding: SampleEncoding,
    sample_rate: float,
    frequency: float | None,
    settings: Mapping[str, Any],
) -> Container:
    description = _Description(encoding, sample_rate, frequency, settings)
    return _Archive(path, description) if is_archive(path) else _Pair(path, description)


class _Description:
    def __init__(
        self,
        encoding: SampleEncoding,
        sample_rate: float,
        frequency: float | None,
        settings: Mapping[str, Any],
    ) -> None:
        self.encoding = encoding
        self._global = {
            "core:datatype": _datatype(encoding),
            "core:sample_rate": sample_rate,
            "core:recorder": f"gr-secc {__version__}",
            **fields_for(settings),
        }
        self._capture = {} if frequency is None else {"core:frequency": frequency}
        # Done now, so that bad metadata is refused before any sample is written.
        self.largest_size = len(self.encode(_LONGEST_RECORDING))

    def encode(self, length: int) -> bytes:
        with advising_on_missing_packages():
            from sigmf import SigMFFile  # slow to load, so only when it is needed
        from jsonschema import ValidationError

        # The annotation is what lets a reader notice a data file that was cut short.
        whole = {"core:sample_start": 0, "core:sample_count": length}
        recording = SigMFFile(
            metadata={
                "global": self._global,
                "captures": [{"core:sample_start": 0, **self._capture}],
                "annotations": [whole] if length else [],
            }
        )
        try:
            recording.validate()
        except ValidationError as error:
            raise RecordingError(f"SigMF cannot hold this metadata: {error.message}") from error
        return f"{recording.dumps()}\n".encode()


def _datatype(encoding: SampleEncoding) -> str:
    component = np.dtype(encoding.component)
    domain, order = "r" if encoding.real else "c", "_le" if component.itemsize > 1 else ""
    return f"{domain}{component.kind}{8 * component.itemsize}{order}"


class _Pair(Container):
    def __init__(self, path: Path, description: _Description) -> None:
        meta_path, data_path = meta_and_data_paths(path)
        super().__init__(description.encoding, data_path, meta_path)
        self._description = description

    def finish(self, outputs: list[Output], length: int) -> None:
        outputs[1].stream.write(self._description.encode(length))


class _Archive(Container):
    """Metadata comes first, so that a truncated archive can be read, and is rewritten in place."""

    def __init__(self, path: Path, description: _Description) -> None:
        if is_stream(path):
            raise RecordingError(f"cannot write {path}: a SigMF archive must be a regular file")
        super().__init__(description.encoding, path)
        self._stem = path.stem
        self._description = description

    def begin(self, outputs: list[Output]) -> None:
        outputs[0].stream.write(self._opening(0))

    def finish(self, outputs: list[Output], length: int) -> None:
        stream = outputs[0].stream
        end_marker_size = 2 * tarfile.BLOCKSIZE
        stream.write(bytes(-stream.tell() % tarfile.BLOCKSIZE + end_marker_size))
        stream.seek(0)
        stream.write(self._opening(length))

    def _opening(self, length: int) -> bytes:
        """All that precedes the samples. Its size does not depend on `length`."""
        metadata = self._description.encode(length).ljust(self._description.largest_size)
        return (
            self._member_header(META, len(metadata))
            + metadata
            + bytes(-len(metadata) % tarfile.BLOCKSIZE)
            + self._member_header(DATA, length * self.encoding.item_size)
        )

    def _member_header(self, extension: str, size: int) -> bytes:
        member = tarfile.TarInfo(f"{self._stem}/{self._stem}{extension}")
        member.size = size
        member.mtime = int(time.time())
        member.pax_headers = {"size": str(size)}  # otherwise it appears only from 8 GiB on
        return member.tobuf(tarfile.PAX_FORMAT)
