"""Check that a recording or a .bits file keeps a constraint, or never runs a store out."""

from argparse import ArgumentParser, Namespace

from ..analysis import BIT_LEVELS, Audit, Demand, Monitor
from ..codes import KIND_OF, BaseConstraint, Constraint, make_constraint
from ..recordings import RecordingReader
from . import _design, _findings, _judging, _options
from ._code_flags import code_parameters, names_a_code
from ._output import FAILED, WHOLE, report, say

_WINDOW_FLAGS = ("code", "window", "min_ones", "max_ones", "kinds")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("recording", metavar="RECORDING")
    parser.add_argument(
        "--frames-only",
        action="store_true",
        help="judge the bits of each frame alone, and leave out what lies between frames",
    )
    _design.add_kind(parser)
    _options.add_fec(parser, "accepted and not needed")
    _judging.add_arguments(parser)


def run(arguments: Namespace) -> int:
    with _judging.opened(arguments) as recording:
        constraint = _constraint(arguments, recording)
        windows, demand = _questions(arguments, recording, constraint)
        monitor = Monitor(windows) if windows else None
        audit = _measure(arguments, recording, monitor, demand)
    findings = []
    if demand:
        findings.append(_findings.of_store(audit, demand))
    if monitor:
        findings.append(_findings.of_windows(monitor, arguments.frames_only))
    holds = all(finding.holds for finding in findings)
    facts = {key: value for finding in findings for key, value in finding.facts.items()}
    report(arguments.json, {"ok": holds} | facts, [line for f in findings for line in f.lines])
    if advice := next((finding.advice for finding in findings if finding.advice), None):
        say(advice)
    return WHOLE if holds else FAILED


def _constraint(arguments: Namespace, recording: RecordingReader) -> BaseConstraint:
    """Return the rule of the code that is named. No code is made, as any bounds may be checked."""
    wanted = code_parameters(arguments, recording.settings)
    if (name := wanted["name"]) not in KIND_OF:
        raise ValueError(f"the recording's metadata names an unknown code, {name!r}")
    if (kind := _design.kind_from(arguments)) and name == "store":
        raise ValueError(f"--{kind} goes with a window code, and not with the store code")
    amounts = {key: wanted.get(key) for key in ("window", "min_ones", "max_ones", "store", "drain")}
    return make_constraint(kind or KIND_OF[name], **amounts, overflow=wanted.get("overflow", True))


def _questions(
    arguments: Namespace, recording: RecordingReader, constraint: BaseConstraint
) -> tuple[Constraint | None, Demand | None]:
    """Return the windows and the store to judge: what the flags name, else the code's own rule."""
    if not isinstance(constraint, Constraint):
        return None, _judging.demand_from(arguments, constraint)
    if not _judging.names_a_store(arguments):
        return constraint, None
    asks_for_windows = any(getattr(arguments, flag) is not None for flag in _WINDOW_FLAGS)
    known = constraint if names_a_code(arguments, recording) else None
    return constraint if asks_for_windows else None, _judging.demand_from(arguments, known)


def _measure(
    arguments: Namespace, recording: RecordingReader, monitor: Monitor | None, demand: Demand | None
) -> Audit | None:
    """Feed the monitor, and return the audit of the store, if there is a signal to judge."""
    frames_only = arguments.frames_only
    of_bits = (
        Audit(demand, 1, BIT_LEVELS) if demand and (frames_only or recording.holds_bits) else None
    )
    if watchers := [watcher for watcher in (monitor, of_bits) if watcher]:
        for starts_frame, bits in _judging.bits_on_air(arguments, recording, frames_only):
            if starts_frame and frames_only:
                for watcher in watchers:
                    watcher.restart()
            elif starts_frame and monitor and monitor.constraint.alignment > 1:
                monitor.restart()
            for watcher in watchers:
                watcher.feed(bits)
    if of_bits or not demand or not (levels := _judging.levels_in(arguments, recording)):
        return of_bits
    audit = Audit(demand, _judging.samples_per_bit(arguments, recording), levels)
    for chunk in _judging.chunks_of(recording):
        audit.feed(chunk)
    return audit
