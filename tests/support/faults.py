"""What cheap transmitters, lamps and front ends do to a signal. Faults combine freely."""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np
from gnuradio.secc.link import Framer
from gnuradio.secc.modem import Modulator
from scipy import signal

from support.channel import receive

_FINE = 32  # points a bit, from which a faulty clock picks its samples


@dataclass(frozen=True)
class Faults:
    """Times are in bits, frequencies in bit rates, and levels in units of the swing.

    `ebn0_db` counts the swing alone, where the signal is weakest.
    """

    ebn0_db: float = 25
    samples_per_bit: float = 8
    pulse: str = "shaped"
    idle: str = "off"
    gaps: tuple[int, int] = (150, 250)  # the least and the most between two frames
    carrier: float | None = 0.9  # None: no carrier, as for light
    real: bool = False

    clock: float = 0  # fast by this share
    wander: float = 0  # the same, to and fro every 2,000 bits
    stretch: float = 0  # pulses last this much too long
    jitter: float = 0  # the standard deviation of each edge
    run_delay: float = 0  # added to each run, give or take half, by a sender that sleeps through it
    lost_bits: int = 0  # at the start of each frame, to a module's gain control
    lost_as: str = "random"  # or "on" or "off"
    inverted: bool = False
    leak: complex = 0  # carrier that is there in the OFF bits too
    chirp: float = 0  # off frequency at the start of each pulse, settling in a bit
    drift: float = 0  # over each frame
    phase_jumps: bool = False  # at each pulse

    fade_db: float = 0  # to and fro every 1,000 bits
    neighbour_db: float | None = None  # another sender, 5 bit rates below
    spike_db: float | None = None  # five in each frame
    spike_width: int = 1  # samples
    burst_db: float | None = None  # noise, for a tenth of each body, in place of the signal
    ripple: float = 0  # a lamp on rectified mains, from trough to crest
    ripple_period: float = 48
    lamp: float = 0  # any other periodic light, from trough to crest
    lamp_frequency: float = 1000 / 4800
    lamp_duty: float = 0.5  # the share of each period in which it is on, or rises
    lamp_wander: float = 0  # of its frequency, as a share, to and fro every 20,000 bits
    lamp_shape: str = "square"  # or "ramp" or "sine"
    slow: float = 0  # the detector's time constant
    slow_fall: float | None = None  # the same as the light falls, if it differs

    step_db: float = 0  # of the gain, once in each body
    attack: float = 0  # the time constant in which a gain 20 dB too high settles, in each frame
    corner: float = 0  # of a high-pass filter
    dc: complex = 0

    def send(self, code, payloads, rng, fec=None):
        """Return the samples of these packets, with a pause before the first and after each."""
        framer = Framer(code, idle=self.idle, fec=fec)
        parts, (least, most) = [framer.pause(sum(self.gaps) // 2)], self.gaps
        for payload in payloads:
            frame = framer.frames([payload])
            parts += [*frame, framer.pause(int(rng.integers(least, max(most, least + 1))))]
        return self.carry(np.concatenate(parts), np.cumsum(list(map(len, parts)))[:-1], rng)

    def carry(self, bits, edges, rng):
        """Return the samples of these bits. `edges` has each frame's start and end in turn."""
        if self.lost_bits:
            bits = lose_first_bits(bits, edges[::2], self.lost_bits, self.lost_as, rng)
        time = self._sender_time(bits, rng)
        frames = np.searchsorted(time, edges).reshape(-1, 2)
        keying = self._keying(bits, time)
        samples = self._through_air(self._transmit(keying, frames, rng), frames, rng)
        return self._front_end(samples, frames, rng)

    def loss(self, code, packets=20, size=64, fec=None, seed=0):
        """Return the share of packets lost. A packet that was never sent is an error."""
        rng = np.random.default_rng(seed)
        sent = [rng.bytes(size) for _ in range(packets)]
        samples = self.send(code, sent, rng, fec)
        got = [packet.payload for packet in receive(code, samples, self.samples_per_bit)]
        assert len(set(got) & set(sent)) == len(got)
        return 1 - len(got) / packets

    def _sender_time(self, bits, rng):
        """Return for each sample the sender's own time."""
        time = np.arange(1.3 * len(bits) * self.samples_per_bit) / self.samples_per_bit
        time = time * (1 + self.clock) + self.wander * 1000 / np.pi * np.sin(np.pi * time / 1000)
        if self.jitter or self.run_delay:
            due = np.flatnonzero(np.diff(bits, prepend=2, append=2))
            late = np.cumsum(self.run_delay * rng.uniform(0.5, 1.5, len(due)))
            late += rng.normal(0, self.jitter, len(due))
            time = np.interp(time, np.maximum.accumulate(due + late), due)
        return time[time < len(bits)]

    def _keying(self, bits, time):
        fine = Modulator(_FINE, 1, pulse=self.pulse, amplitude=1, real=self.carrier is None)
        shape = fine.modulate(bits).real
        late = np.roll(shape, round(abs(self.stretch) * _FINE))
        shape = np.maximum(shape, late) if self.stretch > 0 else np.minimum(shape, late)
        keying = np.interp(time * _FINE, np.arange(len(shape)), shape)
        return 1 - keying if self.inverted else keying

    def _transmit(self, keying, frames, rng):
        if self.carrier is None:
            return keying + self.leak
        number, sps = np.arange(len(keying)), self.samples_per_bit
        rising = np.diff(keying > 0.05, prepend=False) & (keying > 0.05)
        age = (number - np.maximum.accumulate(number * rising)) / sps
        frequency = self.carrier + self.chirp * np.exp(-age)
        for start, end in frames:
            frequency[start:end] += np.linspace(0, self.drift, end - start)
        turns = np.cumsum(frequency / sps + self.phase_jumps * rising * rng.random(len(keying)))
        return (keying + self.leak) * np.exp(2j * np.pi * turns + 1j)

    def _through_air(self, samples, frames, rng):
        time = np.arange(len(samples)) / self.samples_per_bit
        samples = samples * 10 ** (self.fade_db / 20 * np.sin(np.pi * time / 1000) ** 2) + 0j
        if self.neighbour_db is not None:
            bits = rng.integers(0, 2, int(time[-1]) + 2, np.uint8)
            keyed = Modulator(1.3 * self.samples_per_bit, 1, amplitude=1).modulate(bits)
            tone = np.exp(2j * np.pi * (self.carrier - 5) * time)
            samples += 10 ** (self.neighbour_db / 20) * keyed[: len(time)] * tone
        for start, end in frames:
            if self.spike_db is not None:
                for place in rng.integers(start, end, 5):
                    spike = 10 ** (self.spike_db / 20) * np.exp(2j * np.pi * rng.random())
                    samples[place : place + self.spike_width] += spike
            if self.burst_db is not None:
                body = start + int(200 * self.samples_per_bit)
                size = (end - body) // 10
                place = rng.integers(body, end - size)
                samples[place : place + size] = 10 ** (self.burst_db / 20) * _noise(size, rng)
        if self.ripple:
            samples += self.ripple * np.abs(np.sin(np.pi * time / self.ripple_period))
        if self.lamp:
            lamp_time = time + self.lamp_wander * 10_000 / np.pi * np.sin(np.pi * time / 10_000)
            samples += self.lamp * self._lamp(self.lamp_frequency * lamp_time + rng.random())
        if self.slow_fall is not None:
            time_constants = np.array([self.slow, self.slow_fall]) * self.samples_per_bit
            return _rise_and_fall(samples.real, *np.exp(-1 / (time_constants + 1e-9)))
        if self.slow:
            pole = np.exp(-1 / (self.slow * self.samples_per_bit))
            samples = signal.lfilter([1 - pole], [1, -pole], samples)
        return samples

    def _lamp(self, turns):
        if self.lamp_shape == "square":
            return turns % 1 < self.lamp_duty
        if self.lamp_shape == "ramp":
            return np.interp(turns % 1, [0, self.lamp_duty, 1], [0, 1, 0])
        return np.sin(np.pi * turns) ** 2

    def _front_end(self, samples, frames, rng):
        sps = self.samples_per_bit
        if self.real and self.carrier is not None:
            samples = 2 * samples  # half of a tone's amplitude lies at negative frequencies
        samples = samples + np.sqrt(sps / 2 / 10 ** (self.ebn0_db / 10)) * _noise(len(samples), rng)
        for start, end in frames:
            step = rng.integers(start + 200 * sps, end)
            samples[step : end + int(50 * sps)] *= 10 ** (self.step_db / 20)
            if self.attack:
                samples[start:end] *= 10 ** np.exp(-np.arange(end - start) / (self.attack * sps))
        if self.corner:
            samples = signal.lfilter(*signal.butter(1, self.corner, "highpass", fs=sps), samples)
        samples = samples + self.dc
        return samples.real.astype(np.float32) if self.real else samples.astype(np.complex64)


def lose_first_bits(bits, starts, count, kind, rng):
    """Return the bits with so many from each start stuck "on" or "off", or "random"."""
    bits = bits.copy()
    for start in starts:
        bits[start : start + count] = (
            rng.integers(0, 2, count) if kind == "random" else kind == "on"
        )
    return bits


def _rise_and_fall(light, rising_pole, falling_pole):
    def follow(level, value):
        return value + (level - value) * (rising_pole if value > level else falling_pole)

    return np.fromiter(accumulate(light.tolist(), follow), float)


def _noise(size, rng):
    return rng.standard_normal(2 * size).view(complex) / np.sqrt(2)


LIGHT = Faults(carrier=None, real=True, idle="fill", dc=3)
