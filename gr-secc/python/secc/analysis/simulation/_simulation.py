"""Packet loss and outage against noise, through the real modem."""

import signal
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import dataclass
from math import isfinite, log10
from typing import Any, NamedTuple

import numpy as np

from ..._arrays import Bits, Samples
from ..._payloads import check_payload_size
from ...codes import Code, ParameterError, make_code
from ...link import Counts, frame_format
from ...modem import FEWEST_TO_RECEIVE, Demodulator, Modulator, phasors, warm_up
from ...modem import samples_per_bit as checked_samples_per_bit
from ..energy._harvester import Harvester, harvester_for

_SAMPLES_PER_BATCH = 1 << 21
_SAMPLES_AT_ONCE = 1 << 19
_GAP_BITS = 100
_MOST_FRAME_SAMPLES = 10**9  # about a minute's work for each packet


class Share(NamedTuple):
    """So many events in so many trials.

    Args:
        events: How often it happened.
        trials: How often it could have.

    >>> share = Share(5, 100)
    >>> share.value, [round(end, 3) for end in share.interval]
    (0.05, [0.016, 0.113])
    """

    events: int
    trials: int

    @property
    def value(self) -> float:
        """The share itself, or NaN with no trials."""
        return self.events / self.trials if self.trials else float("nan")

    @property
    def interval(self) -> tuple[float, float]:
        """The exact 95% confidence interval (Clopper and Pearson)."""
        from scipy.special import betaincinv  # slow to load

        events, others = self.events, self.trials - self.events
        low = betaincinv(events, others + 1, 0.025) if events else 0
        high = betaincinv(events + 1, others, 0.975) if others else 1
        return float(low), float(high)


@dataclass(frozen=True)
class Point:
    """What `simulate` measured at one level.

    Args:
        ebn0_db: Eb/N0 for each bit on air, where Eb is half the energy of an ON bit.
        loss: Of the packets sent.
        outage: Of the frames found: those whose bits, as detected, ran the store out.
        data_ebn0_db: The same level for each data bit: the whole frame's, shared by the payload.

    >>> Point(11.0, Share(2, 100), Share(0, 100)).loss.value
    0.02
    """

    ebn0_db: float
    loss: Share
    outage: Share
    data_ebn0_db: float | None = None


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
    fec: str | None = None,
) -> list[Point]:
    """Send random packets through noise, each at a random time, phase and carrier.

    Args:
        code: From `make_code`.
        ebn0_db: The levels, as Eb/N0 for each bit on air.
        packets: At each level. Their carriers lie within 30% of the sample rate.
        packet_size: In bytes.
        samples_per_bit: From 4 to 10,000; a frame may have up to a billion samples.
        pulse: "shaped" or "rect".
        store: Of the harvester whose outages are counted; by default, what the code needs.
        drain: Of that harvester; by default, the most that the code covers.
        seed: Fixes the result, whatever `jobs` is.
        jobs: The number of processes; by default, one for each core. On Windows and macOS they
            import the calling script, which therefore needs `if __name__ == "__main__"`.
        progress: Called now and then with the share that is done.
        fec: "1/3", "1/2" or "3/4" for strong error correction.

    >>> simulate(make_code("knuth", 64, 16, 48), [20], packets=10, jobs=1)[0].loss
    Share(events=0, trials=10)
    """
    levels = [float(level) for level in ebn0_db]
    check_payload_size(packet_size)
    if packets < 1 or seed < 0 or (jobs is not None and jobs < 1):
        raise ParameterError("packets and jobs must be at least 1, and the seed at least 0")
    if not all(isfinite(level) and abs(level) <= 200 for level in levels):
        raise ParameterError("each Eb/N0 must be from -200 to 200 dB")
    checked_samples_per_bit(samples_per_bit, 1, FEWEST_TO_RECEIVE)
    frame_bits = frame_format(code, fec).frame_size(packet_size)
    frame_samples = (frame_bits + _GAP_BITS) * samples_per_bit
    if frame_samples > _MOST_FRAME_SAMPLES:
        raise ParameterError(
            f"one frame would take {frame_samples:,.0f} samples, and the limit is "
            f"{_MOST_FRAME_SAMPLES:,}: use shorter packets, or fewer samples a bit"
        )
    harvester = harvester_for(code.constraint, store, drain)
    send = _Trial(code.parameters, fec, packet_size, samples_per_bit, pulse, harvester).run
    overhead_db = 10 * log10(frame_bits / (8 * packet_size))
    size = max(1, int(_SAMPLES_PER_BATCH / frame_samples))
    batches = [
        (level, min(size, packets - first), (seed, number, first))
        for number, level in enumerate(levels)
        for first in range(0, packets, size)
    ]
    totals = np.zeros((len(levels), 3), np.int64)
    warm_up(frame_format(code, fec))  # once for all workers, and where Ctrl-C can end it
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
        Point(level, Share(lost, packets), Share(outages, found), level + overhead_db)
        for level, (lost, outages, found) in zip(levels, totals.tolist(), strict=True)
    ]


def _ignore_interrupts() -> None:
    """Ctrl-C reaches every process; only the parent should answer it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@dataclass(frozen=True)
class _Trial:
    """All that a process needs to send batches of packets."""

    code: dict[str, Any]
    fec: str | None
    packet_size: int
    samples_per_bit: float
    pulse: str
    harvester: tuple[float, float]

    def run(self, ebn0_db: float, count: int, seed: tuple[int, ...]) -> tuple[int, int, int]:
        """Return the packets lost, the frames with an outage, and the frames found."""
        rng, counts = np.random.default_rng(seed), Counts()
        code = make_code(**self.code)
        payloads = [rng.bytes(self.packet_size) for _ in range(count)]
        sent = frame_format(code, self.fec).frames(payloads)
        deviation = np.float32(np.sqrt(self.samples_per_bit / 4 / 10 ** (ebn0_db / 10)))
        demodulator = Demodulator(frame_format(code), counts, self.samples_per_bit, 1)
        frames = []
        for samples in _gathered(self._bursts(sent, rng)):
            noise = rng.standard_normal(2 * len(samples), np.float32).view(np.complex64)
            frames += demodulator.feed(samples + deviation * noise)
        frames += demodulator.finish()
        lost = Counter(payloads) - Counter(f.decoded.payload for f in frames if f.decoded)
        outages = sum(bool(Harvester(*self.harvester).feed(f.llrs > 0)[1].any()) for f in frames)
        return lost.total(), outages, len(frames)

    def _bursts(self, frames: list[Bits], rng: np.random.Generator) -> Iterator[Samples]:
        modulator = Modulator(self.samples_per_bit, 1, pulse=self.pulse, amplitude=1)
        gap, off = _GAP_BITS * self.samples_per_bit, np.zeros(1, np.uint8)
        for frame in frames:
            yield np.zeros(int(rng.uniform(0.2, 1) * gap), np.complex64)
            turns, carrier = rng.random(), rng.uniform(-0.3, 0.3)
            for piece in modulator.in_pieces(np.concatenate([off, frame, off])):
                yield piece * phasors(turns + carrier * np.arange(len(piece)))
                turns += carrier * len(piece)
        yield np.zeros(int(gap), np.complex64)


def _gathered(pieces: Iterable[Samples]) -> Iterator[Samples]:
    waiting: list[Samples] = []
    size = 0
    for piece in pieces:
        if size >= _SAMPLES_AT_ONCE:
            yield np.concatenate(waiting)
            waiting, size = [], 0
        waiting.append(piece)
        size += len(piece)
    yield np.concatenate(waiting)
