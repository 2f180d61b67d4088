"""Samples to the soft bits of whole frames."""

from collections import deque
from dataclasses import dataclass
from itertools import compress

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, Samples, listed
from .._backlog import Backlog
from .._batching import by_group
from ..link import Announcement, Counts, Framing
from ._rates import FEWEST_TO_RECEIVE, samples_per_bit
from ._search import Search, Sighting
from ._segments import MARGIN_BITS, NEEDED_AFTER, ROUGH_THRESHOLD, Lock, segment_reader

_FEWEST_BITS, _SEGMENT_BITS = 256, 1024
_SAMPLES_PER_PASS = 1 << 20  # fewer cost more calls, and more fall out of the cache
_LARGEST_SAMPLE = 1e9
_SAME_FRAME = 3  # bits between two sightings
TRACKING_DOUBTS = 0.04, 7e-5  # of the start and the period, once a segment has been read
_UNMISTAKABLE = 0.85  # likeness to the sync word


@dataclass
class SoftFrame:
    """A frame whose header was read. Its soft bits come in segment by segment."""

    llrs: Array
    announcement: Announcement
    position: int
    lock: Lock
    bits_read: int = 0
    segments_read: int = 0
    snr_db: float = 0.0
    carrier_offset: float = 0.0


class Demodulator:
    """Searches a stream for frames, reads each header, and then the rest of the frame.

    Frames are followed independently, so a broken one costs no other. Those that `framing` turns
    away are counted in `counts`.
    """

    def __init__(
        self, framing: Framing, counts: Counts, sample_rate: float, bit_rate: float
    ) -> None:
        self._period = samples_per_bit(sample_rate, bit_rate, FEWEST_TO_RECEIVE)
        self._framing, self._counts, self._sample_rate = framing, counts, sample_rate
        self._search = Search(framing, self._period)
        self._opening = framing.opening - np.float32(0.5)
        self._segment_bits = int(np.clip((1 << 21) / self._period, _FEWEST_BITS, _SEGMENT_BITS))
        self._reach_back = self._search.reach_back + self._search.margin
        self._backlog = Backlog(np.complex64, lead=self._search.margin + self._reach_back)
        self._next_block = -self._search.margin
        self._sightings: list[Sighting] = []
        self._frames: list[SoftFrame] = []
        self._known_starts: deque[float] = deque(maxlen=16)
        # Once glibc has freed a block this large, it reuses memory for our arrays instead of
        # mapping and zeroing it afresh in every pass.
        np.empty(30 << 20, np.uint8)

    def feed(self, samples: ArrayLike) -> list[SoftFrame]:
        """Return the frames that these samples complete."""
        samples = np.asarray(samples).ravel()
        step = max(_SAMPLES_PER_PASS, min(8 * self._search.hop, 2 * _SAMPLES_PER_PASS))
        frames = []
        for piece in np.array_split(samples, max(1, round(len(samples) / step))):
            zero_nonsense(self._backlog.append(piece))
            frames += self._advance()
        return frames

    def finish(self) -> tuple[list[SoftFrame], int]:
        """Return the frames that ended with the input, and how many it cut short."""
        frames = self.feed(np.zeros(self._search.size + self._search.margin, np.complex64))
        cut_short, self._frames = len(self._frames), []
        return frames, cut_short

    def _advance(self) -> list[SoftFrame]:
        search, backlog = self._search, self._backlog
        if blocks := max(0, (backlog.end - self._next_block - search.size) // search.hop + 1):
            first = self._next_block - search.reach_back
            self._sightings += search.examine(backlog.view(first, backlog.end), first)
            self._next_block += blocks * search.hop
        self._read_headers()
        while ready := [f for f in self._frames if self._arrived(f.lock.start, self._next_size(f))]:
            by_group(ready, lambda frame: _reader_size(self._next_size(frame)), self._read_segments)
        complete = [frame for frame in self._frames if frame.bits_read == len(frame.llrs)]
        for frame in complete:
            # The edge of a strong frame on another carrier can drown this bit unnoticed.
            frame.llrs[-1] *= 1e-3
        self._frames = [frame for frame in self._frames if frame.bits_read < len(frame.llrs)]
        starts = [seen.start for seen in self._sightings] + [f.lock.start for f in self._frames]
        oldest = min(starts, default=backlog.end) - (MARGIN_BITS + 2) * self._period
        backlog.drop_before(min(int(oldest), self._next_block - self._reach_back))
        return complete

    def _arrived(self, start: float, bits: int) -> bool:
        return bits > 0 and start + (bits + NEEDED_AFTER) * self._period <= self._backlog.end

    def _read_headers(self) -> None:
        bits = self._framing.head_size
        ready = self._distinct([s for s in self._sightings if self._arrived(s.start, bits)])
        self._sightings = [s for s in self._sightings if not self._arrived(s.start, bits)]
        if not ready:
            return
        skipped = len(self._opening)
        locks = [
            Lock(s.start + skipped * self._period, s.carrier, s.dc, s.level, self._period)
            for s in ready
        ]
        reader = segment_reader(bits - skipped, self._period)
        powers, carriers = reader.read_roughly(self._backlog, Lock.stack(locks))
        heads = np.hstack([np.tile(self._opening, (len(ready), 1)), powers - ROUGH_THRESHOLD])
        rows = zip(ready, self._framing.announce(heads), carriers.tolist(), heads, strict=True)
        for seen, said, carrier, head in rows:
            if said:
                self._known_starts.append(seen.start)
            if said and said.size:
                self._follow(seen, carrier, head, said)
            elif said or seen.likeness >= _UNMISTAKABLE:
                self._counts.turn_away(said)

    def _follow(self, seen: Sighting, carrier: float, head: Array, said: Announcement) -> None:
        size = said.size
        # A short body needs the head's bits to estimate from, and a long head needs tracking.
        done = len(head) if len(head) <= _FEWEST_BITS <= size - len(head) else 0
        lock = Lock(seen.start + done * self._period, carrier, seen.dc, seen.level, self._period)
        llrs = np.empty(size, np.float32)
        llrs[: len(head)] = head
        self._frames.append(SoftFrame(llrs, said, round(seen.start), lock, bits_read=done))

    def _distinct(self, sightings: list[Sighting]) -> list[Sighting]:
        """Keep the strongest sighting of each frame that is not yet known."""
        kept: list[Sighting] = []
        for sighting in sorted(sightings, key=lambda s: s.start):
            if not kept or sighting.start - kept[-1].start > _SAME_FRAME * self._period:
                kept.append(sighting)
            elif sighting.level * sighting.likeness > kept[-1].level * kept[-1].likeness:
                kept[-1] = sighting
        starts = np.array([s.start for s in kept])[:, None]
        known = (np.abs(starts - np.array(self._known_starts)) <= _SAME_FRAME * self._period).any(1)
        return list(compress(kept, ~known))

    def _next_size(self, frame: SoftFrame) -> int:
        """Cut what is left into equal segments, so that none is too short to estimate from."""
        left = len(frame.llrs) - frame.bits_read
        return left and -(-left // -(-left // self._segment_bits))

    def _read_segments(self, frames: list[SoftFrame]) -> list[SoftFrame]:
        counts = [self._next_size(frame) for frame in frames]
        reader = segment_reader(_reader_size(counts[0]), self._period)
        opens = np.array([not frame.bits_read for frame in frames])
        reading = reader.read(
            self._backlog, Lock.stack([f.lock for f in frames]), np.array(counts), opens
        )
        detection = reading.detection
        snrs = 10 * np.log10(detection.level**2 / detection.noise * reader.noise_gain / 2 + 1e-3)
        offsets = ((reading.carrier + 0.5) % 1 - 0.5) * self._sample_rate
        ends = reading.start + counts * reading.period
        columns = (snrs, offsets, ends, reading.carrier, reading.dc, reading.level, reading.period)
        rows = zip(
            frames, counts, detection.llrs, zip(*map(listed, columns), strict=True), strict=True
        )
        for frame, count, llrs, (snr, offset, *state) in rows:
            frame.llrs[frame.bits_read : frame.bits_read + count] = llrs[:count]
            frame.bits_read += count
            frame.segments_read += 1
            share = 1 / frame.segments_read
            frame.snr_db += share * (snr - frame.snr_db)
            frame.carrier_offset += share * (offset - frame.carrier_offset)
            frame.lock = Lock._make([*state, *TRACKING_DOUBTS])
        return frames


def _reader_size(bits: int) -> int:
    """A few sizes serve all frames, so that frames of different lengths share a batch."""
    return -(-bits // 64) * 64


def zero_nonsense(samples: Samples) -> None:
    """Set to 0, in place, the samples that are NaN or absurdly large."""
    parts = samples.view(np.float32)
    if not -_LARGEST_SAMPLE < parts.min(initial=0) <= parts.max(initial=0) < _LARGEST_SAMPLE:
        samples[~(np.abs(parts) < _LARGEST_SAMPLE).reshape(-1, 2).all(axis=1)] = 0
