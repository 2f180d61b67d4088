"""rtl_433 as a yardstick: it slices the samples, and our deframer reads its bits."""

import re
import subprocess

import numpy as np
from gnuradio.secc.link import Deframer

SAMPLE_RATE = 250_000
_LONGEST_RUN = 100  # bits; a longer silence ends a row


def write_cu8(samples, path):
    """Store as an RTL-SDR would, with the strongest bits near full scale and spikes clipped."""
    parts = np.asarray(samples, np.complex64).view(np.float32)
    scale = 110 / np.quantile(np.abs(parts[::7]), 0.995)
    np.rint(parts * scale + 127.5).clip(0, 255).astype(np.uint8).tofile(path)


def command(path, samples_per_bit):
    """Return the call for plain on-off keying, with thresholds as low as it takes."""
    bit = 1e6 * samples_per_bit / SAMPLE_RATE
    decoder = f"n=secc,m=OOK_PCM,s={bit:g},l={bit:g},r={_LONGEST_RUN * bit:g}"
    return [
        *("rtl_433", "-c", "0", "-R", "0", "-F", "json", "-X", decoder, "-s", str(SAMPLE_RATE)),
        *("-Y", "minsnr=6", "-Y", "minlevel=-30", "-r", str(path)),
    ]


def payloads(code, path, samples_per_bit):
    """Return the payloads in the rows of bits that it prints, taken in either polarity."""
    printed = subprocess.run(command(path, samples_per_bit), capture_output=True, check=True).stdout
    found = set()
    for digits in re.findall(r'"data" : "([0-9a-f]+)"', printed.decode()):
        bits = np.unpackbits(
            np.frombuffer(bytes.fromhex(digits + "0" * (len(digits) % 2)), np.uint8)
        )
        for polarity in (0, 1):
            found |= {packet.payload for packet in Deframer(code).feed(np.pad(bits, 64) ^ polarity)}
    return found
