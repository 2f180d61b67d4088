"""DC and spurs: lines that stay as they are from block to block, and so hold no frame.

A Kalman filter follows each line's complex value and the angle by which that turns in a hop. A line
is searched for frames only while it departs from that, or shows signs of keying.
"""

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Samples
from .._simd import I64, leaf, phasor, squared
from ._lobes import flank
from ._spectrum import BANDS, Spectrum, line_frequency

_TRACK = np.dtype(
    [
        ("bin", np.intp),  # or -1 for a track that is free
        ("value", np.complex128),
        ("turn", np.float64),  # cycles a hop
        # The variances of the value and of its change in a hop, with the cross term between them.
        ("vv", np.float64),
        ("vc", np.float64),
        ("cc", np.float64),
        ("keying", np.float64),  # the mean lobe around the line, over the noise
        ("age", np.intp),  # blocks in that mean
        ("is_steady", np.bool_),
        ("is_loud", np.bool_),
    ],
    align=True,
)
Tracks = NDArray[np.void]  # the first is DC's

_MOST_TRACKS = 16
_MEMORY = 16  # blocks
# Squared errors of the prediction, in variances of the noise.
_STEADY = 5  # noise exceeds it once in 70 blocks; a frame's line has 20 at 2.5 dB
_JUMP = 16  # starts the track afresh
_SHOWS = 4  # variances of a value; a smaller one is more likely noise, or the keying's own
_ANY_TURN = 100  # squared radians; the variance of a turn that is not yet known
_KEYED = 0.25  # the mean lobe; that of frames is 0.45 at 0 dB, and that of a spur 0.08
_FAINT_LINE = 14, 60  # over the noise: the line of frames from -2 to 4 dB
_CLEARLY_KEYED = 0.45  # the mean lobe around any other line; a hump in the noise makes 0.3
_LOUD = 1e4  # over the density; the window's sidelobes of a louder line would pass for a lobe
_SKIRT = 3, 32  # bins from such a line; the window is 100 dB down beyond
_LOBE = 1.0  # in one block; a spur's exceeds it once in 1,000
_BESIDE, _BEYOND = BANDS // 2, 3 * BANDS // 2  # bands
_PLAIN_LOBE = 3  # times the density at its flanks; that needs no line to be found by


def new_tracks() -> Tracks:
    tracks = np.zeros(_MOST_TRACKS, _TRACK)
    tracks["bin"][1:] = -1
    return tracks


@leaf
def cancel_skirts(bins: Samples, tracks: Tracks) -> None:
    """Subtract the sidelobes that the Hann window gives each loud spur. DC has none."""
    for row in range(1, len(tracks)):
        peak = tracks[row].bin
        if peak < 0 or not tracks[row].is_loud:
            continue
        peak -= len(bins) * (2 * peak > len(bins))  # so that no index passes the end
        offset = line_frequency(bins, peak) * len(bins) - peak
        scale = bins[peak] * offset * (1 - offset * offset)
        for apart in range(_SKIRT[0], _SKIRT[1]):
            below, above = offset + apart, offset - apart
            bins[peak - apart] -= scale * (1 / (below * (1 - below * below)))
            bins[peak + apart] -= scale * (1 / (above * (1 - above * above)))


@leaf
def notice_loud_line(spectrum: Spectrum, tracks: Tracks, carrier: np.record) -> None:
    """Give a track to the line of a lobe that may be no more than its skirt."""
    peak = round(carrier.frequency * len(spectrum.bins)) % len(spectrum.bins)
    if spectrum.powers[peak] > _LOUD * spectrum.noise * (1 + carrier.lobe):
        is_steady(tracks, peak)


@leaf
def track_lines(spectrum: Spectrum, tracks: Tracks) -> complex:
    """Follow each line into this block, and return the DC offset."""
    density = spectrum.density
    for row in range(len(tracks)):
        track = tracks[row]
        if track.bin < 0:
            continue
        band = I64(track.bin) * len(density) // len(spectrum.bins)
        noise = max(density[band], spectrum.noise)
        error = _update(track, spectrum.bins[track.bin] if row else spectrum.mean, noise)
        # Faint frames that follow each other keep their line, but a mean over blocks has a lobe.
        lobe = _lobe_around(spectrum, track.bin, band)
        if noise < _PLAIN_LOBE * max(flank(density, band), spectrum.noise):
            track.age = min(track.age + 1, _MEMORY)
            track.keying += (lobe - track.keying) / track.age
        power = squared(track.value)
        keyed = _KEYED if _FAINT_LINE[0] < power / noise < _FAINT_LINE[1] else _CLEARLY_KEYED
        track.is_steady = error < _STEADY * noise and track.keying < keyed and lobe < _LOBE
        track.is_loud = power > _LOUD * noise
        if row and power < _SHOWS * max(track.vv, spectrum.noise):
            track.bin = -1
    return tracks[0].value if squared(tracks[0].value) > _SHOWS * tracks[0].vv else 0j


@leaf
def _update(track: np.record, measured: complex, noise: float) -> float:
    """Take in a measurement, and return its squared distance from the prediction."""
    predicted, fading = track.value * phasor(track.turn), 1 + 1 / _MEMORY
    vv, vc = fading * (track.vv + 2 * track.vc + track.cc), fading * (track.vc + track.cc)
    error = measured - predicted
    if not track.age or squared(error) > _JUMP * (noise + vv):
        track.value, track.vv, track.vc = measured, noise, 0.0
        track.cc = _ANY_TURN * squared(measured) if track.bin else 0.0
        track.keying, track.age = 1.0, 1
    else:
        gain, turn_gain = vv / (vv + noise), vc / (vv + noise)
        ahead = measured * np.conj(predicted)
        track.turn += turn_gain * np.arctan2(ahead.imag, ahead.real) / (2 * np.pi)
        track.value = predicted + gain * error
        track.vv, track.vc = gain * noise, turn_gain * noise
        track.cc = fading * track.cc - turn_gain * vc
    return squared(error)


@leaf
def _lobe_around(spectrum: Spectrum, peak: int, band: int) -> float:
    """Return by how much the bins beside a line exceed those beyond.

    They take in the lines of a filler's pattern, which lie within half a bit rate.
    """
    powers, density = spectrum.powers, spectrum.density
    width, near = len(powers) // len(density), 0.0
    for apart in range(width, (1 + _BESIDE) * width):
        near += powers[peak - apart] + powers[peak + apart - len(powers)]
    far = density[band - _BEYOND] + density[band + _BEYOND - len(density)] + 1e-30
    return min(max(near / (_BESIDE * width * far) - 1, -0.3), 1.5)


@leaf
def is_steady(tracks: Tracks, peak: int) -> bool:
    """Return whether the line at that bin is steady. A new one gets a track, if one is free."""
    free = 0
    for row in range(len(tracks)):
        if tracks[row].bin < 0:
            free = row
        elif abs(tracks[row].bin - peak) <= 1:
            return bool(tracks[row].is_steady)
    if free:
        track = tracks[free]
        track.bin, track.age, track.is_steady, track.is_loud = peak, 0, False, False
    return False
