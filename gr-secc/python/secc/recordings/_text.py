"""The lines of a text file or pipe, in any encoding and with any line ends."""

import codecs
import io
import json
from collections.abc import Iterator
from itertools import chain

from ._errors import RecordingError
from ._source import Source

_BLOCK_SIZE = 1 << 18  # bytes


class Text:
    """`first_lines` are those of the first block, by which a format judges the rest."""

    def __init__(self, source: Source, kind: str, longest_line: int = _BLOCK_SIZE) -> None:
        """`kind` says what the text should be, for when it has a longer line."""
        self._source, self._kind, self._longest_line = source, kind, longest_line
        self._later_blocks = self._read()
        self.first_lines = next(self._later_blocks)

    def blocks(self, ahead: bool = False) -> Iterator[list[str]]:
        """The lines from the start, without their ends. A look `ahead` leaves a pipe unread."""
        if self._source.size is None:
            return chain([self.first_lines], [] if ahead else self._later_blocks)
        self._source.move_to(0)
        return self._read()

    def _read(self) -> Iterator[list[str]]:
        source = self._source
        # A legacy code page affects only labels, in which the micro sign alone matters.
        characters = codecs.getincrementaldecoder(json.detect_encoding(source.peek(4)))("replace")
        decoder = io.IncrementalNewlineDecoder(characters, translate=True)
        unfinished = ""
        while len(stored := source.read(_BLOCK_SIZE)) == _BLOCK_SIZE:
            *lines, unfinished = (unfinished + decoder.decode(stored)).split("\n")
            if len(unfinished) >= self._longest_line:
                raise RecordingError(f"{source.name} is not {self._kind}")
            if lines:
                yield lines
        yield (unfinished + decoder.decode(stored, final=True)).removesuffix("\n").split("\n")
