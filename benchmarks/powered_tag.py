"""A file reaches a simulated tag that lives on the signal, from an empty store and through cuts.

    .venv/bin/python benchmarks/powered_tag.py [PICTURE]

With PICTURE it only draws that. tests/support/powered holds the simulation.
"""

import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from matplotlib.figure import Figure

from measuring import finish, held, row, table
from support.powered import (
    SAMPLE_RATE,
    Circuit,
    FrontEnd,
    PoweredTag,
    designed,
    edge_error,
    transmitted,
    with_cuts,
)
from support.tag import flash_and_ram

FILE = np.random.default_rng(8).bytes(8192)
CIRCUIT = Circuit()
COPIES = 8  # that the carousel has for a tag whose carrier is cut
SECONDS_BETWEEN_CUTS = 10  # on average
RUNS_WITH_CUTS = 5
STEADY_SAMPLES, KEYED_SAMPLES = 400, 3000  # that ngspice is given
MODEL_TOLERANCE = 0.03


def cut_times(envelope, seed):
    """Return when each cut of one second starts."""
    seconds = len(envelope) / SAMPLE_RATE
    times = np.cumsum(1 + np.random.default_rng(seed).exponential(SECONDS_BETWEEN_CUTS, 1000))
    return times[times < seconds]


def compare_with_ngspice(design, folder):
    front_end, sent = FrontEnd(CIRCUIT, folder), transmitted(FILE, design, folder, lead=False)
    envelope = np.r_[np.ones(STEADY_SAMPLES), sent[len(sent) // 2 :][:KEYED_SAMPLES]]
    steady, keyed = slice(STEADY_SAMPLES // 2, STEADY_SAMPLES), slice(STEADY_SAMPLES, None)
    table("Store", "Steady, ngspice", "Model", "Keyed, ngspice", "Model", "If linear", "Edges")
    for volts in 1.8, 2.1, 2.4:
        spice, model = front_end.ngspice(envelope, volts), front_end.model(envelope, volts)
        cells = []
        for part in steady, keyed:
            exact, ours = (1e6 * each.watts[part].mean() for each in (spice, model))
            cells += [
                f"{exact:.1f} uW",
                held(f"{ours:.1f}", abs(ours / exact - 1) < MODEL_TOLERANCE),
            ]
        linear = 1e6 * spice.watts[steady].mean() * np.mean(envelope[keyed] ** 2)
        error = edge_error(model, spice)
        edges = held(f"{len(spice.edges)}, within {error * 1e6 / SAMPLE_RATE:.0f} us", error <= 2)
        row(f"{volts} V", *cells, f"{linear:.1f}", edges)


def report(case, life, must_arrive=True, most_brown_outs=np.inf):
    arrived = life.whole_at is not None and life.stored(len(FILE)) == FILE
    times, stored, _ = life.progress(FILE).T
    complete = times[stored == len(FILE)]
    running = life.volts[:, 0] > life.starts[0] + 0.02
    row(
        case,
        f"{complete[0]:.1f} s" if len(complete) else f"{stored[-1] / len(FILE):.0%} of them",
        held(f"{life.whole_at:.1f} s" if arrived else "never", arrived or not must_arrive),
        held(len(life.brown_outs), len(life.brown_outs) <= most_brown_outs),
        f"{life.volts[running, 1].min():.2f} V",
        f"{len(life.writes):,}",
    )
    return life


def measure(design, folder):
    tag, envelope = PoweredTag(design, folder / "tag"), transmitted(FILE, design, folder, COPIES)
    four_copies = envelope[: len(envelope) * 4 // COPIES]
    table("Case", "All pieces stored", "Verified", "Brown-outs", "Lowest", "Bytes written")
    lives = [report("As designed", tag.live(four_copies, CIRCUIT), most_brown_outs=0)]
    unled = transmitted(FILE, design, folder, 3, lead=False)
    report(
        "No lead, and the reset lifts at 2.0 V", tag.live(unled, replace(CIRCUIT, start_volts=2))
    )
    eager = tag.live(envelope[: 3 * SAMPLE_RATE], replace(CIRCUIT, start_volts=1.85))
    report("The reset lifts at 1.85 V; 3 s only", eager, must_arrive=False)
    for decibels in 0.25, 0.5, 1:
        weak = replace(CIRCUIT, source=CIRCUIT.source * 10 ** (-decibels / 20))
        report(f"Carrier {decibels} dB low", tag.live(four_copies, weak), must_arrive=False)
    for seed in range(RUNS_WITH_CUTS):
        cuts = cut_times(envelope, seed)
        life = tag.live(with_cuts(envelope, cuts), CIRCUIT)
        lives.append(report(f"{np.sum(cuts < (life.whole_at or np.inf))} cuts", life))
    bare = designed("--margin", "0")
    bare_tag = PoweredTag(bare, folder / "bare")
    life = bare_tag.live(transmitted(FILE, bare, folder, 4), CIRCUIT)
    report("Designed with `--margin 0`", life, must_arrive=False)

    store_joules = CIRCUIT.capacitance * (CIRCUIT.high**2 - CIRCUIT.low**2) / 2
    table("Call", "Longest, in cycles", "Of the store")
    for name in lives[0].longest:
        cycles = max(life.longest[name] for life in lives)
        share = cycles * CIRCUIT.cycle_energy / store_joules
        row(f"`{name}`", f"{cycles:,}", held(f"{share:.0%}", share < 0.5))
    print(
        "\nThe program takes {:,} bytes of flash and {} of RAM.".format(*flash_and_ram(tag.program))
    )


def draw(design, folder, picture):
    tag, envelope = PoweredTag(design, folder / "tag"), transmitted(FILE, design, folder, COPIES)
    figure = Figure(figsize=(11, 5.2), layout="constrained")
    figure.suptitle("An 8 KB file reaches a tag with no battery (simulated)")
    cases = {"Unbroken carrier": [], "Carrier cut for a second": cut_times(envelope, 0)}
    columns = figure.subplots(2, 2, sharex="col", sharey="row", width_ratios=(2, 3)).T
    for (title, cuts), (above, below) in zip(cases.items(), columns, strict=True):
        life = tag.live(with_cuts(envelope, cuts), CIRCUIT)
        above.set_title(f"{title}: {len(life.brown_outs)} brown-outs", fontsize="medium")
        above.fill_between(*life.volts.T, color="C0", linewidth=0.6)
        above.axhline(CIRCUIT.low, color="C3", linewidth=1, label="Reset")
        times, stored, hashed = life.progress(FILE).T
        below.step(times, stored / 1024, where="post", color="C0", label="Stored")
        below.step(times, hashed / 1024, where="post", color="C2", label="Hashed")
        below.plot(life.whole_at, len(FILE) / 1024, "o", color="C2", label="Verified")
        for start in cuts:
            for axes in above, below:
                axes.axvspan(start, start + 1, color="0.85", linewidth=0, zorder=0)
        below.set(xlim=(-1, 1.02 * life.whole_at), xlabel="Time (s)")
    for axes, label, corner in zip(
        columns[0], ("Store (V)", "File (KB)"), ("lower right", "upper left"), strict=True
    ):
        axes.set_ylabel(label)
        axes.legend(loc=corner, frameon=False)
    figure.savefig(picture, dpi=90)


def main():
    design = designed()
    with TemporaryDirectory() as folder:
        if len(sys.argv) > 1:
            draw(design, Path(folder), sys.argv[1])
            return
        print(f"{design['flags']}, with a lead of {design['lead_seconds']:.3g} s")
        measure(design, Path(folder))
        compare_with_ngspice(design, Path(folder))
    finish()


if __name__ == "__main__":
    main()
