"""Plain checks on bits that share nothing with the product."""

from fractions import Fraction

import numpy as np

SLIDING_CODES = ("replacement", "sliding-enumerative")


def from_text(text):
    return np.array([int(digit) for digit in text.replace(" ", "")], np.uint8)


def to_text(bits):
    return "".join(str(bit) for bit in bits)


def all_words(size):
    return (np.arange(1 << size)[:, None] >> np.arange(size - 1, -1, -1) & 1).astype(np.uint8)


def weights(bits, window, sliding):
    bits = np.atleast_2d(bits)
    running = np.cumsum(np.pad(bits, ((0, 0), (1, 0))), axis=1, dtype=np.int64)
    return (running[:, window:] - running[:, :-window])[:, :: 1 if sliding else window]


def keeps_store(bits, store, drain, overflow=True):
    """Whether a store that starts full never runs out, or over, in any row. Sums are exact."""
    store, drain = (Fraction(amount).limit_denominator(1 << 26) for amount in (store, drain))
    unit = drain.denominator
    steps = np.atleast_2d(bits).astype(np.int64) * unit - drain.numerator
    gained = np.cumsum(np.pad(steps, ((0, 0), (1, 0))), axis=1)
    deepest_fall = int((np.maximum.accumulate(gained, axis=1) - gained).max())
    return deepest_fall <= store * unit and (overflow or gained.max() == 0)


def is_legal(code, bits):
    if code.name == "store":
        return keeps_store(bits, *(code.parameters[key] for key in ("store", "drain", "overflow")))
    found = weights(bits, code.window, code.name in SLIDING_CODES)
    return code.min_ones <= found.min() and found.max() <= code.max_ones


def hostile_data(size, rng):
    """Rows that are constant, sparse, dense, in long runs, periodic and random."""
    places = np.arange(size)
    rows = [places < 0, places >= 0, places < size // 2, places >= size // 2]
    rows += [rng.random(size) < share for share in (0.02, 0.1, 0.2, 0.25, 0.5, 0.75, 0.8, 0.98)]
    rows += [np.cumsum(rng.random(size) < 1 / run) % 2 for run in (8, 30, 100)]
    rows += [(places % period == 0) ^ flip for period in (2, 3, 4, 5, 17) for flip in (False, True)]
    return np.array(rows, np.uint8)


def pn9(size):
    bits = [1] * 9
    while len(bits) < size:
        bits.append(bits[-9] ^ bits[-4])
    return np.array(bits[:size], np.uint8)


def hostile_payloads(size, rng):
    """Payloads that become hostile data once they are whitened."""
    return [np.packbits(row ^ pn9(8 * size)).tobytes() for row in hostile_data(8 * size, rng)]
