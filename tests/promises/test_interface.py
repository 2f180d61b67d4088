"""What programs and flowgraphs were written against keeps working.

The records in golden/ hold each release's names, arguments, members, flags and JSON keys, and never
change. A release that adds to them adds a record, which this file prints when run as a program.
"""

import argparse
import ast
import contextlib
import inspect
import os
import re
import sys
import tempfile
from pathlib import Path

import pytest
from gnuradio.secc import cli

if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parents[1]))

from support import public
from support.command import called_json, run
from support.companion import BLOCKS, compiled

GOLDEN = Path(__file__).with_name("golden")
RECORDS = ("interface.txt", "interface_1.0_members.txt", "interface_1.1.txt", "interface_1.2.txt")
# The old default, a silent gap between frames, broke the guarantee.
CORRECTED_DEFAULTS = {("secc.framer", "gap", "32"), ("secc.transmitter", "gap", "32")}
JSON_CALLS = (
    "tx in a.sigmf-meta",
    "rx a.sigmf-meta out",
    "loopback in",
    "design --window 12 --min-ones 4 --sliding",
    "design --store 12 --drain 0.75",
    "check a.sigmf-meta",
    "plot in --bits 8",
    "simulate --ebn0 20 --packets 1 --jobs 1",
    "design --capacitance 10uF --voltage 1.8:2.4 --harvest 120uW --load 80uW --bit-rate 10k",
    "design --brightness 30% --bit-rate 4800",
    "tx in b.sigmf-meta --store 12 --drain 0.75 --lines",
    "rx b.sigmf-meta lines --lines",
    "check b.sigmf-meta --store 12 --drain 0.75",
    "encode 0 --code polarity --window 2 --min-ones 1",
    "decode 10 --code polarity --window 2 --min-ones 1",
    "firmware tag",
    "design --capacitance 4u7 --voltage 1.8:2.4 --harvest 120uW --load 10uW --cycle-energy 137pJ",
    "rx b.sigmf-meta",
)


def python_interface():
    for title, thing in public.names():
        yield f"{title}{public.signature(thing) or ''}"
        for name, member in public.members(thing).items() if inspect.isclass(thing) else ():
            yield f"{title}.{name}{public.signature(member) or ''}"


def command_interface():
    for command in cli._main.COMMANDS:
        command.add_arguments(parser := argparse.ArgumentParser(add_help=False))
        flags = (flag for a in parser._actions for flag in a.option_strings or [a.metavar])
        yield f"secc {command.__name__.rpartition('_')[2]}: {' '.join(flags)}"


def json_keys(value, prefix=""):
    if isinstance(value, list):
        return {key for item in value for key in json_keys(item, prefix)}
    items = value.items() if isinstance(value, dict) else ()
    return {k for key, item in items for k in (prefix + key, *json_keys(item, f"{prefix}{key}."))}


def json_interface(calls):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("in").write_text("text")
        return [f"json {call}: {' '.join(sorted(json_keys(called_json(call))))}" for call in calls]


def interface():
    yield from python_interface()
    for key, block in BLOCKS.items():
        yield f"grc {key}: {' '.join(parameter['id'] for parameter in block['parameters'])}"
    yield from command_interface()
    yield from json_interface(JSON_CALLS)


@pytest.fixture(scope="module")
def today():
    return list(interface())


def parsed(line):
    """Return a line's title, its words, and its parameters as {name: (position, default)}."""
    title, rest = re.fullmatch(r"(secc\.[\w.]+|[^:]+(?::\d[^:]*)?)(.*)", line).groups()
    if not rest.startswith("("):
        return title, set(rest.split()), None
    call = ast.parse(f"def f{rest.replace('<factory>', '...')}: pass").body[0].args
    defaults = [None] * (len(call.args) - len(call.defaults)) + call.defaults + call.kw_defaults
    positions = [*range(len(call.args)), *[None] * len(call.kwonlyargs)]
    rows = zip(call.args + call.kwonlyargs, positions, defaults, strict=True)
    return title, set(), {a.arg: (at, default and ast.unparse(default)) for a, at, default in rows}


def breaks(old_lines, new_lines):
    """Yield whatever would stop a program that was written against the old lines."""
    new = {title: rest for title, *rest in map(parsed, new_lines)}
    for title, words, parameters in map(parsed, old_lines):
        if title not in new:
            yield title
            continue
        yield from (f"{title} {word}" for word in words - new[title][0])
        if parameters is None:
            continue
        now = new[title][1] or {}
        for name, (position, default) in parameters.items():
            free = default is None or (title, name, default) in CORRECTED_DEFAULTS
            if name not in now or position not in (None, now[name][0]):
                yield f"{title} {name}"
            elif not free and default != now[name][1]:
                yield f"{title} {name}'s default"
        yield from (f"{title} needs {n}" for n in now.keys() - parameters if now[n][1] is None)


@pytest.mark.parametrize("record", RECORDS)
def test_all_that_was_released_is_still_there(record, today):
    assert list(breaks((GOLDEN / record).read_text().splitlines(), today)) == []


def test_all_that_is_there_is_on_record(today):
    assert today == (GOLDEN / RECORDS[-1]).read_text().splitlines()


@pytest.mark.parametrize(
    "changed",
    [
        "secc.g(a, b=1)",
        "secc.f(b=1)",
        "secc.f(a, *, b=1)",
        "secc.f(a, b=2)",
        "secc.f(a, b=1, *, c)",
    ],
)
def test_the_comparison_notices_a_break(changed):
    assert not any(breaks(["secc.f(a, b=1)"], ["secc.f(a=0, b=1, c=2)"]))
    assert any(breaks(["secc.f(a, b=1)"], [changed]))
    assert any(breaks(["json tx: a b"], ["json tx: a c"]))


def test_a_flowgraph_saved_with_version_1_runs(here):
    (here / "in").write_text("saved")
    run(sys.executable, compiled(GOLDEN / "version_1.grc", here), "--input-file", "in")
    assert (here / "received.bin").read_text() == "saved"


if __name__ == "__main__":
    print(*interface(), sep=os.linesep)
