"""What repair packets cost in packets, time and memory."""

import hashlib
import io
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from gnuradio.secc.files import FileReceiver, FileSender
from gnuradio.secc.files._raptorq_tables import BLOCK_PARAMETERS

from measuring import finish, held, row, table

MEGABYTES = (1, 16, 64, 256)  # the second is about the most that one source block holds
TRIALS = 200


def transfer(path, repair, loss):
    """Print CPU seconds to send and receive, and the peak memory in MB, of this process."""
    began, chance = time.process_time(), random.Random(0)
    sender = FileSender(path, repair=repair)
    encoded = time.process_time()
    receiver = FileReceiver(f"{path}.out")
    for packet in sender:
        if chance.random() >= loss:
            receiver.accept(packet)
    assert receiver.verified
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(encoded - began, time.process_time() - encoded, peak)


def in_new_process(*arguments):
    printed = subprocess.check_output([sys.executable, __file__, *map(str, arguments)])
    return [float(word) for word in printed.split()]


def time_and_memory(folder):
    table("File", "Preparing", "Sending and rebuilding", "Time against no repair", "Peak memory")
    peaks = []
    for megabytes in MEGABYTES:
        path = folder / "file"
        with path.open("wb") as file:
            for number in range(megabytes):
                file.write(hashlib.shake_128(bytes([number])).digest(1 << 20))
        plain = sum(in_new_process(path, 0, 0)[:2])
        preparing, rebuilding, peak = in_new_process(path, 0.3, 0.2)
        peaks.append(peak)
        row(
            f"{megabytes} MiB",
            f"{megabytes / preparing:.0f} MiB/s",
            f"{megabytes / rebuilding:.0f} MiB/s",
            f"{(preparing + rebuilding) / plain:.1f}",
            held(f"{peak:.0f} MiB", peak <= 1.25 * max(peaks[:2])),
        )


def extra_needed(packets, pieces, chance):
    """How many packets beyond the number of pieces it takes, drawn at random."""
    receiver = FileReceiver(io.BytesIO())
    for count, packet in enumerate(chance.sample(packets, len(packets)), 1):
        receiver.accept(packet)
        if receiver.verified:
            return count - pieces
    raise AssertionError("all the packets did not suffice")


def overhead():
    table("Pieces", "Trials", "No extra packet needed", "Most extra packets needed")
    chance = random.Random(0)
    for pieces, trials in ((10, TRIALS), (1000, TRIALS), (16_384, 5), (50_000, 5)):
        sender = FileSender(io.BytesIO(chance.randbytes(16 * pieces)), 16, repair=0.5)
        packets = list(sender)[1:-1]
        extra = [extra_needed(packets, pieces, chance) for _ in range(trials)]
        most = held(str(max(extra)), max(extra) <= 2 + pieces // 100)
        row(f"{pieces:,}", trials, f"{extra.count(0) / trials:.1%}", most)


def conformance():
    """Every block size has constants of its own."""
    import raptorq

    table("Block sizes", "With other repair symbols than the `raptorq` package's")
    sizes, differing = [min(padded, 16_384) for padded, *_ in BLOCK_PARAMETERS], 0
    for pieces in sizes:
        data = random.Random(pieces).randbytes(8 * pieces)
        packets = list(FileSender(io.BytesIO(data), 8, repair=20 / pieces))[pieces + 1 : -1]
        theirs = raptorq.Encoder.with_defaults(data, 8).get_encoded_packets(20)[pieces:]
        differing += [each[-8:] for each in packets] != [each[-8:] for each in theirs]
    row(len(sizes), held(str(differing), not differing))


if len(sys.argv) > 1:
    transfer(sys.argv[1], float(sys.argv[2]), float(sys.argv[3]))
else:
    with tempfile.TemporaryDirectory() as scratch:
        time_and_memory(Path(scratch))
    overhead()
    conformance()
    finish()
