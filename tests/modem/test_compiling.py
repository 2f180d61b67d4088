"""Kernels are compiled or loaded before they are needed, wherever the package is installed."""

import os
import subprocess
import sys

from support.command import ROOT

WARM = """
from dataclasses import replace
from gnuradio.secc.codes import make_code
from gnuradio.secc.link import frame_format
from gnuradio.secc.modem import warm_up
from support.faults import LIGHT, Faults
from numba.core.dispatcher import Dispatcher
import sys

def loaded():
    modules = [m for name, m in sys.modules.items() if name.startswith("gnuradio.secc")]
    kernels = {k for m in modules for k in vars(m).values() if isinstance(k, Dispatcher)}
    return sum(len(k.signatures) for k in kernels)

code = make_code("knuth", 64, 16, 48)
frame_format(code, "1/2").frames([b"the sender has kernels of its own"])
warm_up(frame_format(code))
before = loaded()
for faults in (replace(LIGHT, ripple=5, slow=1), Faults(step_db=9, chirp=2), Faults(ebn0_db=3)):
    faults.loss(code, 4, 200, fec="1/2")
print(before, loaded())
"""

NOTICE = """
import logging
logging.basicConfig(level=logging.INFO)
from gnuradio.secc._jit import compiled

def twice(value):
    return 2 * value

twice.__module__ = "gnuradio.secc.example"
print(compiled()(twice)(2), compiled()(twice)(0.5))
"""


def run(program):
    environment = os.environ | {"PYTHONPATH": str(ROOT / "tests")}
    command = [sys.executable, "-c", program]
    return subprocess.run(command, capture_output=True, text=True, check=True, env=environment)


def test_no_signal_needs_a_kernel_that_warming_up_leaves_out():
    before, after = map(int, run(WARM).stdout.split())
    assert before == after > 10


def test_a_kernel_that_cannot_be_cached_still_runs_and_says_once_that_it_compiles():
    result = run(NOTICE)  # a function without a file has nowhere to be cached
    assert result.stdout.split() == ["4", "1.0"]
    assert result.stderr.count("compiling") == 1
    assert "NUMBA_CACHE_DIR" in result.stderr
