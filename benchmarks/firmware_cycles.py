"""Fits the cycles of each kind of work in firmware/_cycles.py, on a simulated ATmega328P.

    .venv/bin/python benchmarks/firmware_cycles.py

It prints the counts to put there after a change to the firmware, and how well those there now hold.
"""

from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

import numpy as np
from gnuradio.secc.codes import make_code
from gnuradio.secc.firmware import RIVAL_CYCLES_PER_DATA_BIT, cycles_per_bit
from gnuradio.secc.firmware._cycles import CYCLES, decoder_of, work_in_frame
from scipy.optimize import linprog

from measuring import finish, held, row, table
from support.cycles import RIVALS, frame_cycles, rival_cycles
from support.tag import CODES, Chip, build_simulator

PACKETS = {1: 24, 16: 12, 128: 6}  # of each size
LEAST_EDGE = 280  # its interrupt, queue and shortcut; the fit might give these to other work
SPARE = 1.01  # for codes and data other than these
# A frame that is mostly head costs less if the clock stays locked from the last, as it often does.
MOST_EXCESS = {1: 1.3, 16: 1.25, 128: 1.2}

WINDOWS = {
    "polarity": [(4, 2, 4), (9, 4, 9), (16, 8, 16), (32, 16, 32), (128, 64, 128)],
    "knuth": [(8, 3, 5), (12, 6, 6), (24, 12, 24), (32, 14, 18), (64, 32, 32), (1024, 400, 600)],
    "knuth-tableless": [(16, 8, 16), (20, 9, 11), (128, 60, 68)],
    "subblock-enumerative": [
        *[(2, 1, 1), (3, 2, 3), (5, 4, 5), (6, 3, 3), (7, 6, 7), (8, 6, 8), (8, 7, 8), (9, 7, 9)],
        *[(11, 10, 11), (12, 10, 12), (15, 14, 15), (16, 8, 8), (16, 12, 16), (16, 14, 16)],
        *[(20, 17, 20), (24, 22, 24), (28, 3, 6), (32, 26, 32), (32, 31, 32), (40, 30, 40)],
        *[(48, 44, 48), (56, 48, 56), (64, 32, 32), (64, 60, 64)],
        *[(10, 5, 10), (18, 1, 1), (33, 1, 2), (48, 47, 48), (50, 2, 4), (64, 0, 64), (64, 62, 64)],
    ],
}
STORES = [
    *[(1, 0.5), (1, 0.8), (2, 0.6), (2, 0.9), (3, 0.73), (4, 0.25), (4.2, 0.6), (6, 0.95)],
    *[(8, 0.81), (16, 0.5), (16, 0.68), (16, 0.8), (16, 0.87), (16, 0.98), (10, 0.7071)],
    *[(2, 0.5, False), (5, 0.1, False), (8, 0.3183099, False), (24, 0.6543219)],
]


def all_codes():
    yield from (make_code(**keywords) for keywords in CODES.values())
    for name, ranges in WINDOWS.items():
        yield from (make_code(name, *bounds) for bounds in ranges)
    for store in STORES:
        yield make_code("store", **dict(zip(("store", "drain", "overflow"), store, strict=False)))


def measurements(scratch, simulator, rng):
    """Yield a code, a packet size and the cycles awake for each bit."""
    for code in all_codes():
        chip = Chip.example(code, Path(mkdtemp(dir=scratch)), simulator)
        for size, count in PACKETS.items():
            yield code, size, frame_cycles(chip, code, size, count, rng)[1]


def fitted(measured):
    """Return the counts with the least excess on average, and none short."""
    works = [work_in_frame(code, size) for code, size, _ in measured]
    kinds = list(dict.fromkeys(kind for work in works for kind in work))
    counts = np.array([[work.get(kind, 0) / work["bit"] for kind in kinds] for work in works])
    ratios = counts / np.array([cycles for *_, cycles in measured])[:, None]
    weights = np.array([size for _, size, _ in measured]) ** 0.5  # our place is long packets
    bounds = [(LEAST_EDGE if kind == "edge" else 0, None) for kind in kinds]
    best = linprog(weights @ ratios, -ratios, np.full(len(ratios), -SPARE), bounds=bounds).x
    return {kind: ceil(cycles) for kind, cycles in zip(kinds, best, strict=True) if cycles > 0}


def main():
    rng = np.random.default_rng(1)
    with TemporaryDirectory() as name:
        scratch = Path(name)
        simulator = build_simulator(scratch)
        rivals = {name: rival_cycles(name, scratch / name, simulator, rng, 20) for name in RIVALS}
        measured = list(measurements(scratch, simulator, rng))
    for decoder in CYCLES:
        print(f"{decoder}:", fitted([m for m in measured if decoder_of(m[0]) == decoder]))
    table("Plain receiver", "Cycles a data bit", "In the model")
    for name, cycles in rivals.items():
        model = RIVAL_CYCLES_PER_DATA_BIT[name]
        row(name, f"{cycles:.1f}", held(model, abs(model / cycles - 1) < 0.02))
    table("Packet, bytes", "Codes", "Model over measured, least", "Median", "Most")
    for size in PACKETS:
        ratios = [cycles_per_bit(code, n) / cycles for code, n, cycles in measured if n == size]
        least, median, most = np.percentile(ratios, [0, 50, 100])
        bounds = held(f"{least:.2f}", least >= 1), held(f"{most:.2f}", most <= MOST_EXCESS[size])
        row(size, len(ratios), bounds[0], f"{median:.2f}", bounds[1])
    finish()


if __name__ == "__main__":
    main()
