"""The peak congestion and the planning time of rollouts."""

import random
import re
from dataclasses import asdict
from fractions import Fraction
from pathlib import Path

from harness import GRACE_SECONDS, Argument, Bench, weights_csv
from layout import congestion, figure
from rows import Measured, Rows, Table
from runs import Json, Run
from tables import planning
from tables.scaling import geographic

LIMIT = 60


def within_today(report: Json) -> bool | None:
    """None if the report has no fractions for the two, and its floats are too close to tell."""
    peak, today = report["peak_exact"], report["start"]["congestion_exact"]
    if peak is not None and today is not None:
        return Fraction(peak) <= Fraction(today)
    excess = float(report["peak"] / report["start"]["congestion"] - 1)
    return excess < 0 if abs(excess) > 1e-12 else None


def plan(bench: Bench, network: Path, new: str | None, *flags: Argument) -> dict[str, object]:
    limit = bench.limit_or(LIMIT)
    key = f"rollout {network.name}, limit {limit:g}"

    def compute() -> Json:
        options = ("--weights", bench.weights_file(new or ""), "--time-limit", f"{limit:g}")
        command = ("rollout", network, *planning.SPLIT, *options, *flags, "--json")
        return asdict(bench.call(*command, timeout=limit + GRACE_SECONDS))

    run = None if new is None else Run(**bench.remember(key, compute))
    if run is not None and run.exit_code not in (0, 3):
        bench.fault(f"{key}: exit {run.exit_code}: {run.report['stderr']}")
    report = run.report if run is not None and run.exit_code == 0 else {}
    return {
        "changes": report.get("changes"),
        "steps": len(report["steps"]) if report else None,
        "today": congestion(report["start"]["congestion"] if report else None),
        "peak": congestion(report.get("peak")),
        "within today": within_today(report) if report else None,
        "least peak": report.get("least_peak"),
        "time (s)": figure(run.seconds if run else None),
        "memory (MB)": figure(run.megabytes if run else None),
    }


def ten_changes(bench: Bench, names: list[str]) -> Measured:
    for name in names:
        weights = planning.TEN.solve(bench, name).weights
        yield {"instance": name, **plan(bench, planning.graph(bench, name), weights)}


def summarise(rows: Rows) -> str:
    return (
        f"The peak stays at or below today's congestion on **{rows.tally('within today')}**, and "
        f"is proved least on {len(rows.where('least peak', 'yes'))}. The longest plan has "
        f"{max(rows.numbers('steps'), default=0):.0f} steps, and the slowest took "
        f"{rows.most('time (s)')} s."
    )


def many_changes(bench: Bench, sizes: list[str]) -> Measured:
    for nodes in map(int, sizes):
        network, draw = geographic(bench, nodes), random.Random(1)
        links = network.read_text().partition("\nLINKS (\n")[2].partition("\n)")[0]
        today = [
            {"link": link, "from": source, "to": target, "weight": weight}
            for link, one, other in re.findall(r"^ *(\S+) \( (\S+) (\S+) \)", links, re.MULTILINE)
            for weight in [draw.choice((10, 20, 40))]
            for source, target in ((one, other), (other, one))
        ]
        new = [dict(arc) for arc in today]
        for arc in draw.sample(new, nodes):
            arc["weight"] = draw.choice([w for w in range(1, 101) if w != arc["weight"]])
        current = bench.weights_file(weights_csv(today), "today.csv")
        yield {"nodes": nodes, **plan(bench, network, weights_csv(new), "--current", current)}


def summarise_many(rows: Rows) -> str:
    return rows.markdown("nodes", "changes", "steps", "least peak", "time (s)", "memory (MB)")


ROLLOUT = Table("rollout", planning.networks, ten_changes, summarise, (planning.SHORT, LIMIT))
LARGE = Table("rollout-large", lambda bench: bench.sizes(100), many_changes, summarise_many)
