from functools import cache

import pytest
from gnuradio.secc.codes import make_code

from support.tag import CODES, Chip, Host, build_simulator


@pytest.fixture(scope="session")
def host_for(tmp_path_factory):
    """Gives the firmware of one of `CODES`, built for the host."""
    return cache(lambda name: Host(make_code(**CODES[name]), tmp_path_factory.mktemp(name)))


@pytest.fixture(params=CODES)
def host(request, host_for):
    return host_for(request.param)


@pytest.fixture(scope="session")
def simulator(tmp_path_factory):
    return build_simulator(tmp_path_factory.mktemp("simulator"))


@pytest.fixture(scope="session")
def chip_for(tmp_path_factory, simulator):
    """Gives the example program for one of `CODES`, on the simulated chip."""
    return cache(
        lambda name: Chip.example(
            make_code(**CODES[name]), tmp_path_factory.mktemp(name), simulator
        )
    )
