"""The iterative algorithm on the three networks that the paper leaves open."""

from fractions import Fraction

from harness import Bench
from layout import congestion, figure, percent
from rows import Measured, Rows, Table
from tables.public_data import best_known

# Network, limit on the rerouted demands, and the gain that the paper reports.
CASES = (
    ("france", None, None),
    ("nobel-eu", None, None),
    ("norway", None, None),
    ("france", "3%", "2%"),
    ("france", "16%", "7%"),
)


def networks(bench: Bench) -> list[str]:
    """One entry for each run."""
    return bench.selected(name for name, _, _ in CASES)


def measure(bench: Bench, names: list[str]) -> Measured:
    known = best_known(bench, "sndlib")
    for name, most, published in (case for case in CASES if case[0] in names):
        flags = () if most is None else ("--reroute-at-most", most)
        run = bench.solve(bench.network(name), "--method", "iterative", *flags)
        steps, end = run.report.get("steps"), run.congestion
        start = float(Fraction(steps[0]["congestion"])) if steps else None
        yield {
            "instance": name,
            "reroute at most": most,
            "start": congestion(start),
            "end": congestion(end) if end else run.status,
            "gain": percent(1 - end / start if start and end else None),
            "paper: gain": published,
            "rerouted": percent(steps[-1]["share"] if steps else None),
            "to reference": percent(end / known[name].congestion - 1 if end else None),
            "steps": len(steps) - 1 if steps else None,
            "time (s)": figure(run.seconds),
        }


def summarise(rows: Rows) -> str:
    return rows.markdown("instance", "reroute at most", "gain", "paper: gain", "to reference")


ITERATIVE = Table("iterative", networks, measure, summarise)
