"""Each function against known answers, and against the command."""

import json
import os
import pickle
import subprocess
import sysconfig
from fractions import Fraction
from importlib import metadata
from pathlib import Path
from typing import Any

import pytest

import uspr
from uspr import _native, options, records

COMMAND = Path(sysconfig.get_path("scripts"), "uspr")
CROSSWISE = [list("AXC"), list("AYD"), list("BYC"), list("BXD")]


def command(*arguments: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([COMMAND, *arguments], capture_output=True, text=True, check=False)


@pytest.mark.skipif("USPR_DATA" not in os.environ, reason="needs the public data")
def test_polska() -> None:
    result = uspr.solve(uspr.read(Path(os.environ["USPR_DATA"], "sndlib", "polska.txt")))
    assert f"{result.status} {result.congestion}" == "optimal 213/31"


def test_the_call_reports_what_the_command_does(crossing: uspr.Instance) -> None:
    result = uspr.solve(crossing, threads=1, seed=3, max_weight=50)
    flags = "--threads 1 --seed 3 --max-weight 50 --json"
    printed = json.loads(command("solve", crossing.name, *flags.split()).stdout)
    for key in printed.keys() - {"statistics", "history"}:
        assert result.report[key] == printed[key], key
    assert (result.status, result.congestion, result.gap) == ("optimal", Fraction(5, 3), 0)
    assert result.lower_bound == result.history[-1].lower_bound == Fraction(5, 3)
    assert str(result).startswith("Status optimal")
    assert max(load["utilisation"] or 0 for load in result.loads) == pytest.approx(5 / 3)
    assert [path["demand"] for path in result.paths] == ["k1", "k2", "k3", "k4"]


def test_the_command_has_its_exit_codes_and_the_version_of_the_crate() -> None:
    crate = (Path(__file__).parents[2] / "Cargo.toml").read_text()
    assert f'\nversion = "{uspr.__version__}"\n' in crate
    assert command("--version").stdout.split() == ["uspr", metadata.version("uspr")]
    paths = ["--paths", "instances/no-weights-paths.csv"]
    assert command("realize", "instances/no-weights.txt", *paths).returncode == 1
    missing = command("solve", "nowhere.txt")
    assert (missing.returncode, missing.stderr[:18]) == (2, "error: nowhere.txt")


def test_a_call_prints_nothing(crossing: uspr.Instance, capfd: pytest.CaptureFixture[str]) -> None:
    uspr.verify(crossing, uspr.solve(crossing))
    uspr.generate("ring")
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("names", "typed", "named"),
    [
        (["read"], options.Reading, {"demands"}),
        (["solve"], options.Solve, {"certificate"}),
        (["verify"], options.Verify, {"weights"}),
        (["check"], options.Constraints, set()),
        (["realize"], options.Realize, {"paths", "certificate"}),
        (["rollout"], options.Rollout, {"weights"}),
        (
            [f"generate {t}" for t in ("ring", "ladder", "grid", "geographic")],
            options.Generate,
            set(),
        ),
    ],
)
def test_each_flag_has_a_typed_keyword(names: list[str], typed: type, named: set[str]) -> None:
    """A new flag works at once. It needs only its line in `options.py`."""
    flags = {flag[0] for name in names for flag in _native.flags(name.split())}
    if names[0].split()[0] not in ("read", "generate"):
        flags -= {flag[0] for flag in _native.flags(["read"])}
    keywords = {flag.replace("-", "_") for flag in flags - {"json", "all", "quiet", "output"}}
    assert keywords == set(typed.__annotations__) | named


def test_records_have_the_keys_of_their_types(triangle: uspr.Instance) -> None:
    result = uspr.solve(triangle)
    kinds: list[tuple[Any, list[Any]]] = [
        (records.Node, triangle.nodes),
        (records.Arc, triangle.arcs),
        (records.Demand, triangle.demands),
        (records.Weight, result.weights),
        (records.Load, result.loads),
        (records.Path, result.paths),
        (records.Step, uspr.rollout(triangle, result).steps),
    ]
    for kind, rows in kinds:
        assert kind.__required_keys__ <= rows[0].keys(), kind


def test_infeasibility_and_the_time_limit_are_results(endless: uspr.Instance) -> None:
    cut = uspr.from_tables([("A", "B", 1), ("C", "D", 1)], [("A", "D", 1)])
    result = uspr.solve(cut)
    assert (result.status, result.congestion, result.weights) == ("infeasible", None, [])
    assert "no path" in result.notes[0]
    with pytest.raises(uspr.InputError, match="this result has no weights"):
        uspr.verify(cut, result)
    assert uspr.solve(endless, time_limit=0).status in ("unknown", "feasible")


def test_verify_finds_a_tie(triangle: uspr.Instance) -> None:
    today = uspr.verify(triangle)
    assert (bool(today), today.congestion) == (True, Fraction(6, 5))
    ones = {(arc["from"], arc["to"]): 1 for arc in triangle.arcs}
    tied = uspr.verify(triangle, ones)
    assert (bool(tied), [found["kind"] for found in tied.violations]) == (False, ["tie"])
    assert uspr.verify(triangle, ones, ties="split").congestion == Fraction(9, 10)


@pytest.mark.parametrize("limit", [1.2, Fraction(6, 5), "120%", "6/5", Fraction(4, 3)])
def test_a_float_is_the_decimal_that_it_prints_as(triangle: uspr.Instance, limit: Any) -> None:
    assert uspr.verify(triangle, max_congestion=limit)
    assert not uspr.verify(triangle, max_congestion=1.1999999999)


def test_a_certificate_in_memory_or_on_disk(crossing: uspr.Instance) -> None:
    result = uspr.solve(crossing, certificate=True)
    checked = uspr.check(crossing, result)
    assert (bool(checked), checked.status, checked.lower_bound) == (True, "optimal", Fraction(5, 3))
    assert result.certificate is not None
    forged = uspr.check(crossing, result.certificate.replace(b"bound 5/3", b"bound 2"))
    assert not forged and forged.rejection is not None and forged.lower_bound is None
    other = uspr.check(crossing, result, symmetric=True).rejection
    assert other is not None and other["kind"] == "other-flags"

    kept = uspr.solve(crossing, certificate="proof.txt", weights_out="weights.csv")
    assert command("check", crossing.name, "proof.txt").returncode == 0
    assert uspr.verify(crossing, Path("weights.csv")).congestion == Fraction(5, 3)
    with pytest.raises(uspr.InputError, match="certificate=True"):
        uspr.check(crossing, kept)


def test_realize_gives_weights_or_a_checked_conflict(crossing: uspr.Instance) -> None:
    conflict = uspr.realize(crossing, CROSSWISE, certificate=True)
    assert (bool(conflict), conflict.status, len(conflict.conflict)) == (False, "conflict", 4)
    assert uspr.check(crossing, conflict, fixed=CROSSWISE).status == "infeasible"
    best = uspr.solve(crossing)
    assert uspr.verify(crossing, uspr.realize(crossing, best)).congestion == Fraction(5, 3)


def test_few_changes_and_their_rollout(triangle: uspr.Instance) -> None:
    result = uspr.solve(triangle, max_congestion=0.6)
    assert (result.status, result.changes, result.gap) == ("optimal", 1, None)
    plan = uspr.rollout(triangle, result, vendor="frr", out_dir="steps")
    assert (plan.peak, len(plan.steps)) == (Fraction(3, 5), 1)
    assert len(list(Path("steps/forward").iterdir())) == 1
    ones = {(arc["from"], arc["to"]): 1 for arc in triangle.arcs}
    with pytest.raises(uspr.InputError, match="the weights fail the audit"):
        uspr.rollout(triangle, ones)


def test_generate_is_the_command() -> None:
    printed = command("generate", "grid", "--rows", "2", "--stretch", "1.5", "--seed", "7").stdout
    assert uspr.generate("grid", rows=2, stretch=Fraction(3, 2), seed=7).to_native() == printed


def test_pickles_need_no_files() -> None:
    files = [Path("instances/backbone-links.csv"), Path("instances/backbone-matrix.csv")]
    instance = uspr.read(files[0], files[1], stretch=2)
    audit = uspr.verify(instance, ties="split")
    pickled = pickle.dumps((instance, audit))
    for file in files:
        file.unlink()
    again, same = pickle.loads(pickled)
    assert again.to_native() == instance.to_native() and again.notices == instance.notices
    assert (same.report, same.loads, same.to_html()) == (audit.report, audit.loads, audit.to_html())
    assert uspr.verify(again, ties="split").report["reading"] == audit.report["reading"]
    assert len(pickle.dumps((instance, audit))) == len(pickled)


def test_a_notebook_gets_the_page_in_a_frame_that_no_name_can_leave() -> None:
    import html

    name = '"></iframe><script>alert(1)</script>'
    result = uspr.solve(uspr.from_tables([(name, "B", 2)], [(name, "B", 1)]))
    frame = result._repr_html_()
    assert frame.count("<") == 2 and 'sandbox="allow-scripts"' in frame
    assert html.unescape(frame.split('srcdoc="')[1].split('"')[0]) == result.to_html()
    assert '<svg id="map"' in result.to_html()
