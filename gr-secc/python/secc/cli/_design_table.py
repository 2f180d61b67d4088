"""A design's codes side by side."""

from ..analysis import (
    COMMAND_SIZE,
    CapacityBounds,
    Design,
    Option,
    RatedOption,
    brightness_range,
    share_of,
)
from ..files import DEFAULT_PACKET_SIZE
from ._design_need import Need
from ._quantities import with_unit

FLICKER_SECONDS = 5e-3  # the eye sees no change that is quicker

_LEFT_ALIGNED = ("Code", "Window, ones", "Firmware", "")


def table(need: Need, design: Design) -> list[str]:
    """Return a row for each option, and then what the columns mean."""
    rows = [_row(option, need, design) for option in design.options]
    columns = []
    for title in rows[0]:
        cells = [title, *(row[title] for row in rows)]
        align, width = str.ljust if title in _LEFT_ALIGNED else str.rjust, max(map(len, cells))
        if any(cells[1:]):
            columns.append([align(cell, width) for cell in cells])
    lines = ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]
    is_rated = isinstance(design.options[0], RatedOption)
    return [*lines, "", *(_rated_legend(need) if is_rated else _legend(need, design))]


def light_range(option: Option, brightness: float, bit_rate: float) -> tuple[float, float, float]:
    """Return the least and the most light that the eye may see, and the largest change."""
    low, high = brightness_range(option.store or 0, brightness, FLICKER_SECONDS * bit_rate)
    return low, high, max(brightness - low, high - brightness)


def amount(bits: float) -> str:
    return f"{bits:,.0f}" if bits >= 100 else f"{bits:.3g}"


def _row(option: Option, need: Need, design: Design) -> dict[str, str]:
    ours = option.arguments
    window = "{window}, {min_ones} to {max_ones}".format(**ours) if ours else ""
    if not ours:
        note = "for comparison"
    elif not option.has_frames:
        note = "no frames: too narrow for the link"
    else:
        note = "chosen" if option is design.chosen else ""
    return {
        "Code": option.name,
        "Window, ones": "" if option.name == "store" else window,
        **(
            _rated_cells(option)
            if isinstance(option, RatedOption)
            else _cells(option, need, design)
        ),
        "": note,
    }


def _cells(option: Option, need: Need, design: Design) -> dict[str, str]:
    limit = design.capacity
    share = share_of(limit, option.rate) if limit else option.share_of_capacity
    is_bound = isinstance(limit, CapacityBounds) if limit else option.share_is_bound
    flicker = light_range(option, design.drain, need.bit_rate)[2]
    return {
        "Rate": f"{option.rate:.4f}",
        "On air": f"{option.rate_on_air:.4f}" if option.rate_on_air else "",
        "Of capacity": "" if share is None else f"{'>' * is_bound}{share // 0.001 / 10:.1f}%",
        "Error spread": f"{option.error_spread:,}",
        "Store": "none" if option.store is None else f"{option.store:.6g}",
        "Flicker": f"{flicker:.1%}" if need.is_light else "",
        "Firmware": "yes" if option.runs_on_tag else "no" if option.arguments else "",
    }


def _legend(need: Need, design: Design) -> list[str]:
    return [
        f"On air: a file's bits for each bit sent, in frames of {DEFAULT_PACKET_SIZE:,} bytes.",
        "Error spread: the most data bits that one wrong bit on air can change.",
        "Store: the most ones by which any stretch's light differs from its due."
        if need.is_light
        else f"Store: what the code's constraint needs, at a drain of {design.drain:.4g} a bit.",
        "Firmware: whether secc firmware writes this code in C, not whether a tag can afford it.",
    ]


def _rated_cells(option: RatedOption) -> dict[str, str]:
    return {
        "Carrier on": f"{option.drain:.0%}",
        "Cycles": f"{option.cycles_per_bit:.0f}",
        "Bit rate": amount(option.bit_rate),
        "Payload": amount(option.payload_bit_rate),
        "Command": with_unit(float(f"{option.command_seconds:.3g}"), "s"),
    }


def _rated_legend(need: Need) -> list[str]:
    return [
        "Carrier on: the least share of the time, whatever the data.",
        "Cycles: all that the tag is awake for each bit on air, as counted on an AVR.",
        f"Payload: a file's bits a second, in pieces of {need.sending.packet_size:,} bytes.",
        f"Command: how long a packet of {COMMAND_SIZE} bytes takes at that bit rate.",
        "The rivals carry the same packets. One that is missing cannot keep this tag going.",
    ]
