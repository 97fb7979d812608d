"""NetworkX graphs, in and out."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from uspr import _tables, records

if TYPE_CHECKING:
    import networkx


def _attributes(attributes: Mapping[Any, Any], *hidden: str) -> dict[str, object]:
    def plain(value: Any) -> object:
        if isinstance(value, (str, bool)):
            return value
        if isinstance(value, Iterable) and not isinstance(value, Mapping):
            return [plain(item) for item in value]
        return _tables.text(value)

    return {
        str(key): plain(value)
        for key, value in attributes.items()
        if not _tables.is_missing(value) and str(key).lower() not in hidden
    }


def node_link(graph: networkx.Graph[Any]) -> bytes:
    """The graph as node-link JSON. A node goes by its key, whatever label it has."""
    name = _tables.text
    nodes = [
        {**_attributes(attributes, "name", "label"), "id": name(node)}
        for node, attributes in graph.nodes(data=True)
    ]
    edges = [
        {**_attributes(attributes), "source": name(start), "target": name(end)}
        for start, end, attributes in graph.edges(data=True)
    ]
    return (
        f'{{"directed": {json.dumps(graph.is_directed())}, '
        f'"nodes": {_tables.lines(nodes)}, "edges": {_tables.lines(edges)}}}'
    ).encode()


def _figures(load: records.Load) -> dict[str, object]:
    return {"weight": load["weight"], "load": load["load"], "utilisation": load["utilisation"]}


def build(
    nodes: list[records.Node], arcs: list[records.Arc], loads: list[records.Load]
) -> networkx.MultiDiGraph[Any]:
    """A graph with an edge for each arc, keyed by its link."""
    import networkx

    graph: networkx.MultiDiGraph[Any] = networkx.MultiDiGraph()
    for node in nodes:
        graph.add_node(node["node"])
        attributes = graph.nodes[node["node"]]
        attributes.update({} if node["x"] is None else {"pos": (node["x"], node["y"])})
        attributes.update({"lan": True} if node["lan"] else {})
    for arc in arcs:
        ends = arc["from"], arc["to"], arc["link"]
        graph.add_edge(*ends, capacity=arc["capacity"])
        graph.edges[ends].update({} if arc["delay"] is None else {"delay": arc["delay"]})
    for load in loads:
        graph.edges[load["from"], load["to"], load["link"]].update(_figures(load))
    return graph


def annotate(graph: networkx.Graph[Any], loads: list[records.Load]) -> networkx.DiGraph[Any]:
    """A directed copy with the figures of its arcs. Parallel ones are in the order of the edges."""
    copy = graph.to_directed()
    edges: dict[tuple[str, str], list[dict[str, Any]]] = {}
    for start, end, attributes in copy.edges(data=True):
        if start != end:
            edges.setdefault((_tables.text(start), _tables.text(end)), []).append(attributes)
    arcs: dict[tuple[str, str], list[records.Load]] = {}
    for load in loads:
        arcs.setdefault((load["from"], load["to"]), []).append(load)
    for ends in {**edges, **arcs}:
        own, found = edges.get(ends, []), arcs.get(ends, [])
        if len(own) != len(found):
            raise _tables.refusal(
                f"from {ends[0]} to {ends[1]}, the graph has {len(own)} edges and the instance "
                f"{len(found)}; to_networkx() without a graph gives the instance's own"
            )
        for attributes, load in zip(own, found, strict=True):
            attributes.update(_figures(load))
    return copy
