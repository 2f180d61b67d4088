"""The cycles that the example is awake, with our receiver and with plain ones of other codes."""

from binascii import crc_hqx

import numpy as np
from gnuradio.secc.codes import make_code
from gnuradio.secc.firmware import write_firmware

from .command import run
from .pin import edges_of, stream
from .tag import BIT_RATE, CLOCK, HERE, Chip

FILE_PIECE = 117  # bytes
JITTER = 0.03

# The macro that selects each in plain_receiver.c, its symbols, and the mark between frames.
RIVALS = {
    "Manchester": ("MANCHESTER", ["01", "10"], "1110"),
    "PIE": ("PIE", ["10", "1110"], "111110"),
    "4-PPM": ("PPM", ["0111", "1011", "1101", "1110"], "111111111101"),
}
_WIND_DOWN_BITS = 300
_BOTH_EDGES = "    if (arm_capture())\n        edge |= 1;\n"


def listened(chip, bits, rng, bit_rate=BIT_RATE):
    """Return the cycles for each bit in secc_rx_run and awake, less start-up, and the output."""
    edges, wind_down = edges_of(bits, jitter=JITTER, rng=rng), _WIND_DOWN_BITS * CLOCK // bit_rate
    trace, idle = (
        chip.listen(e * CLOCK / bit_rate, wind_down=wind_down) for e in (edges, edges[:1])
    )
    spent = trace.calls.sum() - idle.calls.sum(), trace.awake - idle.awake
    return *(cycles / len(bits) for cycles in spent), trace.serial


def frame_cycles(chip, code, size, count, rng, bit_rate=BIT_RATE):
    """Like `listened`, for packets back to back, which must all arrive."""
    payloads = [rng.bytes(size) for _ in range(count)]
    *cycles, serial = listened(chip, stream(code, payloads), rng, bit_rate)
    assert serial == b"".join(payloads)
    return cycles


def rival_cycles(name, folder, simulator, rng, count=4):
    """Return the cycles awake for each data bit, its CRC's included."""
    macro, symbols, mark = RIVALS[name]
    write_firmware(folder, make_code("knuth", 64, 16, 48))
    (folder / "secc_rx.c").write_text(f'#define {macro}\n#include "{HERE / "plain_receiver.c"}"\n')
    if name != "Manchester":
        example = (folder / "main.c").read_text()
        assert _BOTH_EDGES in example
        (folder / "main.c").write_text(example.replace(_BOTH_EDGES, ""))
    run("make", "-C", folder, "CC=avr-gcc -I.")

    payloads, text = [rng.bytes(FILE_PIECE) for _ in range(count)], "1" * 20 + mark
    width = len(symbols).bit_length() - 1
    for payload in payloads:
        data = "".join(
            f"{byte:08b}" for byte in payload + crc_hqx(payload, 0xFFFF).to_bytes(2, "big")
        )
        values = (int(data[at : at + width], 2) for at in range(0, len(data), width))
        text += "".join(symbols[value] for value in values) + mark
    bits = np.array([*map(int, text + "1")], np.uint8)
    _, awake, serial = listened(Chip(simulator, folder / "tag.elf"), bits, rng)
    assert serial == b"".join(payloads)
    return awake * len(bits) / (8 * count * (FILE_PIECE + 2))
