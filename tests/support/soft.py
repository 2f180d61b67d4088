"""The soft bits of an ideal coherent receiver."""

import numpy as np
from gnuradio.secc.link import Deframer, Framer


def ideal_llrs(bits, ebn0_db, rng):
    """Eb is half the energy of an ON bit."""
    mean = 2 * 10 ** (ebn0_db / 10)
    noise = np.sqrt(2 * mean) * rng.standard_normal(np.shape(bits))
    return (mean * (2.0 * bits - 1) + noise).astype(np.float32)


def deframed(code, llrs):
    deframer = Deframer(code)
    return [packet.payload for packet in deframer.feed_soft(llrs) + deframer.finish()]


def ideal_loss(code, fec, ebn0_db, packets, size=64, seed=0):
    """Return the share of packets lost. A packet that was never sent is an error."""
    rng = np.random.default_rng(seed)
    sent = [rng.bytes(size) for _ in range(packets)]
    bits = np.concatenate(Framer(code, fec=fec).frames(sent))
    got = deframed(code, ideal_llrs(bits, ebn0_db, rng))
    assert set(got) <= set(sent)
    return 1 - len(got) / packets
