"""Compiling Numba's kernels when a block is made, so that no radio has to wait for them."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from ..codes import Code
from ..link import Framer, frame_format
from ..modem import warm_up
from ._block import log


def warm_up_sending(code: Code, fec: str | None) -> None:
    with _notice_shown():
        Framer(code, idle="fill", fec=fec).frames([b"\0"], gap=1)


def warm_up_receiving(code: Code) -> None:
    with _notice_shown():
        warm_up(frame_format(code))


@contextmanager
def _notice_shown() -> Iterator[None]:
    """Say that it is compiling, unless the program has set logging up in its own way."""
    if log.hasHandlers():
        yield
        return
    handler, level = logging.StreamHandler(), log.level
    handler.setFormatter(logging.Formatter("secc: %(message)s"))
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.setLevel(level)
        log.removeHandler(handler)
