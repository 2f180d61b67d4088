import pytest
from gnuradio import blocks, secc
from gnuradio.secc.codes import Constraint

from support.bits import weights
from support.flowgraphs import packet_source, run_chain, tags_in, trickle


def watch(block, *packets):
    return run_chain(packet_source(packets), trickle(), block, blocks.vector_sink_f())


@pytest.mark.parametrize("kind", ["subblock", "sliding"])
def test_the_monitor_gives_every_weight_and_counts_violations(kind, rng):
    bits, monitor = (
        rng.integers(0, 2, 2000, "uint8"),
        secc.constraint_monitor(Constraint(kind, 20, 7, 13)),
    )
    stream = watch(monitor, bits.tobytes()).data()
    (expected,) = weights(bits, 20, kind == "sliding")
    assert len(stream) == len(bits)
    assert stream[19 :: 1 if kind == "sliding" else 20] == expected.tolist()
    assert monitor.violations == ((expected < 7) | (expected > 13)).sum() > 0
    assert (monitor.fewest, monitor.most) == (expected.min(), expected.max())


def test_each_run_of_violations_is_tagged_once():
    bits = bytes([1, 0] * 10 + [0] * 30 + [1, 0] * 10 + [1] * 30)
    sink = watch(secc.constraint_monitor(Constraint("sliding", 4, 1, 3)), bits)
    assert tags_in(sink, "violation") == [(22, 0), (73, 4)]


def test_subblocks_count_from_each_length_tag():
    monitor = secc.constraint_monitor(Constraint("subblock", 4, 2, 2))
    watch(monitor, bytes([1, 1, 0, 0, 0]), bytes([0, 0, 1, 1]))
    assert monitor.summary() == "2 to 2 ones, 0 violations"


def test_for_the_store_code_the_monitor_gives_the_level():
    monitor = secc.constraint_monitor(secc.make_code("store", store=3, drain=0.5))
    sink = watch(monitor, bytes([0] * 8 + [1]))
    assert sink.data() == [2.5, 2, 1.5, 1, 0.5, 0, 0, 0, 0.5]
    assert (monitor.violations, tags_in(sink, "violation")) == (2, [(6, 0)])


def test_the_harvester_gives_its_level_and_counts():
    harvester = secc.energy_harvester(2, 0.5)
    sink = watch(harvester, bytes([1] + [0] * 20 + [1]))
    assert sink.data() == [2, 1.5, 1, 0.5, *[0] * 17, 0.5]
    assert (harvester.outages, harvester.overflows) == (16, 1)
    assert tags_in(sink, "outage") == [(5, True)]
