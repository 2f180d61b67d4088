import os
import signal
import tempfile

import numpy as np
import pytest
from gnuradio.secc.codes import make_code
from gnuradio.secc.link import Deframer, Framer, frame_format
from gnuradio.secc.modem import warm_up
from hypothesis import HealthCheck, settings

from support.radio import Bench, build_stand_in
from support.tag_file import FileHost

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


def pytest_configure(config):
    """Compile once, before the workers start and outside any test's timeout."""
    if not hasattr(config, "workerinput"):
        for code in (make_code("knuth", 64, 16, 48), make_code("store", store=2, drain=0.5)):
            warm_up(frame_format(code))
            Deframer(code).feed(Framer(code, fec="1/2").frames([b"warm"])[0])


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


@pytest.fixture(scope="session")
def file_host(tmp_path_factory):
    return FileHost(tmp_path_factory.mktemp("file_host"))


def pytest_collection_modifyitems(items):
    """The installs take minutes, so no worker should begin one when the other is nearly done."""
    items.sort(key=lambda item: item.path.parent.name != "install")
