"""How time and memory grow with the network and shrink with threads."""

import math
import statistics
from dataclasses import asdict
from functools import partial
from pathlib import Path

from harness import Bench
from layout import congestion, figure, geometric_mean, percent
from rows import Measured, Rows, Table
from runs import Json, Run

THREAD_INSTANCES = ("janos-us-ca", "janos-us", "norway", "pioro40", "france")
REPEATS = 3


def exponent(before: tuple[int, float] | None, size: int, value: float | None) -> str:
    """The p for which the value grew like size^p since the row above."""
    if before is None or not value or before[0] == size:
        return "-"
    return f"{math.log(value / before[1]) / math.log(size / before[0]):.1f}"


def geographic(bench: Bench, nodes: int) -> Path:
    path = bench.scratch(f"geographic-{nodes}.txt")
    bench.require("generate", "geographic", "--nodes", nodes, "--seed", 1, "-o", path)
    return path


def growth(bench: Bench, sizes: list[str]) -> Measured:
    first = memory = None
    for nodes in map(int, sizes):
        network = geographic(bench, nodes)
        run = bench.solve(network)
        yield {
            "nodes": nodes,
            "demands": bench.require("info", network, "--json").report["demands"],
            "status": run.status,
            "gap": percent(run.gap),
            "first answer (s)": figure(run.first_answer, 2),
            "time exponent": exponent(first, nodes, run.first_answer),
            "memory (MB)": figure(run.megabytes),
            "memory exponent": exponent(memory, nodes, run.megabytes),
            "whole run (s)": figure(run.seconds),
        }
        first = (nodes, run.first_answer) if run.first_answer else None
        memory = (nodes, run.megabytes)


def summarise_growth(rows: Rows) -> str:
    return rows.markdown("nodes", "demands", "gap", "first answer (s)", "memory (MB)")


def threads(bench: Bench, names: list[str]) -> Measured:
    limit, many = bench.limit_or(60), max(2, bench.threads)
    for name in names:
        means, cells = [], {}
        for count, label in ((1, "1 thread"), (many, f"{many} threads")):
            runs = [
                bench.solve(bench.network(name), "--seed", seed, threads=count)
                for seed in range(bench.repeats or REPEATS)
            ]
            times = (run.seconds if run.closed else limit for run in runs)
            means.append(statistics.geometric_mean(times))
            cells[f"{label} (s)"] = figure(means[-1])
            cells[f"closed on {count}"] = f"{sum(run.closed for run in runs)} of {len(runs)}"
        yield {"instance": name, **cells, "speed-up": figure(means[0] / means[1])}


def summarise_threads(rows: Rows) -> str:
    ratios = rows.numbers("speed-up")
    return (
        f"On {rows.names()}, the speed-up has a geometric mean of {geometric_mean(ratios)}, and "
        f"goes from {figure(min(ratios))} to {figure(max(ratios))}."
    )


def ladder(bench: Bench, sizes: list[str]) -> Measured:
    before = None
    for rungs in map(int, sizes):
        network = bench.scratch(f"ladder-{rungs}.txt")
        shape = ("--rungs", str(rungs), "--demands", "3", "--end-to-end", "--seed", "1")
        bench.require("generate", "ladder", *shape, "-o", network)
        run = bench.solve(network, "--method", "tree-dp")
        yield {
            "rungs": rungs,
            "status": run.status,
            "congestion": congestion(run.congestion),
            "states": run.statistics.get("states"),
            "time (s)": figure(run.seconds),
            "exponent": exponent(before, rungs, run.seconds if run.closed else None),
            "memory (MB)": figure(run.megabytes),
        }
        before = (rungs, run.seconds) if run.closed else None


def summarise_ladder(rows: Rows) -> str:
    return rows.markdown("rungs", "status", "states", "time (s)", "exponent", "memory (MB)")


def verify(bench: Bench, sizes: list[str]) -> Measured:
    def audit(network: Path, weights: Path) -> Json:
        return asdict(bench.require("verify", network, "--weights", weights, "--json"))

    for nodes in map(int, sizes):
        network, weights = geographic(bench, nodes), bench.scratch("weights.csv")
        search = ("--method", "local-search", "--time-limit", bench.limit_or(5))
        bench.require("solve", network, *search, "--weights-out", weights)
        keys = (f"verify {network.name}, run {run}" for run in range(bench.repeats or REPEATS))
        runs = [Run(**bench.remember(key, partial(audit, network, weights))) for key in keys]
        run = sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]
        yield {
            "nodes": nodes,
            "demands": bench.require("info", network, "--json").report["demands"],
            "valid": run.report["valid"],
            "time (s)": figure(run.seconds),
            "memory (MB)": figure(run.megabytes),
        }


def summarise_verify(rows: Rows) -> str:
    return " ".join(
        f"{row['nodes']} nodes and {int(row['demands']):,} demands take {row['time (s)']} s and "
        f"{row['memory (MB)']} MB."
        for row in rows.rows
    )


GROWTH = Table("growth", lambda bench: bench.sizes(100, 300, 1000), growth, summarise_growth)
THREADS = Table(
    "threads",
    lambda bench: bench.named(THREAD_INSTANCES),
    threads,
    summarise_threads,
    limits=(60,) * 2 * REPEATS,
)
LADDER = Table("ladder", lambda bench: bench.sizes(10, 100, 1000), ladder, summarise_ladder)
VERIFY = Table("verify", lambda bench: bench.sizes(300), verify, summarise_verify, limits=(5,))
