import json
import os
import sys
from pathlib import Path

import pytest
import yaml

from support.command import ROOT, refusal, run, secc
from support.companion import compiled, environment

FLOWGRAPHS = {path.stem: path for path in sorted((ROOT / "flowgraphs").glob("*.grc"))}
LIVE = """
import runpy, sys, time
from PyQt5 import Qt
application = Qt.QApplication([])
window = runpy.run_path(sys.argv[1])["loopback_live"]()
window.start()
if hasattr(window, "flowgraph_started"):  # the probes wait for this from GNU Radio 3.10.12
    window.flowgraph_started.set()
def run_until(condition):
    while not condition():
        application.processEvents()
        time.sleep(0.01)
run_until(lambda: window.receiver.counts.good > 20 and window.frame_counts)
window.set_ebn0(7)
run_until(lambda: window.receiver.counts.bad > 5)
print(window.frame_counts, window.monitor.summary(), window.harvester.summary(), sep="\\n")
window.stop()
window.wait()
"""


def run_flowgraph(name, folder, *arguments, **options):
    return run(sys.executable, compiled(FLOWGRAPHS[name], folder), *arguments, **options)


@pytest.mark.parametrize("name", FLOWGRAPHS)
def test_it_compiles_with_all_its_blocks_and_has_a_note(name, here):
    script = compiled(FLOWGRAPHS[name], here).read_text()
    blocks = yaml.safe_load(FLOWGRAPHS[name].read_text())["blocks"]
    assert any(block["id"] == "note" and block["parameters"]["comment"] for block in blocks)
    assert "secc.make_code(" in script
    for block in blocks:
        if block["id"].startswith(("secc_", "soapy_", "uhd_")):
            assert f"self.{block['name']} = {block['id'].split('_')[0]}." in script
    if name[:3] in ("tx_", "rx_"):
        assert all(f'"--{flag}"' in script for flag in ("frequency", "gain", "device"))


@pytest.mark.parametrize("name", ["loopback_file", "loopback_blocks"])
def test_the_file_loopbacks_work_as_they_are(name, here):
    run_flowgraph(name, here)
    assert (here / "received.bin").read_bytes() == Path(os.__file__).read_bytes()


def test_the_live_loopback_counts_packets_and_follows_its_slider(here):
    script = compiled(FLOWGRAPHS["loopback_live"], here)
    frames, windows, store = run(
        sys.executable, "-c", LIVE, script, env=environment(here)
    ).out.splitlines()[-3:]
    assert "good" in frames
    assert windows.endswith(" 0 violations")
    assert store.startswith("0 outages")


@pytest.mark.parametrize(
    ("sender", "receiver"), [("hackrf", "rtlsdr"), ("hackrf", "hackrf"), ("pluto", "pluto")]
)
def test_a_file_crosses_the_stand_in_radios_whole(sender, receiver, bench, here, rng):
    (here / "in").write_bytes(data := rng.bytes(6000))
    run_flowgraph(f"tx_{sender}", here, "--input-file", "in", env=bench.environment)
    assert secc("rx air.cs8 direct").out.startswith(
        "Frames: 8 good, 0 bad"
    )  # the first and last too
    run_flowgraph(f"rx_{receiver}", here, "--output-file", "out", env=bench.environment)
    assert (here / "out").read_bytes() == data


def test_a_transmitter_sends_nothing_as_it_is_shipped(bench, here):
    assert (
        "no file to send" in run_flowgraph("tx_hackrf", here, env=bench.environment, status=1).err
    )
    assert not bench.events["started"]


def test_secc_grc_starts_companion_with_our_blocks_and_interpreter(here):
    companion = here / "gnuradio-companion"
    companion.write_text(
        "import json, os, sys\n"
        "print(json.dumps([sys.executable, sys.argv[1], os.environ['GRC_BLOCKS_PATH']]))"
    )
    companion.chmod(0o755)
    setting = os.environ | {"PATH": str(here), "DISPLAY": ":99", "GRC_BLOCKS_PATH": "mine"}
    assert json.loads(secc("grc loopback_live", env=setting).out) == [
        sys.executable,
        str(here / "loopback_live.grc"),
        f"{ROOT / 'gr-secc/grc'}:mine",
    ]
    (here / "loopback_live.grc").write_text("edited")
    secc("grc loopback_live", env=setting)
    assert (here / "loopback_live.grc").read_text() == "edited"
    assert "tx_hackrf" in refusal("grc absent", env=setting)
