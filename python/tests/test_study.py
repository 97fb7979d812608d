"""Studies on a local cluster of several processes."""

import contextlib
import itertools
import os
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

import distributed
import pandas as pd
import pytest

import uspr
from uspr import _commands

dask: Any = distributed


@pytest.fixture(scope="module")
def client() -> Iterator[Any]:
    """Its workers start before the tests change folder, and so find none of their files."""
    cluster = dask.LocalCluster(
        n_workers=3,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, dask.Client(cluster) as connected:
        yield connected


def test_networks_matrices_and_growth(client: Any, triangle: uspr.Instance) -> None:
    Path("line.csv").write_text("from,to,capacity\nA,B,10\nB,C,5\n")
    Path("night.csv").write_text("from,to,volume\nA,C,1\n")
    ended: list[uspr.Case] = []
    study = uspr.study(
        client,
        {"triangle": triangle, "line": "line.csv"},
        matrices={"day": {("A", "C"): 4}, "night": "night.csv", "typo": [("A", "Z", 1)]},
        growth=[1, 1.5],
        progress=ended.append,
    )
    tenths = [4, 6, 1, 1.5, None, None, 8, 12, 2, 3, None, None]
    assert [case.congestion and case.congestion * 10 for case in study] == tenths
    assert sorted(map(id, ended)) == sorted(map(id, study))
    table = pd.DataFrame(study.records).set_index(["network", "matrix", "growth"]).to_dict("index")
    assert table["line", "day", 1.5]["status"] == "optimal"
    assert table["line", "typo", 1]["status"] == "unknown"
    error = study[-1].errors[0]
    assert isinstance(error, uspr.InputError) and (error.file, error.line) == ("<demands>", 2)


def test_files_in_keywords_travel_and_certificates_come_back(
    client: Any, triangle: uspr.Instance
) -> None:
    Path("paths.csv").write_text("path\nD > A > C\n")
    [case] = uspr.study(client, triangle, fixed="paths.csv", certificate=True, seeds=[1, 2])
    assert (case.status, case.congestion, case.seed) == ("optimal", Fraction(6, 5), 1)
    assert case.bounding is not None
    assert uspr.check(triangle, case.bounding, fixed="paths.csv").lower_bound == Fraction(6, 5)
    [case] = uspr.study(client, triangle, max_congestion=0.6, seeds=[1, 2], survive=[])
    assert case.best is not None and (case.status, case.best.changes) == ("optimal", 1)
    [case] = uspr.study(client, triangle, max_congestion=1, survive=["links"])
    assert (case.status, case.best) == ("infeasible", None)


def test_the_best_weights_and_bound_outlive_a_worker(client: Any) -> None:
    instance = uspr.generate("geographic", nodes=14, seed=3)
    keywords: dict[str, Any] = {"gap": 0.5, "threads": 1, "time_limit": 3600}
    mark = Path("lost").absolute()

    def doom() -> None:
        """The first worker to end its second run dies before it can hand the result over."""
        commands: Any = _commands
        run, count = commands._run, itertools.count(1)

        def fatal(*arguments: object, **others: object) -> object:
            output = run(*arguments, **others)
            if next(count) == 2:
                with contextlib.suppress(FileExistsError):
                    mark.touch(exist_ok=False)
                    os._exit(1)
            return output

        commands._run = fatal

    workers = set(client.run(doom))
    [case] = uspr.study(client, instance, seeds=range(8), **keywords)
    assert mark.exists() and len(workers - set(client.nthreads())) == 1
    assert (case.runs, case.errors) == (8, {})

    runs = [uspr.solve(instance, seed=seed, **keywords) for seed in range(8)]
    assert len({run.congestion for run in runs}) > 1
    assert case.congestion == min(run.congestion for run in runs if run.congestion)
    assert case.lower_bound == max(run.lower_bound for run in runs if run.lower_bound)
    assert case.best is not None and case.seed is not None
    assert case.best.weights == runs[case.seed].weights


def test_one_runs_weights_meet_anothers_bound(crossing: uspr.Instance) -> None:
    """No cluster is needed to add runs to a case, and these differ by more than the seed."""
    weights = uspr.solve(crossing, method="iterative", reroute_at_most=4)
    bound = uspr.solve(crossing)
    assert (weights.status, weights.congestion) == ("feasible", bound.lower_bound)
    for runs in [(0, weights), (1, bound)], [(1, bound), (0, weights)]:
        case = uspr.Case("crossing", None, 1)
        for seed, run in runs:
            case._add(seed, run)
        assert (case.status, case.best, case.bounding) == ("optimal", weights, bound)
    with pytest.raises(uspr.InternalError, match="seed 2 has weights that seed 1 rules out"):
        case._add(2, uspr.solve(crossing.scaled(0.5)))


@pytest.mark.parametrize("keyword", ["seed", "weights_out", "timelimit"])
def test_keywords_are_refused_before_any_run(
    client: Any, triangle: uspr.Instance, keyword: str
) -> None:
    keywords: dict[str, Any] = {keyword: "1"}
    with pytest.raises(TypeError, match=f"unexpected keyword argument '{keyword}'"):
        uspr.study(client, triangle, **keywords)
