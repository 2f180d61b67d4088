"""Run a compiled Qt flowgraph, and save its window as it opens.

Usage: draw_window.py SCRIPT PICTURE [SECONDS]
"""

import runpy
import sys

from PyQt5 import Qt

script, picture, *wait = sys.argv[1:]
run_until_quit = Qt.QApplication.exec_


def save_and_close() -> None:
    window = next(each for each in Qt.QApplication.topLevelWidgets() if each.isVisible())
    window.grab().save(picture)
    window.close()


def run_briefly(_application: Qt.QApplication) -> int:
    Qt.QTimer.singleShot(1000 * int(wait[0] if wait else 5), save_and_close)
    return int(run_until_quit())


Qt.QApplication.exec_ = run_briefly
sys.argv = [script]
runpy.run_path(script, run_name="__main__")
