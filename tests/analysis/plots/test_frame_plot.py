import numpy as np
import pytest
from gnuradio.secc.analysis import bits_in_samples, find_frame, frame_figure
from gnuradio.secc.analysis.plots._trace import trace
from gnuradio.secc.codes import make_code
from gnuradio.secc.link import Framer

from support.faults import Faults

CODE = make_code("knuth", 64, 16, 48)
RATES = (8e4, 1e4)


@pytest.mark.parametrize("leak", [0, 3j], ids=["envelope", "coherent"])
def test_a_trace_shows_the_levels_the_clock_and_an_open_eye(leak, rng):
    samples = Faults(clock=0.02, leak=leak).send(CODE, [b"first", rng.bytes(100)], rng)
    frame = find_frame(CODE, np.array_split(samples, 5), RATES, 2)
    seen = trace(frame, 500)
    assert np.abs(seen.on_level - seen.off_level) == pytest.approx(0.8, abs=0.15)
    assert seen.lateness[-1] == pytest.approx(len(frame.llrs) * (1 / 1.02 - 1), abs=0.2)
    assert seen.carrier == pytest.approx(0.9 / 8, abs=0.01)
    margins = np.abs(seen.eye - np.mean([seen.on_level, seen.off_level])).min(axis=0)
    assert margins[seen.eye_times == 0] > 0.15
    assert margins[seen.eye_times == 0.5] < 0.05


def test_a_bad_frame_is_drawn_too(rng):
    samples = Faults(ebn0_db=6).send(CODE, [rng.bytes(100)], rng)
    figure = frame_figure(find_frame(CODE, [samples], RATES, 1), RATES, 1)
    assert "CRC failed" in figure.texts[0].get_text()
    assert all(axes.lines for axes in figure.axes)


@pytest.mark.parametrize(("number", "cause"), [(0, "counted from 1"), (3, "holds 2")])
def test_a_frame_that_is_not_there_is_refused(number, cause, rng):
    with pytest.raises(ValueError, match=cause):
        find_frame(CODE, [Faults().send(CODE, [b"a", b"b"], rng)], RATES, number)


@pytest.mark.parametrize("idle", ["off", "fill"])
@pytest.mark.parametrize(
    "faults", [{}, {"inverted": True}, {"carrier": None, "real": True, "dc": 2}]
)
def test_every_bit_from_frame_to_frame_is_read(faults, idle, rng):
    framer = Framer(CODE, idle=idle)
    bits = np.concatenate(framer.frames([b"one", b"two"], gap=1500) + framer.frames([b"three"]))
    samples = Faults(clock=0.01, **faults).carry(np.pad(bits, 100), [], rng)
    stretches = list(bits_in_samples(CODE, lambda: np.array_split(samples, 9), RATES, False))
    assert sum(starts for starts, _ in stretches) == 3
    assert np.concatenate([part for _, part in stretches]).tolist() == bits.tolist()
