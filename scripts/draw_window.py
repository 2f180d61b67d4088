"""Run a compiled Qt flowgraph as a user does, and save its window."""

import runpy
import sys
from argparse import ArgumentParser

from PyQt5 import Qt

parser = ArgumentParser(description=__doc__)
parser.add_argument("script")
parser.add_argument("picture")
parser.add_argument("--seconds", type=int, default=5, help="how long it runs first")
parser.add_argument("--slider", nargs=2, metavar=("ID", "VALUE"), help="one to move at the start")
parser.add_argument("--width", type=int, help="to drag it to")
arguments = parser.parse_args()


def run_briefly(_application: Qt.QApplication) -> None:
    window = next(each for each in Qt.QApplication.topLevelWidgets() if each.isVisible())
    window.resize(arguments.width or window.width(), window.height())
    if arguments.slider:
        name, value = arguments.slider
        getattr(window, f"_{name}_win").findChild(Qt.QDoubleSpinBox).setValue(float(value))
    events = Qt.QEventLoop()
    Qt.QTimer.singleShot(1000 * arguments.seconds, events.quit)
    events.exec_()
    window.grab().save(arguments.picture)
    window.close()


Qt.QApplication.exec_ = run_briefly
sys.argv = [arguments.script]
runpy.run_path(arguments.script, run_name="__main__")
