"""Write the text that Companion shows for each block, from the block's docstring."""

import inspect
import re
import textwrap
from pathlib import Path

import yaml
from gnuradio import secc

FOLDER = Path(__file__).resolve().parents[1] / "gr-secc/grc"
CODE_VARIABLE = """\
Defines a code and its constraint. Give this block's ID as the Code of the other SECC blocks.
The command secc design picks these parameters for a harvester, an LED or a constraint.

Input: none.

Output: none."""
CODE_NAME = """\
store keeps an energy store from running out. replacement and sliding-enumerative bound the ones in
every sliding window, and the others in subblocks that lie side by side. The enumerative codes take
any range, and the others one around half the window; for polarity, `max_ones` is the window."""


def read_docstring(thing):
    """Return the text before `Args:`, and what it says of each argument."""
    about, rest = inspect.getdoc(thing).split("\n\nArgs:\n")
    entries = re.split(r"^    (\w+): ", rest.split("\n\n")[0], flags=re.M)[1:]
    return about, dict(zip(entries[::2], entries[1::2], strict=True))


def in_companions_words(text, block):
    """Replace the names of parameters and their values by the labels in the dialog."""
    for parameter in block["parameters"]:
        text = text.replace(f"`{parameter['id']}`", f'"{parameter["label"]}"')
        labels = zip(parameter.get("options", ()), parameter.get("option_labels", ()), strict=True)
        for option, label in labels:
            text = text.replace(option.replace("'", '"'), f'"{label}"') if "'" in option else text
    return text.replace("`", "")


def documentation(block):
    if block["id"] == "variable_secc_code":
        about, arguments = CODE_VARIABLE, read_docstring(secc.make_code)[1]
        arguments["code_name"] = CODE_NAME
    else:
        about, arguments = read_docstring(getattr(secc, block["id"].removeprefix("secc_")))
    callbacks = "".join(block["templates"].get("callbacks", ()))
    paragraphs = about.split("\n\n")
    for parameter in block["parameters"]:
        mark = "live" if f"${{{parameter['id']}}}" in callbacks else "fixed"
        paragraphs.append(f"{parameter['label']}: {arguments[parameter['id']].strip()} [{mark}]")
    paragraphs.append("A [fixed] parameter does not follow a slider; a [live] one does.")
    lines = (" ".join(in_companions_words(text, block).split()) for text in paragraphs)
    return "\n\n".join(textwrap.fill(line, 90, break_on_hyphens=False) for line in lines)


def documented(definition):
    """Return the text of a block's definition, with its documentation made afresh."""
    text = textwrap.indent(documentation(yaml.safe_load(definition)), "  ")
    before = definition[: definition.index("\ndocumentation:")]
    mark = "# Written from the docstring by scripts/document_blocks.py"
    return f"{before}\ndocumentation: |-  {mark}\n{text}\n\nfile_format: 1\n"


if __name__ == "__main__":
    for path in sorted(FOLDER.glob("*.block.yml")):
        path.write_text(documented(path.read_text()))
