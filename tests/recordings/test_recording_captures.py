"""Recordings from other people's radios and programs, which are kept outside the project."""

from pathlib import Path

import numpy as np
import pytest
from gnuradio.secc.recordings import RecordingError, open_recording

CAPTURES = Path(__file__).resolve().parents[2].parent / "shared" / "captures"

pytestmark = [
    pytest.mark.skipif(not CAPTURES.is_dir(), reason="../shared/captures is absent"),
    pytest.mark.filterwarnings("error::gnuradio.secc.recordings.RecordingWarning"),
]


@pytest.mark.parametrize(
    ("name", "sample_rate", "frequency", "length"),
    [
        ("proove.cu8", None, None, 1_310_720),
        ("kisko_868.3M_250k.cu8", 250e3, 868.3e6, 393_216),
        ("urh_ask.complex", None, None, 13_710),
        ("kiwisdr_dcf77_iq.wav", 12_001, None, 696 * 512),
        ("hantek_dso5000.csv", 5e6, None, 4064),
    ],
)
def test_every_sample_is_read(name, sample_rate, frequency, length):
    with open_recording(CAPTURES / name) as reader:
        assert (reader.sample_rate, reader.frequency) == (sample_rate, frequency)
        assert reader.length == sum(len(chunk) for chunk in reader.chunks()) == length


@pytest.mark.parametrize(
    ("name", "channel", "seconds", "edges"),
    [
        ("scanastudio.csv", 2, 0.0524, 960),
        ("saleae_5_channels.csv", 0, 7.66, 213),
        ("saleae_5_channels.csv", 2, 7.66, 50),
        ("module_output.sr", "D0", 11.38, 14_819),
        ("flipper_raw.sub", None, 1.913, 134),
    ],
)
def test_every_edge_is_kept(name, channel, seconds, edges):
    with open_recording(CAPTURES / name, channel=channel) as reader:
        levels = np.concatenate([chunk > 0 for chunk in reader.chunks()])
        assert len(levels) / reader.sample_rate == pytest.approx(seconds, rel=1e-3)
    assert np.count_nonzero(np.diff(levels)) == edges


def test_rtl_sdr_noise_is_centred_and_to_scale():
    with open_recording(CAPTURES / "proove.cu8") as reader:
        noise_in_steps = next(reader.chunks(400_000)).view(np.float32) * 128
    assert abs(noise_in_steps.mean()) < 1
    assert noise_in_steps.std() == pytest.approx(3.6, abs=0.1)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("30720KSPS_dl_signal.sigmf-meta", "data file .* is missing"),
        ("ntia.sigmf-meta", "unknown datatype 'rf16"),
    ],
)
def test_unusable_sigmf_gives_its_cause(name, cause):
    with pytest.raises(RecordingError, match=cause):
        open_recording(CAPTURES / name)
