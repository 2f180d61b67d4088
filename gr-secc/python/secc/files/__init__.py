"""Files to packets and back."""

from ._packets import PIECE_OVERHEAD, Manifest, Piece, parse
from ._receiver import FileReceiver
from ._report import FileReport
from ._sender import DEFAULT_PACKET_SIZE, FileSender

__all__ = ["FileReceiver", "FileReport", "FileSender"]
FOR_LAYERS = ("DEFAULT_PACKET_SIZE", "PIECE_OVERHEAD", "Manifest", "Piece", "parse")
