"""The flowgraphs that have a window, worked through their widgets by support/window.py."""

import os
import sys
from pathlib import Path

import pytest

from support.command import ROOT, called, run
from support.companion import environment


def visit(name, script, *arguments, **settings):
    env = environment(Path.cwd()) | settings
    visitor = ROOT / "tests/support/window.py"
    result = run(sys.executable, "-P", visitor, name, script, *arguments, env=env)
    assert "visited" in result.out
    assert "Traceback" not in result.err
    return result.err


@pytest.mark.parametrize("name", ["start_here", "rx_window", "tutorial", "loopback_live", "chat"])
def test_as_shipped_it_shows_what_arrives_and_follows_its_controls(name, scripts, here):
    visit(name, scripts[name])


def test_one_parameter_puts_the_receiver_on_a_radio_that_follows_the_sliders(scripts, bench, here):
    (here / "in").write_text("from my own sender\n" * 100)
    called("tx in air.cs8 --lines")
    radio = {key: value for key, value in bench.environment.items() if os.getenv(key) != value}
    said = visit("rx_window_on_a_radio", scripts["rx_window"], "--device", "driver=rtlsdr", **radio)
    assert {*bench.events["frequency"]} == {433.67e6, 433.77e6}
    assert bench.events["gain_TUNER"] == [16, 30]
    assert "keeps its gain" in said
