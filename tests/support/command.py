"""Running the secc command as a user does."""

import json
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SECC = [sys.executable, "-m", "gnuradio.secc"]


def run(*command, status=0, timeout=90, **options):
    result = subprocess.run(
        list(map(str, command)), capture_output=True, timeout=timeout, **options
    )
    result.out, result.err = (s.decode(errors="replace") for s in (result.stdout, result.stderr))
    assert result.returncode == status, result.out[-3000:] + result.err[-3000:]
    return result


def secc(words, *more, **options):
    """`words` is split at spaces; arguments that may hold one follow it."""
    result = run(*SECC, *words.split(), *more, **options)
    assert "Traceback" not in result.err
    return result


def secc_json(words, *more, **options):
    return json.loads(secc(words, *more, "--json", **options).out)


def refusal(words, *more, **options):
    """Return the one line with which a wrong call is refused."""
    (line,) = secc(words, *more, status=2, **options).err.splitlines()
    return line
