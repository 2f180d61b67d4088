"""Edge lists with the faults that a tag bears, and the samples that a PC would record of them."""

from dataclasses import dataclass

import numpy as np
from gnuradio.secc.link import Framer

from support.faults import lose_first_bits
from support.pin import edges_of, joined, noise


@dataclass(frozen=True)
class EdgeFaults:
    """Times are in bits."""

    clock: float = 0  # bits are longer by this share
    wander: float = 0  # the same, to and fro every 5,000 bits
    stretch: float = 0  # pulses last this much too long
    jitter: float = 0
    run_delay: float = 0  # added to each run, give or take half
    lost_bits: int = 0
    lost_as: str = "on"  # or "off", "random", or "chatter", which keeps no clock
    glitches: float = 0  # in a bit; each lasts a tenth of one
    between: str = "off"  # or "fill" or "chatter"

    @classmethod
    def drawn(cls, rng):
        """Each fault is there in one draw of two, at up to about the most that a tag bears."""
        sizes = {
            "clock": rng.uniform(-0.08, 0.08),
            "wander": rng.uniform(0, 0.02),
            "stretch": rng.uniform(-0.35, 0.35),
            "jitter": rng.uniform(0, 0.07),
            "run_delay": rng.uniform(0, 0.1),
            "lost_bits": int(rng.integers(1, 37)),
            "glitches": rng.uniform(0, 0.03),
        }
        return cls(
            **{name: size for name, size in sizes.items() if rng.random() < 0.5},
            lost_as=str(rng.choice(["on", "off", "random", "chatter"])),
            between=str(rng.choice(["off", "fill", "chatter"])),
        )

    def edges(self, code, payloads, rng):
        """Return the times at which the pin changes, and then the end. It starts low."""
        parts = []
        for payload in payloads:
            gap = int(rng.integers(30, 200))
            parts += [noise(rng, gap, 0.7)] * (self.between == "chatter")
            parts += self._frame(code, payload, gap * (self.between != "chatter"), rng)
        return joined(*parts, np.array([30.0]))

    def _frame(self, code, payload, gap, rng):
        framer = Framer(code, idle="fill" if self.between == "fill" else "off")
        pause = framer.pause(gap)
        bits = np.concatenate([pause, *framer.frames([payload]), [0]]).astype(np.uint8)
        if self.lost_as != "chatter":
            bits = lose_first_bits(bits, [len(pause)], self.lost_bits, self.lost_as, rng)
            return [self._timed(bits, rng)]
        rest = self._timed(bits[len(pause) + self.lost_bits :], rng) - 1
        return [noise(rng, 1 + self.lost_bits, 0.7), rest.clip(0)]

    def _timed(self, bits, rng):
        turns = np.arange(len(bits)) / 5000 + rng.random()
        clock = self.clock + self.wander * np.sin(2 * np.pi * turns)
        edges = edges_of(bits, clock, self.stretch, self.jitter, rng)
        edges += np.cumsum(self.run_delay * rng.uniform(0.5, 1.5, len(edges)))
        glitches = rng.uniform(1, edges[-1] - 1, int(self.glitches * len(bits)))
        return np.sort(np.concatenate([edges, glitches, glitches + 0.1]))


def recorded(edges, samples_per_bit, carrier=None):
    """Return the pin's level at each sample, or a carrier keyed by it, `carrier` bit rates off."""
    times = np.arange(0, edges[-1], 1 / samples_per_bit)
    levels = (np.searchsorted(edges[:-1], times) % 2).astype(np.float32)
    if carrier is None:
        return levels
    return (levels * np.exp(2j * np.pi * carrier * times)).astype(np.complex64)
