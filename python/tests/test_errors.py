"""Bad input is an exception that says where and why."""

import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

import uspr


def test_a_fault_has_its_file_line_and_cause() -> None:
    Path("bad.txt").write_text("NODES (\n A\n B\n)\nLINKS (\n L ( A C ) 1 0 0 0 ( )\n)\n")
    with pytest.raises(uspr.InputError) as raised:
        uspr.read("bad.txt")
    for error in raised.value, pickle.loads(pickle.dumps(raised.value)):
        assert (error.file, error.line, error.column) == ("bad.txt", 6, 8)
        assert error.cause.startswith("undeclared node `C`")
        assert str(error) == f"bad.txt:6:8: {error.cause}"


def test_a_fault_in_a_table_quotes_its_row(triangle: uspr.Instance) -> None:
    with pytest.raises(uspr.InputError, match=r'in "A","Z","1"$') as raised:
        uspr.verify(triangle, [("A", "B", 1), ("A", "Z", 1)])
    assert (raised.value.file, raised.value.line) == ("<weights>", 3)


def test_a_missing_file_is_also_pythons_own_error() -> None:
    with pytest.raises(FileNotFoundError, match=r"--nowhere\.txt: cannot be read") as raised:
        uspr.read("--nowhere.txt")
    error = pickle.loads(pickle.dumps(raised.value))
    assert isinstance(error, uspr.InputError) and error.file == "--nowhere.txt"


@pytest.mark.parametrize(
    ("keywords", "kind", "reason"),
    [
        ({"timelimit": 1}, TypeError, "did you mean 'time_limit'"),
        ({"stretch": 2}, TypeError, r"give it to read\(\)"),
        ({"json": True}, TypeError, "unexpected keyword argument 'json'"),
        ({"symmetric": "no"}, TypeError, "True or False"),
        ({"html": True}, TypeError, "html takes a path"),
        ({"current": 5}, TypeError, "current takes a file or a table"),
        ({"ties": "allow"}, uspr.InputError, "possible values: forbid, split"),
        ({"time_limit": -1}, uspr.InputError, "0 or more"),
        ({"time_limit": float("nan")}, uspr.InputError, "0 or more"),
        ({"max_changes": 1}, uspr.InputError, "needs today's weights"),
        ({"big_m": 10}, uspr.InputError, "needs --method compact"),
        ({"survive": "link"}, uspr.InputError, "there is no file link"),
        ({"weights_out": "instances/no-weights.txt"}, uspr.InputError, "it is an input"),
    ],
)
def test_bad_keywords(
    crossing: uspr.Instance, keywords: dict[str, Any], kind: type[Exception], reason: str
) -> None:
    with pytest.raises(kind, match=reason):
        uspr.solve(crossing, **keywords)


@pytest.mark.parametrize(
    ("function", "argument", "kind", "reason"),
    [
        (uspr.solve, "network.txt", TypeError, "takes an Instance"),
        (uspr.read, [("A", "B", 1)], TypeError, "from_tables"),
        (uspr.from_networkx, "network.txt", TypeError, "takes a graph"),
        (uspr.from_tables, ["AB"], TypeError, "neither a dict nor"),
        (uspr.from_tables, [("A", "B", -1)], uspr.InputError, "negative"),
        (uspr.generate, "star", uspr.InputError, "none of ring, ladder"),
    ],
)
def test_bad_arguments(
    function: Callable[[Any], object], argument: object, kind: type[Exception], reason: str
) -> None:
    with pytest.raises(kind, match=reason):
        function(argument)


def test_no_demands_are_not_the_files_own() -> None:
    with pytest.raises(uspr.InputError, match="no demands"):
        uspr.solve(uspr.read("instances/no-weights.txt", []))


def test_notices_are_logged_unless_quiet(caplog: pytest.LogCaptureFixture) -> None:
    links = [{"from": "A", "to": "B", "capacity": 1, "colour": "red"}]
    assert "colour" in uspr.from_tables(links, quiet=True).notices[0]
    assert not caplog.text
    uspr.from_tables(links)
    assert "colour" in caplog.text
