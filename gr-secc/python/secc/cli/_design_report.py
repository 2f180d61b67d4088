"""A design in words and as JSON."""

from dataclasses import asdict
from decimal import ROUND_CEILING, Context

from ..analysis import (
    TAG_PACKET_SIZE,
    CapacityBounds,
    Design,
    Option,
    PowerBudget,
    RatedOption,
    rate_in_packets,
    rate_on_air,
)
from ..codes import Code, make_code
from ..files import DEFAULT_PACKET_SIZE, PIECE_OVERHEAD
from ..firmware import LONGEST_FILE_CALL, cycles_per_bit, objection
from ..link import FEC_RATES
from ._code_flags import code_flags
from ._design_need import HarvesterNeed, Need
from ._design_table import FLICKER_SECONDS, amount, light_range, table
from ._options import LONGEST_LEAD, sound_card_advice
from ._output import Facts
from ._quantities import with_unit

Section = tuple[Facts, list[str]]  # for the JSON, and lines of text

_TWO_DIGITS_UP = Context(prec=2, rounding=ROUND_CEILING)


def describe(need: Need, design: Design) -> Section:
    limit, chosen, harvester = design.capacity, design.chosen, need.harvester
    bounded = isinstance(limit, CapacityBounds)
    facts: Facts = {
        "capacity": None if bounded else limit,
        "capacity_bounds": limit if bounded else None,
        "store": harvester and harvester.demand.store,
        "drain": design.drain,
        "bit_rate": need.bit_rate,
        "packet_size": need.sending.packet_size or DEFAULT_PACKET_SIZE,
        "options": [asdict(option) for option in design.options],
        "best": design.best,
        "flags": None,
        "payload_bit_rate": None,
        "payload_bit_rate_by_fec": None,
    }
    sections = [_circuit(harvester), ({}, [f"Need: {need.words}."]), _margin(harvester)]
    if limit is not None:
        sections.append(({}, [f"Capacity: {limit}." if bounded else f"Capacity: {limit:.4f}."]))
    if design.options:
        sections.append(({}, ["", *table(need, design), ""]))
    if chosen and chosen.arguments and chosen.has_frames:
        code = make_code(**chosen.arguments)
        flags = " ".join([code_flags(chosen.arguments), *need.sending.flags()])
        sections += [
            _payload(need, chosen, code),
            _rivalry(design),
            _decoding(need, chosen, code),
            _charging(need),
        ]
        if need.is_light:
            sections.append(_flicker(need, chosen, design.drain))
        sections.append(({"flags": flags}, ["", flags]))
    else:
        facts |= _charging(need)[0]
    for more_facts, _ in sections:
        facts |= more_facts
    return facts, [line for _, lines in sections for line in lines]


def _circuit(harvester: HarvesterNeed | None) -> Section:
    if not (harvester and harvester.supply):
        return {}, []
    budget = harvester.budget
    given = asdict(budget.supply if budget else harvester.supply)
    del given["bit_rate"]
    given |= {"cycle_energy": budget.cycle_energy, "clock": budget.clock} if budget else {}
    rate = "" if budget else f", at {amount(harvester.supply.bit_rate)} bits a second"
    return {"circuit": given}, [f"Tag: {harvester.circuit}{rate}."]


def _margin(harvester: HarvesterNeed | None) -> Section:
    if not harvester:
        return {}, []
    line = (
        "There is no margin. A real diode brings less than this ideal one, so expect brown-outs; "
        "give --margin 10%."
    )
    if harvester.margin:
        line = (
            f"Margin: the harvest and the capacitance may both be {100 * harvester.margin:g}% low."
        )
    if harvester.margin and not harvester.budget:
        store, drain, _ = harvester.nominal
        line += f" Without the margin, the store is {store:g} and the drain {drain:.6g}."
    return {"margin": harvester.margin}, [line]


def _payload(need: Need, chosen: Option, code: Code) -> Section:
    def in_words(bits: float) -> str:
        return f"Payload: {amount(bits)} bits a second, of {amount(need.bit_rate)} on air."

    if isinstance(chosen, RatedOption):  # with other parity the tag pays for another bit rate
        return {"payload_bit_rate": chosen.payload_bit_rate}, [in_words(chosen.payload_bit_rate)]

    def payload(fec: str | None) -> float:
        size = need.sending.packet_size
        return need.bit_rate * (
            rate_in_packets(code, size, fec) if size else rate_on_air(code, fec)
        )

    by_fec = {rate: payload(rate) for rate in reversed(FEC_RATES)}
    lines = [
        in_words(payload(None)),
        "With --fec " + ", ".join(f"{rate}: {amount(b)}" for rate, b in by_fec.items()) + ".",
    ]
    return {"payload_bit_rate": payload(need.sending.fec), "payload_bit_rate_by_fec": by_fec}, lines


def _rivalry(design: Design) -> Section:
    """Say how the best of the other downlinks compares, where decoding is counted."""
    rivals = [o for o in design.options if isinstance(o, RatedOption) and not o.arguments]
    if not (rivals and isinstance(design.chosen, RatedOption)):
        return {}, []
    ratio = rivals[0].payload_bit_rate / design.chosen.payload_bit_rate
    verdict = f"{ratio:.1f} times as much" if ratio > 1.1 else f"{ratio:.0%} as much"
    return {}, [f"The best rival, {rivals[0].name}, would carry {verdict}."]


def _decoding(need: Need, chosen: Option, code: Code) -> Section:
    """Say what decoding costs: as a part of the load, or else as what the load must cover."""
    if not (harvester := need.harvester):
        return {}, []
    supply, budget = harvester.supply, harvester.budget
    if supply and budget and isinstance(chosen, RatedOption):
        watts = supply.load - budget.supply.load
        line = (
            f"Decoding takes {with_unit(watts, 'W')}, so the whole load is "
            f"{with_unit(supply.load, 'W')}. Your program's own work belongs in --load."
        )
        lines = [line, *_room_for_files(budget)]
        if (need.sending.packet_size or 0) > TAG_PACKET_SIZE:
            lines.append(
                f"The examples' buffer holds pieces of {TAG_PACKET_SIZE} bytes; enlarge it."
            )
        return {"cycles_per_bit": chosen.cycles_per_bit, "decoding_watts": watts}, lines
    if reason := objection(code):
        return {}, [f"Decoding is not counted, and secc firmware cannot write this code: {reason}."]
    size = (need.sending.packet_size or DEFAULT_PACKET_SIZE) + PIECE_OVERHEAD
    cycles = cycles_per_bit(code, size)
    lines = [f"Decoding is not counted. It takes about {cycles:.0f} cycles for each bit on air."]
    if supply:
        per_second = float(f"{cycles * supply.bit_rate:.2g}")
        most = with_unit(float(f"{supply.load / per_second:.2g}"), "J")
        lines.append(
            f"That is {with_unit(per_second, 'Hz')}, which the whole load pays for only if a cycle "
            f"takes under {most}; --cycle-energy counts it."
        )
    return {}, lines


def _room_for_files(budget: PowerBudget) -> list[str]:
    """Warn if a call takes over half the store; decoding and the memory need the rest."""
    joules, supply = LONGEST_FILE_CALL * budget.cycle_energy, budget.supply
    if 2 * joules <= supply.joules:
        return []
    farads = 2 * joules / supply.joules * supply.capacitance
    call, least = (
        with_unit(float(_TWO_DIGITS_UP.create_decimal(value)), unit)
        for value, unit in ((joules, "J"), (farads, "F"))
    )
    return [f"To receive files with secc_file.c, use {least} or more: one call can take {call}."]


def _charging(need: Need) -> Section:
    if not (harvester := need.harvester):
        return {}, []
    seconds = harvester.nominal.store / need.bit_rate
    facts: Facts = {"charge_seconds": seconds}
    line = f"Charging from empty, under a steady carrier with the load off: {seconds:.3g} s"
    if supply := harvester.supply:
        facts["charge_seconds_from_0_volts"] = from_flat = supply.charge_time(from_voltage=0)
        line += f" from {supply.lowest_voltage:g} V, {from_flat:.3g} s from 0 V"
        idle = harvester.budget.supply if harvester.budget else supply  # no frames, no decoding
        lead, start = idle.lead_time(harvester.margin), "0 V, through a diode and"
    else:
        lead, start = seconds / (1 - harvester.margin - harvester.nominal.drain), "empty,"
    facts["lead_seconds"] = lead
    lines = [
        f"{line}.",
        f"Lead: {lead:.3g} s of steady carrier charges the tag from {start} with the load on.",
    ]
    if lead <= LONGEST_LEAD:
        lines.append(f"To send that first, also give tx --idle carrier --lead-time {lead:.3g}s.")
    return facts, lines


def _flicker(need: Need, chosen: Option, brightness: float) -> Section:
    darkest, brightest, change = light_range(chosen, brightness, need.bit_rate)
    facts: Facts = {
        "store": chosen.store,
        "brightness_change": change,
        "brightness_range": (darkest, brightest),
    }
    line = (
        f"Worst change in brightness over any {FLICKER_SECONDS * 1e3:g} ms: {change:.1%} of full; "
        f"it stays from {darkest:.1%} to {brightest:.1%}."
    )
    return facts, [line, sound_card_advice(need.bit_rate)]
