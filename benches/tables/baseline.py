"""This build against another, in alternating runs."""

import statistics

from harness import Bench
from layout import figure, geometric_mean
from rows import Measured, Rows, Table
from runs import Run
from tables.paper import NINE
from tables.public_data import sndlib

PAIRS = 9
# A network gets no further pair of runs once it has taken this share of the time limit.
BUDGET = 1 / 3
LIMIT = 60


def pairs(bench: Bench, name: str) -> tuple[list[Run], list[Run]]:
    """The baseline's runs and ours. We have none if its first leaves the network open."""
    runs: dict[bool, list[Run]] = {True: [], False: []}
    for seed in range(bench.repeats or PAIRS):
        # The builds take turns to go first, so that a drift in speed favours neither.
        for baseline in (seed % 2 == 0, seed % 2 == 1):
            network = bench.network(name)
            run = bench.solve(network, "--seed", seed, repeat="paired", baseline=baseline)
            runs[baseline].append(run)
            if not runs[True][0].closed:
                return runs[True], []
        if sum(run.seconds for run in runs[True] + runs[False]) > BUDGET * bench.limit_or(LIMIT):
            break
    return runs[True], runs[False]


def measure(bench: Bench, names: list[str]) -> Measured:
    for name in names:
        theirs, ours = pairs(bench, name)
        if len({run.exact_congestion for run in theirs + ours if run.closed}) > 1:
            bench.fault(f"{name}: the runs disagree on the optimum")
        before = statistics.median(run.seconds for run in theirs)
        after = statistics.median(run.seconds for run in ours) if ours else None
        yield {
            "instance": name,
            "in the paper": name in NINE,
            "pairs": len(ours),
            "baseline closed": sum(run.closed for run in theirs),
            "closed": sum(run.closed for run in ours),
            "baseline (s)": figure(before),
            "time (s)": figure(after),
            "ratio": figure(None if after is None else after / before),
            "baseline": bench.baseline_commit,
        }


def summarise(rows: Rows) -> str:
    both = rows.unless("pairs", "0")
    nine = both.where("in the paper", "yes").numbers("ratio")
    worst = sorted(both.rows, key=lambda row: -float(row["ratio"]))[:3]
    highest = ", ".join(f"{row['instance']} {row['ratio']}" for row in worst)
    runs, closed = (int(sum(both.numbers(column))) for column in ("pairs", "closed"))
    return (
        f"Time over that of {rows.first('baseline')}, as a geometric mean: "
        f"**{geometric_mean(nine)}** on {len(nine)} of the paper's networks, and "
        f"**{geometric_mean(both.numbers('ratio'))}** on all {len(both)} that it proves. "
        f"Highest: {highest or 'none'}. Of {runs} runs each, this build closed {closed} and the "
        f"other {int(sum(both.numbers('baseline closed')))}."
    )


BASELINE = Table("baseline", sndlib, measure, summarise, (LIMIT,) * 3, needs_baseline=True)
