"""All the handling of GNU Radio's scheduler."""

import logging
import time
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple, TypeAlias

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import DTypeLike

from .._arrays import Array
from ._lifetime import Hold, connected_blocks

log = logging.getLogger("gnuradio.secc")

Pmt: TypeAlias = pmt.pmt_base
Streams = tuple[DTypeLike | None, DTypeLike | None]  # the items taken and given, if any

_POLL_MS = 10
_LOGGED_IN_FULL = 10
_WORK_DONE = -1
_NO_LIMIT = -1


class Tag(NamedTuple):
    offset: int  # from the start of the items that it comes with
    key: Pmt
    value: Pmt


class Output(NamedTuple):
    items: Array
    tags: Sequence[Tag] = ()  # these may point into the outputs that follow


def sample_type(real: bool) -> DTypeLike:
    return np.float32 if real else np.complex64


class Block(gr.basic_block):
    """A block with at most one stream in and one out, and any ratio between them.

    A subclass yields its output from `_process`, and is given no more input until all of that has
    been sent. An exception ends the flowgraph, is logged, and is kept in `error`.

    The scheduler calls `stop` and `start` at every `lock` and `unlock` too, and empties its buffers
    in between. So a block keeps its state, and counts its own items.
    """

    _polls = False  # whether to call `_idle` while no input comes

    def __init__(self, takes: DTypeLike | None, gives: DTypeLike | None) -> None:
        signatures = ([kind] if kind is not None else None for kind in (takes, gives))
        gr.basic_block.__init__(self, f"secc_{type(self).__name__}", *signatures)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self.set_blkd_input_timer_value(_POLL_MS)
        self.error: Exception | None = None
        self._hold = Hold(self)
        self._has_run = self._finished = False
        self._outputs: Iterator[Output] = iter(())
        self._unsent: Array | None = None
        self._unsent_tags: deque[Tag] = deque()  # with offsets in `_items_sent`
        self._items_sent = 0
        self._wanted_buffer = 0
        self._starved_since: float | None = None
        self._feeder: str | None = None
        self._source_id = pmt.intern(self.symbol_name())

    # For subclasses

    def _process(self, items: Array, tags: list[Tag]) -> Iterable[Output]:
        """Take the next input."""
        return ()

    def _read(self, items: Array) -> tuple[Array, list[Tag]]:
        """Return the input to take and its tags, in a form that outlasts this call of `work`."""
        found = self.get_tags_in_window(0, 0, len(items))
        if found and self._feeder is None:
            self._feeder = str(found[0].srcid)
        return items.copy(), self._in_order(found)

    def _has_work(self) -> bool:
        """Return whether `_without_input` has something to send, even if the input has ended."""
        return False

    def _without_input(self) -> Iterable[Output]:
        return ()

    def _idle(self) -> Iterable[Output]:
        return ()

    def _restart(self) -> None:
        """Go on after a stop, which lost whatever lay in the buffers before and after the block."""

    def _in_order(self, found: Iterable[gr.tag_t]) -> list[Tag]:
        first = self.nitems_read(0)
        tags = (Tag(tag.offset - first, tag.key, tag.value) for tag in found)
        return sorted(tags, key=attrgetter("offset"))

    def _ask_for_buffer(self, items: int) -> None:
        self._wanted_buffer = items
        self.set_min_output_buffer(0, items)

    def _warn(self, count: int, message: str) -> None:
        """Log the `count`-th event of a kind; after the first few, only ever more rarely."""
        if count <= _LOGGED_IN_FULL or count.bit_count() == 1:
            log.warning("%s: %s (%d so far)", self.alias(), message, count)

    def _fail(self, error: Exception) -> None:
        self.error, self._finished, self._unsent = self.error or error, True, None
        expected = isinstance(error, OSError | ValueError)
        log.error("%s stopped: %s", self.alias(), error, exc_info=None if expected else error)

    # For GNU Radio

    def to_basic_block(self) -> gr.block_gateway:
        gateway = self.gateway  # `connect` asks for this
        self._hold.keep(self)
        return gateway

    def start(self) -> bool:
        if self._has_run and self.error is None:
            try:
                self._restart()
                self._finished = False
            except Exception as error:  # GNU Radio would hang on it
                self._fail(error)
        self._has_run = True
        return True

    def stop(self) -> bool:
        # The scheduler notes a buffer's size as its maximum, and next time ignores the minimum.
        if self._wanted_buffer and self.max_output_buffer(0) >= self._wanted_buffer:
            self.set_max_output_buffer(0, _NO_LIMIT)
        return True

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        # Asking for one item is the only way to learn that the input has ended: the scheduler
        # then ends the block. So the block always asks once before it idles.
        busy = self._unsent is not None or self._has_work() or self._has_waited()
        return [0 if busy else 1] * ninputs

    def general_work(self, input_items: list[Array], output_items: list[Array]) -> int:
        try:
            if self._unsent is None and not self._finished:
                self._outputs = iter(self._next_outputs(input_items))
                self._fetch()
            produced = self._send(output_items[0]) if output_items else 0
        except Exception as error:  # GNU Radio would hang on it
            self._fail(error)
            produced = 0
        if produced or not self._finished:
            return produced
        # GNU Radio ends the block upstream only once its buffer is full, which a receiver's
        # need never be.
        for block in connected_blocks():
            if block.symbol_name() == self._feeder:
                block._finished = True  # noqa: SLF001 - another Block
        return _WORK_DONE

    def _has_waited(self) -> bool:
        if not self._polls:
            return False
        now = time.monotonic()
        self._starved_since = self._starved_since or now
        return now - self._starved_since >= _POLL_MS / 2000

    def _next_outputs(self, input_items: list[Array]) -> Iterable[Output]:
        if input_items and len(input_items[0]):
            items, tags = self._read(input_items[0])
            outputs = self._process(items, tags)
            self.consume(0, len(items))
        elif self._has_work():
            outputs = self._without_input()
        elif self._has_waited():
            outputs = self._idle()
        else:
            return ()
        self._starved_since = None
        return outputs

    def _fetch(self) -> None:
        self._unsent = None
        for items, tags in self._outputs:
            start = self._items_sent
            in_order = sorted(tags, key=attrgetter("offset"))
            self._unsent_tags += [Tag(start + at, key, value) for at, key, value in in_order]
            if len(items):
                self._unsent = items
                return

    def _send(self, space: Array) -> int:
        produced, shift = 0, self.nitems_written(0) - self._items_sent
        while self._unsent is not None and produced < len(space):
            count = min(len(self._unsent), len(space) - produced)
            space[produced : produced + count] = self._unsent[:count]
            produced += count
            self._items_sent += count
            self._unsent = self._unsent[count:]
            if not len(self._unsent):
                self._fetch()
        tags, add_tag = self._unsent_tags, self.add_item_tag
        while tags and tags[0].offset < self._items_sent:
            offset, key, value = tags.popleft()
            add_tag(0, offset + shift, key, value, self._source_id)
        return produced
