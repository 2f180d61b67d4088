"""How much of each fault the receiver bears, beside rtl_433; then three faults at once."""

import shutil
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import rtl433
from gnuradio.secc.codes import make_code
from gnuradio.secc.recordings import open_recording

from measuring import finish, held, row, table
from support.channel import receive
from support.faults import Faults

CODE = make_code("knuth", 64, 16, 48)
PACKETS, DRAWS = 100, 100
RADIO = Faults(ebn0_db=25, samples_per_bit=24, carrier=0.9)
LIGHT = replace(RADIO, carrier=None, real=True)


class Fault(NamedTuple):
    values: tuple  # from mild to harsh
    target: object  # the one that must be borne
    changes: Callable  # for a value, the ways in which it changes a channel
    only_in: Faults | None = None
    half: Callable = lambda value: value / 2


def scaled(field, *factors):
    return lambda value: [{field: factor * value} for factor in factors or (1,)]


def percent(field, *signs):
    return scaled(field, *(sign / 100 for sign in signs or (1,)))


def lost_start(bits):
    return [{"lost_bits": int(bits), "lost_as": kind} for kind in ("on", "off", "random")]


def shallow(off_percent):
    return [{"leak": off_percent / (100 - off_percent)}]


def leak_at_any_phase(level_db):
    return [{"leak": 10 ** (level_db / 20) * phase, "carrier": 0.002} for phase in (1, 1j, -1)]


def lamps(swings):
    shapes = ("square", 0.5), ("square", 0.15), ("ramp", 0.9)
    return [
        {"lamp": swings, "lamp_frequency": hertz / 4800, "lamp_shape": shape, "lamp_duty": duty}
        for hertz, (shape, duty) in product((100, 733, 2400), shapes)
    ]


def lopsided(bits):
    return [{"slow": 0.1, "slow_fall": bits, "corner": 20 / 4800}]


FAULTS = {
    "Clock off, ±%": Fault((1, 3, 5, 8, 10, 12, 15), 8, percent("clock", 1, -1)),
    "Clock wandering every 2,000 bits, ±%": Fault((0.5, 1, 2, 3, 4, 5), 1, percent("wander")),
    "Delay in each run, % of a bit": Fault((2, 5, 8, 12, 16), 8, percent("run_delay")),
    "Pulses too long or short, % of a bit": Fault((10, 20, 30, 40), 20, percent("stretch", 1, -1)),
    "First bits stuck on, off or random": Fault((8, 16, 24, 32, 40, 48), 32, lost_start),
    "OFF level, % of ON": Fault((10, 30, 50, 70, 90, 97), 90, shallow, RADIO),
    "Leak at 0, 90 and 180 degrees, dB": Fault(
        (-20, -6, 0, 10, 20, 30), 10, leak_at_any_phase, RADIO
    ),
    "Inverted": Fault(("yes",), "yes", lambda _: [{"inverted": True}], half=str),
    "Gain step, ±dB": Fault((2, 4, 6, 9, 12, 20), 6, scaled("step_db", 1, -1)),
    "Gain 20 dB too high, settling in bits": Fault(
        (1000, 300, 100, 30, 10, 3), 30, scaled("attack"), half=lambda bits: 2 * bits
    ),
    "Fading every 1,000 bits, dB": Fault((3, 6, 10, 20, 30), 20, scaled("fade_db")),
    "Chirp at each pulse, bit rates": Fault((0.5, 1, 2, 3, 4, 6), 2, scaled("chirp"), RADIO),
    "Drift over a frame, bit rates": Fault((0.5, 1, 2, 4, 6, 8), 2, scaled("drift"), RADIO),
    "Five spikes a frame, dB": Fault((10, 20, 30, 40, 60), 40, scaled("spike_db")),
    "Neighbour 5 bit rates away, dB": Fault(
        (-20, -10, 0, 10, 20, 25, 30), 20, scaled("neighbour_db"), RADIO
    ),
    "Light: high-pass corner, % of the bit rate": Fault(
        (0.1, 0.5, 2, 5, 10), 2, percent("corner"), LIGHT
    ),
    "Light: lamp ripple every 48 bits, swings": Fault(
        (0.2, 0.5, 2, 6, 12, 24), 6, scaled("ripple"), LIGHT
    ),
    "Light: dimmed lamp, every 2 to 48 bits, swings": Fault((0.2, 2, 4, 8), 4, lamps, LIGHT),
    "Light: detector's time constant, bits": Fault(
        (0.25, 0.5, 1, 1.5, 2, 3, 4), 1.5, scaled("slow"), LIGHT
    ),
    "Light: the same in falling only, AC-coupled": Fault(
        (0.3, 0.7, 1, 1.5, 2), 0.7, lopsided, LIGHT
    ),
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
    fault, rng, borne = FAULTS[name], np.random.default_rng(0), {ours: 0, theirs: 0}
    sent = [rng.bytes(64) for _ in range(PACKETS)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "air.cu8"
        for number, value in enumerate(fault.values):
            left = [receiver for receiver, count in borne.items() if count == number]
            for change in fault.changes(value):
                faults = replace(fault.only_in or RADIO, **change)
                if left:
                    rtl433.write_cu8(faults.send(CODE, sent, rng), path)
                left = [r for r in left if len(r(path, faults) & set(sent)) >= 0.99 * PACKETS]
            borne |= dict.fromkeys(left, number + 1)
    return borne[ours], borne[theirs]


def limit(values, count):
    if not count:
        return "no" if len(values) == 1 else f"not {values[0]}"
    return f"{values[count - 1]}{' or beyond' * (1 < count == len(values))}"


def three_faults(values, seed):
    """Return a channel with three faults that can meet, each at half of its value."""
    rng = np.random.default_rng(seed)
    while True:
        names = [str(name) for name in rng.choice(list(values), 3, replace=False)]
        media = {FAULTS[name].only_in for name in names} - {None}
        ways = [FAULTS[name].changes(FAULTS[name].half(values[name])) for name in names]
        changes = [each[rng.integers(len(each))] for each in ways]
        merged = {field: value for change in changes for field, value in change.items()}
        if len(media) < 2 and len(merged) == sum(map(len, changes)):
            return replace(media.pop() if media else RADIO, **merged)


def is_borne(faults):
    return faults.loss(CODE, PACKETS) < 0.011


if __name__ == "__main__":
    if not shutil.which("rtl_433"):
        sys.exit("This needs rtl_433: install Debian's rtl-433.")
    table("Harshest value with at most 1% loss", "Ours", "rtl_433", "Target")
    harshest = {}
    with ProcessPoolExecutor() as pool:
        for (name, fault), counts in zip(FAULTS.items(), pool.map(limits, FAULTS), strict=True):
            mine, rival = (limit(fault.values, count) for count in counts)
            row(name, held(mine, counts[0] > fault.values.index(fault.target)), rival, fault.target)
            harshest[name] = fault.values[max(counts[0] - 1, 0)]
        table("Three faults at once", "Draws with at most 1% loss", "Target")
        targets = {name: fault.target for name, fault in FAULTS.items()}
        for title, values in (("its target", targets), ("our limit", harshest)):
            channels = [three_faults(values, seed) for seed in range(DRAWS)]
            share = np.mean(list(pool.map(is_borne, channels)))
            row(f"Each at half of {title}", held(f"{share:.0%}", share >= 0.95), "95%")
    finish()
