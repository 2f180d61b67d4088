"""What a format's header or metadata says about the samples, in terms common to all formats."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Protocol

from ._encodings import Chunk
from ._source import Source


class Content(Protocol):
    """The samples or bits themselves."""

    @property
    def real(self) -> bool: ...

    @property
    def length(self) -> int | None:
        """How many are really there; None for a pipe."""

    def chunks(self, size: int, faults: list[str]) -> Iterator[Chunk]:
        """Yield them from the first, at most `size` at once, and add to `faults` what was amiss."""


@dataclass(frozen=True)
class Layout:
    format: str
    source: Source
    content: Content
    sample_rate: float | None = None
    frequency: float | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    channels: tuple[str, ...] = ("1",)
