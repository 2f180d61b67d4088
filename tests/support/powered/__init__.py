"""A tag that lives on the signal: samples, diodes, a comparator, a capacitor and the firmware."""

import struct
from collections import defaultdict
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..command import called, called_json, run

HERE = Path(__file__).parent
SAMPLE_RATE = 100_000
PIECE_SIZE = 117
AMPLITUDE = 0.9  # of an ON bit in the recording
TIMED = ("secc_file_init", "secc_file_accept", "secc_file_poll")

_FRAM_BYTES = 32_768
_SPICE_STEPS = 8  # for each sample


@dataclass(frozen=True)
class Circuit:
    """The guide's tag, in volts, ohms, farads, watts and joules. The drawing names the parts."""

    source: float = 2.49  # the amplitude behind the match, with no load: it brings 120 uW at 2.1 V
    source_ohms: float = 5e3
    r1: float = 200e3
    c1: float = 220e-12
    r2: float = 4.7e6
    r3: float = 10e6
    c2: float = 3.3e-9
    r4: float = 100e3
    r5: float = 10e6
    offset: float = 5e-3  # the comparator's
    capacitance: float = 4.7e-6
    low: float = 1.8  # the supervisor resets the chip
    start_volts: float = 2.2  # and lets it go
    high: float = 2.4  # a shunt takes the rest
    load: float = 10e-6
    clock: float = 8.16e6  # an RC oscillator, 2% fast
    cycle_energy: float = 137e-12
    byte_energy: float = 2e-9  # for each byte to or from the FRAM

    def settings(self, **more):
        values = asdict(self) | {"sample_rate": SAMPLE_RATE} | more
        return [f"{name}={value}" for name, value in values.items()]

    def volts(self, envelope):
        return (self.source * envelope).astype(np.float32)


def designed(*more):
    """Return what `secc design` gives for the guide's tag."""
    tag = "--capacitance 4.7uF --voltage 1.8:2.4 --harvest 120uW --load 10uW --cycle-energy 137pJ"
    return called_json(f"design {tag} --packet-size {PIECE_SIZE}", *more)


def transmitted(data, design, folder, repeat=1, lead=True):
    """Return the envelope of what `secc tx` sends for a design, in which an ON bit is 1."""
    (folder / "file").write_bytes(data)
    flags = f"{design['flags']} --repeat {repeat} --sample-rate {SAMPLE_RATE}"
    if lead:
        flags += f" --idle carrier --lead-time {design['lead_seconds']}"
    called(f"tx {flags}", folder / "file", folder / "air.cf32")
    return np.abs(np.memmap(folder / "air.cf32", np.complex64, "r")) / np.float32(AMPLITUDE)


def with_cuts(envelope, starts, seconds=1.0):
    cut = envelope.copy()
    for start in starts:
        cut[round(start * SAMPLE_RATE) : round((start + seconds) * SAMPLE_RATE)] = 0
    return cut


def edge_error(found, expected):
    """Return the most samples by which two responses' edges differ."""
    if len(found.edges) != len(expected.edges):
        return np.inf
    return np.abs(found.edges - expected.edges).max()


def _build(name, folder, *libraries):
    run("gcc", "-O2", HERE / f"{name}.c", *libraries, "-lm", "-o", folder / name)
    return folder / name


class Response(NamedTuple):
    """What the front end does at each sample."""

    watts: np.ndarray  # into the store
    envelope: np.ndarray
    threshold: np.ndarray
    level: np.ndarray

    @property
    def edges(self):
        """In samples."""
        return np.flatnonzero(np.diff(self.level > 0.5))


class FrontEnd:
    """The front end with its store held at one voltage, by our model and by ngspice."""

    def __init__(self, circuit, folder):
        self._circuit, self._folder = circuit, folder
        self._program = _build("front_end_alone", folder)

    def model(self, envelope, store):
        volts = self._circuit.volts(envelope).tobytes()
        printed = run(self._program, *self._circuit.settings(store=store), input=volts).out
        amps, *rest = np.loadtxt(printed.splitlines()).T
        return Response(amps * store, *rest)

    def ngspice(self, envelope, store):
        step, volts = 1 / SAMPLE_RATE, self._circuit.volts(envelope)
        points = [f"+ {(n + 0.5) * step:.9f} {value}" for n, value in enumerate(volts)]
        netlist = [
            "The front end",
            *(f".param {setting}" for setting in self._circuit.settings(store=store)),
            (HERE / "front_end.cir").read_text(),
            # The charge is summed in the simulator, since its pulses are too short to sample.
            *("Fmeter 0 charge Vstore 1", "Cmeter charge 0 1u"),
            *("Vamplitude amplitude 0 PWL(", *points, "+ )"),
            f".tran {step / _SPICE_STEPS} {len(volts) * step} 0 30n uic",
            *(".control", "save charge envelope threshold level", "run", "linearize"),
            *("wrdata out charge envelope threshold level", "quit", ".endc", ".end"),
        ]
        (self._folder / "netlist").write_text("\n".join(netlist))
        run("ngspice", "-b", "netlist", cwd=self._folder, timeout=900)
        charge, *rest, level = np.loadtxt(self._folder / "out")[::_SPICE_STEPS, 1::2].T
        watts = np.diff(charge) * 1e-6 / step * store
        return Response(watts, *(each[1:] for each in rest), level[1:] / store)


class Life(NamedTuple):
    """What became of the tag. Times are in seconds."""

    volts: np.ndarray  # rows of time, lowest and highest
    starts: np.ndarray
    brown_outs: np.ndarray
    writes: np.ndarray  # rows of time, address and byte
    longest: dict[str, int]  # call of each timed function, in cycles
    awake: int  # cycles
    whole_at: float | None

    def stored(self, size):
        memory = bytearray(_FRAM_BYTES)
        for _, address, byte in self.writes:
            memory[int(address)] = int(byte)
        return bytes(memory[:size])

    def progress(self, data):
        """Return rows of time, the file's bytes that are stored, and those hashed and saved."""
        memory, right, hashed, rows = bytearray(_FRAM_BYTES), set(), 0, [(0.0, 0, 0)]
        for time, address, byte in ((t, int(a), int(b)) for t, a, b in self.writes):
            memory[address] = byte
            if address < len(data):
                (right.add if byte == data[address] else right.discard)(address)
            elif address == _FRAM_BYTES - 1:
                record = _FRAM_BYTES - 353 + 176 * (byte & 1)
                position, stage = struct.unpack_from("<8xI32xB", memory, record)
                hashed = min(position, len(data)) if stage in (4, 6) else 0
            rows.append((time, len(right), hashed))
        return np.array(rows)


class PoweredTag:
    """The firmware's example that receives a file, built by its Makefile."""

    def __init__(self, design, folder):
        called(f"firmware {design['flags']}", folder)
        assert not run("make", "-C", folder, "FILES=1").err
        self.program = folder / "tag.elf"
        self._simulator = _build("powered_tag", folder, "-I/usr/include/simavr", "-lsimavr")
        symbols = map(str.split, run("avr-nm", "--defined-only", self.program).out.splitlines())
        self._timed = {name: int(address, 16) for address, _, name in symbols if name in TIMED}

    def live(self, envelope, circuit):
        settings = circuit.settings(program=self.program, **self._timed)
        volts = circuit.volts(envelope).tobytes()
        events = defaultdict(list)
        for line in run(self._simulator, *settings, input=volts, timeout=900).out.splitlines():
            name, *values = line.split()
            events[name].append(values)
        calls, writes = (np.array(events[name], float) for name in ("call", "write"))
        return Life(
            volts=np.array(events["volts"], float),
            starts=np.array(events["start"], float).ravel(),
            brown_outs=np.array(events["brown-out"], float).ravel(),
            writes=writes,
            longest={
                name: int(
                    max((cycles for called_at, cycles in calls if called_at == at), default=0)
                )
                for name, at in self._timed.items()
            },
            awake=int(events["awake"][0][0]),
            whole_at=float(events["whole"][0][0]) if events["whole"] else None,
        )
