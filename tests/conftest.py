import os
import signal
import tempfile

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

from support.radio import Bench, build_stand_in

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# No test may reach a real radio, even one that forgets to ask for the stand-in.
_EMPTY = tempfile.TemporaryDirectory(prefix="secc-no-drivers-")
os.environ |= {"SOAPY_SDR_ROOT": _EMPTY.name, "SOAPY_SDR_PLUGIN_PATH": _EMPTY.name}

# A shell's background job ignores Ctrl-C, and our children would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def rng():
    return np.random.default_rng(2020)


@pytest.fixture
def here(tmp_path, monkeypatch):
    """An empty working folder."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(scope="session")
def stand_in_module(tmp_path_factory):
    return build_stand_in(tmp_path_factory.mktemp("soapy"))


@pytest.fixture
def bench(stand_in_module, here):
    return Bench(stand_in_module, here)
