"""Quality and time on the SNDlib, REPETITA and Topology Zoo networks."""

from fractions import Fraction
from functools import partial
from pathlib import PurePosixPath
from typing import NamedTuple

from harness import Bench
from layout import congestion, figure, listed, percent
from rows import Measured, Rows, Table
from runs import Run

STRETCHES = ("1.5", "2")
STRETCH_LIMIT = 20
GEO = ("--delays", "geo")
ZOO_LIMIT = 5
SPLIT_LIMIT = 10
SEEDS = 3
QUICK_SECONDS = 10
# The reference files have six decimal places.
LAST_PLACE = Fraction(1, 10**6)


class Known(NamedTuple):
    """A row of BEST.tsv. Its congestion is rounded up."""

    nodes: int
    demands: int
    congestion: Fraction
    proved: bool


def best_known(bench: Bench, folder: str) -> dict[str, Known]:
    return {
        PurePosixPath(file).stem: Known(
            int(line["nodes"]),
            int(line["demands"]),
            Fraction(line["best known"]),
            line["proved optimal"] == "yes",
        )
        for file, line in bench.references("BEST.tsv").items()
        if file.startswith(f"{folder}/")
    }


def sndlib(bench: Bench) -> list[str]:
    return bench.selected(best_known(bench, "sndlib"))


def repetita(bench: Bench) -> list[str]:
    return bench.selected(best_known(bench, "repetita"))


def graphs(folder: str, bench: Bench) -> list[str]:
    return bench.selected(sorted(file.stem for file in bench.data_file(folder).glob("*.graph")))


def result(run: Run) -> dict[str, object]:
    return {
        "status": run.status,
        "congestion": congestion(run.congestion),
        "bound": congestion(run.bound),
        "gap": percent(run.gap),
        "time (s)": figure(run.seconds),
        "first answer (s)": figure(run.first_answer, 2),
        "memory (MB)": figure(run.megabytes),
    }


def beside(run: Run, reference: Fraction) -> dict[str, object]:
    value = run.exact_congestion
    change = None if value is None else float(value / reference - 1)
    return {"to reference": percent(change), "no worse": run.at_most(reference)}


def gaps(rows: Rows) -> str:
    return (
        f"Of {len(rows)} runs, {len(rows.numbers('congestion'))} gave checked weights and "
        f"**{len(rows.where('status', 'optimal'))} proved them optimal**. Mean gap "
        f"{rows.mean_percent('gap')}, largest {rows.most_percent('gap')}. Slowest first answer "
        f"{figure(max(rows.numbers('first answer (s)'), default=None), 2)} s, most memory "
        f"{rows.most('memory (MB)')} MB."
    )


def gaps_and_open(rows: Rows) -> str:
    return f"{gaps(rows)} Open: {rows.unless('status', 'optimal', 'infeasible').names()}."


def against_reference(rows: Rows) -> str:
    return f"{gaps_and_open(rows)} No worse than the reference: {rows.tally('no worse')}."


def with_certificates(rows: Rows) -> str:
    accepted = len(rows.where("status", "optimal").where("certificate", "accepted"))
    return f"{against_reference(rows)} Optima with a certificate that `check` accepts: {accepted}."


def against_best_known(folder: str, bench: Bench, names: list[str]) -> Measured:
    for name in names:
        known = best_known(bench, folder)[name]
        run = bench.solve(bench.network(name), certify=bench.certificates != "none")
        bench.require_bound_within(name, run, known.congestion)
        if known.proved and run.at_most(known.congestion - LAST_PLACE):
            bench.fault(f"{name}: {run.exact_congestion} is below the optimum in BEST.tsv")
        size = {"instance": name, "nodes": known.nodes, "demands": known.demands}
        yield {
            **size,
            **result(run),
            **beside(run, known.congestion),
            "certificate": run.certificate,
        }


def seeds(bench: Bench, names: list[str]) -> Measured:
    for name in names:
        for seed in range(bench.repeats or SEEDS):
            run = bench.solve(bench.network(name), "--seed", seed)
            quick = run.closed and run.seconds <= QUICK_SECONDS
            yield {"instance": name, "seed": seed, **result(run), "quick": quick}
            if seed == 0 and not run.closed:
                break


def summarise_seeds(rows: Rows) -> str:
    names = list(dict.fromkeys(rows.column("instance")))
    unproved = list(dict.fromkeys(rows.unless("status", "optimal").column("instance")))
    slow = [name for name in names if name in rows.where("quick", "no").column("instance")]
    slower = (
        f"{name} ({rows.where('instance', name).most('time (s)')} s)"
        for name in slow
        if name not in unproved
    )
    return (
        f"Of {len(names)} networks, **{len(names) - len(slow)} close within {QUICK_SECONDS} s on "
        f"every seed**. Slower on some seed: {listed(slower)}. Open on some seed: "
        f"{listed(unproved)}."
    )


def hard(bench: Bench, names: list[str]) -> Measured:
    for name in names:
        known = bench.references("hard/KNOWN.tsv")[name]
        # These values may be rounded to the nearest, so the true one is at most this.
        reference = Fraction(known["congestion"]) + LAST_PLACE / 2
        run = bench.solve(bench.data_file(f"hard/{name}.graph"))
        bench.require_bound_within(name, run, reference)
        if run.at_most(Fraction(known["bound"]) - LAST_PLACE):
            bench.fault(f"{name}: {run.exact_congestion} is below the bound in KNOWN.tsv")
        yield {"instance": name, "nodes": known["nodes"], **result(run), **beside(run, reference)}


def zoo(bench: Bench, names: list[str]) -> Measured:
    for name in names:
        run = bench.solve(bench.data_file(f"zoo/{name}.graph"), limit=ZOO_LIMIT)
        yield {"instance": name, **result(run)}


def split(bench: Bench, names: list[str]) -> Measured:
    for name in names:
        run = bench.solve(bench.network(name), reading=("--ties", "split"), limit=SPLIT_LIMIT)
        bench.require_bound_within(name, run, best_known(bench, "repetita")[name].congestion)
        yield {"instance": name, **result(run)}


def with_delays(bench: Bench) -> list[str]:
    def has_coordinates(name: str) -> bool:
        return bench.call("info", bench.network(name), *GEO).exit_code == 0

    return [*filter(has_coordinates, sndlib(bench)), *repetita(bench)]


def stretch(bench: Bench, names: list[str]) -> Measured:
    for name in names:
        delays = GEO if name in sndlib(bench) else ()
        for factor in STRETCHES:
            reading = (*delays, "--stretch", factor)
            run = bench.solve(bench.network(name), reading=reading, limit=STRETCH_LIMIT)
            yield {"instance": name, "stretch": factor, **result(run)}


SNDLIB = Table("sndlib", sndlib, partial(against_best_known, "sndlib"), with_certificates)
REPETITA = Table("repetita", repetita, partial(against_best_known, "repetita"), with_certificates)
BY_SEED = Table("seeds", sndlib, seeds, summarise_seeds, limits=(60,) * SEEDS)
HARD = Table("hard", partial(graphs, "hard"), hard, against_reference)
ZOO = Table("zoo", partial(graphs, "zoo"), zoo, gaps_and_open, limits=(ZOO_LIMIT,))
SPLIT = Table("repetita-split", repetita, split, gaps, limits=(SPLIT_LIMIT,))
STRETCH = Table("stretch", with_delays, stretch, gaps, limits=(STRETCH_LIMIT,) * len(STRETCHES))
