"""The docstrings are enough to use the library, and docs/api.md is made from them."""

import inspect
import re
import runpy

import pytest

from support import public
from support.command import ROOT

CALLABLES = {title: thing for title, thing in public.names() if callable(thing)}


def undescribed(thing, docstring):
    parameters = getattr(public.signature(thing), "parameters", ())
    return [name for name in parameters if not re.search(rf"^ +{name}: \S", docstring, re.M)]


@pytest.mark.parametrize("title", CALLABLES)
def test_a_public_name_has_an_example_and_describes_every_parameter(title):
    thing = CALLABLES[title]
    assert ">>>" in thing.__doc__
    assert undescribed(thing, inspect.getdoc(thing)) == []
    for name, member in public.members(thing).items() if inspect.isclass(thing) else ():
        if member is not None:
            assert (about := inspect.getdoc(getattr(thing, name))), name
            assert undescribed(member, about) == [], name


def test_the_reference_is_current():
    page = runpy.run_path(str(ROOT / "scripts/write_api.py"))["page"]()
    assert page == (ROOT / "docs/api.md").read_text(), "run scripts/write_api.py"
