"""Flowgraphs that are stopped, locked, dropped, interrupted, or run side by side."""

import gc
import sys
import time
import weakref

import pytest
from gnuradio import blocks, gr, secc

from support.command import run
from support.flowgraphs import (
    TIMEOUT,
    connected,
    packet_source,
    packets_in,
    run_chain,
    running,
    wait_for,
)

CODE = secc.make_code("knuth", 64, 16, 48)
RATES = {"sample_rate": 4e5, "bit_rate": 1e5}
INTERRUPTED_AGAIN_AND_AGAIN = """
import os, signal, threading, time
from gnuradio import blocks, gr, secc
class slow_to_stop(secc.modulator):
    def stop(self):
        for _ in range(20):
            os.kill(os.getpid(), signal.SIGINT)
            time.sleep(0.005)
        print("stopped")
        return True
signal.signal(signal.SIGINT, signal.default_int_handler)
top = gr.top_block()
top.connect(blocks.null_source(1), slow_to_stop(), blocks.null_sink(8))
threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    secc.run(top)
except KeyboardInterrupt:
    print("interrupted", signal.getsignal(signal.SIGINT) is signal.default_int_handler)
"""
KERNELS_LOADED_WHILE_RUNNING = """
import os
from gnuradio import blocks, channels, gr, secc
from numba.core import event
code = secc.make_code("store", store=12, drain=0.75)
transmitter, receiver = secc.transmitter(code, 4e5, fec="1/2"), secc.receiver(code, 4e5)
top = gr.top_block()
top.connect(secc.file_source(os.__file__), transmitter, head := blocks.head(8, 400_000))
top.connect(head, channels.channel_model(0.4), receiver, blocks.null_sink(1))
with event.install_recorder("numba:compiler_lock") as loads:
    secc.run(top, 60)
print(len(loads.buffer), receiver.counts.good > 0)
"""


def nested(*chain):
    sizes = chain[0].input_signature(), chain[-1].output_signature()
    inner = gr.hier_block2("inner", *sizes)
    inner.connect(inner, *chain, inner)
    return inner


def lock_and_unlock(top):
    top.lock()
    top.unlock()


def stop_and_start(top):
    top.stop()
    top.wait()
    top.start()


every_pause = pytest.mark.parametrize("pause", [lock_and_unlock, stop_and_start])


@every_pause
@pytest.mark.parametrize("apart", [False, True], ids=["together", "apart"])
def test_a_transfer_goes_on_after_a_pause(pause, apart, here, rng):
    (here / "in").write_bytes(data := rng.bytes(6000))
    sending = [secc.transmitter(CODE, **RATES)]
    if apart:
        sending = [secc.encoder(CODE), secc.framer(CODE), secc.modulator(**RATES)]
    receiver, sink = secc.receiver(CODE, **RATES), secc.file_sink("out", quiet=True)
    top = connected(secc.file_source("in", 200), *sending, blocks.throttle(8, 8e5), receiver, sink)
    with running(top):
        for frames in (3, 9):
            wait_for(lambda frames=frames: receiver.counts.good >= frames)
            pause(top)
        top.wait()
    assert sink.report.verified
    assert {path.name: path.read_bytes() for path in here.iterdir()} == {"in": data, "out": data}


@every_pause
def test_a_pause_joins_no_two_halves_into_one_packet(pause):
    packets = [bytes([number]) * 1000 for number in range(200)]
    coding = secc.encoder(CODE), secc.decoder(CODE)
    throttle, sink = blocks.throttle(1, 4e5), blocks.vector_sink_b()
    throttle.set_max_noutput_items(777)
    top = connected(packet_source(packets), throttle, *coding, sink)
    with running(top):
        wait_for(lambda: coding[1].counts.good > 3)
        pause(top)
        top.wait()
    data = bytes(sink.data())
    assert {data[start : start + 1000] for start in range(0, len(data), 1000)} <= {*packets}


class MeasuresInput:
    """Notes the most items that the scheduler offers at once, after giving them time to gather."""

    most = 0

    def general_work(self, input_items, output_items):
        self.most = max(self.most, len(input_items[0]))
        time.sleep(0.02)
        return super().general_work(input_items, output_items)


def test_the_buffers_are_as_large_after_a_restart():
    class receiver(MeasuresInput, secc.receiver): ...

    class harvester(MeasuresInput, secc.energy_harvester): ...

    readers = receiver(CODE), harvester(9, 0, signal="complex")
    top = connected(blocks.null_source(8), readers[0], blocks.null_sink(1))
    top.connect(blocks.null_source(1), secc.modulator(), readers[1], blocks.null_sink(4))
    for _ in range(2):
        readers[0].most = readers[1].most = 0
        with running(top):
            wait_for(lambda: min(reader.most for reader in readers) >= 1 << 17)


def test_a_sink_that_stopped_when_verified_takes_another_file(here):
    air = blocks.vector_source_c([0])
    sink = secc.file_sink("out", stop_when_verified=True, quiet=True)
    top = connected(air, secc.receiver(CODE), sink)
    for text in ("first", "second"):
        (here / "in").write_text(text)
        sent = run_chain(secc.file_source("in"), secc.transmitter(CODE), blocks.vector_sink_c())
        air.set_data(sent.data())
        secc.run(top, TIMEOUT)
        assert (here / "out").read_text() == text


@pytest.mark.parametrize("wrap", [lambda block: block, nested], ids=["plain", "nested"])
def test_blocks_live_as_long_as_their_flowgraph_and_no_longer(wrap):
    link = secc.transmitter(CODE), secc.receiver(CODE)
    source, sink = packet_source([b"alive"]), blocks.vector_sink_b()
    top, references = connected(source, *map(wrap, link), sink), list(map(weakref.ref, link))
    del link
    for _ in range(2):
        gc.collect()
        source.rewind()
        sink.reset()
        secc.run(top, TIMEOUT)
        assert packets_in(sink) == [b"alive"]
    del top
    gc.collect()
    assert [reference() for reference in references] == [None, None]


def test_a_block_that_outlives_its_flowgraph_is_kept_by_the_next():
    modulator = secc.modulator(4, 1)
    run_chain(blocks.vector_source_b([1]), modulator, blocks.null_sink(8))
    gc.collect()
    top = connected(blocks.vector_source_b([1]), modulator, sink := blocks.vector_sink_c())
    del modulator
    gc.collect()
    secc.run(top, TIMEOUT)
    assert len(sink.data()) == 4


def test_run_ignores_a_fault_in_another_flowgraph():
    failing = secc.modulator()
    late = blocks.vector_source_b([*bytes(1000), 200]), blocks.throttle(1, 1e4)
    slow = blocks.vector_source_b([0] * 4000), blocks.throttle(1, 1e4), secc.modulator(4, 1)
    with running(connected(*late, failing, blocks.null_sink(8))):
        assert len(run_chain(*slow, blocks.vector_sink_c()).data()) == 16_000
    assert "not 200" in str(failing.error)


@pytest.mark.parametrize("alias", [None, "my modulator"])
def test_run_raises_a_fault_from_within_hierarchical_blocks(alias):
    modulator = secc.modulator()
    if alias:
        modulator.set_block_alias(alias)
    top = connected(blocks.vector_source_b([200]), nested(nested(modulator)), blocks.null_sink(8))
    top.connect(blocks.null_source(1), blocks.throttle(1, 1e6), blocks.null_sink(1))
    with pytest.raises(ValueError, match="not 200"):
        secc.run(top, TIMEOUT)


def test_further_interrupts_wait_until_the_flowgraph_has_stopped():
    printed = run(sys.executable, "-c", INTERRUPTED_AGAIN_AND_AGAIN).out
    assert printed.splitlines() == ["stopped", "interrupted True"]


def test_every_kernel_is_loaded_before_the_flowgraph_starts():
    assert run(sys.executable, "-c", KERNELS_LOADED_WHILE_RUNNING).out.split() == ["0", "True"]
