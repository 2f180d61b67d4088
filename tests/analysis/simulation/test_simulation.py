import numpy as np
import pytest
from gnuradio.secc.analysis import Share, simulate
from gnuradio.secc.analysis.simulation import _theory
from gnuradio.secc.codes import make_code

CODE = make_code("knuth", 64, 16, 48)


def test_the_result_depends_on_the_seed_and_not_on_the_jobs():
    one, two, other = (
        simulate(CODE, [9.5, 10], packets=250, seed=seed, jobs=jobs)
        for seed, jobs in ((1, 1), (1, 2), (2, 1))
    )
    assert one == two != other
    assert 1 > one[0].loss.value > one[1].loss.value > 0


def test_outages_need_a_store_smaller_than_the_constraint_asks_for():
    enough, small = (
        simulate(CODE, [20], packets=50, store=store, jobs=1)[0] for store in (None, 1)
    )
    assert (enough.outage, small.outage) == ((0, 50), (50, 50))


def test_confidence_intervals_are_exact():
    assert Share(0, 100).interval == pytest.approx((0, 1 - 0.025**0.01))
    assert Share(5, 100).interval == pytest.approx((0.0164, 0.1128), abs=1e-4)


@pytest.mark.parametrize(
    ("errors", "ebn0_db"),
    [(_theory.coherent_bit_errors, 12.3), (_theory.envelope_bit_errors, 12.8)],
)
def test_ideal_receivers_lose_1_percent_of_68_byte_packets_where_theory_says(errors, ebn0_db):
    below, above = _theory.packet_loss(CODE, 544, errors(ebn0_db + np.array([-0.06, 0.06])))
    assert below > 0.01 > above
