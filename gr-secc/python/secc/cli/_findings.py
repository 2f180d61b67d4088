"""What `secc check` found, in words and as JSON."""

from typing import NamedTuple

from ..analysis import Audit, Demand, Monitor
from ._judging import NO_SIGNAL

_NOTABLE_SLACK = 0.01  # of a one
_NO_FRAME = "found no frame of this code, so nothing was checked; secc rx says what is there"
_SILENCE = "silent gaps break it too: send with --idle fill, or check with --frames-only"
_STORE_FACTS = ("outages", "overflows", "lowest_level", "mean_energy", "slack")


class Finding(NamedTuple):
    holds: bool
    facts: dict[str, object]
    lines: list[str]
    advice: str | None


def of_windows(monitor: Monitor, frames_only: bool) -> Finding:
    facts = _common_facts(monitor.bits, monitor.violations, monitor.first_violation)
    facts |= {"windows": monitor.windows, "fewest_ones": monitor.fewest, "most_ones": monitor.most}
    lines = [f"Constraint: {monitor.constraint}.", f"Found in {monitor.bits:,} bits: {monitor}."]
    advice = None if monitor.bits else _NO_FRAME
    if monitor.violations:
        lines.append(f"The first starts at bit {monitor.first_violation:,}.")
        advice = None if frames_only else _SILENCE
    return Finding(bool(monitor.windows) and not monitor.violations, facts, lines, advice)


def of_store(audit: Audit | None, demand: Demand) -> Finding:
    lines = [f"Need: {demand}."]
    if audit is None or not audit.bits:
        facts = _common_facts(0, 0, None) | demand._asdict() | dict.fromkeys(_STORE_FACTS)
        return Finding(False, facts, lines, _NO_FRAME if audit else NO_SIGNAL)
    firsts = (audit.first_outage, None if demand.overflow else audit.first_overflow)
    first = min((bit for bit in firsts if bit is not None), default=None)
    measured = (audit.outages, audit.overflows, audit.lowest, audit.mean_energy)
    facts = _common_facts(audit.bits, audit.faults, first) | demand._asdict()
    facts |= dict(zip(_STORE_FACTS, (*measured, audit.levels.slack), strict=True))
    lines.append(f"Found in {audit.bits:,} bit times: {audit}.")
    lines.append(f"A bit time brings {audit.mean_energy:.4f} of a one's energy on average.")
    if audit.levels.slack > _NOTABLE_SLACK:
        lines.append(
            f"Noise could hide a fault of up to {audit.levels.slack:.2g} ones, and "
            f"{audit.levels.drift:.2g} more for each bit that it takes to build up."
        )
    if first is None:
        return Finding(True, facts, lines, None)
    advice = "silence counts too, and secc design gives the flags that keep this store"
    return Finding(False, facts, [*lines, f"The first is at bit time {first:,}."], advice)


def _common_facts(bits: int, violations: int, first: int | None) -> dict[str, object]:
    """Return the keys that every report has."""
    return {
        "bits": bits,
        "windows": 0,
        "violations": violations,
        "first_violation": first,
        "fewest_ones": None,
        "most_ones": None,
    }
