"""Draw one frame from a faulty sender, as `secc plot --frame` does. The argument is the picture."""

import sys
from pathlib import Path

import numpy as np
from gnuradio.secc.analysis import find_frame, frame_figure
from gnuradio.secc.codes import make_code

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from support.faults import Faults

code, rates, rng = make_code("knuth", 64, 16, 48), (8e4, 1e4), np.random.default_rng(0)
faults = Faults(ebn0_db=20, clock=0.02, wander=0.006, drift=0.5, fade_db=2)
samples = faults.send(code, [rng.bytes(128)] * 3, rng)
frame_figure(find_frame(code, [samples], rates, 3), rates, 3).savefig(sys.argv[1], dpi=90)
