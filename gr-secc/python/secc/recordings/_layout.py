"""What a format's header or metadata says about the samples, in terms common to all formats."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ._encodings import Encoding
from ._source import Source


class Span(NamedTuple):
    """A run of sample bytes. Without a `size` it lasts until the source ends."""

    start: int
    size: int | None = None
    warning: str | None = None


@dataclass(frozen=True)
class Layout:
    format: str
    source: Source
    encoding: Encoding
    # A function, because a pipe reveals each span only when the one before has been read.
    spans: Callable[[], Iterable[Span]] = lambda: [Span(0)]
    sample_rate: float | None = None
    frequency: float | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    promised_length: int = 0

    def stored_length(self) -> int | None:
        """The number of whole samples that are really there; None for a pipe."""
        if self.source.size is None:
            return None
        total = 0
        for span in self.spans():
            available = max(self.source.size - span.start, 0)
            total += available if span.size is None else min(span.size, available)
        return total // self.encoding.item_size
