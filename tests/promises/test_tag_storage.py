"""A tag's memory from a released firmware is read by every later one, and its calls still work.

Add to golden/; never change what is there.
"""

import hashlib
import json
import struct
from itertools import accumulate
from pathlib import Path

import pytest

from support.command import called, run
from support.tag import STRICT
from support.tag_file import memory, sending
from support.transfers import packets_of

GOLDEN = Path(__file__).with_name("golden")
MEMORIES = json.loads((GOLDEN / "tag_memories.json").read_text())
FILE = hashlib.shake_128(b"gr-secc").digest(300)
PACKETS = packets_of(FILE, 117)


@pytest.mark.parametrize("name", MEMORIES)
def test_a_released_memory_needs_only_what_it_lacked(file_host, name):
    vector = MEMORIES[name]
    lacking = sending([PACKETS[index] for index in vector["lacks"]], "")
    start = memory(bytes.fromhex(vector["memory"]))
    assert file_host.reports(start, *lacking, f"poll {vector['polls']}", "report")[0].file == FILE


@pytest.mark.parametrize("name", MEMORIES)
def test_a_released_memory_is_as_the_guide_says(name):
    content = bytes.fromhex(MEMORIES[name]["memory"])
    record = content[-353:][176 * (content[-1] & 1) :]
    check, size, position, digest, stage, stamp = struct.unpack_from("<III32sBB", record)
    length = 48 if stage != 4 else 176 if position % 64 else 80
    sums = [total % 2**16 for total in accumulate(record[4:length], initial=0x5ECC)][1:]
    assert check == (sum(sums) % 2**16 << 16 | sums[-1]) ^ len(content)
    assert stage == MEMORIES[name]["stage"]
    assert digest[:4] == hashlib.sha256(FILE).digest()[:4]
    assert size == (0 if stage == 1 else len(FILE))
    assert content[:117] == FILE[:117]
    assert content[-353 - 4 : -353] == bytes([stamp]) * 4


def test_a_released_program_receives_a_file(here):
    called("firmware .")
    run("gcc", *STRICT, "-I.", GOLDEN / "file_user.c", "secc_file.c", "-o", "user")
    assert run("./user", input=b"".join(bytes([len(p)]) + p for p in PACKETS)).stdout == FILE
