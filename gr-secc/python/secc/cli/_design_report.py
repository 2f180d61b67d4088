"""A design in words, as a table and as JSON."""

from dataclasses import asdict
from typing import NamedTuple

from ..analysis import (
    CapacityBounds,
    Demand,
    Design,
    Option,
    Supply,
    brightness_range,
    rate_on_air,
    share_of,
)
from ..codes import make_code
from ..link import FEC_RATES
from ..modem import DEFAULT_SAMPLE_RATE, FEWEST_TO_RECEIVE, MOST_SAMPLES_PER_BIT
from ._code_flags import code_flags, exactly

Section = tuple[dict[str, object], list[str]]  # facts for the JSON, and lines of text

_FLICKER_SECONDS = 5e-3  # the eye sees no change that is quicker
_SAMPLES_PER_BIT = 20  # as the default rates have
_LEFT_ALIGNED = ("Code", "Window, ones", "Tag", "")


class Need(NamedTuple):
    words: str
    advice: str  # what to ease, if no code meets it
    demand: Demand | None = None  # of a harvester, with any margin
    nominal: Demand | None = None  # the same without it
    supply: Supply | None = None
    is_light: bool = False


def rate_flags(bit_rate: float | None, fec: str | None) -> str:
    """Return the flags beside the code's, with a sample rate if the default does not suit."""
    flags = f" --fec {fec}" if fec else ""
    if bit_rate is None:
        return flags
    flags += f" --bit-rate {exactly(bit_rate)}"
    if not FEWEST_TO_RECEIVE <= DEFAULT_SAMPLE_RATE / bit_rate <= MOST_SAMPLES_PER_BIT:
        flags += f" --sample-rate {exactly(_SAMPLES_PER_BIT * bit_rate)}"
    return flags


def describe(
    need: Need, design: Design, bit_rate: float, fec: str | None, more_flags: str
) -> Section:
    limit, best = design.capacity, design.best
    bounded = isinstance(limit, CapacityBounds)
    flags = best and code_flags(best) + more_flags
    facts: dict[str, object] = {
        "capacity": None if bounded else limit,
        "capacity_bounds": limit if bounded else None,
        "store": need.demand and need.demand.store,
        "drain": design.drain,
        "bit_rate": bit_rate,
        "options": [asdict(option) for option in design.options],
        "best": best,
        "flags": flags,
    }
    lines = [f"Need: {need.words}."]
    if need.nominal and need.nominal != need.demand:
        store, drain, _ = need.nominal
        lines.append(f"Without the margin, the store is {store:g} and the drain {drain:.6g}.")
    if limit is not None:
        lines.append(f"Capacity: {limit}." if bounded else f"Capacity: {limit:.4f}.")
    if design.options:
        lines += ["", *_table(need, design, bit_rate), "", *_legend(need, design), ""]
    sections = [_payload(design.chosen, bit_rate, fec), _charging(need, bit_rate)]
    if need.is_light and design.chosen:
        sections.append(_flicker(design.chosen, design.drain, bit_rate))
    for more_facts, more_lines in sections:
        facts |= more_facts
        lines += more_lines
    return facts, [*lines, "", flags] if flags else lines


def _payload(chosen: Option | None, bit_rate: float, fec: str | None) -> Section:
    if not (chosen and chosen.arguments and chosen.rate_on_air):
        return {"payload_bit_rate": None, "payload_bit_rate_by_fec": None}, []
    code, plain = make_code(**chosen.arguments), chosen.rate_on_air * bit_rate
    by_fec = {rate: rate_on_air(code, rate) * bit_rate for rate in reversed(FEC_RATES)}
    lines = [
        f"Payload: {_amount(plain)} bits a second, of {_amount(bit_rate)} on air.",
        "With --fec " + ", ".join(f"{rate}: {_amount(b)}" for rate, b in by_fec.items()) + ".",
    ]
    payload = by_fec[fec] if fec else plain
    return {"payload_bit_rate": payload, "payload_bit_rate_by_fec": by_fec}, lines


def _charging(need: Need, bit_rate: float) -> Section:
    if not need.nominal:
        return {}, []
    seconds = need.nominal.store / bit_rate
    facts: dict[str, object] = {"charge_seconds": seconds}
    line = f"Charging from empty, under a steady carrier with the load off: {seconds:.3g} s"
    if supply := need.supply:
        facts["charge_seconds_from_0_volts"] = from_flat = supply.charge_time(from_voltage=0)
        line += f" from {supply.lowest_voltage:g} V, {from_flat:.3g} s from 0 V"
    return facts, [f"{line}."]


def _flicker(chosen: Option, brightness: float, bit_rate: float) -> Section:
    darkest, brightest, change = _light(chosen, brightness, bit_rate)
    facts = {
        "store": chosen.store,
        "brightness_change": change,
        "brightness_range": (darkest, brightest),
    }
    line = (
        f"Worst change in brightness over any {_FLICKER_SECONDS * 1e3:g} ms: {change:.1%} of full; "
        f"it stays from {darkest:.1%} to {brightest:.1%}."
    )
    return dict(facts), [line]


def _light(option: Option, brightness: float, bit_rate: float) -> tuple[float, float, float]:
    low, high = brightness_range(option.store or 0, brightness, _FLICKER_SECONDS * bit_rate)
    return low, high, max(brightness - low, high - brightness)


def _table(need: Need, design: Design, bit_rate: float) -> list[str]:
    rows = [_row(option, need, design, bit_rate) for option in design.options]
    columns = []
    for title in rows[0]:
        cells = [title, *(row[title] for row in rows)]
        align, width = str.ljust if title in _LEFT_ALIGNED else str.rjust, max(map(len, cells))
        if any(cells[1:]):
            columns.append([align(cell, width) for cell in cells])
    return ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]


def _row(option: Option, need: Need, design: Design, bit_rate: float) -> dict[str, str]:
    ours, limit = option.arguments, design.capacity
    share = share_of(limit, option.rate) if limit else option.share_of_capacity
    is_bound = isinstance(limit, CapacityBounds) if limit else option.share_is_bound
    window = "{window}, {min_ones} to {max_ones}".format(**ours) if ours else ""
    note = "" if option.has_frames else "no frames: too narrow for the link"
    return {
        "Code": option.name,
        "Window, ones": "" if option.name == "store" else window,
        "Rate": f"{option.rate:.4f}",
        "On air": f"{option.rate_on_air:.4f}" if option.rate_on_air else "",
        "Of capacity": "" if share is None else f"{'>' * is_bound}{share // 0.001 / 10:.1f}%",
        "Error spread": f"{option.error_spread:,}",
        "Store": "none" if option.store is None else f"{option.store:.6g}",
        "Flicker": f"{_light(option, design.drain, bit_rate)[2]:.1%}" if need.is_light else "",
        "Tag": "yes" if option.runs_on_tag else "no" if ours else "",
        "": "chosen"
        if option is design.chosen and not note
        else note
        if ours
        else "for comparison",
    }


def _legend(need: Need, design: Design) -> list[str]:
    return [
        "On air: a file's bits for each bit sent, frames included.",
        "Error spread: the most data bits that one wrong bit on air can change.",
        "Store: the most ones by which any stretch's light differs from its due."
        if need.is_light
        else f"Store: what the code's constraint needs, at a drain of {design.drain:.4g} a bit.",
        "Tag: whether secc firmware writes this code for a microcontroller.",
    ]


def _amount(bits: float) -> str:
    return f"{bits:,.0f}" if bits >= 100 else f"{bits:.3g}"
