"""Timing, and tables whose figures are held against their targets."""

import sys
import time
from pathlib import Path

# The channel and the stand-in radio are the tests' own.
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

_missed = []


def best_times(jobs, clock=time.perf_counter, rounds=5):
    """Return each job's least time. The jobs take turns, so that a slow spell hits them alike."""
    best = dict.fromkeys(jobs, float("inf"))
    for _ in range(rounds):
        for name, job in jobs.items():
            began = clock()
            job()
            best[name] = min(best[name], clock() - began)
    return best


def table(*heads):
    print()
    row(*heads)
    print("|" + "---|" * len(heads))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def held(text, meets_target):
    if not meets_target:
        _missed.append(text)
    return text if meets_target else f"{text} MISSED"


def finish():
    sys.exit(f"\nTargets missed: {len(_missed)}" if _missed else 0)
