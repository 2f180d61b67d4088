"""What the commands print."""

import json
import logging
import os
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self, TextIO

WHOLE, FAILED, WRONG_CALL = 0, 1, 2

Facts = dict[str, Any]  # what --json prints

_PROGRESS_EVERY = 0.5  # seconds


def say(message: str) -> None:
    print(f"secc: {printable(message)}", file=sys.stderr)


def printable(text: str) -> str:
    """Keep a file's name or metadata from steering the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def report(as_json: bool, facts: Facts, lines: list[str], file: TextIO | None = None) -> None:
    print(json.dumps(facts, default=str) if as_json else printable("\n".join(lines)), file=file)


def as_flags(message: str) -> str:
    """Rewrite the keyword arguments in a refusal's advice as flags."""
    reason, marker, advice = message.partition(" Nearest that work: ")
    advice = (
        advice.replace("ecc=False", "no --ecc")
        .replace("overflow=False", "--no-overflow")
        .replace("name=", "code=")
        .replace(", ", " ")
    )
    return reason + marker + re.sub(r"(\w+)='?([\w-]+(?:[./]\d+)?)'?", _flag, advice)


def _flag(match: re.Match[str]) -> str:
    return f"--{match[1].replace('_', '-')} {match[2]}"


@contextmanager
def notes_from_the_log() -> Iterator[None]:
    """Say what the library notes, and drop the blocks' warnings: the commands report for them."""

    def say_or_drop(record: logging.LogRecord) -> bool:
        if record.levelno == logging.INFO:
            say(record.getMessage())
        return False

    log = logging.getLogger("gnuradio.secc")
    level = log.level
    log.setLevel(logging.INFO)
    log.addFilter(say_or_drop)
    try:
        yield
    finally:
        log.removeFilter(say_or_drop)
        log.setLevel(level)


@contextmanager
def logs_to_stderr() -> Iterator[None]:
    """GNU Radio logs to standard output, which belongs to the result."""
    sys.stdout.flush()
    original = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        os.dup2(original, 1)
        os.close(original)


class Progress:
    """One line that is rewritten during a long run, on a terminal only."""

    def __init__(self) -> None:
        self._next = time.monotonic() + _PROGRESS_EVERY
        self._width = 0  # spaces wipe it, as an older Windows console knows no escape codes

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.clear()

    def show(self, share: float | None, detail: str = "") -> None:
        if time.monotonic() >= self._next and sys.stderr.isatty():
            self._next = time.monotonic() + _PROGRESS_EVERY
            done = "" if share is None else f"{share:4.0%} "
            line = f"{done}{detail}".ljust(self._width)
            self._width = len(line)
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:
            print(f"\r{' ' * self._width}\r", end="", file=sys.stderr, flush=True)
            self._width = 0
