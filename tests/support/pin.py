"""What a tag's input pin does: the edges of a signal, and the faults of a simple front end."""

import numpy as np
from gnuradio.secc.link import Framer


def stream(code, payloads, gap=0, idle="fill", **options):
    """The bits on air: frames with a pause before the first and after each."""
    framer = Framer(code, idle=idle, **options)
    return np.concatenate([framer.pause(gap), *framer.frames(payloads, gap=gap)])


def edges_of(bits, clock=0.0, stretch=0.0, jitter=0.0, rng=None):
    """Return the times, in nominal bits, at which the pin changes, and then the end.

    It starts low, a bit before the first. The sender's bits are longer by the share `clock`, which
    may differ from bit to bit. Runs of ones are `stretch` bits too long. Each edge is off by a
    normal deviate of `jitter` bits.
    """
    starts = 1 + np.append(0, np.cumsum(np.broadcast_to(1.0 + clock, len(bits))))
    changes = np.flatnonzero(np.diff(bits, prepend=0))
    times = starts[changes] + np.where(bits[changes], -stretch / 2, stretch / 2)
    if jitter:
        times += rng.normal(0, jitter, len(times))
    return np.maximum.accumulate(np.append(times, starts[-1]))


def noise(rng, bits, mean_run):
    """A comparator with no signal. Like `edges_of`."""
    times = np.cumsum(rng.exponential(mean_run, int(bits / mean_run) + 2))
    return np.append(times[times < bits], bits)


def joined(*parts):
    """Return one part after the other; the pin goes low between them."""
    ends = np.cumsum([part[-1] for part in parts])
    # An odd number of edges leaves the pin high, so that part's end stays, as an edge.
    kept = [
        part[: len(part) // 2 * 2] + end - part[-1] for part, end in zip(parts, ends, strict=True)
    ]
    return np.append(np.concatenate(kept), ends[-1])


def calls(edges, ticks_per_bit, timeout=65_535):
    """Return rows of level and ticks: one at each edge, and one whenever the timeout expires."""
    times = np.rint(edges * ticks_per_bit).astype(np.int64)
    ends = np.union1d(times, np.arange(timeout, times[-1], timeout))
    levels = np.searchsorted(times, ends) % 2
    return np.column_stack([levels, np.diff(ends, prepend=0)])
