"""Reading and writing recordings: samples, tables, lists of edges and bits, in files or pipes."""

from ._errors import RecordingError, RecordingWarning
from ._files import default_bit_rate, recording_files
from ._formats import ALL_FORMATS, FORMATS
from ._reader import RecordingReader, open_recording
from ._writer import RecordingWriter, create_recording

__all__ = [
    "ALL_FORMATS",
    "FORMATS",
    "RecordingError",
    "RecordingReader",
    "RecordingWarning",
    "RecordingWriter",
    "create_recording",
    "open_recording",
    "recording_files",
]
FOR_LAYERS = ["default_bit_rate"]
