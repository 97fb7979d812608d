"""The iterative algorithm on the three networks that the paper leaves open."""

from fractions import Fraction

from harness import Bench
from layout import congestion, figure, header, paragraph, percent, row
from tables.public_data import best_known

# Network, limit on the rerouted demands, and the gain that the paper reports.
CASES = (
    ("france", None, None),
    ("nobel-eu", None, None),
    ("norway", None, None),
    ("france", "3%", "2%"),
    ("france", "16%", "7%"),
)


def iterative(bench: Bench) -> None:
    paragraph(
        f"`--method iterative` from its spanning tree, limit {bench.limit_or(60):g} s. The "
        "gain is over that start. The reference is the best congestion in BEST.tsv."
    )
    results = ("start", "end", "gain", "paper: gain", "rerouted", "to reference")
    header("instance", "reroute at most", *results, "steps", "time (s)")
    known = best_known(bench, "sndlib")
    for name, most, published in (case for case in CASES if case[0] in known):
        flags = () if most is None else ("--reroute-at-most", most)
        run = bench.solve(bench.network(name), "--method", "iterative", *flags)
        steps, end = run.report.get("steps"), run.congestion
        if not steps or end is None:
            row(name, most, None, run.status, *[None] * 5, figure(run.seconds))
            continue
        start = float(Fraction(steps[0]["congestion"]))
        row(
            name,
            most,
            congestion(start),
            congestion(end),
            percent(1 - end / start),
            published,
            percent(steps[-1]["share"]),
            percent(end / known[name].congestion - 1),
            len(steps) - 1,
            figure(run.seconds),
        )
