"""Packet loss and outage against noise, through the real modem."""

import signal
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from math import isfinite
from typing import Any, NamedTuple

import numpy as np
from scipy.special import betaincinv

from .._payloads import check_payload_size
from ..codes import Code, ParameterError, make_code
from ..link import Counts, frame_format
from ..modem import FEWEST_TO_RECEIVE, Demodulator, Modulator, phasors
from ..modem import samples_per_bit as checked_samples_per_bit
from ._harvester import Harvester, harvester_for

_SAMPLES_PER_BATCH = 1 << 21
_GAP_BITS = 100


class Share(NamedTuple):
    """So many events in so many trials."""

    events: int
    trials: int

    @property
    def value(self) -> float:
        return self.events / self.trials if self.trials else float("nan")

    @property
    def interval(self) -> tuple[float, float]:
        """The exact 95% confidence interval (Clopper and Pearson)."""
        events, others = self.events, self.trials - self.events
        low = betaincinv(events, others + 1, 0.025) if events else 0
        high = betaincinv(events + 1, others, 0.975) if others else 1
        return float(low), float(high)


@dataclass(frozen=True)
class Point:
    ebn0_db: float
    loss: Share  # of the packets sent
    outage: Share  # of the frames found: those whose bits, as detected, ran the store out


def simulate(
    code: Code,
    ebn0_db: Iterable[float],
    *,
    packets: int = 1000,
    packet_size: int = 64,
    samples_per_bit: float = 8,
    pulse: str = "shaped",
    store: float | None = None,
    drain: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: Callable[[float], None] = lambda done: None,
) -> list[Point]:
    """Send random packets through noise, each at a random time, phase and carrier.

    The carrier is within 30% of the sample rate. The result depends on `seed`, and not on `jobs`,
    the number of processes, which defaults to one for each core.
    """
    levels = [float(level) for level in ebn0_db]
    check_payload_size(packet_size)
    if packets < 1 or seed < 0 or (jobs is not None and jobs < 1):
        raise ParameterError("packets and jobs must be at least 1, and the seed at least 0")
    if not all(isfinite(level) and abs(level) <= 200 for level in levels):
        raise ParameterError("each Eb/N0 must be from -200 to 200 dB")
    checked_samples_per_bit(samples_per_bit, 1, FEWEST_TO_RECEIVE)
    layout = frame_format(code)
    harvester = harvester_for(code.constraint, store, drain)
    send = partial(_send_batch, code.parameters, packet_size, samples_per_bit, pulse, harvester)
    frame_samples = (layout.frame_size(packet_size) + _GAP_BITS) * samples_per_bit
    size = max(1, int(_SAMPLES_PER_BATCH / frame_samples))
    batches = [
        (level, min(size, packets - first), (seed, number, first))
        for number, level in enumerate(levels)
        for first in range(0, packets, size)
    ]
    totals = np.zeros((len(levels), 3), int)
    pool = (
        ThreadPoolExecutor(1)
        if jobs == 1
        else ProcessPoolExecutor(jobs, initializer=_ignore_interrupts)
    )
    try:
        for done, result in enumerate(pool.map(send, *zip(*batches, strict=True))):
            totals[batches[done][2][1]] += result
            progress((done + 1) / len(batches))
    finally:
        pool.shutdown(cancel_futures=True)
    return [
        Point(level, Share(lost, packets), Share(outages, found))
        for level, (lost, outages, found) in zip(levels, totals.tolist(), strict=True)
    ]


def _ignore_interrupts() -> None:
    """Ctrl-C reaches every process; only the parent should answer it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _send_batch(
    code: dict[str, Any],
    size: int,
    samples_per_bit: float,
    pulse: str,
    harvester: tuple[float, float],
    ebn0_db: float,
    count: int,
    seed: tuple[int, ...],
) -> tuple[int, int, int]:
    """Return the packets lost, the frames with an outage, and the frames found."""
    rng, counts = np.random.default_rng(seed), Counts()
    layout = frame_format(make_code(**code))
    payloads = [rng.bytes(size) for _ in range(count)]
    modulator = Modulator(samples_per_bit, 1, pulse=pulse, amplitude=1)
    bursts = []
    for frame in layout.frames(payloads):
        silence = np.zeros(int(rng.uniform(0.2, 1) * _GAP_BITS * samples_per_bit), np.complex64)
        burst = modulator.modulate(np.append(frame, np.uint8(0)))
        bursts += [
            silence,
            burst * phasors(rng.random() + rng.uniform(-0.3, 0.3) * np.arange(len(burst))),
        ]
    samples = np.concatenate([*bursts, bursts[0]])
    deviation = np.float32(np.sqrt(samples_per_bit / 4 / 10 ** (ebn0_db / 10)))
    samples += (deviation * rng.standard_normal(2 * len(samples), np.float32)).view(np.complex64)

    demodulator = Demodulator(layout, counts, samples_per_bit, 1)
    frames = demodulator.feed(samples) + demodulator.finish()[0]
    results = layout.open([(frame.llrs, frame.announcement) for frame in frames], counts)
    unmatched = list(payloads)
    for result in results:
        if result and result.payload in unmatched:
            unmatched.remove(result.payload)
    outages = sum(bool(Harvester(*harvester).feed(frame.llrs > 0)[1].any()) for frame in frames)
    return len(unmatched), outages, len(frames)
