"""A radio channel with the faults that real ones have, independent of the product's."""

from dataclasses import dataclass

import numpy as np
from gnuradio.secc.link import Framer
from gnuradio.secc.modem import Modulator, Receiver


@dataclass(frozen=True)
class Channel:
    """Frequencies are in bit rates, and levels in dB above the noise in the whole band."""

    ebn0_db: float = 20
    samples_per_bit: float = 8
    pulse: str = "shaped"
    carrier: float | None = None  # None: anywhere within 30% of the sample rate, frame by frame
    clock_ppm: float = 0
    drift: float = 0  # in 1,000 bits
    phase_jumps: bool = False
    dc_db: float | None = None
    spur_db: float | None = None
    spur_distance: float = 2.5  # from the carrier
    eight_bits: bool = False
    clip: float | None = None  # relative to the ON level
    gaps: tuple[int, int] = (100, 400)  # bits
    louder_db: float = 0  # every other frame

    def carry(self, frames, rng):
        """Return the samples. The quieter frames have an ON level of 1."""
        sps = self.samples_per_bit
        parts = [np.zeros(int(50 * sps), np.complex64)]
        for number, frame in enumerate(frames):
            burst = self._burst(frame, rng) * np.float32(10 ** (number % 2 * self.louder_db / 20))
            gap = rng.uniform(*self.gaps) * sps
            parts += [burst, np.zeros(int(gap), np.complex64)]
        samples = np.concatenate([*parts, parts[0]])
        noise = sps / 2 / 10 ** (self.ebn0_db / 10)
        parts = rng.standard_normal(2 * len(samples), np.float32) * np.float32(np.sqrt(noise / 2))
        samples += parts.view(np.complex64)
        if self.dc_db is not None:
            samples += np.complex64(np.sqrt(noise * 10 ** (self.dc_db / 10)) * np.exp(1j))
        if self.spur_db is not None:
            turns = (self.carrier + self.spur_distance) / sps * np.arange(len(samples))
            samples += np.sqrt(noise * 10 ** (self.spur_db / 10)) * np.exp(2j * np.pi * turns)
        parts = samples.view(np.float32)
        if self.clip is not None:
            parts[:] = parts.clip(-self.clip, self.clip)
        if self.eight_bits:
            step = np.abs(parts).max() / 127
            parts[:] = (np.floor(parts / step) + 0.5) * step
        return samples

    def _burst(self, frame, rng):
        sps = self.samples_per_bit
        rate = sps * (1 + self.clock_ppm / 1e6)
        envelope = Modulator(rate, 1, pulse=self.pulse, amplitude=1).modulate(frame).real
        late = rng.random() if self.gaps[1] else 0
        envelope = np.convolve(envelope, [1 - late, late])[: None if late else -1]
        time = np.arange(len(envelope)) / sps
        carrier = rng.uniform(-0.3, 0.3) * sps if self.carrier is None else self.carrier
        turns = rng.random() + carrier * time + self.drift / 2000 * time**2
        if self.phase_jumps:
            pulse = np.cumsum(np.diff(frame.astype(int), prepend=0) > 0)
            bit = np.minimum(np.arange(len(envelope)) / rate, len(frame) - 1).astype(int)
            turns += rng.random(pulse[-1] + 1)[pulse[bit]]
        return (envelope * np.exp(2j * np.pi * turns)).astype(np.complex64)


def receive(code, samples, samples_per_bit):
    receiver = Receiver(code, samples_per_bit, 1)
    return receiver.feed(samples) + receiver.finish()


def packet_loss(code, channel, packets, size=64, seed=0):
    """Return the share of packets lost. A packet that was never sent is an error."""
    rng, lost = np.random.default_rng(seed), 0
    batch = max(2, int(4e6 / channel.samples_per_bit / (8 * size + 500)))
    for first in range(0, packets, batch):
        sent = [rng.bytes(size) for _ in range(min(batch, packets - first))]
        frames = [Framer(code).frames([payload])[0] for payload in sent]
        got = [
            p.payload for p in receive(code, channel.carry(frames, rng), channel.samples_per_bit)
        ]
        assert set(got) <= set(sent)
        assert len(set(got)) == len(got)
        lost += len(sent) - len(got)
    return lost / packets


def count_lost(code, fec, channel, packets, rng, damage=lambda frame: frame, as_one_burst=False):
    """Return how many packets of 64 bytes are lost. Within one burst, the phase runs on."""
    sent = [rng.bytes(64) for _ in range(packets)]
    frames = [damage(Framer(code, fec=fec).frames([payload])[0]) for payload in sent]
    samples = channel.carry([np.concatenate(frames)] if as_one_burst else frames, rng)
    got = {packet.payload for packet in receive(code, samples, channel.samples_per_bit)}
    assert got <= set(sent)
    return packets - len(got)


IMPAIRMENTS = {
    "carrier drifting 0.03 bit rates in 1,000 bits": Channel(drift=0.03),
    "carrier drifting 0.3 bit rates in 1,000 bits": Channel(drift=0.3),
    "phase jumping at each pulse": Channel(phase_jumps=True),
    "DC 30 dB above the noise": Channel(dc_db=30),
    "the same, with the carrier on it": Channel(dc_db=30, carrier=0),
    "spur 20 dB above the noise": Channel(spur_db=20, carrier=-1),
    "the same, 1.5 bit rates away": Channel(spur_db=20, carrier=-1, spur_distance=1.5),
    "8-bit samples": Channel(eight_bits=True),
    "rectangular pulses": Channel(pulse="rect"),
    "4 samples a bit": Channel(samples_per_bit=4),
    "4.3 samples a bit": Channel(samples_per_bit=4.3),
    "20.37 samples a bit": Channel(samples_per_bit=20.37),
    "1,000 samples a bit": Channel(samples_per_bit=1000, gaps=(10, 100)),
    "frames back to back": Channel(gaps=(0, 0)),
    "back to back and 40 dB apart": Channel(gaps=(0, 0), louder_db=40, carrier=0.6),
    "the same, at the centre": Channel(gaps=(0, 0), louder_db=40, carrier=0, pulse="rect"),
    "the same, on different carriers": Channel(gaps=(0, 0), louder_db=40),
}
EVERYTHING = Channel(
    ebn0_db=20,
    samples_per_bit=9.7,
    carrier=-0.8,
    clock_ppm=200,
    drift=0.05,
    phase_jumps=True,
    dc_db=30,
    spur_db=20,
    gaps=(0, 0),
    louder_db=40,
)


def occupied_bandwidth(pulse, share=0.99):
    """Return the width, in bit rates, of the band that holds that share of the power."""
    bits = np.random.default_rng(0).integers(0, 2, 1 << 14, np.uint8)
    spectrum = np.abs(np.fft.rfft(Modulator(100, 1, pulse=pulse).modulate(bits).real)) ** 2
    spectrum[1:] *= 2
    return 2 * np.searchsorted(spectrum.cumsum(), share * spectrum.sum()) / len(bits)
