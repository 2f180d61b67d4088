"""A person at a flowgraph's window. Usage: window.py VISIT SCRIPT [ARGUMENTS]

The script starts as it does for a user. VISIT names the function here that then works its widgets.
"""

import re
import runpy
import sys
import time

from PyQt5 import Qt

PATIENCE = 40  # seconds


def run_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, shown()
        Qt.QApplication.processEvents()
        time.sleep(0.01)


def the_window():
    return next(each for each in Qt.QApplication.topLevelWidgets() if each.isVisible())


def shown():
    """Return what the labels say. Qt hides one that does not fit."""
    return "\n".join(
        each.text() for each in the_window().findChildren(Qt.QLabel) if each.isVisible()
    )


def wait_to_read(pattern):
    run_until(lambda: re.search(pattern, shown()))


def set_slider(name, value):
    getattr(the_window(), f"_{name}_win").findChild(Qt.QDoubleSpinBox).setValue(value)


def type_into(widget, text):
    field = widget.findChild(Qt.QLineEdit)
    field.setText(text)
    Qt.QTest.keyClick(field, Qt.Qt.Key_Return)


def check_that_it_fits(window):
    assert 1000 < window.width() <= 1280
    assert window.height() <= 690  # a title bar comes on top
    assert window.top_scroll.horizontalScrollBar().maximum() == 0
    assert window.top_scroll.verticalScrollBar().maximum() == 0


def start_here(window):
    wait_to_read("(?s)(?=.*a tag would reset)(?=.*never run empty).*dB  A tag lives on")
    set_slider("ebn0", 6)
    run_until(lambda: window.receiver.counts.bad)
    next(b for b in window.findChildren(Qt.QRadioButton) if "1/2" in b.text()).click()
    type_into(window._text_tool_bar, "<b>grüße" + 80 * "@")
    wait_to_read(r" [4-7]\.\d dB  &lt;b&gt;grüße@@@")
    check_that_it_fits(window)
    assert window.coded_tag.outages == 0
    set_slider("drain", 0.8)
    run_until(lambda: shown().count("a tag would reset") == 2)


def rx_window(window):
    wait_to_read(r"(?s)(?=.*[1-9] good)(?=.*\n2\d\.\d dB(\n|$)).*dB  This is the example recording")
    check_that_it_fits(window)


def rx_window_on_a_radio(window):
    wait_to_read("(?s)(?=.*433.670 MHz, from the radio).*dB  from my own sender")
    set_slider("tuning", 100)
    set_slider("radio_gain", 30)
    set_slider("radio_gain", 60)  # more than it has
    wait_to_read("433.770 MHz")


def tutorial(window):
    run_until(lambda: window.receiver.counts.good > 2)
    assert window.harvester.outages == 0
    set_slider("drain", 0.5)
    run_until(lambda: window.harvester.outages)


def loopback_live(window):
    run_until(lambda: window.receiver.counts.good > 20)
    wait_to_read("(?s)(?=.* good)(?=.* 0 violations).*empty for 0 bits")
    check_that_it_fits(window)
    assert (window.monitor.violations, window.harvester.outages) == (0, 0)
    set_slider("ebn0", 7)
    set_slider("drain", 0.6)
    run_until(lambda: window.receiver.counts.bad > 5 and window.harvester.outages)


def chat(window):
    type_into(window._typed_win, "grüße")
    run_until(lambda: window._shown_win.findChild(Qt.QLineEdit).text() == "grüße")


def _visit_and_close(_application):
    try:
        globals()[visit](the_window())
        print("visited")
    finally:
        the_window().close()


if __name__ == "__main__":
    _, visit, *sys.argv = sys.argv
    Qt.QApplication.exec_ = _visit_and_close
    runpy.run_path(sys.argv[0], run_name="__main__")
