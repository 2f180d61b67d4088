"""The file source and sink blocks."""

import sys
from collections import deque
from collections.abc import Iterable, Iterator
from os import PathLike

import numpy as np
import pmt

from ..files import DEFAULT_PACKET_SIZE, FileReceiver, FileReport, FileSender
from ..link import MAX_PAYLOAD
from ._block import Block, Output, Tag
from ._packets import END_OF_FILE, LENGTH_TAG, PacketBlock, Tagged, as_stream, length_key

_MOST_IN_BUFFERS = 1 << 18  # bytes of packets between a source and a sink, a radio's included


class file_source(Block):
    """Cuts a file into packets, with its size and SHA-256 before and after each copy.

    GNU Radio empties its buffers at every restart or unlock, so the source then sends its last
    256 KiB again.

    Input: none.

    Output: packets as a tagged stream. The last is tagged end_of_file.

    Args:
        path: The file to send.
        packet_size: The file's bytes in each packet.
        repeat: How many copies to send. The sink merges them, so each mends what the others lost.
        length_tag: The key of the tag that gives a packet's length.
        repair: Repair packets to add, as a share of the file's: 0.3 is 30%. The sink then rebuilds
            the file from almost any packets that add up to its size.

    Attributes:
        packets: Packets given out, without those sent again.

    All parameters are fixed while it runs.

    >>> import tempfile
    >>> from gnuradio import blocks, gr, secc
    >>> with tempfile.NamedTemporaryFile() as file:
    ...     _ = file.truncate(2500)
    ...     top, source = gr.top_block(), secc.file_source(file.name, packet_size=1000)
    ...     top.connect(source, blocks.null_sink(1))
    ...     secc.run(top, timeout=60)
    >>> source.packets  # three pieces between two manifests
    5
    """

    def __init__(
        self,
        path: str | PathLike[str],
        packet_size: int = DEFAULT_PACKET_SIZE,
        repeat: int = 1,
        *,
        length_tag: str = LENGTH_TAG,
        repair: float = 0.0,
    ) -> None:
        sender = FileSender(path, packet_size, repeat, repair)
        self._payloads, self._total = iter(sender), len(sender)
        self._length_key = length_key(length_tag)
        super().__init__(None, np.uint8)
        self.packets = 0
        self._to_repeat: deque[Tagged] = deque()
        self._recent: deque[Tagged] = deque()
        self._recent_bytes = 0

    def _restart(self) -> None:
        self._to_repeat = self._recent + self._to_repeat
        self._recent, self._recent_bytes = deque(), 0

    def _has_work(self) -> bool:
        return not self._finished

    def _without_input(self) -> Iterator[Output]:
        while packet := self._to_repeat.popleft() if self._to_repeat else self._next_packet():
            self._remember(packet)
            yield from as_stream([packet], self._length_key)
        self._finished = True

    def _next_packet(self) -> Tagged | None:
        if (payload := next(self._payloads, None)) is None:
            return None
        self.packets += 1
        tags = [Tag(0, END_OF_FILE, pmt.PMT_T)] if self.packets == self._total else []
        return Tagged(np.frombuffer(payload, np.uint8), tags)

    def _remember(self, packet: Tagged) -> None:
        while self._recent_bytes > _MOST_IN_BUFFERS:
            self._recent_bytes -= len(self._recent.popleft().items)
        self._recent.append(packet)
        self._recent_bytes += len(packet.items)


class file_sink(PacketBlock):
    """Puts a file source's packets together, and gives the file its name once it is verified.

    At every stop, an incomplete file is kept with .partial added to the name, and its missing bytes
    are named. If the flowgraph starts again, so does the transfer, from where it was. A file that
    is already there is replaced only by a verified one.

    Input: packets as a tagged stream.

    Output: none.

    Args:
        path: The name that the file takes once it is verified.
        stop_when_verified: Whether to end the flowgraph once a whole file has arrived. Started
            again, it waits for another.
        quiet: Whether to leave out the line that gives the result at each stop.
        length_tag: The key of the tag that gives a packet's length.

    Attributes:
        report: What had become of the file at the latest stop.

    All parameters are fixed while it runs.

    >>> import os, tempfile
    >>> from gnuradio import gr, secc
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     top, sink = gr.top_block(), secc.file_sink(f"{folder}/copy.py", quiet=True)
    ...     top.connect(secc.file_source(os.__file__), sink)
    ...     secc.run(top, timeout=60)
    >>> sink.report.verified
    True
    """

    def __init__(
        self,
        path: str | PathLike[str],
        *,
        stop_when_verified: bool = False,
        quiet: bool = False,
        length_tag: str = LENGTH_TAG,
    ) -> None:
        self._path, self._file = path, FileReceiver(path)
        super().__init__(np.uint8, None, length_tag, MAX_PAYLOAD)
        self._stop_when_verified, self._quiet = stop_when_verified, quiet
        self.report = FileReport()

    def stop(self) -> bool:
        try:
            report = self._file.close()
        except Exception as error:  # GNU Radio would abort on it
            self._fail(error)
            return True
        # The last manifest of a verified file is no news after a restart.
        if report.verified or report.received or not self.report.verified:
            self.report = report
            if not self._quiet:
                print(f"secc: {report}", file=sys.stderr, flush=True)
        return True

    def _restart(self) -> None:
        super()._restart()
        if self._is_satisfied:
            self._file = FileReceiver(self._path)

    @property
    def _is_satisfied(self) -> bool:
        return self._stop_when_verified and self._file.verified

    def _process_packets(self, packets: list[Tagged]) -> Iterable[Output]:
        for packet in packets:
            self._file.accept(packet.items.tobytes())
        self._finished |= self._is_satisfied
        return ()
