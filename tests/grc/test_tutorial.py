"""The tutorial's tables, followed in Companion's model, give the flowgraph that is shipped."""

import re

from support.command import ROOT
from support.companion import FLOWGRAPHS

PAGE = (ROOT / "docs/tutorial.md").read_text()
NOT_IN_THE_TABLES = {"id", "comment", "author", "title", "run_options"}


def steps():
    """Yield each block's name in Companion, and its settings as the dialog words them."""
    for table in re.findall(r"^\| Add \|.*\n.*\n((?:\|.*\n)+)", PAGE, re.M):
        for row in table.splitlines():
            _, label, settings, *_ = map(str.strip, row.split("|"))
            yield label, re.findall(r"(\w[\w. ]*) `(.*?)`", settings)


def values(block):
    return {key: p.get_value() for key, p in block.params.items() if key not in NOT_IN_THE_TABLES}


def test_the_tables_name_every_block_and_setting(platform):
    shipped = platform.make_flow_graph(str(FLOWGRAPHS["tutorial"]))
    # Later versions of GNU Radio call our throttle "Throttle (old)".
    expected = {b.label.removesuffix(" (old)"): b for b in shipped.blocks if b.key != "note"}
    graph = platform.make_flow_graph()
    built = {"Options": graph.options_block}
    for label, settings in steps():
        if label not in built:
            built[label] = graph.new_block(expected[label].key)
        for name, text in settings:
            parameter = next(p for p in built[label].params.values() if p.name == name)
            choices = {shown: value for value, shown in parameter.options.items()}
            parameter.set_value(choices.get(text, text))
            assert parameter.get_value() == expected[label].params[parameter.key].get_value()
    assert {label: values(block) for label, block in built.items()} == {
        label: values(block) for label, block in expected.items()
    }
