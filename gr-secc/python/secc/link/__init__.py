"""Packets to frames and back. It also offers the classes of `files`."""

from .._payloads import MAX_PAYLOAD
from ..files import FileReceiver, FileReport, FileSender
from ._any_header import USUAL_PATTERNS, FoundHeader, headers_in
from ._body import BodyCoder, Decoded
from ._deframer import Deframer
from ._finder import FrameFinder
from ._format import FrameFormat, frame_format, has_frames
from ._framer import IDLE_MODES, Framer
from ._framing import Framing, HeaderInfo
from ._header import Header
from ._overlaps import (
    LONGEST_STEP,
    SAME_CARRIER,
    SAME_START,
    FrameState,
    IncomingFrame,
    OverlapResolver,
)
from ._probe import Probe
from ._reports import Counts, Packet
from ._versions import FEC_RATES, version_of

__all__ = [
    "FEC_RATES",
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
FOR_LAYERS = (
    "BodyCoder",
    "Decoded",
    "FoundHeader",
    "FrameFinder",
    "FrameFormat",
    "FrameState",
    "Framing",
    "Header",
    "HeaderInfo",
    "IDLE_MODES",
    "IncomingFrame",
    "LONGEST_STEP",
    "OverlapResolver",
    "Probe",
    "SAME_CARRIER",
    "SAME_START",
    "USUAL_PATTERNS",
    "frame_format",
    "headers_in",
    "version_of",
)
