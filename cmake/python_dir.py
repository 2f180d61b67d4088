"""Print the folder, relative to an install prefix, in which this interpreter finds packages."""

import site
import sys
from pathlib import Path

prefix = Path(sys.argv[1])
searched = map(Path, [*site.getsitepackages(), site.getusersitepackages()])
inside = [path.relative_to(prefix) for path in searched if path.is_relative_to(prefix)]
if usable := [path for path in inside if path.parts[0].lower().startswith("lib")]:
    print(usable[0])
else:
    folder = "lib/python{}.{}/site-packages".format(*sys.version_info)
    print(folder)
    print(
        f"Python does not search this prefix. Add {prefix / folder} to PYTHONPATH, "
        "and open Companion with secc grc.",
        file=sys.stderr,
    )
