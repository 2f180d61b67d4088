"""Speed of the codes, beside a Manchester encoder of stock blocks; and the store code's rate."""

import time
from functools import partial

import numpy as np
from gnuradio.secc.codes import make_code
from gnuradio.secc.link import Framer

import stock
from measuring import best_times, finish, held, row, table
from support.bits import hostile_data

BITS = 16_000_000
RNG = np.random.default_rng(0)
PAPER = [
    (("polarity", 64, 16, 64), 1.5),
    (("knuth", 64, 16, 48), 1.5),
    (("knuth-tableless", 64, 16, 48), 1.5),
    (("replacement", 64, 16, 48), 1),
    (("polarity", 128, 32, 128, None, True), 0.5),
    *(
        ((name, 128, 32, 96, None, True), 0.5)
        for name in ("knuth", "knuth-tableless", "replacement")
    ),
]
ENUMERATIVE = [
    ("subblock-enumerative", 8, 3, 5),
    ("subblock-enumerative", 64, 48, 64),
    ("subblock-enumerative", 128, 32, 96, None, True),
    ("subblock-enumerative", 1024, 768, 1024),
    ("sliding-enumerative", 8, 3, 5),
    ("sliding-enumerative", 16, 7, 8),
    ("sliding-enumerative", 16, 12, 16),
    ("sliding-enumerative", 64, 28, 36),
    ("sliding-enumerative", 64, 48, 64),
    ("sliding-enumerative", 128, 32, 96, None, True),
]
STORES = [  # store, drain, overflow
    (0.5, "0.5", True),
    (2, "0.5", True),
    (5, "0.6", True),
    (2, "0.75", True),
    (3, "0.75", True),
    (12, "0.75", True),
    (12, "0.7314", True),
    (4, "0.9", True),
    (1050, "2/3", True),
    (100, "0.98", True),
    (2, "0.5", False),
    (3, "0.3", False),
    (6, "0.3", False),
    (4, "0.1", False),
    (1.5, "0.3183099", False),
    (100, "0.02", False),
]


def cpu_times(jobs, rounds=5):
    return best_times(jobs, time.process_time, rounds)


def title(code):
    return f"`{code.name}` {code.window}, [{code.min_ones}, {code.max_ones}]" + ", ecc" * code.ecc


def both_ways(code, data):
    return {"encode": partial(code.encode, data), "decode": partial(code.decode, code.encode(data))}


def paper_codes():
    table(
        "Code",
        "Encode, Mbit/s",
        "Decode, Mbit/s",
        "Manchester, Mbit/s",
        "Slower way / Manchester",
        "Target",
    )
    for case, target in PAPER:
        code = make_code(*case)
        data = RNG.integers(0, 2, (BITS // code.k, code.k), np.uint8)
        times = cpu_times(both_ways(code, data) | {"stock": partial(stock.manchester, data.size)})
        ratio = times["stock"] / max(times["encode"], times["decode"])
        speeds = (f"{data.size / seconds / 1e6:.0f}" for seconds in times.values())
        row(title(code), *speeds, held(f"{ratio:.1f}", ratio >= target), target)


def enumerative_codes():
    table("Code", "Rate", "Build, s", "Batch, Mbit/s", "64-byte packets one by one, Mbit/s")
    for case in ENUMERATIVE:
        began = time.process_time()
        code = make_code(*case)
        code.encode(np.zeros(code.k, np.uint8))
        built = time.process_time() - began
        speeds = []
        for bits, calls, target in ((BITS // 8, 1, 5), (512, 100, 1)):
            data = RNG.integers(0, 2, (-(-bits // code.k), code.k), np.uint8)
            jobs = {
                way: lambda job=job, calls=calls: [job() for _ in range(calls)]
                for way, job in both_ways(code, data).items()
            }
            speed = calls * bits / max(cpu_times(jobs).values()) / 1e6
            speeds.append(held(f"{speed:.1f}", speed >= target))
        row(title(code), f"{code.rate:.3f}", held(f"{built:.2f}", built < 2), *speeds)


def store_codes():
    table(
        "Store, drain",
        "Capacity",
        "Default length",
        "Codeword, of capacity",
        "On air, of capacity",
        "Table, bytes",
        "Build, s",
        "Encode, Mbit/s",
        "Decode, Mbit/s",
    )
    make_code("store", store=1, drain=0.6)  # loads the compiled loops
    for store, drain, overflow in STORES:
        began = time.process_time()
        code = make_code("store", store=store, drain=drain, overflow=overflow)
        built = time.process_time() - began
        capacity = code.constraint.capacity()
        frames = Framer(code).frames([RNG.bytes(1500) for _ in range(50)])
        on_air = 8 * 1500 * len(frames) / sum(map(len, frames))
        data = RNG.integers(0, 2, (BITS // 8 // code.k, code.k), np.uint8)
        times = cpu_times(both_ways(code, data))
        speeds = [data.size / seconds / 1e6 for seconds in times.values()]
        row(
            f"{store}, {drain}" + ", no overflow" * (not overflow),
            f"{capacity:.4f}",
            f"{code.n:,}",
            held(f"{code.rate / capacity:.2%}", code.rate >= 0.99 * capacity),
            held(f"{on_air / capacity:.1%}", on_air >= 0.93 * capacity),
            4 * len(code.table.chances),
            f"{built:.2f}",
            *(held(f"{speed:.0f}", speed >= 20) for speed in speeds),
        )


def worst_replacement():
    table(
        "`replacement`, worst of 25 hostile inputs",
        "n = 4,096, Mbit/s",
        "n = 65,536, Mbit/s",
        "Growth in cost per bit",
    )
    for bounds in ((64, 14, 50), (128, 32, 96), (1024, 400, 624), (4096, 1800, 2296)):
        speeds = []
        for length in (4096, 65_536):
            code = make_code("replacement", *bounds, length)
            times = (
                cpu_times(both_ways(code, data), rounds=3) for data in hostile_data(code.k, RNG)
            )
            speeds.append(code.k / max(max(pair.values()) for pair in times) / 1e6)
        growth = speeds[0] / speeds[1]
        row(
            "{}, [{}, {}]".format(*bounds),
            *(held(f"{s:.1f}", s >= 1) for s in speeds),
            held(f"{growth:.2f}", growth <= 2),
        )


if __name__ == "__main__":
    paper_codes()
    enumerative_codes()
    store_codes()
    worst_replacement()
    finish()
