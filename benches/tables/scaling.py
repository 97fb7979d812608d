"""How time and memory grow with the network and shrink with threads."""

import math
import statistics
from dataclasses import asdict
from functools import partial
from pathlib import Path

from harness import Bench
from layout import congestion, figure, geometric_mean, header, paragraph, percent, row
from runs import Json, Run

THREAD_INSTANCES = ("polska", "nobel-us", "nobel-germany", "geant")


def sizes(bench: Bench, default: list[int]) -> list[int]:
    """The numbers among --only, if it has any."""
    return [int(name) for name in bench.only or [] if name.isdigit()] or default


def exponent(before: tuple[int, float] | None, size: int, value: float | None) -> str:
    """The p for which the value grew like size^p since the row above."""
    if before is None or not value or before[0] == size:
        return "-"
    return f"{math.log(value / before[1]) / math.log(size / before[0]):.1f}"


def geographic(bench: Bench, nodes: int) -> Path:
    path = bench.scratch(f"geographic-{nodes}.txt")
    bench.require("generate", "geographic", "--nodes", nodes, "--seed", 1, "-o", path)
    return path


def growth(bench: Bench) -> None:
    paragraph(
        "`uspr generate geographic --seed 1`, with traffic between all pairs; default "
        f"options, limit {bench.limit_or(60):g} s. An exponent p means growth like nodes^p "
        "since the row above; all-pairs shortest paths on a sparse graph have just over 2. "
        "The first answer is timed from the end of reading; the whole run includes reading "
        "and the JSON report."
    )
    costs = ("first answer (s)", "exponent", "memory (MB)", "exponent", "whole run (s)")
    header("nodes", "demands", "status", "gap", *costs)
    first = memory = None
    for nodes in sizes(bench, [100, 300, 1000]):
        network = geographic(bench, nodes)
        demands = bench.require("info", network, "--json").report["demands"]
        run = bench.solve(network)
        row(
            nodes,
            demands,
            run.status,
            percent(run.gap),
            figure(run.first_answer, 2),
            exponent(first, nodes, run.first_answer),
            figure(run.megabytes),
            exponent(memory, nodes, run.megabytes),
            figure(run.seconds),
        )
        first = (nodes, run.first_answer) if run.first_answer else None
        memory = (nodes, run.megabytes)


def threads(bench: Bench) -> None:
    limit = bench.limit_or(60)
    paragraph(
        f"Time to a proved optimum, geometric mean over {bench.repeats} seeds. A run that "
        f"does not finish is counted at its limit of {limit:g} s."
    )
    many = max(2, bench.threads)
    header("instance", "1 thread (s)", "closed", f"{many} threads (s)", "closed", "speed-up")
    ratios = []
    for name in [name for name in bench.only or THREAD_INSTANCES if not name.isdigit()]:
        means, cells = [], []
        for count in (1, many):
            runs = [
                bench.solve(bench.network(name), "--seed", seed, threads=count)
                for seed in range(bench.repeats)
            ]
            times = (run.seconds if run.closed else limit for run in runs)
            means.append(statistics.geometric_mean(times))
            closed = sum(run.closed for run in runs)
            cells += [figure(means[-1]), f"{closed} of {len(runs)}"]
        ratios.append(means[0] / means[1])
        row(name, *cells, figure(ratios[-1]))
    paragraph(f"Geometric mean of the speed-up: {geometric_mean(ratios)}.")


def ladder(bench: Bench) -> None:
    paragraph(
        "`--method tree-dp` on `uspr generate ladder --demands 3 --end-to-end --seed 1`. "
        "The demands run the same way, and each "
        "has exponentially many paths in the number of rungs. An exponent p means growth "
        "like rungs^p since the row above."
    )
    costs = ("states", "time (s)", "exponent", "memory (MB)")
    header("rungs", "status", "congestion", *costs)
    before = None
    for rungs in sizes(bench, [10, 100, 1000]):
        network = bench.scratch(f"ladder-{rungs}.txt")
        shape = ("--rungs", str(rungs), "--demands", "3", "--end-to-end", "--seed", "1")
        bench.require("generate", "ladder", *shape, "-o", network)
        run = bench.solve(network, "--method", "tree-dp")
        row(
            rungs,
            run.status,
            congestion(run.congestion),
            run.statistics.get("states"),
            figure(run.seconds),
            exponent(before, rungs, run.seconds if run.closed else None),
            figure(run.megabytes),
        )
        before = (rungs, run.seconds) if run.closed else None


def verify(bench: Bench) -> None:
    def audit(network: Path, weights: Path) -> Json:
        return asdict(bench.require("verify", network, "--weights", weights, "--json"))

    paragraph(
        "`uspr verify` on a generated network with traffic between all pairs, under weights "
        f"from a short solve. Wall time with reading, median of {bench.repeats}."
    )
    header("nodes", "demands", "valid", "time (s)", "memory (MB)")
    for nodes in sizes(bench, [300]):
        network, weights = geographic(bench, nodes), bench.scratch("weights.csv")
        demands = bench.require("info", network, "--json").report["demands"]
        search = ("--method", "local-search", "--time-limit", 5)
        bench.require("solve", network, *search, "--weights-out", weights)
        keys = (f"verify {network.name}, run {repeat}" for repeat in range(bench.repeats))
        runs = [Run(**bench.remember(key, partial(audit, network, weights))) for key in keys]
        run = sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]
        valid = "yes" if run.report["valid"] else "no"
        row(nodes, demands, valid, figure(run.seconds), figure(run.megabytes))
