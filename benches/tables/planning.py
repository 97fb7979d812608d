"""Failures, split ties and few changes, on the networks of zoo/PLANNING.tsv."""

from dataclasses import asdict, dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path

from harness import Bench
from layout import congestion, figure, percent
from rows import Measured, Rows, Table
from runs import Json, Run
from tables.public_data import LAST_PLACE, against_reference, beside, result, with_certificates

SPLIT = ("--ties", "split")
SURVIVE = ("--survive", "links")
SHORT = 5


def networks(bench: Bench) -> list[str]:
    return bench.selected(bench.references("zoo/PLANNING.tsv"))


def graph(bench: Bench, name: str) -> Path:
    return bench.data_file(f"zoo/{name}.graph")


def reference(bench: Bench, name: str, column: str) -> Fraction:
    return Fraction(bench.references("zoo/PLANNING.tsv")[name][column])


@dataclass(frozen=True)
class Problem:
    """Flags, and the columns with a congestion that they allow and one that they cannot beat."""

    flags: tuple[str, ...]
    limit: float
    reached: str
    bound: str = "flow bound"
    certify: bool = False

    def solve(self, bench: Bench, name: str) -> Run:
        certify = self.certify and bench.certificates != "none"
        run = bench.solve(graph(bench, name), reading=self.flags, limit=self.limit, certify=certify)
        bench.require_bound_within(name, run, reference(bench, name, self.reached))
        if run.at_most(reference(bench, name, self.bound) - LAST_PLACE):
            bench.fault(f"{name}: {run.exact_congestion} is below the column `{self.bound}`")
        return run

    def measure(self, bench: Bench, names: list[str]) -> Measured:
        for name in names:
            run = self.solve(bench, name)
            yield {
                "instance": name,
                **result(run),
                **beside(run, reference(bench, name, self.reached)),
                "changes": run.changes,
                "certificate": run.certificate,
            }

    def table(self, name: str) -> Table:
        summarise = with_certificates if self.certify else against_reference
        return Table(name, networks, self.measure, summarise, limits=(self.limit,))


THREE = Problem((*SPLIT, "--max-changes", "3"), SHORT, "split, 3 changes")
TEN = Problem((*SPLIT, "--max-changes", "10"), SHORT, "split, 10 changes")
FAILURES = Problem(SURVIVE, 30, "failures: unique", "failures: unique bound", certify=True)
BOTH = Problem((*SPLIT, *SURVIVE), 15, "failures: split", "failures: flow bound")


def changed(bench: Bench, names: list[str]) -> Measured:
    for name in names:
        arcs = int(reference(bench, name, "arcs"))
        theirs = bench.solve(graph(bench, name), baseline=True)
        ours = bench.solve(graph(bench, name))
        before = theirs.exact_congestion
        if before is not None:
            bench.require_bound_within(name, ours, before)
        if ours.exact_congestion is not None:
            bench.require_bound_within(f"{name}, by the baseline", theirs, ours.exact_congestion)
        yield {
            "instance": name,
            **result(ours),
            "changed": percent(None if ours.changes is None else ours.changes / arcs),
            "baseline congestion": congestion(theirs.congestion),
            "baseline changed": percent(None if theirs.changes is None else theirs.changes / arcs),
            "baseline (s)": figure(theirs.seconds),
            **(beside(ours, before) if before else {"to reference": None, "no worse": None}),
            "baseline": bench.baseline_commit,
        }


def summarise_changed(rows: Rows) -> str:
    return (
        f"On the {len(rows.numbers('changed'))} networks with an answer, "
        f"**{rows.mean_percent('changed')} of the weights change** on average, and at most "
        f"{rows.most_percent('changed')}; {rows.first('baseline')} changes "
        f"{rows.mean_percent('baseline changed')}. The congestion is no worse than with that build "
        f"on {rows.tally('no worse')}; the worst difference is {rows.most_percent('to reference')}."
    )


def fewest(bench: Bench, names: list[str]) -> Measured:
    for name in names:
        cap = reference(bench, name, THREE.reached)
        flags = ("--max-congestion", str(cap))
        run = bench.solve(graph(bench, name), *flags, reading=SPLIT, limit=SHORT)
        bench.require_bound_within(name, run, cap)
        few = run.at_most(cap) and run.changes is not None and run.changes <= 3
        if run.status == "optimal" and not few:
            bench.fault(f"{name}: {run.changes} changes are called fewest, but 3 suffice")
        yield {
            "instance": name,
            "status": run.status,
            "cap": congestion(float(cap)),
            "congestion": congestion(run.congestion),
            "changes": run.changes,
            "within 3": few,
            "time (s)": figure(run.seconds),
        }


def summarise_fewest(rows: Rows) -> str:
    return (
        f"At most 3 changes reach the cap on {rows.tally('within 3')}. The number is proved least "
        f"on {len(rows.where('status', 'optimal'))}."
    )


def worst_failure(bench: Bench, network: Path, weights: str) -> Json:
    return asdict(bench.verify(network, weights, *SPLIT, *SURVIVE))


def large(bench: Bench, names: list[str]) -> Measured:
    for name in names:
        network = bench.network(name)
        ours, plain = bench.solve(network, reading=SURVIVE), bench.solve(network)
        before = None
        if plain.weights is not None:
            audit = partial(worst_failure, bench, network, plain.weights)
            report = Run(
                **bench.remember(f"worst failure of {name}, limit {bench.limit}", audit)
            ).report
            if report.get("congestion") is None:
                bench.fault(f"{name}: verify gave no worst failure: {report.get('stderr')}")
            else:
                before = Fraction(report["congestion_exact"] or report["congestion"])
        after = ours.exact_congestion
        yield {
            "instance": name,
            **result(ours),
            "intact": congestion(ours.report.get("intact_congestion")),
            "plain solve": congestion(None if before is None else float(before)),
            "plain solve, intact": congestion(plain.congestion),
            "better": after is not None and before is not None and after < before,
        }


def summarise_large(rows: Rows) -> str:
    results = ("congestion", "plain solve", "gap", "time (s)", "memory (MB)")
    return rows.markdown("instance", "status", *results)


TABLES = [
    FAILURES.table("survive"),
    Problem(SPLIT, SHORT, "split").table("split"),
    BOTH.table("survive-split"),
    Table("survive-large", lambda bench: bench.named(["rf1239"]), large, summarise_large, (60, 60)),
    Table("changed", networks, changed, summarise_changed, (60, 60), needs_baseline=True),
    THREE.table("three-changes"),
    TEN.table("ten-changes"),
    Table("fewest-changes", networks, fewest, summarise_fewest, limits=(SHORT,)),
]
