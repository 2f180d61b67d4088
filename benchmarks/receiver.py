"""The receiver's speed on what a radio delivers, and what bad and broken frames cost it."""

import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
from gnuradio import blocks, secc
from gnuradio.secc.link import Framer
from gnuradio.secc.modem import Receiver
from gnuradio.secc.recordings import open_recording

import stock
from measuring import best_times, finish, held, row, table
from support.channel import Channel
from support.command import ROOT

CODE = secc.make_code("knuth", 64, 16, 48)
CAPTURES = ROOT.parent / "shared" / "captures"
FOREIGN = "proove.cu8", "kisko_868.3M_250k.cu8", "urh_ask.complex", "kiwisdr_dcf77_iq.wav"
SAMPLES = 20_000_000
RADIO_RATE = 2e6
RADIO_BUFFER = 8192  # samples
SIZES = 20, 200, 4096, 65_535  # bytes


def frames_over_spurs(samples_per_bit, size=SAMPLES, ebn0_db=20):
    """Return samples and their number of frames. DC and the spurs are 20, 10 and 0 dB over the
    noise in the whole band."""
    rng = np.random.default_rng(0)
    payloads = [rng.bytes(n) for n in rng.integers(8, 201, size // (1500 * samples_per_bit))]
    channel = Channel(ebn0_db, samples_per_bit, carrier=0.11 * samples_per_bit, gaps=(200, 600))
    samples = channel.carry(Framer(CODE).frames(payloads), rng)
    noise = samples_per_bit / 2 / 10 ** (ebn0_db / 10)
    for frequency, level_db in ((0, 20), (-0.2137, 10), (0.3719, 0)):
        turns = frequency * np.arange(len(samples)) + rng.random()
        samples += np.sqrt(noise * 10 ** (level_db / 10)) * np.exp(2j * np.pi * turns)
    return samples, len(payloads)


def foreign_traffic(name, size=SAMPLES):
    with open_recording(CAPTURES / name) as recording:
        return np.resize(np.concatenate(list(recording.chunks())), size), 0


def compare(name, signal, samples_per_bit, target, path, throttled=False):
    samples, frames = signal
    samples.tofile(path)

    def source():
        pace = [blocks.throttle(8, RADIO_RATE)] if throttled else []
        return blocks.file_source(8, str(path)), *pace

    def ours():
        receiver = secc.receiver(CODE, RADIO_RATE, RADIO_RATE / samples_per_bit)
        stock.run(*source(), receiver, blocks.null_sink(1))
        assert receiver.counts.good == frames, receiver.counts

    jobs = {"ours": ours, "stock": lambda: stock.receiver(source(), samples_per_bit)}
    mine, theirs = best_times(jobs, time.process_time, 2 if throttled else 5).values()
    speeds = (f"{len(samples) / seconds / 1e6:.0f}" for seconds in (mine, theirs))
    row(name, samples_per_bit, *speeds, held(f"{theirs / mine:.1f}", theirs / mine >= target))


def speed(path):
    table("Signal", "Samples a bit", "MS per CPU second", "Stock chain", "Ratio")
    for samples_per_bit in (8, 20):
        signal = frames_over_spurs(samples_per_bit)
        compare("Frames over DC and two spurs", signal, samples_per_bit, 2, path)
    signal = frames_over_spurs(20, SAMPLES // 2)
    compare("The same, behind a throttle at 2 MS/s", signal, 20, 1, path, throttled=True)
    for name in FOREIGN if CAPTURES.exists() else ():
        for samples_per_bit in (8, 20):
            compare(f"Other traffic: `{name}`", foreign_traffic(name), samples_per_bit, 1.5, path)


def feeding_time(samples, packets):
    """Return the CPU time that the samples take in a radio's buffers."""
    samples = (samples * np.exp(0.7j * np.arange(len(samples)))).astype(np.complex64)

    def receive():
        receiver = Receiver(CODE, 8, 1)
        for start in range(0, len(samples), RADIO_BUFFER):
            receiver.feed(samples[start : start + RADIO_BUFFER])
        assert receiver.counts.good == packets, receiver.counts
        assert packets or receiver.counts.bad

    return best_times({"ours": receive}, time.process_time, 3)["ours"]


def dropout(samples, frame, rng):
    samples[rng.integers(frame.start + 1600, frame.stop - 800) :][:800] = 0


def noise_burst(samples, frame, rng):
    start = rng.integers(frame.start + 1600, frame.stop - 800)
    samples[start : start + 800] += rng.normal(0, 2, 1600).view(complex)


def other_bits(samples, frame, rng):
    """A quarter of the bits are wrong, which no parity restores."""
    body = samples[frame.start + 1600 : frame.stop].reshape(-1, 8)
    wrong = rng.random(len(body)) < 0.25
    body[wrong] = 1 - body[wrong]


def bad_frames():
    table("CPU time of a bad frame, against a good one", *(f"{size:,} bytes" for size in SIZES))
    rng = np.random.default_rng(0)
    for name, fec, damage in (
        ("A dropout of 100 bits", None, dropout),
        ("A burst of noise over 100 bits", None, noise_burst),
        ("A quarter of the bits wrong, with `--fec 1/2`", "1/2", other_bits),
    ):
        ratios = []
        for size in SIZES:
            frames = Framer(CODE, fec=fec).frames([rng.bytes(size)] * (1 + 4000 // size))
            bits = np.pad(frames, ((0, 0), (400, 400)))
            good = bits.repeat(8, axis=1).astype(np.complex64)
            bad = good.copy()
            for samples in bad:
                damage(samples, slice(3200, len(samples) - 3200), rng)
            noise = rng.normal(0, np.sqrt(0.02), 2 * good.size).view(complex)  # for 20 dB
            costs = [
                feeding_time(each.ravel() + noise, n) for each, n in ((good, len(good)), (bad, 0))
            ]
            ratios.append(held(f"{costs[1] / costs[0]:.1f}", costs[1] <= 10 * costs[0]))
        row(name, *ratios)


def broken_frames():
    table("Twelve frames of 65,535 bytes that break off, with filler between", "Peak memory, MB")
    code, rng = secc.make_code("replacement", 64, 16, 48), np.random.default_rng(0)
    for fec in (None, "1/2"):
        framer = Framer(code, idle="fill", fec=fec)
        cut = np.append(framer.frames([rng.bytes(65_535)])[0][:3000], framer.pause(10_000))
        samples = Channel(20, carrier=0.9, gaps=(0, 0)).carry([cut] * 12 + [cut[3000:]] * 100, rng)
        receiver = Receiver(code, 8, 1)
        tracemalloc.start()
        for piece in map(partial(np.array), np.array_split(samples, len(samples) // RADIO_BUFFER)):
            receiver.feed(piece)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        row(f"`--fec {fec}`" if fec else "No `--fec`", held(f"{peak:.0f}", peak < 250))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        speed(Path(folder) / "air.cf32")
    bad_frames()
    broken_frames()
    finish()
