"""The keywords of each function, as types.

Each is the command's flag of that name, with `_` for `-`; `uspr solve --help` explains them.
`None` gives the default. Where the command reads a file, a table will do too.
"""

import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, Protocol, TypeAlias, TypedDict

from uspr import records


class Frame(Protocol):
    """A pandas DataFrame."""

    def itertuples(self) -> Iterable[Any]:
        """Its rows."""


class HasWeights(Protocol):
    """A result of `solve`, `realize` or `check`."""

    @property
    def weights(self) -> list[records.Weight]:
        """One for each arc."""


class HasPaths(Protocol):
    """A result of `solve`."""

    @property
    def paths(self) -> list[records.Path]:
        """One for each demand."""


File: TypeAlias = str | os.PathLike[str]
Number: TypeAlias = float | Fraction | Decimal | str
"""A float counts as the decimal that it prints as. A text may be `"80%"`, `"4/5"` or `"10G"`."""
Table: TypeAlias = File | Frame | Mapping[Any, Any] | Iterable[Any]
"""A file, a DataFrame, a list of dicts or of tuples, or a dict."""
Weights: TypeAlias = Table | HasWeights
Paths: TypeAlias = Table | HasPaths
Cuts: TypeAlias = Literal["none", "subpath", "precedence", "all"]


class Reading(TypedDict, total=False):
    """How a network is read, apart from its demands."""

    all_pairs: Number | None
    column: Mapping[str, str | int] | list[str] | str | None
    links: Literal["auto", "bidirected", "directed"] | None
    area: int | str | None
    bundle: bool
    capacity: Number | None
    ignore_hop_limits: bool
    delays: Literal["geo", "hops"] | None
    max_delay: Number | None
    stretch: Number | None


class Range(TypedDict, total=False):
    """Which weights a router takes."""

    protocol: Literal["ospf", "isis-wide", "isis-narrow"] | None
    max_weight: int | None
    prefix_metric: int | None
    symmetric: bool


class Constraints(Range, total=False):
    """What the weights must meet."""

    fixed: Paths | None
    current: Weights | None
    max_changes: int | None
    keep: Table | None
    ties: Literal["forbid", "split"] | None
    survive: Table | None
    max_intact: Number | None
    failure_stretch: Number | None


class Search(Constraints, total=False):
    """The keywords that `solve` and `study` share."""

    method: (
        Literal["auto", "branch-and-cut", "compact", "iterative", "tree-dp", "local-search"] | None
    )
    max_congestion: Number | None
    gap: Number | None
    time_limit: float | None
    threads: int | None
    cuts: Cuts | None
    lp: Literal["auto", "always"] | None
    cross_check: Literal["default", "thorough"] | None
    no_proof_check: bool
    start: Paths | None
    reroute_at_most: int | str | None
    big_m: int | None


class Solve(Search, total=False):
    """The keywords of `solve`."""

    seed: int | None
    weights_out: File | None
    paths_out: File | None
    solution_out: File | None
    html: File | None


class Verify(Constraints, total=False):
    """The keywords of `verify`."""

    max_congestion: Number | None
    failures: bool
    html: File | None


class Realize(Range, total=False):
    """The keywords of `realize`."""

    time_limit: float | None
    weights_out: File | None


class Rollout(Constraints, total=False):
    """The keywords of `rollout`."""

    force: bool
    time_limit: float | None
    vendor: Literal["frr", "ios", "junos", "bird"] | None
    out_dir: File | None
    html: File | None


class Generate(TypedDict, total=False):
    """The keywords of `generate`. Each topology takes only its own sizes."""

    nodes: int | None
    rungs: int | None
    end_to_end: bool
    rows: int | None
    columns: int | None
    demands: int | None
    stretch: Number | None
    seed: int | None
