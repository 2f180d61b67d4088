"""The codes that the contract tests cover, and a way to draw more."""

from math import pi

from gnuradio.secc.codes import CODE_NAMES, ParameterError, make_code
from hypothesis import assume
from hypothesis import strategies as st

WINDOW_CODES = [name for name in CODE_NAMES if name != "store"]
CASES = [
    ("polarity", 7, 3, 7, 21, False),
    ("polarity", 64, 32, 64, None, False),
    ("knuth", 64, 16, 48, None, False),
    ("knuth", 64, 32, 32, 256, False),
    ("knuth", 33, 12, 33, None, False),
    ("knuth-tableless", 64, 24, 40, 128, False),
    ("knuth-tableless", 300, 150, 151, None, False),
    ("replacement", 64, 16, 48, 4096, False),
    ("replacement", 64, 16, 64, 1000, False),
    ("replacement", 64, 16, 48, 66, False),
    ("subblock-enumerative", 8, 3, 5, 64, False),
    ("subblock-enumerative", 16, 5, 5, None, False),
    ("subblock-enumerative", 64, 48, 64, None, False),
    ("subblock-enumerative", 200, 30, 50, 400, False),
    ("sliding-enumerative", 8, 3, 5, None, False),
    ("sliding-enumerative", 16, 12, 16, 203, False),
    ("sliding-enumerative", 64, 28, 36, None, False),
    ("sliding-enumerative", 64, 48, 64, None, False),
    ("sliding-enumerative", 64, 8, 16, None, False),
    ("polarity", 128, 32, 128, 256, True),
    *((name, 128, 32, 96, 512, True) for name in WINDOW_CODES if name != "polarity"),
    ("replacement", 128, 32, 96, 300, True),
    ("replacement", 128, 32, 96, 261, True),
    ("subblock-enumerative", 64, 52, 64, 128, True),
    ("subblock-enumerative", 64, 12, 12, 128, True),
    ("sliding-enumerative", 64, 48, 64, 256, True),
    ("sliding-enumerative", 64, 8, 16, 250, True),
]
STORES = [  # store, drain, overflow
    (12, 0.75, True),
    (1050, 2 / 3, True),
    (0.5, 0.5, True),
    (2.37, 0.7314, True),
    (1, 0.05, True),
    (6, 0.3, False),
    (1, 0.5, False),
    (1.2, 1 / pi, False),
    (3, 0.6667, False),
    (100, 0.9, False),
]
_ARGUMENTS = ("name", "window", "min_ones", "max_ones", "length", "ecc")
EVERY_CODE = [  # as keyword arguments
    *(dict(zip(_ARGUMENTS, case, strict=True)) for case in CASES),
    *({"name": "store", "store": s, "drain": d, "overflow": o} for s, d, o in STORES),
]


def store_code(store, drain, overflow=True, length=None):
    return make_code("store", store=store, drain=drain, overflow=overflow, length=length)


def case_name(case):
    return "-".join(map(str, case.values() if isinstance(case, dict) else case))


@st.composite
def any_store(draw):
    """Draws arguments for a store code that carries data."""
    simple = st.fractions("1/10", "9/10", max_denominator=20).map(float)
    drain = draw(simple | st.integers(1000, 9000).map(lambda digits: digits / 10_000))
    overflow = draw(st.booleans())
    spare = draw(st.integers(0, 4) | st.floats(0, 3) | st.floats(3, 40))
    return {"store": (drain if overflow else 1) + spare, "drain": drain, "overflow": overflow}


@st.composite
def any_code(draw):
    name, ecc = draw(st.sampled_from(WINDOW_CODES)), draw(st.booleans())
    window = draw(st.integers(40 if ecc or name == "replacement" else 2, 140))
    if name.endswith("enumerative"):
        low = draw(st.integers(0, window))
        high = draw(st.integers(low, window))
    else:
        reach = window // 4 if name == "replacement" else window // 2
        low = draw(st.integers(0, reach))
        high = window - (name != "polarity") * draw(st.integers(0, reach))
    extra = (
        draw(st.integers(0, window - 1)) if name in ("replacement", "sliding-enumerative") else 0
    )
    try:
        return make_code(name, window, low, high, window * draw(st.integers(1, 4)) + extra, ecc)
    except ParameterError:
        assume(False)
