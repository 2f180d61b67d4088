"""The radio source on recordings. tests/grc/test_windows.py puts it on the stand-in radio."""

import numpy as np
import pytest
from gnuradio import blocks, secc

from support.command import called
from support.flowgraphs import run_chain


def test_a_recording_loops_and_is_tuned_as_a_radio_is(here, caplog):
    tones = 0.1 * np.exp(2j * np.pi * np.outer(np.arange(1000), [0.1, -0.4]))
    tones.sum(axis=1).astype(np.complex64).tofile("air.cf32")
    source = secc.radio_source(recording="air.cf32", sample_rate=1e6, frequency=100e6, gain=10)
    source.set_frequency(100.25e6)
    source.set_gain(30)
    source.set_frequency(np.nan)
    source.set_gain(1e9)
    assert len(caplog.records) == 2
    assert source.frequency == 100.25e6
    played = run_chain(source, blocks.head(8, 2500), blocks.vector_sink_c()).data()
    # One tone is 20 dB louder and 250 kHz lower, and the other has left the band.
    assert np.allclose(
        np.abs(np.fft.fft(played[-2000:])) / 2000, np.arange(2000) == 1700, atol=0.01
    )


def test_a_recordings_own_rate_and_frequency_are_used(here):
    (here / "in").write_text("text")
    called("tx in air.sigmf-meta --sample-rate 1M --frequency 868.3M")
    source = secc.radio_source(recording="air.sigmf-meta")
    assert (source.sample_rate, source.frequency) == (1e6, 868.3e6)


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
