"""What a format's header or metadata says about the samples, in terms common to all formats."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from ._channels import Channel
from ._encodings import Chunk
from ._errors import RecordingError
from ._source import Source

_HIGHEST_SAMPLE_RATE = 1e12  # four times that of the fastest oscilloscope


class Request(NamedTuple):
    """What `open_recording` was asked for."""

    channel: Channel | None
    bit_rate: float | None
    compact: bool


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
    from_edges: bool = False  # whether the sample rate is our choice, and not the recording's


def checked_sample_rate(recording: str, rate: float) -> float:
    if not rate <= _HIGHEST_SAMPLE_RATE:
        raise RecordingError(
            f"{recording} comes to {rate:.3g} samples a second, which is out of range for any "
            "instrument; mind the units in it"
        )
    return rate
