"""All the handling of GNU Radio's scheduler."""

import logging
import time
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import DTypeLike

from .._arrays import Array

log = logging.getLogger("gnuradio.secc")

# The scheduler holds no reference to a Python block, and crashes if the block is collected.
all_blocks: "dict[str, Block]" = {}

_POLL_MS = 10
_LOGGED_IN_FULL = 10


class Tag(NamedTuple):
    offset: int  # from the start of the items that it comes with
    key: Any
    value: Any


class Output(NamedTuple):
    items: Array
    tags: Sequence[Tag] = ()  # these may point into the outputs that follow


class Block(gr.basic_block):
    """A block with at most one stream in and one out, and any ratio between them.

    A subclass yields its output from `_process`, and is given no more input until all of that has
    been sent. An exception ends the flowgraph, is logged, and is kept in `error`.
    """

    _reads_tags = True
    _polls = False  # whether to call `_idle` while no input comes

    def __init__(self, takes: DTypeLike | None, gives: DTypeLike | None) -> None:
        signatures = ([kind] if kind is not None else None for kind in (takes, gives))
        gr.basic_block.__init__(self, f"secc_{type(self).__name__}", *signatures)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self.set_blkd_input_timer_value(_POLL_MS)
        self.error: Exception | None = None
        self._finished = False
        self._outputs: Iterator[Output] = iter(())
        self._unsent: Array | None = None
        self._starved_since: float | None = None
        self._feeder: Block | None = None
        self._source_id = pmt.intern(self.symbol_name())
        all_blocks[self.symbol_name()] = self

    def _process(self, items: Array, tags: list[Tag]) -> Iterable[Output]:
        """Take the next input. `items` is a copy only if `_reads_tags`; else use it at once."""
        return ()

    def _has_work(self) -> bool:
        """Return whether `_without_input` has something to send, even if the input has ended."""
        return False

    def _without_input(self) -> Iterable[Output]:
        return ()

    def _idle(self) -> Iterable[Output]:
        return ()

    def _warn(self, count: int, message: str) -> None:
        """Log the `count`-th event of a kind; after the first few, only ever more rarely."""
        if count <= _LOGGED_IN_FULL or count.bit_count() == 1:
            log.warning("%s: %s (%d so far)", self.alias(), message, count)

    def _fail(self, error: Exception) -> None:
        self.error, self._finished, self._unsent = self.error or error, True, None
        expected = isinstance(error, OSError | ValueError)
        log.error("%s stopped: %s", self.alias(), error, exc_info=None if expected else error)

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        # Asking for one item is the only way to learn that the input has ended: the scheduler
        # then ends the block. So the block always asks once before it idles.
        busy = self._unsent is not None or self._has_work() or self._has_waited()
        return [0 if busy else 1] * ninputs

    def general_work(self, input_items: list[Array], output_items: list[Array]) -> int:
        try:
            space = output_items[0] if output_items else np.zeros(1)
            if self._unsent is None and not self._finished:
                self._outputs = iter(self._next_outputs(input_items))
                self._fetch(0)
            produced = self._send(space)
        except Exception as error:  # GNU Radio would hang on it
            self._fail(error)
            produced = 0
        if produced or not self._finished:
            return produced
        # GNU Radio ends the block upstream only once its buffer is full, which a receiver's
        # need never be.
        if self._feeder:
            self._feeder._finished = True
        return -1

    def _has_waited(self) -> bool:
        if not self._polls:
            return False
        now = time.monotonic()
        self._starved_since = self._starved_since or now
        return now - self._starved_since >= _POLL_MS / 2000

    def _next_outputs(self, input_items: list[Array]) -> Iterable[Output]:
        if input_items and (count := len(input_items[0])):
            items, tags = input_items[0], []
            if self._reads_tags:
                first = self.nitems_read(0)
                found = self.get_tags_in_window(0, 0, count)
                tags = [Tag(tag.offset - first, tag.key, tag.value) for tag in found]
                tags.sort(key=lambda tag: tag.offset)
                items = items.copy()
                if found and not self._feeder:
                    self._feeder = all_blocks.get(str(found[0].srcid))
            outputs = self._process(items, tags)
            self.consume(0, count)
        elif self._has_work():
            outputs = self._without_input()
        elif self._has_waited():
            outputs = self._idle()
        else:
            return ()
        self._starved_since = None
        return outputs

    def _fetch(self, produced: int) -> None:
        self._unsent = None
        for items, tags in self._outputs:
            position, add_tag = self.nitems_written(0) + produced, self.add_item_tag
            for offset, key, value in tags:
                add_tag(0, position + offset, key, value, self._source_id)
            if len(items):
                self._unsent = items
                return

    def _send(self, space: Array) -> int:
        produced = 0
        while self._unsent is not None and produced < len(space):
            count = min(len(self._unsent), len(space) - produced)
            space[produced : produced + count] = self._unsent[:count]
            produced += count
            self._unsent = self._unsent[count:]
            if not len(self._unsent):
                self._fetch(produced)
        return produced
