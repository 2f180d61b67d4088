"""What goes wrong with a recording, in one line."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from .._atomic import is_broken_pipe


class RecordingError(ValueError):
    """A recording cannot be read or written.

    >>> from gnuradio.secc.recordings import open_recording
    >>> open_recording("missing.cu8")  # doctest: +IGNORE_EXCEPTION_DETAIL
    Traceback (most recent call last):
    RecordingError: cannot read missing.cu8: No such file or directory
    """


class RecordingWarning(UserWarning):
    """A recording is usable, but is not all that it claims to be.

    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", RecordingWarning)  # refuse a truncated recording
    """


def require_positive(what: str, rate: float | None) -> None:
    if rate is not None and not 0 < rate < math.inf:
        raise RecordingError(f"the {what} must be a positive number, not {rate}")


@contextmanager
def explaining_os_errors(action: str, name: object) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if is_broken_pipe(error):
            raise  # not a fault: the program downstream has had enough
        name = error.filename or name
        raise RecordingError(f"cannot {action} {name}: {error.strerror or error}") from error
