"""The files that other people's instruments and programs save, made by their own specifications.

A two-level signal is given as durations in microseconds: on, off, on and so on.
"""

import struct
import zipfile
import zlib
from pathlib import Path

import numpy as np


def durations_of(bits, bit_rate):
    """From the first one; an even number of them."""
    bits = np.append(np.trim_zeros(bits, "f"), np.zeros(8, np.uint8))
    edges = np.flatnonzero(np.diff(bits, prepend=0, append=1))
    return np.diff(edges) * 1e6 / bit_rate


def glitches(rng, seconds):
    """An idle band: one of 66 us about every 20 ms."""
    gaps = rng.exponential(20_000, 50 * seconds) + 100
    return np.column_stack([np.full(len(gaps), 66), gaps]).ravel()


def samples_of(durations, sample_rate):
    ends = np.rint(np.cumsum(durations) * sample_rate / 1e6).astype(int)
    return np.repeat(np.resize(np.uint8([1, 0]), len(ends)), np.diff(ends, prepend=0))


def _whole(durations):
    return np.diff(np.rint(np.cumsum(durations)).astype(np.int64), prepend=0)


def write_csv(path, durations):
    """As Saleae's Logic 2 does."""
    times = np.cumsum([0, *durations]) / 1e6
    rows = (f"{time:.9f},{1 - index % 2}\n" for index, time in enumerate(times[:-1]))
    Path(path).write_text("Time [s],Channel 0\n" + "".join(rows) + f"{times[-1]:.9f},0\n")


def write_sub(path, durations):
    signed = _whole(durations) * np.resize([1, -1], len(durations))
    lines = [
        "Filetype: Flipper SubGhz RAW File",
        "Version: 1",
        "Frequency: 868350000",
        "Preset: FuriHalSubGhzPresetOok650Async",
        "Protocol: RAW",
        *(
            "RAW_Data: " + " ".join(map(str, signed[start : start + 512]))
            for start in range(0, len(signed), 512)
        ),
    ]
    Path(path).write_text("\n".join(lines) + "\n")


def write_ook(path, durations):
    pairs = _whole(durations).reshape(-1, 2)
    lines = [";pulse data", ";version 1", ";timescale 1us", ";created 2024-05-06 07:08:09+0200"]
    for start in range(0, len(pairs), 1200):
        package = pairs[start : start + 1200]
        lines += [f";ook {len(package)} pulses", ";freq1 -14302", ";centerfreq 868350000 Hz"]
        lines += [";samplerate 250000 Hz", *(f"{on} {off}" for on, off in package), ";end"]
    Path(path).write_text("\n".join(lines) + "\n")


def write_sr(path, rate, logic=None, analog=(), probes=8, chunk=4 << 20, without=()):
    """`logic` maps numbers from 0 to samples; `chunk` is in bytes; `without` names lost members."""
    keys, streams = {"samplerate": rate, "total analog": len(analog)}, {}
    if logic:
        size = -(-probes // 8)
        keys |= {"capturefile": "logic-1", "total probes": probes, "unitsize": size}
        keys |= {f"probe{number + 1}": f"D{number}" for number in logic}
        words = sum(np.asarray(logic[number], "<u4") << number for number in logic)
        streams["logic-1"] = words.astype(f"<u{size}").tobytes()
    for index, values in enumerate(analog):
        number = index + 1 + (probes if logic else 0)
        keys[f"analog{number}"] = f"A{index}"
        streams[f"analog-1-{number}"] = np.asarray(values, "<f4").tobytes()
    metadata = "".join(f"{key}={value}\n" for key, value in keys.items())
    members = {"version": "2", "metadata": f"[global]\n\n[device 1]\n{metadata}"}
    for name, data in streams.items():
        for number, start in enumerate(range(0, len(data), chunk), 1):
            members[f"{name}-{number}"] = data[start : start + chunk]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in sorted(members.keys() - without):  # which puts chunk 10 before chunk 2
            archive.writestr(name, members[name])


def write_sdriq(path, samples, sample_rate, bits):
    header = struct.pack("<IQQII", sample_rate, 5_800_000_000, 1_700_000_000_000, bits, 0)
    components = np.asarray(samples, np.complex128).view(float) * 2 ** (bits - 1)
    stored = np.rint(components).astype("<i2" if bits == 16 else "<i4").tobytes()
    Path(path).write_bytes(header + struct.pack("<I", zlib.crc32(header)) + stored)
