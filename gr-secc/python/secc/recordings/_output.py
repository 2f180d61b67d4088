"""Where a recording's bytes go."""

import sys
from contextlib import suppress
from pathlib import Path

from .._atomic import Replacement
from ._errors import RecordingError


class StandardOutput:
    """Takes the steps of a `Replacement`, but stays open and has no name to take."""

    is_file = False

    def __init__(self) -> None:
        if sys.stdout is None or sys.stdout.isatty():
            raise RecordingError("standard output is not piped or redirected anywhere")
        self.stream = sys.stdout.buffer

    def close(self) -> None:
        self.stream.flush()

    def put_in_place(self) -> None:
        pass

    def discard(self) -> None:
        with suppress(OSError):
            self.close()


Output = Replacement | StandardOutput


def open_output(path: Path | None) -> Output:
    return StandardOutput() if path is None else Replacement(path)


def put_all_in_place(outputs: list[Output]) -> None:
    try:
        for output in outputs:
            output.put_in_place()
    except KeyboardInterrupt:
        # Stopping half way would leave new samples beside old metadata.
        for output in outputs:
            with suppress(FileNotFoundError):
                output.put_in_place()
        raise
