"""Tables and graphs, in and out."""

from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import uspr

LINE = [("A", "B", 10), ("B", "C", 10)]


def volumes(instance: uspr.Instance) -> set[tuple[str, str, float, int]]:
    return {(one["from"], one["to"], one["volume"], one["matrix"]) for one in instance.demands}


@pytest.mark.parametrize(
    "demands",
    [
        [("A", "C", 2.5), ("C", "B", 1)],
        [["A", "C", Fraction(5, 2)], ["C", "B", Decimal("1.000")]],
        iter([("A", "C", np.float32(2.5)), ("C", "B", np.int64(1))]),
        [{"src": "A", "dst": "C", "traffic": 2.5}, {"src": "C", "dst": "B", "traffic": 1}],
        {("A", "C"): 2.5, ("C", "B"): 1},
        {"A": {"C": 2.5}, "C": {"B": 1}},
        {"from": ["A", "C"], "to": ["C", "B"], "volume": [2.5, 1]},
        pd.Series({("A", "C"): 2.5, ("C", "B"): 1}),
        pd.DataFrame({"from": ["A", "C"], "to": ["C", "B"], "volume": [2.5, 1]}, index=[7, 3]),
        pd.DataFrame({"from": ["A", "C"], "to": ["C", "B"], "volume": [2.5, 1]}).set_index("from"),
        pd.DataFrame({"from": ["A", "C"], "to": ["C", "B"], "volume": [2.5, 1]}).set_index(
            ["from", "to"]
        ),
        pd.DataFrame({"B": [None, 1], "C": [2.5, None]}, index=["A", "C"]),
    ],
)
def test_each_form_of_demands(demands: Any) -> None:
    assert volumes(uspr.from_tables(LINE, demands)) == {("A", "C", 2.5, 1), ("C", "B", 1, 1)}


def test_a_matrix_over_numbered_nodes() -> None:
    matrix = pd.DataFrame(np.array([[0, 0, 4], [0, 0, 0], [0, 7, 0]]))
    instance = uspr.from_networkx(nx.path_graph(3), matrix, capacity=10)
    assert volumes(instance) == {("0", "2", 4, 1), ("2", "1", 7, 1)}


def test_a_list_of_tables_is_several_matrices() -> None:
    Path("night.csv").write_text("from,to,volume\nB,A,3\n")
    instance = uspr.from_tables(LINE, [{("A", "C"): 1}, [("C", "A", 2)], "night.csv"])
    assert volumes(instance) == {("A", "C", 1, 1), ("C", "A", 2, 2), ("B", "A", 3, 3)}


def test_frames_read_as_their_files_do() -> None:
    files = "instances/backbone-links.csv", "instances/backbone-demands.csv"
    instance = uspr.from_tables(pd.read_csv(files[0]), pd.read_csv(files[1]))
    assert instance.to_native() == uspr.read(*files).to_native()


def test_columns_can_be_named() -> None:
    links = pd.DataFrame({"left": ["A"], "right": ["B"], "size": [7]})
    instance = uspr.from_tables(links, column={"from": "left", "to": "right", "capacity": "size"})
    assert [(arc["from"], arc["capacity"]) for arc in instance.arcs] == [("A", 7), ("B", 7)]


def test_records_go_through_pandas_and_back() -> None:
    names = ["#a", "=b", "'=c", "Zürich, HB", 'e"', "Total"]
    ring = [(name, names[at - 1], 10 + at) for at, name in enumerate(names)]
    instance = uspr.from_tables(ring, all_pairs=1)
    assert {node["node"] for node in instance.nodes} == set(names)
    result = uspr.solve(instance)
    assert uspr.verify(instance, pd.DataFrame(result.weights)).loads == result.loads
    assert uspr.solve(instance, fixed=pd.DataFrame(result.paths)).paths == result.paths
    assert volumes(instance.with_demands(pd.DataFrame(instance.demands))) == volumes(instance)


def test_links_groups_and_paths_as_values(triangle: uspr.Instance) -> None:
    names = ["AB", "BC", "AC", "DA", "DB"]
    for frozen in names, [(end, start) for start, end in map(list, names)]:
        assert uspr.solve(triangle, keep=frozen).congestion == Fraction(6, 5)
        assert uspr.solve(triangle, keep=frozen[:-1]).congestion == Fraction(3, 5)
    assert uspr.solve(triangle, keep=[], survive=[], fixed=[]).congestion == Fraction(3, 5)
    assert uspr.solve(triangle, fixed={("D", "C"): list("DAC")}).congestion == Fraction(6, 5)

    def failures(survive: Any) -> set[str]:
        states = uspr.verify(triangle, survive=survive).report["states"]
        return {state["failure"]["name"] for state in states}

    assert failures("nodes") == set("ABCD")
    assert failures(["nodes", {"duct": [("A", "B"), ("A", "C")]}]) == {*"ABCD", "duct"}
    assert failures([("duct", "AB"), ("bridge", "AC")]) == {"duct", "bridge"}


def test_growth_is_exact_and_keeps_bounds_units_and_matrices() -> None:
    tables = ["instances/backbone-demands.csv", "instances/backbone-matrix.csv"]
    instance = uspr.read("instances/backbone-links.csv", tables)
    grown = instance.scaled(1.1)
    assert grown.arcs == instance.arcs
    for old, new in zip(instance.demands, grown.demands, strict=True):
        assert new == {**old, "volume": float(Fraction(str(old["volume"])) * Fraction(11, 10))}
    before, after = (uspr.verify(one, ties="split").congestion for one in (instance, grown))
    assert before and after == before * Fraction(11, 10)
    for factor in 0, -1, float("nan"), Fraction(1, 3):
        with pytest.raises(uspr.InputError, match="positive decimal"):
            instance.scaled(factor)


def test_other_demands_are_read_by_the_same_options() -> None:
    instance = uspr.from_tables(LINE, all_pairs=1, delays="hops", stretch=1.5)
    [demand] = instance.with_demands({("A", "C"): 4}).demands
    assert (demand["volume"], demand["max_delay"]) == (4, 3)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx_finds_our_paths_under_the_weights_on_its_graph(kind: Any) -> None:
    grid = nx.grid_2d_graph(2, 3)
    graph = kind(grid)
    for at, (*_, attributes) in enumerate(graph.edges(data=True)):
        attributes.update(capacity=np.int64(10 + at), owner=object(), delay=float("nan"))
    for node in graph:
        graph.nodes[node].update(pos=np.array(node), label="router", name="router")
    pairs = [(start, end) for start in grid for end in grid if start != end]
    graph.graph["demands"] = dict.fromkeys(pairs, 1)
    instance = uspr.from_networkx(graph)
    assert (instance.nodes[-1]["x"], instance.nodes[-1]["y"]) == (1, 2)
    result = uspr.solve(instance)
    routed = result.to_networkx(graph)
    assert all("weight" not in attributes for *_, attributes in graph.edges(data=True))
    for (start, end), path in zip(pairs, result.paths, strict=True):
        [shortest] = nx.all_shortest_paths(routed, start, end, weight="weight")
        assert [str(node) for node in shortest] == path["nodes"]
    worst = max(Fraction(e["load"]) / int(e["capacity"]) for *_, e in routed.edges(data=True))
    assert worst == result.congestion
    assert uspr.verify(uspr.from_networkx(routed)).congestion == result.congestion


def test_parallel_edges_keep_their_own_figures() -> None:
    graph: nx.MultiGraph[str] = nx.MultiGraph()
    graph.add_edge("A", "B", "thin", capacity=10)
    graph.add_edge("B", "A", "thick", capacity=40)
    graph.add_edge("A", "A", "loop", capacity=1)
    result = uspr.solve(uspr.from_networkx(graph, {("B", "A"): 30}))
    edges: Any = result.to_networkx(graph)["B"]["A"]
    assert (edges["thin"]["load"], edges["thick"]["utilisation"]) == (0, 0.75)
    graph.add_edge("A", "B")
    with pytest.raises(uspr.InputError, match="the graph has 3 edges and the instance 2"):
        result.to_networkx(graph)


def test_a_graph_of_a_files_network() -> None:
    instance = uspr.read("instances/backbone-links.csv", "instances/backbone-matrix.csv")
    audit = uspr.verify(instance, ties="split")
    graph = audit.to_networkx()
    assert graph.nodes["Paris"]["pos"] == (2.35, 48.86)
    again = uspr.from_networkx(graph, instance.demands)
    assert uspr.verify(again, ties="split").congestion == audit.congestion
