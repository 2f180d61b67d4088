"""Files to packets and back."""

from ._assembly import FileReceiver, FileReport
from ._packets import DEFAULT_PACKET_SIZE, FileSender, Piece, parse

__all__ = ["FileReceiver", "FileReport", "FileSender"]
FOR_LAYERS = ("DEFAULT_PACKET_SIZE", "Piece", "parse")
