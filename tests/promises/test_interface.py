"""What programs and flowgraphs were written against keeps working.

golden/interface.txt records the released names, arguments and flags. A change to it may add to a
line, or add a line; it may never take away or reorder.
"""

import argparse
import inspect
import sys
from importlib import import_module
from pathlib import Path

from gnuradio.secc import cli

from support.command import run
from support.companion import BLOCKS, compiled

GOLDEN = Path(__file__).with_name("golden")


def signature(function):
    whole = inspect.signature(function)
    plain = [
        p.replace(annotation=p.empty, default=... if inspect.isfunction(p.default) else p.default)
        for p in whole.parameters.values()
        if p.name != "self"
    ]
    return str(inspect.Signature(plain))


def python_interface():
    for package in ("", ".codes", ".link", ".modem", ".recordings", ".analysis"):
        module = import_module(f"gnuradio.secc{package}")
        for name in module.__all__:
            thing, title = getattr(module, name), f"secc{package}.{name}"
            function = thing.__init__ if inspect.isclass(thing) else thing
            yield title + (signature(function) if inspect.isfunction(function) else "")


def interface():
    yield from python_interface()
    for key, block in BLOCKS.items():
        yield f"grc {key}: {' '.join(parameter['id'] for parameter in block['parameters'])}"
    for command in cli._main.COMMANDS:
        command.add_arguments(parser := argparse.ArgumentParser(add_help=False))
        flags = (
            flag for action in parser._actions for flag in action.option_strings or [action.metavar]
        )
        yield f"secc {command.__name__.rpartition('_')[2]}: {' '.join(flags)}"


def test_the_interface_is_the_one_on_record():
    assert list(interface()) == (GOLDEN / "interface.txt").read_text().splitlines()


def test_a_flowgraph_saved_with_version_1_runs(here):
    (here / "in").write_text("saved")
    run(sys.executable, compiled(GOLDEN / "version_1.grc", here), "--input-file", "in")
    assert (here / "received.bin").read_text() == "saved"
