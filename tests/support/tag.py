"""The firmware, built for the host with sanitizers and for a simulated ATmega328P."""

import struct
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
from gnuradio.secc.firmware import write_firmware

from .command import run
from .pin import calls

HERE = Path(__file__).parent
STRICT = "-std=c99 -pedantic -Wall -Wextra -Wshadow -Wundef -Wstrict-prototypes -Werror".split()  # noqa: SIM905
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
AVR_GCC = ["avr-gcc", "-mmcu=atmega328p", "-Os"]
CLOCK, BIT_RATE = 8_000_000, 10_000
CYCLES_PER_BIT = CLOCK // BIT_RATE

_ARDUINO_BUILDER = [
    *("arduino-builder", "-compile", "-fqbn", "arduino:avr:pro:cpu=8MHzatmega328"),
    *("-hardware", "/usr/share/arduino/hardware", "-hardware", "/usr/share/arduino-builder"),
    *("-tools", "/usr/bin"),
    # Debian 12's Arduino core uses this name, and its compiler defines it only for C.
    *("-prefs", "compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__"),
]
_START_UP = 40_000  # cycles before the first edge
_NOWHERE = 1  # no instruction is at an odd address
_WIND_DOWN = 100_000  # and after the last, for a timeout and the serial port


def _window(name, window, min_ones, max_ones):
    return {"name": name, "window": window, "min_ones": min_ones, "max_ones": max_ones}


def _store(store, drain, overflow=True):
    return {"name": "store", "store": store, "drain": drain, "overflow": overflow}


# Between them they take every branch of the preprocessor, and every kind of head.
CODES = {
    "polarity": _window("polarity", 64, 32, 64),
    "knuth": _window("knuth", 64, 16, 48),
    "knuth-odd": _window("knuth", 257, 129, 129),
    "tableless": _window("knuth-tableless", 64, 32, 32),
    "enumerative": _window("subblock-enumerative", 64, 48, 64),
    "enumerative-dim": _window("subblock-enumerative", 16, 5, 5),
    "enumerative-sparse": _window("subblock-enumerative", 64, 63, 64),
    "lookup": _window("subblock-enumerative", 4, 3, 3),
    "store": _store(12, 0.75),
    "store-large": _store(1050, 2 / 3),
    "store-led": _store(6, 0.3, overflow=False),
    "store-fine": _store(20, 0.8765432, overflow=False),  # the most flash and RAM
    "store-busy": _store(24, 0.5123457, overflow=False),  # the most cycles
}


class Host:
    """The receiver and the transmitter of one code. A sanitizer's finding fails the test."""

    def __init__(self, code, folder, flags=SANITIZERS, write=write_firmware):
        write(folder, code)
        self.code, self._program = code, folder / "tag_host"
        sources = [HERE / "tag_host.c", folder / "secc_rx.c", folder / "secc_tx.c"]
        run("gcc", *STRICT, *flags, "-I", folder, *sources, "-o", self._program)

    def answers(self, rows, ticks_per_bit, size=1024):
        """Return for rows of level and ticks which of them gave a payload, and the payload."""
        data = np.asarray(rows, np.uint16).tobytes()
        lines = run(self._program, "rx", size, ticks_per_bit, input=data).out.splitlines()
        return [(int(call), bytes.fromhex(text)) for call, text in map(str.split, lines)]

    def receive(self, edges, ticks_per_bit=100, size=1024, **options):
        rows = calls(edges, ticks_per_bit, **options)
        return [payload for _, payload in self.answers(rows, ticks_per_bit, size)]

    def transmit(self, orders):
        """Return the bits for pairs of the filler bits to ask for, and a payload to send then."""
        data = b"".join(struct.pack("HH", wait, len(p)) + p for wait, p in orders)
        return np.frombuffer(run(self._program, "tx", input=data).stdout, np.uint8) - ord("0")


class Trace(NamedTuple):
    """What the chip did. `calls` and `stack` are those of one function."""

    serial: bytes
    edges: np.ndarray
    calls: np.ndarray
    stack: int
    awake: int
    queue_overflows: int


def build_simulator(folder):
    libraries = ["-I/usr/include/simavr", "-lsimavr"]
    run("gcc", "-O2", HERE / "tag_chip.c", *libraries, "-o", folder / "tag_chip")
    return folder / "tag_chip"


class Chip:
    """A program on the simulated chip. Times are in cycles."""

    def __init__(self, simulator, program):
        self._simulator, self.program = simulator, program
        symbols = map(str.split, run("avr-nm", "--defined-only", program).out.splitlines())
        self._addresses = {words[-1]: int(words[0], 16) for words in symbols}

    @classmethod
    def example(cls, code, folder, simulator, bit_rate=BIT_RATE):
        """The firmware's main.c, built by its Makefile."""
        write_firmware(folder, code, bit_rate)
        assert not run("make", "-C", folder).err
        return cls(simulator, folder / "tag.elf")

    @classmethod
    def sketch(cls, source, simulator, *flags):
        """An Arduino sketch, built for a Pro Mini at 8 MHz."""
        (built := source.parent.parent / "built").mkdir()
        run(*_ARDUINO_BUILDER, *flags, "-build-path", built, source)
        return cls(simulator, built / f"{source.name}.elf")

    def listen(self, edges, function="secc_rx_run", wind_down=_WIND_DOWN):
        """The last of the `edges` is the signal's end."""
        *changes, end = np.rint(edges).astype(np.int64) + _START_UP
        return self._run(end + wind_down, 1, function, np.unique(changes))

    def send(self, cycles, function="secc_tx_bit"):
        return self._run(cycles, 0, function, [])

    def _run(self, cycles, role, function, changes):
        command = (
            self._simulator,
            self.program,
            cycles,
            role,
            self._addresses.get(function, _NOWHERE),
            self._addresses.get("queue_overflows", _NOWHERE),
        )
        events = defaultdict(list)
        for line in run(*command, input=" ".join(map(str, changes)).encode()).out.splitlines():
            name, value = line.split(maxsplit=1)
            events[name].append(value)
        names = "serial", "edge", "call", "stack", "awake", "value"
        serial, edges, spent, *totals = (list(map(int, events[name])) for name in names)
        return Trace(bytes(serial), np.array(edges), np.array(spent), *(n for (n,) in totals))


def footprint(code, side, folder):
    """Return the flash and the RAM that "rx" or "tx" takes, with all that it needs from libgcc."""
    write_firmware(folder, code)
    (folder / "state.c").write_text(f'#include "secc_{side}.h"\nsecc_{side} state;\n')
    sources = [folder / f"secc_{side}.c", folder / "state.c"]
    run(*AVR_GCC, *STRICT, "-nostartfiles", *sources, "-o", folder / "alone.elf")
    return flash_and_ram(folder / "alone.elf")


def flash_and_ram(program):
    text, data, bss = map(int, run("avr-size", program).out.splitlines()[1].split()[:3])
    return text + data, data + bss
