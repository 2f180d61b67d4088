"""Run a compiled Qt flowgraph and save its window. Usage: draw_window.py SCRIPT PICTURE"""

import runpy
import sys
from pathlib import Path

from PyQt5 import Qt

script, picture = sys.argv[1:]
application = Qt.QApplication([])
window = runpy.run_path(script)[Path(script).stem]()
window.resize(1280, 560)
window.start()
if hasattr(window, "flowgraph_started"):  # the probes wait for this from GNU Radio 3.10.12
    window.flowgraph_started.set()
window.show()
Qt.QTimer.singleShot(5000, application.quit)
application.exec_()
window.grab().save(picture)
window.stop()
window.wait()
