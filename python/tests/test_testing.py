"""The test of other solvers, on HiGHS and on deliberately wrong variants of it."""

import shlex
import subprocess
import sys
from pathlib import Path
from typing import Any

import pandas as pd
import pytest

import uspr
from uspr.testing import Answer, compare, highs


def test_highs_agrees() -> None:
    seen: list[uspr.testing.Trial] = []
    trials = compare(highs, 10, folder="found", progress=seen.append)
    assert trials.counts == {"agrees": 10} and seen == trials and not Path("found").exists()
    assert list(pd.DataFrame(trials)["seed"]) == list(range(10))
    assert compare(highs, [7]) == [trials[7]]


def test_a_solver_that_loses_rows_is_found_shrunk_and_saved() -> None:
    def forgetful(model: Path) -> Answer:
        """Takes the rows with M for free rows."""
        copy = model.with_name("copy.mps")
        lines = model.read_text().replace(" L tight_", " N tight_").splitlines(keepends=True)
        copy.write_text("".join(line for line in lines if not line.startswith(" rhs tight_")))
        answer = highs(copy)
        return Answer(answer.status, answer.objective)

    trials = compare(forgetful, 12, folder="found", save_at_most=1)
    assert set(trials.counts) == {"agrees", "invalid-solution"}
    [folder] = Path("found").iterdir()
    assert trials.faults[0].folder == folder and str(folder) in repr(trials)

    # It takes four crosswise demands, or two under symmetric weights, for those rows to matter.
    instance = uspr.read(folder / "network.txt")
    assert 2 <= len(instance.demands) <= 4
    readme = (folder / "README.txt").read_text().splitlines()
    checked, exported = (
        subprocess.check_output([sys.executable, "-m", *shlex.split(line)], cwd=folder, text=True)
        for line in readme[-2:]
    )
    assert "optimal" in checked and exported == (folder / "model.mps").read_text()
    wrong, right = (solver(folder / "model.mps").objective for solver in (forgetful, highs))
    assert wrong and right and wrong < right - 0.01
    name, value = (folder / "optimum.sol").read_text().split()[:2]
    assert name == "L" and float(value) == pytest.approx(right)


def test_a_solver_that_stops_early_misses_the_optimum() -> None:
    def hasty(model: Path) -> Answer:
        return highs(model, mip_rel_gap=0.5)

    assert {trial.verdict for trial in compare(hasty, 10).faults} == {"missed-optimum"}
    assert not compare(hasty, 10, gap=0.5).faults


def test_a_small_m_is_not_the_solvers_fault() -> None:
    trials = compare(highs, 10, big_m=1)
    assert trials.counts["small-m"] and not trials.faults


def test_a_limit_is_no_claim() -> None:
    assert compare(lambda model: highs(model, time_limit=0.0), 1).counts == {"stopped": 1}


def test_the_solvers_exception_ends_the_comparison() -> None:
    def interrupted(_: Path) -> Answer:
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        compare(interrupted, 10**9)


@pytest.mark.parametrize(
    ("answer", "kind", "reason"),
    [
        (1.5, TypeError, "must return an Answer"),
        (Answer("optimal"), ValueError, "needs an objective"),
        (Answer("optimal", 1, {"C1": 1}), ValueError, "`C1`, which is no column"),
    ],
)
def test_a_malformed_answer_is_no_verdict(answer: Any, kind: type[Exception], reason: str) -> None:
    with pytest.raises(kind, match=reason):
        compare(lambda _: answer, 1)
