"""How much of each fault the receiver bears, beside rtl_433 on the same samples."""

import shutil
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import rtl433
from gnuradio.secc.codes import make_code
from gnuradio.secc.recordings import open_recording

from measuring import finish, held, row, table
from support.channel import receive
from support.faults import Faults

CODE = make_code("knuth", 64, 16, 48)
PACKETS = 100
RADIO = Faults(ebn0_db=25, samples_per_bit=24, carrier=0.9)
LIGHT = replace(RADIO, carrier=None, real=True)


def radio(field, *factors):
    """Return what gives the channels for a value: one for each factor on it."""
    return lambda value: [replace(RADIO, **{field: f * value}) for f in factors or (1,)]


def light(field, factor=1):
    return lambda value: [replace(LIGHT, **{field: factor * value})]


def shallow(percent):
    return [replace(RADIO, leak=percent / (100 - percent))]


def leak_at_any_phase(level_db):
    leaks = 10 ** (level_db / 20) * np.array([1, 1j, -1])
    return [replace(RADIO, leak=leak, carrier=0.002) for leak in leaks]


# Each fault's values from mild to harsh, the one that must be borne, and its channels.
ROWS = {
    "Clock off, ±%": ((0.1, 0.5, 1, 2, 3, 4, 5, 6), 3, radio("clock", 0.01, -0.01)),
    "Clock wandering every 2,000 bits, ±%": ((0.5, 1, 2, 3, 4, 5), 1, radio("wander", 0.01)),
    "Pulses too long or short, % of a bit": ((10, 20, 30, 40), 20, radio("stretch", 0.01, -0.01)),
    "OFF level, % of ON": ((10, 30, 50, 70, 90, 97), 90, shallow),
    "Leak at 0, 90 and 180 degrees, dB": ((-20, -6, 0, 10, 20, 30), 10, leak_at_any_phase),
    "Inverted": (("yes",), "yes", lambda _: [replace(RADIO, inverted=True)]),
    "Gain step, ±dB": ((2, 4, 6, 9, 12, 20), 6, radio("step_db", 1, -1)),
    "Gain 20 dB too high, settling in bits": ((1000, 300, 100, 30, 10, 3), 30, radio("attack")),
    "Fading every 1,000 bits, dB": ((3, 6, 10, 20, 30), 20, radio("fade_db")),
    "Chirp at each pulse, bit rates": ((0.5, 1, 2, 3, 4, 6), 2, radio("chirp")),
    "Drift over a frame, bit rates": ((0.5, 1, 2, 4, 6, 8), 2, radio("drift")),
    "Five spikes a frame, dB": ((10, 20, 30, 40, 60), 40, radio("spike_db")),
    "Neighbour 5 bit rates away, dB": ((-20, -10, 0, 10, 20, 25, 30), 20, radio("neighbour_db")),
    "Light: high-pass corner, % of the bit rate": ((0.1, 0.5, 2, 5, 10), 2, light("corner", 0.01)),
    "Light: lamp ripple every 48 bits, swings": ((0.2, 0.5, 2, 6, 12, 24), 6, light("ripple")),
    "Light: detector's time constant, bits": ((0.25, 0.5, 1, 1.5, 2, 3, 4), 1.5, light("slow")),
}


def ours(path, faults):
    with open_recording(path) as recording:
        samples = np.concatenate(list(recording.chunks()))
    signal = samples.real if faults.real else samples
    return {packet.payload for packet in receive(CODE, signal, faults.samples_per_bit)}


def theirs(path, faults):
    return rtl433.payloads(CODE, path, faults.samples_per_bit)


def limits(name):
    """Return for each receiver how many values in a row it bears with at most 1% loss."""
    values, _, channels = ROWS[name]
    rng, borne = np.random.default_rng(0), {ours: 0, theirs: 0}
    sent = [rng.bytes(64) for _ in range(PACKETS)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "air.cu8"
        for number, value in enumerate(values):
            left = [receiver for receiver, count in borne.items() if count == number]
            for faults in channels(value):
                if left:
                    rtl433.write_cu8(faults.send(CODE, sent, rng), path)
                left = [r for r in left if len(r(path, faults) & set(sent)) >= 0.99 * PACKETS]
            borne |= dict.fromkeys(left, number + 1)
    return borne[ours], borne[theirs]


def limit(values, count):
    if not count:
        return "no" if len(values) == 1 else f"not {values[0]}"
    return f"{values[count - 1]}{' or beyond' * (1 < count == len(values))}"


if __name__ == "__main__":
    if not shutil.which("rtl_433"):
        sys.exit("This needs rtl_433: install Debian's rtl-433.")
    table("Harshest value with at most 1% loss", "Ours", "rtl_433", "Target")
    with ProcessPoolExecutor() as pool:
        for (name, (values, target, _)), counts in zip(
            ROWS.items(), pool.map(limits, ROWS), strict=True
        ):
            mine, rival = (limit(values, count) for count in counts)
            row(name, held(mine, counts[0] > values.index(target)), rival, target)
    finish()
