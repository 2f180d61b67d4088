"""Which of a recording's channels a user means."""

import re
import warnings
from collections.abc import Iterable, Sequence

import numpy as np

from .._arrays import Array
from ._errors import RecordingError, RecordingWarning

Channel = int | str

_CHANGES_IN_A_FRAME = 128  # at the least

# As instruments write them: CH2, C2, D0, Channel 0, Kanal A, CH1V, 2.
_NAME = re.compile(r"(?:[a-z]+[ _]|(?:channel|chan|ch|ai|[acd])(?=\d))?(?:(\d+)v?|([a-z]))")


def choose_channel(recording: str, names: Sequence[str], wanted: Channel | None) -> int:
    """Return the index of `wanted`: a channel's name, the number in it, or its place from 1."""
    listed = ", ".join(names)
    if wanted is None:
        if len(names) > 1:
            raise RecordingError(
                f"{recording} has {len(names)} channels; choose one with --channel: {listed}"
            )
        return 0
    whole, short = str(wanted).strip().casefold(), _short(str(wanted))
    wholes, shorts = [name.casefold() for name in names], [_short(name) for name in names]
    if whole in wholes:
        return wholes.index(whole)
    if short in shorts:
        return shorts.index(short)
    # Beside CH2 and CH3, a 1 must not stand for the first of them.
    if short.isdecimal() and 1 <= int(short) <= len(names) and not all(map(str.isdecimal, shorts)):
        return int(short) - 1
    raise RecordingError(f"{recording} has no channel {wanted}, only {listed}")


def moving_channel(
    recording: str, names: Sequence[str], readings: Iterable[Iterable[Array]]
) -> int:
    """Return the index of the first that changes enough to hold a frame, or else changes at all.

    `readings` gives each channel's values in blocks, and is read no further than is needed.
    """
    if len(names) == 1:
        return 0
    counts = []
    for blocks in readings:
        counts.append(_changes(blocks))
        if counts[-1] >= _CHANGES_IN_A_FRAME:
            chosen = len(counts) - 1
            break
    else:
        chosen = next((index for index, count in enumerate(counts) if count), 0)
    warnings.warn(
        f"{recording} has the channels {', '.join(names)}; "
        f"reading {names[chosen]}, unless --channel names another",
        RecordingWarning,
        stacklevel=5,
    )
    return chosen


def _changes(blocks: Iterable[Array]) -> int:
    count, last = 0, None
    for values in blocks:
        count += np.count_nonzero(values[1:] != values[:-1]) + int(last not in (None, values[0]))
        last = values[-1]
        if count >= _CHANGES_IN_A_FRAME:
            break
    return count


def numbered(count: int) -> tuple[str, ...]:
    return tuple(str(number) for number in range(1, count + 1))


def _short(name: str) -> str:
    name = name.strip().casefold()
    parts = _NAME.fullmatch(name)
    return (parts[1] or parts[2]) if parts else name
