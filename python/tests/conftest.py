import shutil
from pathlib import Path

import pytest

import uspr


@pytest.fixture(autouse=True)
def scratch(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """Each test runs in a folder of its own, with a copy of `instances/`."""
    shutil.copytree(Path(__file__).parents[2] / "instances", tmp_path / "instances")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def crossing(scratch: None) -> uspr.Instance:
    """Its optimum is 5/3. The only routing with congestion 1 has no weights."""
    return uspr.read("instances/no-weights.txt")


@pytest.fixture
def triangle() -> uspr.Instance:
    """Today both demands take AC, for 6/5. With one over B, the congestion is 3/5."""
    links = [
        {"id": start + end, "from": start, "to": end, "capacity": 10, "weight": weight}
        for start, end, weight in [("A", "B", 5), ("B", "C", 5), ("A", "C", 5), ("D", "A", 5)]
    ]
    links.append({"id": "DB", "from": "D", "to": "B", "capacity": 10, "weight": 7})
    return uspr.from_tables(links, {("A", "C"): 6, ("D", "C"): 6})


@pytest.fixture
def endless() -> uspr.Instance:
    """No test waits for its optimum."""
    return uspr.generate("geographic", nodes=50, seed=1)
