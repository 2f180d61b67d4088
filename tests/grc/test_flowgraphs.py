import json
import os
import sys
from pathlib import Path

import pytest
import yaml
from scipy.io import wavfile

from support.command import ROOT, called_json, refusal, run, secc
from support.companion import FLOWGRAPHS, compile_all, environment
from support.energy import band_needed, power


@pytest.mark.parametrize("name", FLOWGRAPHS)
def test_it_compiles_with_all_its_blocks_and_has_a_note(name, scripts):
    script = scripts[name].read_text()
    blocks = yaml.safe_load(FLOWGRAPHS[name].read_text())["blocks"]
    assert any(block["id"] == "note" and block["parameters"]["comment"] for block in blocks)
    assert "secc.make_code(" in script
    for block in blocks:
        if block["id"].startswith(("secc_", "soapy_", "uhd_", "iio_", "audio_")):
            assert f"self.{block['name']} = {block['id'].split('_')[0]}." in script
    if any(block["name"] == "radio" for block in blocks):
        assert all(f'"--{flag}"' in script for flag in ("frequency", "gain", "device"))
        # A Pluto takes any whole rate, and its blocks have no call that tells it.
        assert ("set_sample_rate(self.radio.get_samp" in script) != ("pluto" in name)
    assert "set_bandwidth(0, 0)" not in script or "hackrf" in name


@pytest.mark.parametrize("name", ["loopback_file", "loopback_blocks"])
def test_the_file_loopbacks_work_as_they_are(name, scripts, here):
    run(sys.executable, scripts[name])
    assert (here / "received.bin").read_bytes() == Path(os.__file__).read_bytes()


def test_a_file_crosses_the_led_flowgraphs_with_files_for_sound_cards(here, rng):
    (here / "in").write_bytes(data := rng.bytes(300))
    for name in ("tx_led", "rx_led"):
        graph = yaml.safe_load(FLOWGRAPHS[name].read_text())
        states = {block["name"]: block["states"] for block in graph["blocks"]}
        states["sound_card"]["state"], states["recording"]["state"] = "disabled", "enabled"
        (here / f"{name}.grc").write_text(yaml.safe_dump(graph))
    sender, receiver = compile_all([here / "tx_led.grc", here / "rx_led.grc"], here)
    run(sys.executable, sender, "--input-file", "in")
    run(sys.executable, receiver)
    assert (here / "received.bin").read_bytes() == data
    light = power(wavfile.read("light.wav")[1] / 32767, 0.9)
    assert band_needed(light, 10, 0.3) < 4.1  # 16-bit rounding adds a little


def test_a_file_crosses_the_stand_in_radios_whole(scripts, bench, here, rng):
    (here / "in").write_bytes(data := rng.bytes(6000))
    run(sys.executable, scripts["tx_hackrf"], "--input-file", "in", env=bench.environment)
    assert called_json("rx air.cs8 direct")["packets_ok"] == 8  # the first and last too
    for name in ("rx_rtlsdr", "rx_hackrf"):
        run(sys.executable, scripts[name], "--output-file", name, env=bench.environment)
        assert (here / name).read_bytes() == data


def test_a_transmitter_sends_nothing_as_it_is_shipped(scripts, bench, here):
    assert (
        "no file to send"
        in run(sys.executable, scripts["tx_hackrf"], env=bench.environment, status=1).err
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


def test_secc_grc_compiles_and_after_its_install_so_does_plain_grcc(here):
    bare = {key: value for key, value in environment(here).items() if key != "GRC_BLOCKS_PATH"}
    bare["XDG_STATE_HOME"] = str(here)
    secc("grc loopback_file --compile", env=bare)
    made = (script := here / "loopback_file.py").read_text()
    script.unlink()
    secc("grc --install", env=bare)
    run("grcc", "loopback_file.grc", env=bare)
    assert "secc.transmitter(" in made
    assert script.read_text() == made
