"""A picture of one frame as the receiver saw it: levels, timing, carrier and eye."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from ..._arrays import Mask, Signal
from ...codes import Code
from ...link import Counts, frame_format
from ...modem import Demodulator, SoftFrame
from ._plots import ALARM, OURS, UNCODED, new_figure
from ._trace import Trace, trace

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_EYE_BITS = 600
_MOST_DOTS = 20_000


def find_frame(
    code: Code, chunks: Iterable[Signal], rates: tuple[float, float], number: int
) -> SoftFrame:
    """Return the frame with that number, from 1, among all that were read whole, good or bad."""
    if number < 1:
        raise ValueError(f"frames are counted from 1, so there is no frame {number}")
    demodulator, found = Demodulator(frame_format(code), Counts(), *rates), 0
    for found, frame in enumerate(_frames(demodulator, chunks), 1):
        if found == number:
            return frame
    raise ValueError(
        f"there is no frame {number:,}: the recording holds {found:,} with this code and bit rate"
    )


def _frames(demodulator: Demodulator, chunks: Iterable[Signal]) -> Iterator[SoftFrame]:
    for chunk in chunks:
        yield from demodulator.feed(chunk)
    yield from demodulator.finish()


def frame_figure(frame: SoftFrame, rates: tuple[float, float], number: int) -> Figure:
    """Draw a frame that `find_frame` returned. `rates` are the sample rate and the bit rate."""
    (sample_rate, bit_rate), seen = rates, trace(frame, _MOST_EYE_BITS)
    figure = new_figure(11, 6.5)
    axes: dict[str, Axes] = figure.subplot_mosaic(
        [["levels", "eye"], ["timing", "eye"], ["carrier", "eye"]],
        gridspec_kw={"width_ratios": (2, 1), "height_ratios": (2, 1, 1)},
    )
    verdict = f"{len(frame.decoded.payload):,} bytes" if frame.decoded else "CRC failed"
    figure.suptitle(
        f"Frame {number:,}, at sample {frame.position:,}: {verdict}, "
        f"Eb/N0 {frame.snr_db:.1f} dB per bit on air{', inverted' * frame.inverted}\n"
        f"Read by: {seen.method}",
        color="black" if frame.decoded else ALARM,
    )
    _draw_levels(axes["levels"], seen, frame.llrs > 0)
    _draw_eye(axes["eye"], seen)
    axes["timing"].plot(seen.lateness, color=OURS)
    error = frame.bit_rate / bit_rate - 1
    axes["timing"].set(ylabel="Late by, bits", title=f"Timing: the clock is {error:+.3%} off")
    axes["carrier"].plot(((seen.carrier + 0.5) % 1 - 0.5) * sample_rate, color=OURS)
    axes["carrier"].set(
        xlabel="Bit", ylabel="Hz", title=f"Carrier: {frame.carrier_offset:+,.0f} Hz"
    )
    for name, least_span in (("timing", 0.5), ("carrier", 0.2 * bit_rate)):
        low, high = axes[name].get_ylim()
        margin = max(least_span - (high - low), 0) / 2
        axes[name].set_ylim(low - margin, high + margin)
        axes[name].sharex(axes["levels"])
    return figure


def _draw_levels(axes: Axes, seen: Trace, ones: Mask) -> None:
    shown = np.arange(0, len(ones), 1 + len(ones) // _MOST_DOTS)
    for is_one, colour, level in ((True, OURS, seen.on_level), (False, UNCODED, seen.off_level)):
        bits = shown[ones[shown] == is_one]
        axes.plot(bits, seen.values[bits], ".", color=colour, markersize=3, label=f"{is_one:d}")
        axes.plot(shown, level[shown], color="black", linewidth=0.8)
    # A neighbouring frame can throw the first and last bits far off.
    low, high = np.min(seen.values[4:-2]), np.max(seen.values[4:-2])
    axes.set_ylim(float(low - 0.1 * (high - low)), float(high + 0.25 * (high - low)))
    axes.set(ylabel="Value", title="Levels: each bit, and the ON and OFF levels that were tracked")
    axes.legend(loc="upper right", ncols=2, frameon=False, borderpad=0)


def _draw_eye(axes: Axes, seen: Trace) -> None:
    axes.plot(seen.eye_times, seen.eye.T, color=OURS, alpha=0.12, linewidth=0.7)
    axes.axvline(0, color="black", linewidth=0.8)
    axes.set(xlabel="Bits from the sampling time", title="Eye, at the detector", xlim=(-1, 1))
