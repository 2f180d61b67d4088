"""Write docs/api.md from the docstrings. Usage: .venv/bin/python scripts/write_api.py"""

import inspect
import re
import sys
from collections.abc import Iterator
from importlib import import_module
from itertools import groupby
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))  # the tests' idea of what is public is the only one

from support import public  # noqa: E402

PAGE = ROOT / "docs/api.md"
OPENING = """\
# API reference

Every name here keeps working in later releases. Import from `gnuradio`, as in
`from gnuradio.secc.codes import make_code`. `help()` shows the same text, from which
`scripts/write_api.py` writes this page.
"""


def page() -> str:
    parts, described = [OPENING], {}
    for package, entries in groupby(public.names(), lambda entry: entry[0].rpartition(".")[0]):
        parts += [f"## {package}\n", markdown(import_module(f"gnuradio.{package}").__doc__ or "")]
        for title, thing in entries:
            if not callable(thing):
                parts.append(
                    f"### {title}\n\n`{thing!r}`\n" if is_plain(thing) else f"### {title}\n"
                )
            elif (first := described.setdefault(thing, title)) != title:
                parts.append(f"### {title}\n\nThe same as `{first}`.\n")
            else:
                parts += entry(title, thing)
    return "\n".join(parts)


def is_plain(value: object) -> bool:
    return isinstance(value, int | str | tuple)


def entry(title: str, thing: Any) -> Iterator[str]:
    yield f"### {title}\n"
    if (signature := public.signature(thing)) is not None:
        yield f"`{title.rpartition('.')[2]}{signature}`\n"
    yield markdown(inspect.getdoc(thing) or "")
    for name, member in public.members(thing).items() if inspect.isclass(thing) else ():
        if member is not None:
            about = markdown(inspect.getdoc(getattr(thing, name)) or "")
            yield f"**`.{name}{public.signature(member) or ''}`**: {about}"


def markdown(docstring: str) -> str:
    return "\n\n".join(map(paragraph, docstring.strip().split("\n\n"))) + "\n"


def paragraph(text: str) -> str:
    if text.startswith(">>>"):
        return f"```pycon\n{text}\n```"
    heading, _, body = text.partition(":\n    ")
    if not body or "\n" in heading:
        return text
    items = (" ".join(item.split()) for item in re.split(r"\n    (?! )", body))
    listed = "\n".join(re.sub(r"^(\w+): ", r"`\1`: ", item) for item in items)
    bullets = re.sub(r"(?m)^", "- ", listed)
    return bullets if heading == "Args" else f"{heading}:\n\n{bullets}"


if __name__ == "__main__":
    PAGE.write_text(page())
