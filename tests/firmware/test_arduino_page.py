"""docs/arduino.md, followed with a simulated Uno and a model of the photodiode and sound card."""

import re
import shutil
import sys
from pathlib import Path

import numpy as np
from scipy.io import wavfile
from scipy.signal import butter, lfilter

from support.command import ROOT, called, run
from support.tag import Chip

PAGE = (ROOT / "docs/arduino.md").read_text()
DEBIAN = Path("/usr/share/arduino/hardware")
UNO_CLOCK, SAMPLE_RATE, SECONDS = 16_000_000, 48_000, 0.7


def quoted(pattern):
    return re.search(pattern, PAGE, re.M | re.S).groups()


def build_the_sketch(here):
    """Build as the IDE does, with the page's setting in a copy of Debian's folder."""
    called(*quoted(r"^\$ secc (firmware .*?)$"))
    (sketch := here / "sender/secc_tag/secc_tag.ino").write_text(*quoted("^```cpp\n(.*?)^```"))
    setting, path = quoted(r"^echo '(.*?)' \| sudo tee (\S+)")
    shutil.copytree(DEBIAN, here / "hardware")
    (here / "hardware" / Path(path).relative_to(DEBIAN)).write_text(setting)
    (here / "built").mkdir()
    folders = "-hardware hardware -hardware /usr/share/arduino-builder -tools /usr/bin"
    board = ("-fqbn", "arduino:avr:uno", "-build-path", here / "built")
    run("arduino-builder", "-compile", *folders.split(), *board, sketch)
    return here / "built/secc_tag.ino.elf"


def as_recorded(light, rng):
    """Inverted, without its DC and its highest tones, and under a lamp's hum and noise."""
    hum = 0.5 * np.abs(np.sin(2 * np.pi * 50 * np.arange(len(light)) / SAMPLE_RATE))
    heard = lfilter(*butter(1, (30, 10_000), "bandpass", fs=SAMPLE_RATE), -(light + hum))
    return (3000 * (heard + rng.normal(0, 0.05, len(heard)))).astype("<i2")


def test_the_message_gets_from_the_sketch_to_the_terminal(simulator, here, rng):
    edges = Chip(simulator, build_the_sketch(here)).send(int(SECONDS * UNO_CLOCK)).edges
    light = np.searchsorted(edges, np.arange(0, SECONDS, 1 / SAMPLE_RATE) * UNO_CLOCK) % 2
    brightness = light[480:].reshape(-1, 480).mean(axis=1)  # over each 10 ms
    assert np.abs(brightness - 0.5).max() < 0.1

    sound, (message,) = as_recorded(light, rng), quoted("prints:\n\n```text\n(.*?)```")
    (command,) = quoted(r"^arecord .*? \| secc (.*?)$")
    live = run(sys.executable, "-m", "gnuradio.secc", *command.split(), input=sound.tobytes())
    assert live.out == message
    wavfile.write("seen.wav", SAMPLE_RATE, sound)
    called("rx seen.wav heard.txt --lines")
    assert (here / "heard.txt").read_text() == message
