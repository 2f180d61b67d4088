"""What a restart costs the blocks, and what finished flowgraphs leave in memory."""

import gc
import os
import time
from pathlib import Path

from gnuradio import analog, blocks, gr, secc

from measuring import finish, held, row, table
from support.flowgraphs import connected

CODE = secc.make_code("knuth", 64, 16, 48)
SAMPLES = 40_000_000


def listening(samples):
    """Return a flowgraph that hears so many samples of noise, and the block that counts them."""
    noise = analog.fastnoise_source_c(analog.GR_GAUSSIAN, 0.1, 1, 1 << 16).samples()
    head = blocks.head(gr.sizeof_gr_complex, samples)
    source = blocks.vector_source_c(noise, True)
    return connected(source, head, secc.receiver(CODE), blocks.null_sink(1)), head


def sending(samples):
    cut = blocks.stream_to_tagged_stream(1, 1, 1024, "packet_len")
    head = blocks.head(gr.sizeof_gr_complex, samples)
    chain = blocks.null_source(1), cut, secc.transmitter(CODE), head, blocks.null_sink(8)
    return connected(*chain), head


def speed(top, head):
    head.reset()
    began = time.process_time()
    secc.run(top)
    return SAMPLES / (time.process_time() - began) / 1e6


def resident_megabytes():
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def memory_after(flowgraphs):
    for _ in range(flowgraphs):
        secc.run(listening(1_000_000)[0])
    return resident_megabytes()


def main():
    table("MS per CPU second", "First run", "After a restart", "Ratio")
    for name, make in (("Receiver, on noise", listening), ("Transmitter", sending)):
        graphs = (make(SAMPLES) for _ in range(3))
        first, again = map(max, zip(*((speed(*g), speed(*g)) for g in graphs), strict=True))
        row(name, f"{first:.0f}", f"{again:.0f}", held(f"{again / first:.2f}", again > 0.7 * first))
    table("Finished flowgraphs with a receiver", "Memory that they add, MB")
    before = memory_after(60)  # by when the allocator has its pool for each thread
    growth = memory_after(60) - before
    row("61st to 120th", held(f"{growth:.0f}", growth < 30))


if __name__ == "__main__":
    main()
    finish()
