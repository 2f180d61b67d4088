"""Speed, latency and memory of the transmitter and the receiver, beside stock chains."""

import os
import shutil
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import rtl433
from gnuradio import blocks, gr, secc
from gnuradio.secc.link import Framer

import stock
from measuring import best_times, finish, held, row, table
from support.channel import occupied_bandwidth
from support.command import SECC
from support.flowgraphs import connected, pdu, post, running

CODE = secc.make_code("knuth", 64, 16, 48)
RATES = (8e5, 1e5)
RNG = np.random.default_rng(0)
# A small process in between, since a child starts with its parent's peak memory.
USAGE_OF = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss / 1024)
"""


def transmit(size, count):
    source = blocks.vector_source_b(list(RNG.bytes(9973)), True), blocks.head(1, size * count)
    tagger = blocks.stream_to_tagged_stream(1, 1, size, "packet_len")
    stock.run(*source, tagger, secc.transmitter(CODE, *RATES), blocks.null_sink(8))


def speed():
    table(
        "Block, at 8 samples a bit",
        "MS per CPU second",
        "Stock chain",
        "Ratio",
        "Target",
        "Packets per CPU second",
    )

    def compare(name, ours, theirs, samples, packets, target):
        mine, stocks = best_times({"ours": ours, "stock": theirs}, time.process_time).values()
        speeds = (f"{samples / seconds / 1e6:.0f}" for seconds in (mine, stocks))
        row(
            name,
            *speeds,
            held(f"{stocks / mine:.1f}", stocks / mine >= target),
            target,
            f"{packets / mine:,.0f}",
        )

    for size, count in ((64, 10_000), (1500, 700)):
        bits = count * (len(Framer(CODE).frames([bytes(size)])[0]) + 32)
        compare(
            f"Transmitter, {size:,} bytes",
            partial(transmit, size, count),
            partial(stock.fir_transmitter, bits, 8),
            8 * bits,
            count,
            1,
        )


def latency():
    table("Latency of a 64-byte PDU, without time on air", "Median, ms", "Worst of 100, ms")
    transmitter, receiver = (
        secc.transmitter(CODE, *RATES, pdu=True),
        secc.receiver(CODE, *RATES, pdu=True),
    )
    top, store, waits = gr.top_block(), blocks.message_debug(), []
    top.connect(transmitter, receiver)
    top.msg_connect(receiver, "pdus", store, "store")
    with running(top):
        for number in range(101):
            time.sleep(0.02)
            began = time.perf_counter()
            post(transmitter, pdu(bytes(64)))
            while store.num_messages() <= number:
                time.sleep(0.0002)
            waits.append(1e3 * (time.perf_counter() - began))
    row("Transmitter in to receiver out", f"{np.median(waits[1:]):.1f}", f"{max(waits[1:]):.1f}")


def idle_load():
    table("Idle fill at 2 MS/s into a sink that takes all", "Share of a core")
    began = time.process_time()
    with running(connected(secc.transmitter(CODE, pdu=True, idle="fill"), blocks.null_sink(8))):
        time.sleep(5)
    share = (time.process_time() - began) / 5
    row("Transmitter", held(f"{share:.0%}", share < 0.25))


def usage(command, folder, **environment):
    """Return a command's CPU seconds and its peak memory in MB."""
    printed = subprocess.check_output(
        [SECC[0], "-c", USAGE_OF, *command], cwd=folder, env=os.environ | environment
    )
    return [float(word) for word in printed.split()]


def record(size, name, folder, *flags):
    (folder / "data").write_bytes(RNG.bytes(size))
    subprocess.run([*SECC, "tx", "data", name, *flags], cwd=folder, check=True, capture_output=True)


def beside_rtl_433(folder):
    table(
        "A .cu8 file at 20 samples a bit, with start-up",
        "`secc rx`, CPU seconds",
        "rtl_433",
        "Ratio",
    )
    rates = "--sample-rate", str(rtl433.SAMPLE_RATE), "--bit-rate", str(rtl433.SAMPLE_RATE / 20)
    for size in (420_000, 2_100_000):
        # rtl_433 needs silence between frames, and takes 1,200 pulses in each at most.
        record(
            size, "air.cu8", folder, *rates, "--packet-size", "256", "--gap", "200", "--idle", "off"
        )
        commands = [*SECC, "rx", "air.cu8", os.devnull, *rates], rtl433.command("air.cu8", 20)
        mine, theirs = np.min([[usage(c, folder)[0] for c in commands] for _ in range(3)], axis=0)
        samples = (folder / "air.cu8").stat().st_size / 2e6
        ratio = held(f"{theirs / mine:.2f}", theirs > mine)
        row(f"{samples:.0f} million samples", f"{mine:.1f}", f"{theirs:.1f}", ratio)


def start_up(folder):
    table("`secc rx` on one short packet", "CPU seconds")
    record(5, "short.cs8", folder)
    command, cache = [*SECC, "rx", "short.cs8", os.devnull], str(folder / "cache")
    first, *later = (usage(command, folder, NUMBA_CACHE_DIR=cache)[0] for _ in range(6))
    row("The first run, which compiles", f"{first:.0f}")
    row("Later runs", held(f"{min(later):.2f}", min(later) < 1.5))


def scaling(folder):
    table("`secc rx`", "CPU seconds", "Peak memory, MB")
    results = []
    for size in (300_000, 3_000_000):
        record(size, "air.cs8", folder)
        results.append(usage([*SECC, "rx", "air.cs8", os.devnull], folder))
        samples = (folder / "air.cs8").stat().st_size / 2e6
        row(
            f"{samples:.0f} million samples",
            f"{results[-1][0]:.1f}",
            held(f"{results[-1][1]:.0f}", results[-1][1] < 300),
        )
    time_ratio, memory_ratio = np.divide(results[1], results[0])
    row(
        "Ratio",
        held(f"{time_ratio:.1f}", time_ratio < 11),
        held(f"{memory_ratio:.2f}", memory_ratio < 1.1),
    )


def bandwidth():
    table("Pulse", "99% of the power, bit rates", "99.9%")
    for pulse in ("shaped", "rect"):
        row(pulse, *(f"{occupied_bandwidth(pulse, share):.1f}" for share in (0.99, 0.999)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        speed()
        latency()
        idle_load()
        scaling(Path(name))
        start_up(Path(name))
        if shutil.which("rtl_433"):
            beside_rtl_433(Path(name))
    bandwidth()
    finish()
