"""Running a flowgraph so that a fault is raised, not only logged."""

import threading
import time
from collections.abc import Callable
from typing import Any

from ._block import all_blocks


def run(top_block: Any, timeout: float | None = None) -> None:
    """Run a flowgraph to its end, and raise the error of any of our blocks that fails meanwhile.

    Raises TimeoutError after `timeout` seconds. The flowgraph is always stopped, on Ctrl-C too.
    """

    def watch(elapsed: float) -> None:
        if timeout is not None and elapsed > timeout:
            raise TimeoutError(f"the flowgraph was still running after {timeout} s")

    run_watched(top_block, watch)


def run_watched(top_block: Any, is_over: Callable[[float], bool | None]) -> None:
    """Like `run`, and also ask `is_over` now and then, with the seconds since the start."""
    healthy = [block for block in all_blocks.values() if block.error is None]
    began, ended = time.monotonic(), threading.Event()

    def wait() -> None:
        top_block.wait()
        ended.set()

    top_block.start()
    threading.Thread(target=wait, daemon=True).start()
    try:
        while not ended.wait(0.05):
            if any(block.error for block in healthy) or is_over(time.monotonic() - began):
                break
    finally:
        top_block.stop()
        ended.wait()
    for block in healthy:
        if block.error:
            raise block.error
