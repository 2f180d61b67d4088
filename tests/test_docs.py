"""The examples in the docs and the docstrings run, and say what they print."""

import doctest
import json
import os
import pkgutil
import re
import sys
from importlib import import_module
from pathlib import Path

import pytest
from gnuradio import secc

from support.command import ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = [module.name for module in pkgutil.walk_packages(secc.__path__, "gnuradio.secc.")]


def examples(language):
    found = [
        (page, re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S))
        for page in PAGES
    ]
    return [pytest.param(blocks, id=page.name) for page, blocks in found if blocks]


def matches(expected, printed):
    return doctest.OutputChecker().check_output(
        expected, printed, doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    )


@pytest.mark.parametrize("blocks", examples("python"))
def test_python_examples(blocks, here):
    """A comment after a print holds what it prints."""
    expected = re.findall(r"print\(.*\)  # (.*)", "".join(blocks))
    printed = run(sys.executable, "-c", "".join(blocks)).out
    assert matches("...".join(["", *expected, ""]), printed), printed


@pytest.mark.parametrize("blocks", examples("console"))
def test_console_examples(blocks, here):
    """Blocks marked `sh` need hardware or change the machine; those marked `console` run here."""
    (here / "README.md").write_bytes((ROOT / "README.md").read_bytes())
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", "".join(blocks), re.M):
        if command == "scripts/demo":  # its counts change with every edit of the README
            command = "secc loopback README.md"
            expected = re.sub(r"[\d,]+(?= (sent|received|bytes))|(?<=st )\d+", "...", expected)
        printed = run("bash", "-o", "pipefail", "-c", command, env=environment).out
        assert not expected or matches(expected, printed), printed


def test_docstring_examples(here):
    results = [doctest.testmod(import_module(name)) for name in MODULES]
    assert sum(result.attempted for result in results) > 30
    assert not sum(result.failed for result in results)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_specifications_vectors_are_golden_ones():
    golden = {
        v["frame"] for v in json.loads((ROOT / "tests/promises/golden/frames.json").read_text())
    }
    printed = re.findall(r"^```hex\n(.*?)^```", (ROOT / "docs/frame.md").read_text(), re.M | re.S)
    assert len(printed) == 3
    assert {"".join(block.split()) for block in printed} <= golden
