"""The folder of C for one code."""

import errno
from itertools import product
from pathlib import Path
from typing import NamedTuple

from .._atomic import FileName, replacing, require_writable
from ..codes import Code, ParameterError
from ._c_text import Constant, Section, defines, header
from ._coders import coder_for
from ._cycles import cycles_per_bit
from ._frame_constants import crc_tables, frame_sections
from ._served import require_served

DEFAULT_TAG_BIT_RATE = 10_000

_HIGHEST_BIT_RATE = 2**32 - 1  # that SECC_BIT_RATE holds
_SOURCES = Path(__file__).with_name("c")
_SKETCH = Path("secc_tag")  # Arduino builds all that is in a sketch's folder, and nothing outside
_EXAMPLES = (Path("main.c"), Path("file_tag.c"), Path("Makefile"), _SKETCH / "secc_tag.ino")
_EXAMPLES_LARGEST_PACKET = 128
_SKETCH_LIBRARY = _SKETCH / "src"
_LIBRARY_FOLDERS = (Path(), _SKETCH_LIBRARY)


class WrittenFirmware(NamedTuple):
    """What `write_firmware` did.

    Args:
        written: The files that it wrote, relative to the folder.
        kept: The examples that it left alone, because they differ from its own.

    >>> WrittenFirmware([Path("secc_rx.c")], []).kept
    []
    """

    written: list[Path]
    kept: list[Path]


def write_firmware(
    folder: FileName, code: Code, bit_rate: float = DEFAULT_TAG_BIT_RATE
) -> WrittenFirmware:
    """Write a receiver and a transmitter for one code as C99, with examples of their use.

    The library's own `secc_*.c` and `secc_*.h` are replaced. An example that exists is left alone.

    Args:
        folder: It is made if need be.
        code: From `make_code`. If a tag cannot run it, `ParameterError` names the nearest it can.
        bit_rate: In bits a second on air. Only the examples use it.

    >>> from tempfile import TemporaryDirectory
    >>> from gnuradio.secc.codes import make_code
    >>> with TemporaryDirectory() as folder:
    ...     Path("secc_rx.c") in write_firmware(folder, make_code("knuth", 64, 16, 48)).written
    True
    """
    require_served(code)
    if not 1 <= bit_rate <= _HIGHEST_BIT_RATE:
        raise ParameterError(
            f"the bit rate must be at least 1 and at most {_HIGHEST_BIT_RATE:,}, not {bit_rate:g}"
        )
    if not str(folder):
        raise ValueError("the name of the folder to write is empty")
    root = Path(folder)
    if root.exists() and not root.is_dir():
        raise NotADirectoryError(errno.ENOTDIR, "Is a file, but a folder is needed", str(folder))
    library = _library(code, bit_rate)
    files = {where / name: text for where in _LIBRARY_FOLDERS for name, text in library.items()}
    kept = []
    for example in _EXAMPLES:
        text = (_SOURCES / "examples" / example.name).read_bytes()
        if not (root / example).exists():
            files[example] = text
        elif (root / example).read_bytes() != text:
            kept.append(example)

    (root / _SKETCH_LIBRARY).mkdir(parents=True, exist_ok=True)
    for name in files:  # first, so that a refusal leaves no mixture of two codes
        require_writable(root / name)
    for name, text in files.items():
        with replacing(root / name) as file:
            file.write(text)
    of_other_codes = {path.name for path in _SOURCES.glob("*/secc_*.h")} - library.keys()
    for where, unused in product(_LIBRARY_FOLDERS, of_other_codes):
        (root / where / unused).unlink(missing_ok=True)
    return WrittenFirmware(list(files), kept)


def _library(code: Code, bit_rate: float) -> dict[str, bytes]:
    coder = coder_for(code)
    origin = f"for {code}. Written by `secc firmware`: run that again to change them."
    rates = [
        Constant("BIT_RATE", f"{round(bit_rate)}UL", "bits a second on air"),
        Constant("BITS_PER_1000_SECONDS", f"{round(1000 * bit_rate)}ULL", "the same, more exactly"),
        Constant(
            "AWAKE_CYCLES_PER_BIT",
            round(cycles_per_bit(code, _EXAMPLES_LARGEST_PACKET)),
            "that main.c takes to receive",
        ),
    ]
    sections = [
        Section("The code.", coder.constants, coder.tables),
        *frame_sections(code),
        Section("For your program. The receiver and the transmitter do not use these.", rates),
    ]
    tables = [table for section in sections for table in section.tables] + crc_tables()
    generated = {
        "secc_code.h": header("secc_code.h", f"The constants {origin}", map(defines, sections)),
        "secc_table.h": header(
            "secc_table.h", f"The tables {origin}", ['#include "secc_coder.h"', *tables]
        ),
    }
    parts = ("common", "file", *coder.folders)
    sources = [path for part in parts for path in sorted((_SOURCES / part).iterdir())]
    copied = {path.name: path.read_bytes() for path in sources}
    return copied | {name: text.encode() for name, text in generated.items()}
