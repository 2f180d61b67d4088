"""What became of a file."""

from dataclasses import dataclass
from pathlib import Path

_RANGES_SHOWN = 20


@dataclass(frozen=True)
class FileReport:
    """What became of one file. As a string it is a sentence for the user.

    Args:
        verified: Whether the file is whole and has the SHA-256 that was sent.
        path: Where its bytes are, if any were kept.
        size: Its size in bytes; None if that never arrived.
        received: How many of its bytes are there.
        missing: The runs of bytes that are not, each as (start, stop) with stop excluded.
        others: The reports of other files that arrived too.
        rebuilt: How many of the bytes `received` came from repair packets.

    >>> print(FileReport(size=300, received=200, missing=((100, 200),)))
    not verified: missing bytes 100-199
    """

    verified: bool = False
    path: Path | None = None
    size: int | None = None
    received: int = 0
    missing: tuple[tuple[int, int], ...] = ()
    others: tuple["FileReport", ...] = ()
    rebuilt: int = 0

    def __str__(self) -> str:
        lines = [self._describe(), *(f"another file: {other}" for other in self.others)]
        return "\n".join(lines)

    def _describe(self) -> str:
        if self.verified:
            rebuilt = f" ({self.rebuilt:,} rebuilt from repair packets)" if self.rebuilt else ""
            place = f", in {self.path}" if self.path else ""
            return f"{self.size:,} bytes{rebuilt}, verified by SHA-256{place}"
        if self.size is None and not self.received:
            return "no part of a file arrived"
        problems = []
        if self.missing:
            shown = [f"{start}-{stop - 1}" for start, stop in self.missing[:_RANGES_SHOWN]]
            more = len(self.missing) - len(shown)
            problems.append(
                f"missing bytes {', '.join(shown)}{f' and {more} more ranges' * bool(more)}"
            )
        if self.size is None:
            problems.append("the file's size and hash never arrived, so its end may be missing")
        kept = f"; the {self.received:,} bytes that arrived are in {self.path}" if self.path else ""
        return f"not verified: {'; '.join(problems) or 'the SHA-256 does not match'}{kept}"
