"""The rows that instances and results give. `pandas.DataFrame(rows)` takes a list of them.

Quantities are in the units of the input. Later versions may add keys.
"""

from typing import TypedDict

__all__ = ["Arc", "Demand", "Load", "Node", "Path", "Step", "Weight"]

# `from` is no name, and so cannot be a field of a class.
_Ends = TypedDict("_Ends", {"from": str, "to": str})


class Node(TypedDict):
    """A router or a LAN. `x` and `y` are longitude and latitude, or pixels."""

    node: str
    x: float | None
    y: float | None
    lan: bool


class Arc(_Ends):
    """One direction of a link, with today's weight."""

    link: str
    capacity: float
    delay: float | None
    weight: int | None


class Demand(_Ends):
    """Traffic between two routers. Matrices count from 1."""

    demand: str
    volume: float
    max_delay: float | None
    max_hops: int | None
    matrix: int


class _Weight(_Ends):
    link: str
    weight: int


class Weight(_Weight, total=False):
    """An arc's weight. `interface` is there if the network names it."""

    interface: str


class Load(_Weight):
    """An arc's traffic in the intact network: the most over the matrices."""

    load: float
    capacity: float
    utilisation: float | None


class _Path(TypedDict):
    nodes: list[str]
    links: list[str]


class Path(_Path, total=False):
    """A demand's way. `split` is there if this is only one of its shortest paths."""

    demand: str
    split: bool


class Step(_Weight):
    """A rollout's change of one weight, and the congestion of the intact network after it."""

    previous: int
    intermediate: bool
    congestion: float | None
    congestion_exact: str | None
    worst_failure: str | None
    worst_failure_congestion: float | None
