"""What a signal holds and what was measured of it, in words, for when none of it decodes."""

from dataclasses import dataclass, replace
from statistics import median
from typing import NamedTuple

import numpy as np

from ...link import Counts, FoundHeader, frame_format
from ...modem import FEWEST_TO_RECEIVE, MOST_SAMPLES_PER_BIT, Demodulator, SoftFrame, phasors
from ._history import History
from ._link import Link
from ._link_search import LinkSearch, Trial
from ._scales import FAST, SLOW, TOO_FAST
from ._spectrum import BINS, Spectrum

_SHORTEST = 1024  # samples; no frame has fewer
_MOST_SENDERS = 4  # that are measured
_MOST_FRAMES = 16  # of each
_AMPLE_DB, _AMPLE_WITH_FEC_DB = 15, 9  # Eb/N0 at which noise alone spoils hardly any frame
_NOISE_DB = -3  # Eb/N0 at which no header could have been read
_STRONG_KEYING = 4  # its sidebands over the floor. Ours would have that at an Eb/N0 of 8 dB.
_CLIPPED_SHARE = 0.05


class Diagnosis(NamedTuple):
    """What was seen, in words, and any link on which a frame did decode."""

    findings: list[str]
    other: Link | None = None


@dataclass(frozen=True)
class _Damage:
    """The frames of one link that arrived whole and failed their CRC, and those cut short."""

    link: Link
    header: FoundHeader | None  # None if only the expected link's receiver read one
    frames: list[SoftFrame]
    cut_short: int

    @property
    def snr_db(self) -> float:
        """As the receiver measured it, to which distortion and interference are noise too."""
        return median(frame.snr_db for frame in self.frames) if self.frames else -np.inf


def diagnose(excerpt: History, length: int, expected: Link, search: LinkSearch | None) -> Diagnosis:
    """Describe a stream of `length` items from an excerpt, and from any search of all of it."""
    sample_rate = expected.sample_rate
    if search is None:
        search = LinkSearch(expected, (FAST, SLOW))
        next(search.advance(excerpt, at_end=True), None)
    if search.known:
        return Diagnosis([], search.known[0])
    if sample_rate and not any(trial.sighting.header.is_known for trial in search.trials):
        too_fast = LinkSearch(expected, (TOO_FAST,))
        next(too_fast.advance(excerpt.loudest(TOO_FAST.window), at_end=True), None)
        search.trials += too_fast.trials
    trials = [trial for trial in search.trials if trial.sighting.header.is_known]
    newer = search.trials and not trials
    if sample_rate is None:
        if search.trials:
            header = (trials or search.trials)[0].sighting.header
            return Diagnosis([f"frames sent with {header}, but none that decodes"])
        return Diagnosis([f"{length:,} bits, with no frame in them"])
    extent = f"{length:,} samples ({length / sample_rate:.3g} s)"
    if length and not any(block.samples.any() for block in excerpt.blocks):
        return Diagnosis([f"{extent}, all zero"])
    if length < _SHORTEST:
        return Diagnosis([f"only {extent}"])
    spectrum = Spectrum([block.periodogram for block in excerpt.blocks])
    cause = _of_frames(excerpt, length, expected, trials, spectrum)
    if not cause and newer:
        cause = f"frames sent with {search.trials[0].sighting.header}"
    if spectrum.stands_out:
        peak = spectrum.peaks()[0]
        height = _decibels(spectrum.mean[round(peak * BINS)] / spectrum.floor)
        place = f"{height:.0f} dB above the spectrum's floor, {peak * sample_rate:+,.0f} Hz"
        findings = [f"{extent}, with a peak {place} from the centre"]
        findings.append(cause or _of_another_signal(search, spectrum, sample_rate))
    elif cause:
        findings = [extent, cause]
    else:
        findings = [f"{extent} of what looks like noise: no signal stands out"]
    if excerpt.end - excerpt.start < length:
        span = f"{excerpt.start / sample_rate:.1f} to {excerpt.end / sample_rate:.1f} s"
        findings[0] += f", in the part from {span} that was examined"
    return Diagnosis(findings)


def _of_another_signal(search: LinkSearch, spectrum: Spectrum, sample_rate: float) -> str:
    rate = next(filter(None, (each.keyed_rate for each in search.header_searches)), None)
    keying = f"keying at about {float(f'{rate:.3g}'):,g} bit/s" if rate else "no steady bit rate"
    sidebands = spectrum.broad_level()
    if rate:
        sidebands = spectrum.broad_level(round(BINS * rate / sample_rate / 2) | 1)
    level = f"sidebands {_decibels(max(sidebands, 1)):.0f} dB above the floor"
    faint = "a bare or faint carrier, " if sidebands < _STRONG_KEYING else ""
    causes = f"{faint}another kind of transmitter, or the wrong --format"
    return f"{keying}, {level}, and no sync word of ours: {causes}"


def _of_frames(
    excerpt: History, length: int, expected: Link, trials: list[Trial], spectrum: Spectrum
) -> str | None:
    """Explain the slowest sender: a head can be read at multiples of its rate too."""
    causes = []
    for trial in sorted(trials, key=lambda trial: trial.sighting.bit_rate)[:_MOST_SENDERS]:
        link, header = replace(expected, bit_rate=trial.sighting.bit_rate), trial.sighting.header
        if not (_is_receivable(link) and (likeliest := next(trial.links(), None))):
            return _why_untried(header, link)
        damage = _demodulate(excerpt, likeliest, header)
        causes.append(_of_damage(excerpt, length, expected, damage, spectrum))
        # A sparse head can be read at a fraction of its rate as well, but its body is then noise.
        if not damage.frames or damage.snr_db > _NOISE_DB:
            return causes[-1]
    if not trials and _is_receivable(expected):
        damage = _demodulate(excerpt, expected, None)
        if damage.frames or damage.cut_short:
            return _of_damage(excerpt, length, expected, damage, spectrum)
    return causes[0] if causes else None


def _of_damage(
    excerpt: History, length: int, expected: Link, damage: _Damage, spectrum: Spectrum
) -> str:
    frames = _frames_of(damage.header or damage.link.code.name, damage.link)
    if damage.frames:
        return f"{frames}, {_why_damaged(excerpt, damage, expected, spectrum)}"
    if not damage.cut_short:
        return f"{frames}, whose headers can be read, but which the receiver cannot follow"
    return f"{frames}, {'cut short' if excerpt.end == length else 'longer than that part'}"


def _frames_of(code: object, link: Link) -> str:
    return f"frames sent with {code} at {link.bit_rate:,.10g} bit/s"


def _is_receivable(link: Link) -> bool:
    return FEWEST_TO_RECEIVE <= link.samples_per_bit <= MOST_SAMPLES_PER_BIT


def _why_untried(header: FoundHeader, link: Link) -> str:
    frames = _frames_of(header, link)
    if _is_receivable(link):
        return f"{frames}, whose parameters could not be worked out: give the sender's flags"
    way = "higher" if link.samples_per_bit < FEWEST_TO_RECEIVE else "lower"
    return (
        f"{frames}, where a bit lasts {link.samples_per_bit:,.5g} samples and needs "
        f"{FEWEST_TO_RECEIVE} to {MOST_SAMPLES_PER_BIT:,}: record at a {way} sample rate"
    )


def _demodulate(excerpt: History, link: Link, header: FoundHeader | None) -> _Damage:
    assert link.sample_rate
    demodulator = Demodulator(frame_format(link.code), Counts(), link.sample_rate, link.bit_rate)
    frames = [frame for piece in excerpt.pieces() for frame in demodulator.feed(piece)]
    frames += demodulator.finish()
    return _Damage(link, header, frames[:_MOST_FRAMES], demodulator.counts.bad - len(frames))


def _why_damaged(excerpt: History, damage: _Damage, expected: Link, spectrum: Spectrum) -> str:
    has_fec = bool(damage.header and damage.header.fec)
    ample_db = _AMPLE_WITH_FEC_DB if has_fec else _AMPLE_DB
    swing = median(_squared_swing(excerpt, damage.link, frame) for frame in damage.frames)
    level_db = _decibels(swing / 2 * damage.link.samples_per_bit / spectrum.floor)
    measured = f"Eb/N0 {damage.snr_db:.1f} dB per bit on air"
    if max(level_db, damage.snr_db) < ample_db:
        remedy = "" if has_fec else ", or send with --fec"
        return f"too weak at {measured}: raise the gain{remedy}"
    if damage.snr_db < ample_db:
        return (
            f"strong enough at Eb/N0 {level_db:.0f} dB over the noise floor, but only "
            f"{damage.snr_db:.1f} dB in the receiver's bits: distortion, or interference in the "
            f"signal's own band{_clipping(excerpt)}"
        )
    if damage.header and not damage.header.names(expected.code):
        return (
            f"strong enough at {measured}, but no code that fits their header decodes them: give "
            "the sender's flags"
        )
    return (
        f"strong enough at {measured}, but damaged: by a burst of interference, or by samples "
        f"that were lost{_clipping(excerpt)}"
    )


def _squared_swing(excerpt: History, link: Link, frame: SoftFrame) -> float:
    """Measure the step from OFF to ON in the head, whose symbols each hold one of both.

    Unlike the receiver's Eb/N0, it does not fall with an offset or a slow distortion.
    """
    assert link.sample_rate
    period = link.sample_rate / frame.bit_rate
    edges = (frame_format(link.code).symbol_starts[:, None] + np.arange(3)) * period
    start = excerpt.start + max(0, frame.position)
    part = excerpt.part(start, start + int(edges.max()) + 1)
    head = part.samples()[start - part.start :][: int(edges.max()) + 1]
    turns = frame.carrier_offset / link.sample_rate * np.arange(len(head))
    sums = np.cumsum((head - head.mean()) * phasors(-turns), dtype=complex)
    bits = np.diff(sums.take(edges.astype(np.intp), mode="clip")) / period
    return float(np.mean(np.abs(np.diff(bits)) ** 2))


def _clipping(excerpt: History) -> str:
    """Only I and Q have a full scale: a real signal may be a logic level, or volts."""
    samples = excerpt.loudest(1).samples()
    parts = np.abs(samples.view(np.float32))
    share = float(np.mean(parts >= 0.99))
    is_clipped = np.iscomplexobj(samples) and share > _CLIPPED_SHARE and parts.max() < 1.01
    return f"; {share:.0%} of the loudest samples are clipped" if is_clipped else ""


def _decibels(ratio: float) -> float:
    return 10 * float(np.log10(max(ratio, 1e-9)))
