"""What goes wrong with a recording, in one line."""

from collections.abc import Iterator
from contextlib import contextmanager


class RecordingError(ValueError):
    """A recording cannot be read or written."""


class RecordingWarning(UserWarning):
    """A recording is usable, but is not all that it claims to be."""


@contextmanager
def explaining_os_errors(action: str, name: object) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise  # not a fault: the program downstream has had enough
    except OSError as error:
        raise RecordingError(f"cannot {action} {name}: {error.strerror or error}") from error
