"""The sample rate and frequency that rtl_433, Gqrx and URH put in a file's name."""

import re
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

_GQRX = re.compile(r"gqrx_\d{8}_\d{6}_(?P<frequency>\d+)_(?P<rate>\d+)_fc")
# Words are matched too, so that the digits inside one ("g001", "take2k") are passed over.
_WORD_OR_QUANTITY = re.compile(r"[a-z][a-z0-9]*|(?P<number>\d+(?:\.\d+)?)(?P<unit>[a-z]*)")
_RATE_UNITS = {"k": 10**3, "sps": 1, "ksps": 10**3, "msps": 10**6, "gsps": 10**9}
_FREQUENCY_UNITS = {"m": 10**6, "hz": 1, "khz": 10**3, "mhz": 10**6, "ghz": 10**9}

# URH writes HackRF-20200101_120000-433_92MHz-2_5MSps-1_75MHz, of which the last is a bandwidth.
_URH_DECIMAL_POINT = re.compile(r"(?<![a-z0-9.])([1-9]\d{0,2})[_,](?=\d{1,3}[kmg](?:sps|hz))")
_URH_BANDWIDTH = re.compile(r"(hz-[\d.]+[kmg]?sps)-[\d.]+[kmg]?hz")


class NameHints(NamedTuple):
    sample_rate: float | None
    frequency: float | None


def hints_in_name(path: Path) -> NameHints:
    name = path.name.lower()
    if gqrx := _GQRX.search(name):
        return NameHints(float(gqrx["rate"]) or None, float(gqrx["frequency"]))
    # To other programs an underscore parts two words, as in take_1_250ksps.
    if "Sps" in path.name or path.suffix.lower().startswith(".complex"):
        name = _URH_BANDWIDTH.sub(r"\1", _URH_DECIMAL_POINT.sub(r"\1.", name))
    return NameHints(
        _last_quantity(name, _RATE_UNITS) or None, _last_quantity(name, _FREQUENCY_UNITS)
    )


def _last_quantity(name: str, units: dict[str, int]) -> float | None:
    found = [
        float(Decimal(match["number"]) * units[match["unit"]])
        for match in _WORD_OR_QUANTITY.finditer(name)
        if match["unit"] in units
    ]
    return found[-1] if found else None
