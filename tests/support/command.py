"""Running the secc command as a user does."""

import io
import json
import subprocess
import sys
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from types import SimpleNamespace

from gnuradio.secc.cli import main

ROOT = Path(__file__).resolve().parents[2]
SECC = [sys.executable, "-m", "gnuradio.secc"]


def run(*command, status=0, timeout=90, **options):
    result = subprocess.run(
        list(map(str, command)), capture_output=True, timeout=timeout, **options
    )
    result.out, result.err = (s.decode(errors="replace") for s in (result.stdout, result.stderr))
    assert result.returncode == status, result.out[-3000:] + result.err[-3000:]
    return result


@contextmanager
def started(*command, **options):
    """A child process that is killed, if need be, however the test ends."""
    with subprocess.Popen(list(map(str, command)), **options) as child:
        try:
            yield child
        finally:
            child.kill()


def called(words, *more, status=0):
    """Like `secc`, in this process: far quicker, for a call with no pipe, radio or signal."""
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        try:
            returned = main([*words.split(), *map(str, more)])
        except SystemExit as stop:
            returned = stop.code
    result = SimpleNamespace(out=out.getvalue(), err=err.getvalue())
    assert returned == status, result.out[-3000:] + result.err[-3000:]
    return result


def called_json(words, *more, **options):
    return json.loads(called(words, *more, "--json", **options).out)


def secc(words, *more, **options):
    """`words` is split at spaces; arguments that may hold one follow it."""
    result = run(*SECC, *words.split(), *more, **options)
    assert "Traceback" not in result.err
    return result


def secc_json(words, *more, **options):
    return json.loads(secc(words, *more, "--json", **options).out)


def refusal(words, *more, **options):
    """Return the one line with which a wrong call is refused."""
    (line,) = (secc if options else called)(words, *more, status=2, **options).err.splitlines()
    return line
