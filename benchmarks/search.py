"""What secc rx spends on noise before a signal, with and without flags. It writes 900 MB."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from measuring import finish, held, row, table

SECC = [sys.executable, "-m", "gnuradio.secc"]
FLAGS = ["--code", "replacement", "--bit-rate", "38400"]
SECOND = 2_000_000  # samples
MOST_MEGABYTES = 400
MOST_FOR_ORDER = 1.5  # with every flag given, it should not matter where the noise is


def measured(*words):
    """Return the CPU seconds and the peak megabytes of a command that must succeed."""
    child = subprocess.Popen([*SECC, *words], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, words
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def record(path, signal, before, after=0):
    """Write what a dongle would, in 8 bits with DC and a spur. The pauses are in seconds."""
    rng = np.random.default_rng(1)
    steady = (0.02 + 0.02 * np.exp(-0.26j * np.pi * np.arange(SECOND))).astype(np.complex64)
    with Path(path).open("wb") as file:
        for piece in [0] * before + list(signal.reshape(-1, SECOND)) + [0] * after:
            noise = 0.03 * rng.standard_normal(2 * SECOND, np.float32)
            ((noise + (steady + piece).view(np.float32)) * 127.5 + 128).astype(np.uint8).tofile(
                file
            )


def main():
    Path("in").write_bytes(np.random.default_rng(0).bytes(8000))
    measured("tx", "in", "sent.cf32", *FLAGS, "--carrier-offset", "200k", "--amplitude", "0.3")
    signal = np.fromfile("sent.cf32", np.complex64)
    signal = np.pad(signal, (0, -len(signal) % SECOND))
    record("air.cu8", signal, 1)
    measured("rx", "air.cu8")  # compiles

    spent = {}
    table("Noise", "File, MB", "Given", "CPU, s", "Memory, MB")
    for before, after in ((0, 20), (20, 0), (218, 0)):
        record("air.cu8", signal, before, after)
        noise = f"{before} s before" if before else f"{after} s after"
        size = f"{Path('air.cu8').stat().st_size / 1e6:.0f}"
        for given, words in (("code and rate", ["out", *FLAGS]), ("nothing", ["out"])):
            seconds, megabytes = measured("rx", "air.cu8", *words)
            memory = held(f"{megabytes:.0f}", megabytes < MOST_MEGABYTES)
            row(noise, size, given, f"{seconds:.1f}", memory)
            spent[given, before] = seconds

    table("Given", "Noise before, over noise after", "Ten times the file, over once")
    for given, most in (("code and rate", MOST_FOR_ORDER), ("nothing", np.inf)):
        order, length = spent[given, 20] / spent[given, 0], spent[given, 218] / spent[given, 20]
        row(given, held(f"{order:.1f}", order < most), held(f"{length:.1f}", length < 10))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
    finish()
