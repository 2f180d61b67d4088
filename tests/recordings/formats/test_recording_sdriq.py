from pathlib import Path

import numpy as np
import pytest
from gnuradio.secc.recordings import RecordingError, open_recording

from support.workbench import write_sdriq

pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.usefixtures("here")]

SAMPLES = [0.5 - 0.25j, -1, 0.125j]


@pytest.mark.parametrize("bits", [16, 24])
def test_both_sizes_have_the_same_scale(bits):
    write_sdriq("a_10k.sdriq", SAMPLES, 48_000, bits)
    with open_recording("a_10k.sdriq") as reader:
        assert (reader.sample_rate, reader.frequency, reader.length) == (48_000, 5.8e9, 3)
        assert np.concatenate(list(reader.chunks())).tolist() == SAMPLES


@pytest.mark.parametrize(
    ("sample_rate", "bits", "damage", "cause"),
    [
        (48_000, 16, lambda stored: stored[:20], "cut off in its header"),
        (48_000, 16, lambda stored: stored[:32], "no samples"),
        (48_000, 16, lambda stored: b"\1" + stored[1:], "checksum"),
        (48_000, 12, bytes, "12 bits"),
        (0, 16, bytes, "sample rate of 0"),
    ],
)
def test_refusals(sample_rate, bits, damage, cause):
    path = Path("a.sdriq")
    write_sdriq(path, SAMPLES, sample_rate, bits)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(RecordingError, match=cause):
        open_recording(path)
