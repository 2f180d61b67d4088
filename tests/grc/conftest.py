import inspect

import pytest
from gnuradio import gr
from gnuradio.grc.core.platform import Platform

from support.command import ROOT
from support.companion import FLOWGRAPHS, compile_all


@pytest.fixture(scope="session")
def platform(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GRC_BLOCKS_PATH", str(ROOT / "gr-secc/grc"))
        patch.setattr(
            "gnuradio.grc.core.Constants.CACHE_FILE",
            str(tmp_path_factory.mktemp("grc") / "cache"),
            raising=False,
        )
        version = (gr.major_version(), gr.api_version(), gr.minor_version())
        settings = {"version": gr.version(), "version_parts": version, "prefs": gr.prefs()}
        if "install_prefix" in inspect.signature(Platform.Config).parameters:  # conda-forge's
            settings["install_prefix"] = gr.prefix()
        platform = Platform(**settings)
        platform.build_library()
    return platform


@pytest.fixture(scope="session")
def scripts(tmp_path_factory):
    made = compile_all(FLOWGRAPHS.values(), tmp_path_factory.mktemp("scripts"))
    return dict(zip(FLOWGRAPHS, made, strict=True))
