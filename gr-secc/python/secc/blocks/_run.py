"""Running a flowgraph so that a fault is raised, not only logged, and Ctrl-C stops it cleanly."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Self

from gnuradio import gr

from ._block import Block
from ._lifetime import connected_blocks

_WATCH_EVERY = 0.05  # seconds
_TIME_TO_STOP = 5.0  # after this long, another Ctrl-C gives up on a flowgraph that is stuck


def run(top_block: gr.top_block, timeout: float | None = None) -> None:
    """Run a flowgraph to its end, and raise the error of any SECC block in it that fails.

    The flowgraph is always stopped, on Ctrl-C too. Other flowgraphs are left alone.

    Args:
        top_block: The flowgraph, not yet started. Blocks within hierarchical blocks count too.
        timeout: Seconds after which to stop it and raise TimeoutError; None to wait for ever.

    >>> from gnuradio import blocks, gr, secc
    >>> top = gr.top_block()
    >>> top.connect(blocks.null_source(1), secc.modulator(), blocks.null_sink(8))
    >>> secc.run(top, timeout=0.1)
    Traceback (most recent call last):
    TimeoutError: the flowgraph was still running after 0.1 s
    """

    def watch(elapsed: float) -> bool:
        if timeout is not None and elapsed > timeout:
            raise TimeoutError(f"the flowgraph was still running after {timeout} s")
        return False

    with running(top_block) as flowgraph:
        flowgraph.wait(watch)


class Running:
    """A flowgraph that has been started."""

    def __init__(self, top_block: gr.top_block) -> None:
        self._top, self._ended = top_block, threading.Event()
        self._began = time.monotonic()
        top_block.start()
        self._is_ours = self._membership()
        self._waiter = threading.Thread(target=self._await_end, daemon=True)
        self._waiter.start()

    @property
    def is_over(self) -> bool:
        return self._ended.is_set() or self.error is not None

    @property
    def error(self) -> Exception | None:
        failed = [block for block in connected_blocks() if block.error]
        if any(block not in self._is_ours for block in failed):  # added under `lock`, perhaps
            self._is_ours = self._membership() | self._is_ours
        return next((block.error for block in failed if self._is_ours.get(block)), None)

    def wait(self, is_enough: Callable[[float], bool | None]) -> None:
        """Wait for the end, or until `is_enough` says so, given the seconds since the start."""
        while not (self.is_over or is_enough(time.monotonic() - self._began)):
            self._ended.wait(_WATCH_EVERY)

    def stop(self) -> None:
        self._top.stop()
        while self._waiter.is_alive():  # on Windows, no signal ends a wait
            self._waiter.join(_WATCH_EVERY)

    def _await_end(self) -> None:
        self._top.wait()
        self._ended.set()

    def _membership(self) -> dict[Block, bool]:
        # These list the flattened graph, as lines of "alias:port->alias:port".
        edges = f"\n{self._top.edge_list()}{self._top.msg_edge_list()}".replace("->", "\n")
        return {block: f"\n{block.alias()}:" in edges for block in connected_blocks()}


@contextmanager
def running(top_block: gr.top_block) -> Iterator[Running]:
    """Run a flowgraph during the `with`, then stop it and raise the error of any of its blocks."""
    with _Interrupts() as interrupts:
        flowgraph = Running(top_block)
        try:
            with interrupts.allowed():
                yield flowgraph
        finally:
            flowgraph.stop()
    if error := flowgraph.error:
        raise error


class _Interrupts:
    """Holds Ctrl-C back while a flowgraph starts or stops: Python crashes if it exits meanwhile."""

    def __init__(self) -> None:
        in_main_thread = threading.current_thread() is threading.main_thread()
        self._handlers = {
            number: handler
            for number in (signal.SIGINT, signal.SIGTERM)
            if in_main_thread and callable(handler := signal.getsignal(number))
        }
        self._allowed = False
        self._held: signal.Signals | None = None
        self._first: float | None = None

    def __enter__(self) -> Self:
        for number in self._handlers:
            signal.signal(number, self._handle)
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        for number, handler in self._handlers.items():
            signal.signal(number, handler)
        if kind is None:
            self._pass_on()

    @contextmanager
    def allowed(self) -> Iterator[None]:
        """Let signals through, until one raises."""
        self._pass_on()
        try:
            yield
        finally:
            self._allowed = False

    def _handle(self, number: int, frame: FrameType | None) -> None:
        self._held = signal.Signals(number)
        self._first = self._first or time.monotonic()
        if self._allowed or time.monotonic() > self._first + _TIME_TO_STOP:
            self._pass_on()

    def _pass_on(self) -> None:
        held, self._held, self._allowed = self._held, None, False
        if held:
            self._handlers[held](held, None)
        self._allowed, self._first = True, None
