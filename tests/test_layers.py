"""The layers import in one direction, and meet only at what their `__init__` declares."""

import ast
import inspect
from importlib import import_module
from pathlib import Path

import pytest
from gnuradio import secc

ORDER = "codes fec files link modem recordings firmware analysis blocks cli".split()  # noqa: SIM905
PACKAGE = Path(secc.__file__).parent
LAYERS = sorted(path.parent.name for path in PACKAGE.glob("*/__init__.py"))


def offered(layer):
    door = import_module(f"gnuradio.secc.{layer}")
    return {*door.__all__, *getattr(door, "FOR_LAYERS", ())}


def imports_from_other_layers(path):
    """Yield the parts of each imported module's name within the package, and the names taken."""
    here = ["gnuradio", "secc", *path.relative_to(PACKAGE).parts]
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            assert not any(name.name.startswith("gnuradio.secc") for name in node.names), path
        if isinstance(node, ast.ImportFrom):
            start = here[: -node.level] if node.level else []
            parts = [*start, *filter(None, (node.module or "").split("."))]
            names = [name.name for name in node.names]
            if parts == ["gnuradio", "secc"]:
                yield from (([name], []) for name in names if name in LAYERS)
            elif parts[:2] == ["gnuradio", "secc"] and parts[2] in {*LAYERS} - {here[2]}:
                yield parts[2:], names


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_takes_only_what_those_below_it_offer(layer):
    for path in (PACKAGE / layer).rglob("*.py"):
        for (other, *inside), names in imports_from_other_layers(path):
            assert not inside, f"{path.name} reaches into {other}.{inside[0]}"
            assert ORDER.index(other) < ORDER.index(layer), f"{path.name} imports {other}"
            assert set(names) <= offered(other), f"{path.name} takes more than {other} offers"


def test_the_shared_modules_import_no_layer():
    shared = PACKAGE.glob("_[a-z]*.py")
    assert [path.name for path in shared if any(imports_from_other_layers(path))] == []


@pytest.mark.parametrize("layer", LAYERS)
def test_a_door_declares_and_documents_all_that_it_lets_through(layer):
    door = import_module(f"gnuradio.secc.{layer}")
    for_layers = getattr(door, "FOR_LAYERS", ())
    assert not {*door.__all__} & {*for_layers}
    statements = ast.parse(Path(door.__file__).read_text()).body
    imported = {n.name for s in statements if isinstance(s, ast.ImportFrom) for n in s.names}
    assert imported - {"require_gnuradio"} == offered(layer)
    things = {name: getattr(door, name) for name in for_layers}
    defined = {n: t for n, t in things.items() if inspect.isclass(t) or inspect.isfunction(t)}
    assert [name for name, thing in defined.items() if not thing.__doc__] == []
