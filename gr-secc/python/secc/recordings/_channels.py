"""Which of a recording's channels a user means."""

import re
from collections.abc import Sequence

from ._errors import RecordingError

Channel = int | str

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


def numbered(count: int) -> tuple[str, ...]:
    return tuple(str(number) for number in range(1, count + 1))


def _short(name: str) -> str:
    name = name.strip().casefold()
    parts = _NAME.fullmatch(name)
    return (parts[1] or parts[2]) if parts else name
