"""The firmware's flash, RAM and cycles on a simulated ATmega328P, and the faults that it bears.

    .venv/bin/python benchmarks/firmware.py [RADIOHEAD]

RADIOHEAD is a folder with the source of that library, whose RH_ASK is then measured too.
"""

import shutil
import sys
from itertools import product, takewhile
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

import numpy as np
from gnuradio.secc.codes import make_code

from measuring import finish, held, row, table
from support.bits import pn9
from support.cycles import FILE_PIECE, JITTER, listened
from support.pin import edges_of, joined, noise, stream
from support.tag import (
    CLOCK,
    CODES,
    CYCLES_PER_BIT,
    Chip,
    Host,
    build_simulator,
    flash_and_ram,
    footprint,
)

NAMES = {
    "polarity": "`polarity` 64, [32, 64]",
    "knuth": "`knuth` 64, [16, 48]",
    "tableless": "`knuth-tableless` 64, [32, 32]",
    "enumerative": "`subblock-enumerative` 64, [48, 64]",
    "lookup": "`subblock-enumerative` 4, [3, 3]",
    "store": "`store` 12, 0.75",
    "store-large": "`store` 1,050, 2/3",
    "store-led": "`store` 6, 0.3, no overflow",
    "store-fine": "`store` 20, 0.8765432, no overflow",
    "store-busy": "`store` 24, 0.5123457, no overflow",
}
FLASH_TARGETS = {"knuth": 3072, "store": 4096}
CYCLE_TARGETS = {"knuth": 130, "store": 260}
FAULT_TARGETS = {"clock": 0.05, "stretch": 0.35, "jitter": 0.06}
RAM_TARGET = 64
PACKET = 60  # bytes, which is RH_ASK's most
TOO_LARGE = 1000  # bytes; the example hunts for a head all through such a frame
FRAMES = 200  # for each point of a limit
FAULTS = {"clock": 0.03, "stretch": 0.25, "jitter": 0.04}

RH_ASK_FILES = ("RadioHead.h", "RH_ASK.*", "RHGenericDriver.*", "RHCRC.*")
RH_ASK_INTERRUPT = "__vector_11"
RH_ASK_SKETCH = """
#ifdef RATE
#include <RH_ASK.h>
RH_ASK driver(RATE, 2, 9);
#endif
uint8_t packet[60];

void setup() {
  Serial.begin(500000);
  pinMode(4, INPUT_PULLUP);
  delay(1);
#ifdef RATE
  driver.init();
#endif
}

void loop() {
  uint8_t size = sizeof packet;
  bool sender = !digitalRead(4);
#ifdef RATE
  if (sender) {
    for (uint8_t &byte : packet) byte = 5 * size-- + 1;
    driver.send(packet, sizeof packet);
    driver.waitPacketSent();
  }
  if (sender || !driver.recv(packet, &size)) return;
#endif
  Serial.write(packet[size - 1] + sender);
}
"""


def costs(scratch, simulator, rng):
    rows = {"rx": [], "tx": []}
    for name, title in NAMES.items():
        code, folder = make_code(**CODES[name]), scratch / name
        chip = Chip.example(code, folder, simulator)
        payloads = [rng.bytes(FILE_PIECE) for _ in range(10)]
        bits = stream(code, payloads)
        heard = chip.listen(edges_of(bits, jitter=JITTER, rng=rng) * CYCLES_PER_BIT)
        cycles = heard.calls.sum() / len(bits)
        filler, awake_in_filler, _ = listened(chip, stream(code, [], 10_000), rng)
        _, awake_in_hunt, _ = listened(chip, stream(code, [rng.bytes(TOO_LARGE)]), rng)
        flash, ram = footprint(code, "rx", folder)
        rows["rx"].append(
            (
                title,
                held(f"{flash:,}", flash <= FLASH_TARGETS.get(code.name, flash)),
                held(f"{ram} + {heard.stack}", ram <= RAM_TARGET),
                held(round(cycles), cycles <= CYCLE_TARGETS.get(code.name, cycles)),
                held(round(filler), filler <= cycles),
                f"{heard.calls.max():,}",
                held(round(heard.awake / len(bits)), heard.serial == b"".join(payloads)),
                round(awake_in_filler),
                round(awake_in_hunt),
                round(heard.awake / (8 * FILE_PIECE * len(payloads))),
            )
        )
        sent = chip.send(5000 * CYCLES_PER_BIT)
        flash, ram = footprint(code, "tx", folder)
        spent = round(sent.calls.mean()), f"{sent.calls.max():,}"
        rows["tx"].append((title, f"{flash:,}", f"{ram} + {sent.stack}", *spent))

    sizes = "Flash", "RAM + stack"
    awake = "Awake, a bit", "In filler", "Hunting", "A payload bit"
    table("Receiver", *sizes, "Cycles a bit", "In filler", "Longest call", *awake)
    for cells in rows["rx"]:
        row(*cells)
    table("Transmitter", *sizes, "Cycles a bit", "Longest call")
    for cells in rows["tx"]:
        row(*cells)
    _, awake_in_carrier, _ = listened(chip, np.ones(100_000, np.uint8), rng)
    print(f"\nUnder a steady carrier the chip is awake {awake_in_carrier:.1f} cycles a bit.")


def loss(host, frames, rng, clock, stretch, jitter):
    """Each frame follows noise, and comes from a sender whose faults have other signs."""
    parts, signs = [], list(product((1, -1), repeat=2))
    for number, bits in enumerate(frames):
        one, other = signs[number % len(signs)]
        parts += [noise(rng, 100, 0.7), edges_of(bits, one * clock, other * stretch, jitter, rng)]
    return 1 - len(host.receive(joined(*parts))) / len(frames)


def limit(host, frames, rng, fault):
    """Return the most of one fault, beside the others, that costs at most 1% of the frames."""
    levels = FAULTS[fault] + np.arange(25) / 100
    borne = takewhile(lambda x: loss(host, frames, rng, **FAULTS | {fault: x}) <= 0.01, levels)
    most = max(borne, default=0)
    return held(f"{most:.0%}", round(most, 2) >= FAULT_TARGETS[fault])


def limits(scratch, rng):
    table("Code", "Clock", "Stretch", "Jitter")
    for name in ("knuth", "enumerative", "store", "store-led"):
        host = Host(make_code(**CODES[name]), scratch / name, ["-O1"])
        frames = [stream(host.code, [rng.bytes(PACKET)]) for _ in range(FRAMES)]
        row(NAMES[name], *(limit(host, frames, rng, fault) for fault in FAULTS))


def long_runs(scratch, rng):
    """`polarity` sends data that whitens to zeros as one run of ones."""
    host, jitters = Host(make_code(**CODES["polarity"]), scratch / "runs", ["-O1"]), (0, 0.02, 0.04)
    table("Run, bits", *(f"Lost at {jitter:.0%} jitter" for jitter in jitters))
    for run in (256, 512, 1024, 2048):
        frames = [stream(host.code, [np.packbits(pn9(run)).tobytes()])] * FRAMES
        losses = (loss(host, frames, rng, **FAULTS | {"jitter": jitter}) for jitter in jitters)
        row(f"{run:,}", *(f"{share:.1%}" for share in losses))


def radiohead_sketch(scratch, simulator, rate):
    (folder := Path(mkdtemp(dir=scratch)) / "ask").mkdir()
    (folder / "ask.ino").write_text(f"#define RATE {rate}" * bool(rate) + RH_ASK_SKETCH)
    return Chip.sketch(folder / "ask.ino", simulator, "-libraries", scratch / "libraries")


def radiohead(scratch, simulator, library):
    """Flash and RAM are what RH_ASK adds to a sketch. Only its interrupt's cycles are counted."""
    (installed := scratch / "libraries" / "RadioHead").mkdir(parents=True)
    for path in (path for pattern in RH_ASK_FILES for path in library.glob(pattern)):
        shutil.copy(path, installed)
    bare = flash_and_ram(radiohead_sketch(scratch, simulator, None).program)
    rate, frames = 2000, 4
    chip = radiohead_sketch(scratch, simulator, rate)
    frame_bits = 6 * 8 + 12 * (PACKET + 7)  # its opening, and 7 bytes of length, header and check
    cycles = (frames * frame_bits + 50) * CLOCK // rate
    sent = chip.send(cycles, RH_ASK_INTERRUPT)
    heard = chip.listen(np.append(sent.edges, cycles), RH_ASK_INTERRUPT)
    flash, ram = np.subtract(flash_and_ram(chip.program), bare)
    table("RH_ASK", "Flash, both ways", "RAM", "Cycles a bit", "Longest interrupt", "A payload bit")
    for title, trace in ("Receiving", heard), ("Sending", sent):
        each_bit = 8 * trace.calls.mean()
        spent = round(each_bit), trace.calls.max(), round(each_bit * frame_bits / (8 * PACKET))
        row(title, f"{flash:,}", ram, *(f"{cycles:,}" for cycles in spent))
    print(f"\nRH_ASK received {len(heard.serial)} of {frames} packets at {rate} bit/s.")


def main():
    rng = np.random.default_rng(1)
    with TemporaryDirectory() as name:
        scratch = Path(name)
        simulator = build_simulator(scratch)
        costs(scratch, simulator, rng)
        if len(sys.argv) > 1:
            radiohead(scratch, simulator, Path(sys.argv[1]))
        limits(scratch, rng)
        long_runs(scratch, rng)
    finish()


if __name__ == "__main__":
    main()
