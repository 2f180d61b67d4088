"""Packets to frames and back; files to packets and back."""

from ._body import MAX_PAYLOAD
from ._deframer import Deframer
from ._file_assembly import FileReceiver, FileReport
from ._file_packets import FileSender
from ._format import has_frames
from ._framer import Framer
from ._reports import Counts, Packet

__all__ = [
    "MAX_PAYLOAD",
    "Counts",
    "Deframer",
    "FileReceiver",
    "FileReport",
    "FileSender",
    "Framer",
    "Packet",
    "has_frames",
]
