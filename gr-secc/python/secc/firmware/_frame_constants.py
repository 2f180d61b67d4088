"""What the C must know of a code's frames, taken from the frames that `link` makes."""

import numpy as np

from .._arrays import Integers, bits_to_number
from ..codes import Code
from ..link import FrameFormat, Header, frame_format
from ._c_text import Constant, Section, table, word

_IDENTITY_AT, _SIZE_AT, _CHECKS_AT = 32, 55, 71  # the symbols at which the head's fields start

# Within the identity, version 2 has its own number, and a rate in place of two fingerprint bits.
_VERSION_SHIFT = 19
_FEC_VERSION = 2
_FEC_RATE_MASK = 0b11 << 12

_SYNC_RUNS = 16  # of two bits each, which fill the hunt's 32
_SPARSE_GAP = 5  # with less, a clock that miscounts a head's runs would be an eighth off
_FASTEST_GEAR = 4  # settles within the opening, and still averages 16 bits of jitter
_SLOWEST_GEAR = 7


def frame_sections(code: Code) -> list[Section]:
    form = frame_format(code)
    return [_header(form), _layout(form), _sync(form)]


def _header(form: FrameFormat) -> Section:
    opening = bits_to_number(form.head.opening[form.head.symbol_starts[:_IDENTITY_AT]])
    identity = int(bits_to_number(Header.of(form.code, 0).symbols()[: _SIZE_AT - _IDENTITY_AT]))
    with_fec = _FEC_VERSION << _VERSION_SHIFT | identity % (1 << _VERSION_SHIFT) & ~_FEC_RATE_MASK
    constants = [
        Constant("OPENING", word(int(opening)), "preamble and sync word"),
        Constant("IDENTITY", word(identity), "format version and code"),
        Constant("FEC_IDENTITY", word(with_fec), "the same in a frame with parity"),
        Constant("FEC_RATE_MASK", word(_FEC_RATE_MASK), "where that has its rate"),
    ]
    return Section("What the head's symbols say.", constants)


def _layout(form: FrameFormat) -> Section:
    pattern = form.head.pattern
    starts = _symbols_before_body(form)
    gaps = np.diff(starts, append=form.body_start) - 2
    # The body may cut the last gap short, or even the last symbol.
    gaps[-1] = max(gaps[-1], gaps[-2])
    constants = [
        Constant("SIZE_END", pattern.span(_CHECKS_AT), "bits up to the end of the header's size"),
        Constant("BODY_START", form.body_start, "bits before the body"),
        Constant("GAP_LEVEL", int(pattern.resting(form.body_start).mean() > 0.5), "of their bits"),
    ]
    title = "Where the symbols are. Gaps between them give the head its share of ones."
    if len(set(gaps)) == 1:
        return Section(title, [*constants, Constant("EVERY_GAP", int(gaps[0]), "bits")])
    about = "The bits in the gap after each symbol of the head."
    return Section(title, constants, [table(about, f"uint8_t secc_gaps[{len(gaps)}]", [gaps])])


def _symbols_before_body(form: FrameFormat) -> Integers:
    starts = form.head.pattern.symbol_starts(form.body_start // 2 + 1)
    return starts[starts < form.body_start]


def _sync(form: FrameFormat) -> Section:
    """Return the sync word as `hunt` in secc_rx.c sees it."""
    starts = form.head.symbol_starts
    edges = np.flatnonzero(np.diff(form.head.opening[: starts[_IDENTITY_AT - 1] + 2]))
    runs, gap = np.diff(edges), int(np.diff(starts).max()) - 2
    long_run = gap // 2 + 2
    is_long = runs >= long_run
    # A difference needs a long run before it that is surely the frame's own.
    sparse = gap >= _SPARSE_GAP and is_long[:-_SYNC_RUNS].any()
    gear, constants = _FASTEST_GEAR, []
    if sparse:
        gear = min(max(gear, gap.bit_length()), _SLOWEST_GEAR)
        spacing = round(int(starts[-1]) / np.count_nonzero(np.diff(starts) > 2))
        constants = [
            Constant("LONG_RUN", long_run, "bits from which a run is long"),
            Constant("LONG_RUN_SPACING", spacing, "bits from one to the next"),
            Constant("SYNC_LONG_RUN", int(runs[is_long][-1]), "bits in the sync word's last"),
        ]
        runs[is_long] = np.diff(runs[is_long], prepend=0)
    heard = sum(int(run) % 4 << 2 * age for age, run in enumerate(runs[::-1][:_SYNC_RUNS]))
    return Section(
        "How the receiver finds a head.",
        [
            Constant("SYNC_RUNS", word(heard), "the sync word's last runs, two bits each"),
            Constant("LONGEST_RUN", gap + 2, "bits, in any head"),
            Constant("CLOCK_GEAR", gear, "the clock averages over 2^this bits"),
            Constant("SPARSE_HEAD", int(sparse), "1 if the head has long runs"),
            *constants,
        ],
    )
