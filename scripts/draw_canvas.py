"""Open a flowgraph in Companion and save its canvas.

Usage: draw_canvas.py FLOWGRAPH PICTURE [BLOCK_TO_LEAVE_OUT ...]
"""

import sys
from functools import cache
from importlib import import_module
from typing import Any

import gi
from gnuradio import gr


@cache
def companion() -> Any:
    gi.require_version("Gtk", "3.0")
    gi.require_version("PangoCairo", "1.0")
    # Companion's modules import each other in a circle, which only resolves in this order.
    platform = import_module("gnuradio.grc.gui.Platform").Platform(
        version=gr.version(),
        version_parts=(gr.major_version(), gr.api_version(), gr.minor_version()),
        prefs=gr.prefs(),
        install_prefix=gr.prefix(),
    )
    platform.build_library()
    application = import_module("gnuradio.grc.gui.Application").Application([], platform)
    application.register()
    application.activate()
    return application


def load(path: str) -> Any:
    graph = companion().platform.make_flow_graph(path)
    graph.update()
    return graph


if __name__ == "__main__":
    flowgraph = load(sys.argv[1])
    for name in sys.argv[3:]:
        flowgraph.remove_element(flowgraph.get_block(name))
    flowgraph.update()
    import_module("gnuradio.grc.gui.Utils").make_screenshot(flowgraph, sys.argv[2], False)
