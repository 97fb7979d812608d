"""Quality and time on the SNDlib and REPETITA networks."""

import csv
import statistics
from fractions import Fraction
from pathlib import PurePosixPath
from typing import NamedTuple

from harness import Bench
from layout import congestion, figure, header, paragraph, percent, row
from runs import Run

STRETCHES = ("1.5", "2")
RESULT_COLUMNS = ("status", "congestion", "bound", "gap", "time (s)", "first answer (s)")
FIRST_ANSWER = "The first answer is timed from the end of reading."


class Known(NamedTuple):
    """A row of BEST.tsv. Its congestion is rounded up to six places."""

    nodes: int
    demands: int
    congestion: Fraction
    proved: bool


def best_known(bench: Bench, folder: str) -> dict[str, Known]:
    with open(bench.data_file("BEST.tsv"), newline="") as file:
        lines = list(csv.DictReader(file, delimiter="\t"))
    known = {
        PurePosixPath(line["file"]).stem: Known(
            int(line["nodes"]),
            int(line["demands"]),
            Fraction(line["best known"]),
            line["proved optimal"] == "yes",
        )
        for line in lines
        if line["file"].startswith(f"{folder}/")
    }
    return {name: known[name] for name in bench.selected(known)}


def result_cells(run: Run) -> list[str]:
    values = [congestion(run.congestion), congestion(run.bound), percent(run.gap)]
    return [run.status, *values, figure(run.seconds), figure(run.first_answer, 2)]


def names(listed: list[str]) -> str:
    return ", ".join(listed) or "none"


def summarise(runs: dict[str, Run]) -> None:
    gaps = [run.gap for run in runs.values() if run.gap is not None]
    firsts = [run.first_answer for run in runs.values() if run.first_answer is not None]
    memory = max((run.megabytes for run in runs.values()), default=None)
    optimal = sum(run.status == "optimal" for run in runs.values())
    paragraph(
        f"Of {len(runs)} runs, {len(gaps)} gave checked weights and {optimal} proved them "
        f"optimal. Mean gap {percent(statistics.fmean(gaps) if gaps else None)}, largest "
        f"{percent(max(gaps, default=None))}. Slowest first answer "
        f"{figure(max(firsts, default=None), 2)} s, most memory {figure(memory)} MB. "
        f"Open: {names([name for name, run in runs.items() if not run.closed])}."
    )


def against_best_known(bench: Bench, folder: str) -> None:
    certify = bench.certificates != "none"
    paragraph(
        f"Default options{' and `--certificate`' if certify else ''}, limit "
        f"{bench.limit_or(60):g} s, one run each. {FIRST_ANSWER} The reference is the "
        "best congestion in BEST.tsv; below 0% is better."
    )
    extra = ("to reference", "memory (MB)", "certificate")
    header("instance", "nodes", "demands", *RESULT_COLUMNS, *extra)
    runs, worse = {}, []
    for name, known in best_known(bench, folder).items():
        run = runs[name] = bench.solve(bench.network(name), certify=certify)
        value = run.exact_congestion
        if value is None or value > known.congestion:
            worse.append(name)
        if run.status == "infeasible" or (run.bound or 0) > known.congestion + 1e-9:
            bench.fault(f"{name}: the bound excludes the value in BEST.tsv")
        if known.proved and value is not None and value < known.congestion - 1e-6:
            bench.fault(f"{name}: {value} is below the optimum in BEST.tsv")
        change = None if value is None else float(value / known.congestion - 1)
        cells = (percent(change), figure(run.megabytes), run.certificate)
        row(name, known.nodes, known.demands, *result_cells(run), *cells)
    summarise(runs)
    accepted = sum(run.closed and run.check_exit_code == 0 for run in runs.values())
    proofs = f" Optima with a certificate that `check` accepts: {accepted}."
    paragraph(f"Worse than the reference: {names(worse)}.{proofs if certify else ''}")


def sndlib(bench: Bench) -> None:
    against_best_known(bench, "sndlib")


def repetita(bench: Bench) -> None:
    against_best_known(bench, "repetita")


def stretch(bench: Bench) -> None:
    paragraph(
        "Every demand is bounded by `--stretch` times its least delay. The SNDlib networks "
        "with geographic coordinates get `--delays geo`; REPETITA has its own delays. "
        f"Limit {bench.limit_or(60):g} s, one run each. {FIRST_ANSWER}"
    )
    geo = ("--delays", "geo")
    delays: dict[str, tuple[str, ...]] = {
        name: geo
        for name in best_known(bench, "sndlib")
        if bench.call("info", bench.network(name), *geo).exit_code == 0
    }
    delays.update(dict.fromkeys(best_known(bench, "repetita"), ()))
    header("instance", "stretch", *RESULT_COLUMNS, "memory (MB)")
    runs = {}
    for name, flags in delays.items():
        for factor in STRETCHES:
            run = bench.solve(bench.network(name), reading=(*flags, "--stretch", factor))
            runs[f"{name} at {factor}"] = run
            row(name, factor, *result_cells(run), figure(run.megabytes))
    summarise(runs)
