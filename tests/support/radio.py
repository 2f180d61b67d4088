"""The stand-in radio, and an environment in which no real driver can load."""

import os
import subprocess
from collections import defaultdict
from pathlib import Path


def build_stand_in(folder):
    source = Path(__file__).with_name("stand_in_radio.cpp")
    command = ["g++", "-std=c++17", "-O2", "-shared", "-fPIC", "-pthread", source, "-lSoapySDR"]
    subprocess.run([*command, "-o", folder / "libstandIn.so"], check=True, timeout=120)
    return folder


class Bench:
    """Stand-in radios joined by a file."""

    def __init__(self, module_folder, folder):
        self.air, self._log = folder / "air.cs8", folder / "radio.log"
        (empty := folder / "no-drivers").mkdir()
        self.environment = os.environ | {
            "SOAPY_SDR_PLUGIN_PATH": str(module_folder),
            "SOAPY_SDR_ROOT": str(empty),
            "STAND_IN_AIR": str(self.air),
            "STAND_IN_LOG": str(self._log),
        }

    @property
    def events(self):
        """The values that the radios have noted, by name."""
        events = defaultdict(list)
        for line in self._log.read_text().splitlines() if self._log.exists() else ():
            name, value = line.split()
            events[name].append(float(value))
        return events
