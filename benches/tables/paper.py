"""Tables I and II of Benhamiche and Chopin (arXiv 2006.04324), repeated."""

from harness import Bench
from layout import congestion, figure, percent
from rows import Measured, Rows, Table
from runs import relative_gap

CUTS = ("none", "subpath", "precedence", "all")
PAPER_LIMIT = 18000
# The paper's root gap in %, nodes and seconds, under each of CUTS; None where it has a dash.
PUBLISHED: dict[str, list[tuple[float | None, int | None, float]]] = {
    "pdh": [(0, 1, 0.80), (0, 1, 0.41), (0, 1, 0.34), (0, 1, 0.50)],
    "di-yuan": [(0, 6571, 773.41), (0, 1, 1.24), (0, 1, 0.45), (0, 1, 0.30)],
    "polska": [(6.70, 602765, 17302.36), (6.62, 71, 34.66), (6.62, 78295, 6780.74), (6.70, 243, 60.97)],
    "nobel-us": [(7.98, 19004, 18000), (2.02, 5, 439.08), (None, 255813, 18000), (2.02, 5, 263.86)],
    "dfn-bwin": [(0, 1, 0.45), (51.25, 1, 18000), (0, 1, 1.91), (50.72, 1, 18000)],
    "abilene": [(0, 6832, 19.49), (0, 1, 8.59), (0, 6271, 17.77), (0, 1, 10.17)],
    "dfn-gwin": [(6.67, 5375, 862.72), (37.82, 1, 18000), (12.03, 31, 707.97), (38.10, 1, 18000)],
    "atlanta": [(0, 10839, 187.22), (0.25, 1, 20.58), (0, 125393, 6280.28), (0, 5, 29.64)],
    "nobel-germany": [(None, None, 18000), (12.12, 1, 811.39), (None, 385146, 18000), (12.12, 16, 458.00)],
}  # fmt: skip
NINE = tuple(PUBLISHED)
# The reading that gives the paper's value, where the default does not.
READING = {"atlanta": ("--capacity", "installed")}


def measure(bench: Bench, names: list[str]) -> Measured:
    flags = ("--method", "branch-and-cut", "--lp", "always", "--cuts")
    for name in names:
        reading = READING.get(name, ())
        runs = [bench.solve(bench.network(name), *flags, cuts, reading=reading) for cuts in CUTS]
        best = min((run.congestion for run in runs if run.congestion is not None), default=None)
        for cuts, run, (gap, nodes, seconds) in zip(CUTS, runs, PUBLISHED[name], strict=True):
            unfinished = "time-out" if run.status in ("feasible", "unknown") else run.status
            yield {
                "instance": name,
                "cuts": cuts,
                "congestion": congestion(run.congestion),
                "root gap": percent(relative_gap(best, run.statistics.get("root_lp_bound"))),
                "nodes": run.statistics.get("nodes"),
                "time (s)": figure(run.seconds) if run.closed else unfinished,
                "paper: root gap": percent(None if gap is None else gap / 100),
                "paper: nodes": nodes,
                "paper: time (s)": figure(seconds) if seconds < PAPER_LIMIT else "time-out",
            }


def summarise(rows: Rows) -> str:
    ours, theirs = rows.numbers("time (s)"), rows.numbers("paper: time (s)")
    return (
        f"Of {len(rows)} runs, {len(ours)} finish, the slowest in {rows.most('time (s)')} s. "
        f"In the paper {len(theirs)} do, the slowest in {rows.most('paper: time (s)')} s."
    )


def nine(bench: Bench) -> list[str]:
    return bench.selected(NINE)


PAPER = Table("paper", nine, measure, summarise, limits=(60,) * len(CUTS))
