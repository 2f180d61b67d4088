"""The parts of the WAV format that reading and writing share."""

import struct

CHUNK_HEADER = struct.Struct("<4sI")
# Encoding, channels, frames a second, bytes a second, bytes a frame, bits a component.
FORMAT_FIELDS = struct.Struct("<HHIIHH")

PCM = 1
FLOAT = 3
EXTENSIBLE = 0xFFFE

UNKNOWN_SIZE = 0xFFFFFFFF
