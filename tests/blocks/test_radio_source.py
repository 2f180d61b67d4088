"""The radio source on recordings. tests/grc/test_windows.py puts it on the stand-in radio."""

import numpy as np
import pytest
from gnuradio import blocks, secc

from support.command import called
from support.flowgraphs import run_chain

RAMP = np.linspace(0.1, 0.5, 1000, dtype=np.complex64)


def played(source):
    return np.array(run_chain(source, blocks.head(8, 2500), blocks.vector_sink_c()).data())


def test_a_recording_loops_and_is_tuned_as_a_radio_is(here, caplog):
    RAMP.tofile("ramp.cf32")
    source = secc.radio_source(recording="ramp.cf32", sample_rate=1e6, frequency=100e6, gain=10)
    source.set_frequency(100.25e6)
    source.set_gain(30)
    source.set_frequency(np.nan)
    source.set_gain(1e9)
    assert len(caplog.records) == 2
    assert source.frequency == 100.25e6
    expected = 10 * np.resize(RAMP, 2500) * (-1j) ** np.arange(2500)
    assert np.allclose(played(source), expected, atol=0.01)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"recording": "absent.cu8"}, "absent.cu8"),
        ({"recording": "air.bits"}, "no file of I and Q"),
        ({"recording": "air.cu8", "sample_rate": 0}, "must be positive"),
        ({"recording": "air.cu8", "device": "driver=rtlsdr"}, "not both"),
        ({"device": "rtlsdr"}, "must name a driver"),
    ],
)
def test_what_it_cannot_play_is_refused_with_the_cause(arguments, reason, here):
    (here / "air.cu8").write_bytes(bytes(100))
    called("tx air.cu8 air.bits")
    with pytest.raises((ValueError, OSError), match=reason):
        secc.radio_source(**arguments)
