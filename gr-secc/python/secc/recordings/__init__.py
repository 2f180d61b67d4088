"""Reading and writing recordings: raw IQ, WAV, SigMF and plain bits, in files or pipes."""

from ._errors import RecordingError, RecordingWarning
from ._files import recording_files
from ._formats import FORMATS
from ._reader import RecordingReader, open_recording
from ._writer import RecordingWriter, create_recording

__all__ = [
    "FORMATS",
    "RecordingError",
    "RecordingReader",
    "RecordingWarning",
    "RecordingWriter",
    "create_recording",
    "open_recording",
    "recording_files",
]
