"""A minute at 2 MS/s with idle fill, through the stock Soapy blocks and stand-in radios."""

import os
import tempfile
import time
from pathlib import Path

import numpy as np
from gnuradio import blocks, secc

from measuring import finish, held, row, table
from support.flowgraphs import connected, pdu, post, running
from support.radio import Bench, build_stand_in

SECONDS = 60
CODE = secc.make_code("replacement", 64, 16, 48)


def radio(kind, driver):
    from gnuradio import soapy  # only once the real drivers are hidden

    block = getattr(soapy, kind)(f"driver={driver}", "fc32", 1, "", "", [""], [""])
    block.set_sample_rate(0, 2e6)
    return block


def main(folder):
    bench = Bench(build_stand_in(folder), folder)
    os.environ |= bench.environment
    transmitter, receiver = secc.transmitter(CODE, pdu=True, idle="fill"), secc.receiver(CODE)
    rng, waits, head_start = np.random.default_rng(0), [], 0.3
    with running(connected(transmitter, radio("sink", "hackrf"))):
        time.sleep(head_start)  # the receiving stand-in must not overtake the file of air
        with running(connected(radio("source", "rtlsdr"), receiver, blocks.null_sink(1))):
            began, cpu = time.monotonic(), time.process_time()
            while time.monotonic() < began + SECONDS:
                time.sleep(rng.exponential(0.1))
                posted = time.monotonic()
                post(transmitter, pdu(rng.bytes(64)))
                while receiver.counts.good <= len(waits) and time.monotonic() < posted + 5:
                    time.sleep(0.002)
                waits.append(time.monotonic() - posted - head_start)
            load, events = (time.process_time() - cpu) / SECONDS, bench.events
    faults = (len(waits) - receiver.counts.good, len(events["underflow"]), len(events["overflow"]))
    table(
        "Packets",
        "Lost",
        "Underflows",
        "Overflows",
        "Longest wait, s",
        "Share of a core, both ends",
    )
    row(
        len(waits),
        *(held(str(count), not count) for count in faults),
        f"{max(waits):.2f}",
        f"{load:.0%}",
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
    finish()
