"""The file source and sink blocks."""

import sys
from collections.abc import Iterable, Iterator
from os import PathLike

import numpy as np
import pmt

from ..files import DEFAULT_PACKET_SIZE
from ..link import MAX_PAYLOAD, FileReceiver, FileReport, FileSender
from ._block import Block, Output, Tag
from ._packets import END_OF_FILE, LENGTH_TAG, PacketBlock, Tagged, as_stream, length_key


class SenderSource(Block):
    """The packets of a `FileSender`, the last of them tagged as that."""

    def __init__(self, sender: FileSender, length_tag: str = LENGTH_TAG) -> None:
        self._sender, self._length_key = sender, length_key(length_tag)
        super().__init__(None, np.uint8)
        self.packets = 0

    def _has_work(self) -> bool:
        return not self._finished

    def _without_input(self) -> Iterator[Output]:
        for payload in self._sender:
            self.packets += 1
            tags = [Tag(0, END_OF_FILE, pmt.PMT_T)] if self.packets == len(self._sender) else []
            yield from as_stream([Tagged(np.frombuffer(payload, np.uint8), tags)], self._length_key)
        self._finished = True


class file_source(SenderSource):
    """A file as tagged packets of `packet_size` of its bytes, `repeat` times over."""

    def __init__(
        self,
        path: str | PathLike[str],
        packet_size: int = DEFAULT_PACKET_SIZE,
        repeat: int = 1,
        *,
        length_tag: str = LENGTH_TAG,
    ) -> None:
        super().__init__(FileSender(path, packet_size, repeat), length_tag)


class file_sink(PacketBlock):
    """The file source's packets to a file, which takes the name `path` only once it is verified.

    When the flowgraph stops, `report` says what became of it, and is printed unless `quiet`.
    """

    def __init__(
        self,
        path: str | PathLike[str],
        *,
        stop_when_verified: bool = False,
        quiet: bool = False,
        length_tag: str = LENGTH_TAG,
    ) -> None:
        self._file = FileReceiver(path)
        super().__init__(np.uint8, None, length_tag, MAX_PAYLOAD)
        self._stop_when_verified, self._quiet = stop_when_verified, quiet
        self.report = FileReport()

    def stop(self) -> bool:
        try:
            self.report = self._file.close()
        except Exception as error:  # GNU Radio would abort on it
            self._fail(error)
        else:
            if not self._quiet:
                print(f"secc: {self.report}", file=sys.stderr, flush=True)
        return True

    def _process_packets(self, packets: list[Tagged]) -> Iterable[Output]:
        for packet in packets:
            self._file.accept(packet.items.tobytes())
        self._finished |= self._stop_when_verified and self._file.verified
        return ()
