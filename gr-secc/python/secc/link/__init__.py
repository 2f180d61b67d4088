"""Packets to frames and back. It also offers the classes of `files`."""

from .._payloads import MAX_PAYLOAD
from ..files import FileReceiver, FileReport, FileSender
from ._body import BodyCoder, Decoded
from ._deframer import Deframer
from ._finder import FrameFinder
from ._format import FrameFormat, frame_format, has_frames
from ._framer import IDLE_MODES, Framer
from ._framing import Framing, HeaderInfo
from ._header import Header
from ._leads import USUAL_PATTERNS, Lead, leads_in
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
    "FrameFinder",
    "FrameFormat",
    "FrameState",
    "Framing",
    "Header",
    "HeaderInfo",
    "IDLE_MODES",
    "IncomingFrame",
    "LONGEST_STEP",
    "Lead",
    "OverlapResolver",
    "Probe",
    "SAME_CARRIER",
    "SAME_START",
    "USUAL_PATTERNS",
    "frame_format",
    "leads_in",
    "version_of",
)
