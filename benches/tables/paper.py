"""Tables I and II of Benhamiche and Chopin (arXiv 2006.04324), repeated."""

from harness import Bench
from layout import congestion, figure, header, paragraph, percent, row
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


def paper(bench: Bench) -> None:
    limit = bench.limit_or(60)
    paragraph(
        f"`--method branch-and-cut --lp always`, limit {limit:g} s, beside CPLEX 12.8 on the "
        "compact model as the paper reports it (other hardware, limit 5 h). The root gap is "
        "between the best congestion of the four runs and the root LP after its cut rounds; "
        "it is a dash "
        "where the run ended before any LP. The paper's delay data is not published, so these runs "
        "have no delay bounds, and the precedence inequalities only forbid U-turns. "
        "atlanta is read with `--capacity installed`, which gives the paper's value."
    )
    ours = ("root gap", "nodes", "time (s)")
    theirs = (f"paper: {column}" for column in ours)
    header("instance", "cuts", "congestion", *ours, *theirs)
    for name in bench.selected(NINE):
        flags = ("--method", "branch-and-cut", "--lp", "always", "--cuts")
        reading = READING.get(name, ())
        runs = [bench.solve(bench.network(name), *flags, cuts, reading=reading) for cuts in CUTS]
        best = min((run.congestion for run in runs if run.congestion is not None), default=None)
        for cuts, run, (gap, nodes, seconds) in zip(CUTS, runs, PUBLISHED[name], strict=True):
            root_bound = run.statistics.get("root_lp_bound")
            unfinished = "time-out" if run.exit_code in (0, 3) else run.status
            row(
                name,
                cuts,
                congestion(run.congestion),
                percent(relative_gap(best, root_bound)),
                run.statistics.get("nodes"),
                figure(run.seconds) if run.closed else unfinished,
                percent(None if gap is None else gap / 100),
                nodes,
                figure(seconds) if seconds < PAPER_LIMIT else "time-out",
            )
