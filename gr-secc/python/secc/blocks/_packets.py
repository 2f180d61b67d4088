"""Packets as tagged streams."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pmt
from numpy.typing import DTypeLike

from .._arrays import Array
from ..codes import ParameterError
from ._block import Block, Output, Pmt, Tag

LENGTH_TAG = "packet_len"
END_OF_FILE = pmt.intern("end_of_file")
LEAD_POWER = pmt.intern("lead_power")  # what a modulator should take to precede the first bit


class Tagged(NamedTuple):
    items: Array
    tags: list[Tag]  # all but the length


def sample_count(count: int) -> Pmt:
    """A plain integer where that holds it: on Windows and on a 32-bit Pi, it ends at 2**31."""
    try:
        return pmt.from_long(count)
    except TypeError:
        return pmt.from_uint64(count)


def length_key(name: str) -> Pmt:
    if not isinstance(name, str) or not name:
        raise ParameterError(f"the length tag needs a name, not {name!r}")
    return pmt.intern(name)


def as_stream(packets: Sequence[Tagged], key: Pmt) -> list[Output]:
    """Return the packets one after the other, each with its length tag."""
    tags, start = [], 0
    for items, own in packets:
        tags.append(Tag(start, key, pmt.from_long(len(items))))
        last = len(items) - 1
        tags += [Tag(start + min(at, last), name, value) for at, name, value in own]
        start += len(items)
    return [Output(np.concatenate([packet.items for packet in packets]), tags)] if packets else []


class PacketBlock(Block):
    """A block whose input is a tagged stream. `rejected` counts input that was no valid packet."""

    def __init__(
        self, takes: DTypeLike | None, gives: DTypeLike | None, length_tag: str, longest: int
    ) -> None:
        super().__init__(takes, gives)
        self.rejected = 0
        self._length_key, self._longest = length_key(length_tag), longest
        self._parts: list[Array] = []
        self._tags: list[Tag] = []
        self._length = self._missing = 0
        self._skipping = False

    def _process_packets(self, packets: list[Tagged]) -> Iterable[Output]:
        raise NotImplementedError

    def _reject(self, reason: str) -> None:
        self.rejected += 1
        self._warn(self.rejected, f"input dropped: {reason}")

    def _restart(self) -> None:
        # The bytes that come next are not the rest of the packet in progress.
        self._length = self._missing = 0
        self._skipping = True

    def _process(self, items: Array, tags: list[Tag]) -> Iterable[Output]:
        lengths, others = {}, []
        for tag in tags:
            if pmt.eq(tag.key, self._length_key):
                lengths[tag.offset] = tag.value
            else:
                others.append(tag)
        others.reverse()
        packets, edges = [], sorted({0, *lengths, len(items)})
        for start, stop in pairwise(edges):
            if start in lengths:
                self._begin(lengths[start])
            end = min(stop, start + self._missing)
            while others and others[-1].offset < stop:
                offset, key, value = others.pop()
                if offset < end:
                    self._tags.append(
                        Tag(self._length - self._missing + offset - start, key, value)
                    )
            if end > start:
                self._parts.append(items[start:end])
                self._missing -= end - start
                if not self._missing:
                    packets.append(Tagged(np.concatenate(self._parts), self._tags))
            if end < stop and not self._skipping:
                self._skipping = True
                self._reject(
                    f"items outside any packet; is a '{self._length_key}' tag missing or short?"
                )
        return self._process_packets(packets) if packets else ()

    def _begin(self, value: Pmt) -> None:
        if self._missing:
            self._reject(f"a length tag of {self._length} ran {self._missing} into the next packet")
        self._parts, self._tags = [], []
        length = pmt.to_python(value) if pmt.is_uint64(value) else None
        length = pmt.to_long(value) if pmt.is_integer(value) else length
        self._skipping = length is None or not 1 <= length <= self._longest
        if self._skipping:
            self._reject(
                f"a packet must hold 1 to {self._longest:,} items, but its tag says {value}"
            )
        self._length = self._missing = 0 if self._skipping else int(length or 0)
