"""What the functions return: the command's reports, with their main keys as attributes."""

from __future__ import annotations

import functools
import json
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from uspr import _graphs, _native, _tables, records

if TYPE_CHECKING:
    import networkx

    from uspr._instance import Instance

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Progress(NamedTuple):
    """The state of a search. `improved_by` names the part that has just improved a value."""

    seconds: float
    congestion: Fraction | None
    lower_bound: Fraction
    nodes: int
    improved_by: str | None


def progress_of(event: dict[str, Any]) -> Progress:
    best = None if event["congestion"] is None else Fraction(event["congestion"])
    bound = Fraction(event["lower_bound"])
    return Progress(event["seconds"], best, bound, event["nodes"], event["improved_by"])


class Report:
    """The base of all results. `print` shows the command's text, and a notebook its web page.

    Attributes:
        instance: What it is about.
        notices: What the command would have said beside its report.
    """

    def __init__(self, instance: Instance, output: _native.Output) -> None:
        self.instance = instance
        self.notices = [line for _, line in output.messages]
        self._json, self._spans = output.json, output.spans
        self._text, self._html = output.text, output.html

    def __getstate__(self) -> dict[str, object]:
        """Without what was parsed, which the JSON holds already."""
        cached = functools.cached_property
        items = vars(self).items()
        return {k: v for k, v in items if not isinstance(getattr(type(self), k, None), cached)}

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._text.splitlines()[0]}>"

    @functools.cached_property
    def report(self) -> dict[str, Any]:
        """All that `--json` prints."""
        return dict(json.loads(self._json))

    def to_html(self) -> str:
        """One web page, with a map and sortable tables. It loads nothing from elsewhere."""
        return self._html.decode()

    def _repr_html_(self) -> str:
        import html

        # The frame keeps the page's styles and scripts apart from the notebook's.
        return (
            f'<iframe sandbox="allow-scripts" title="uspr" srcdoc="{html.escape(self.to_html())}" '
            'style="width: 100%; height: 720px; border: 0; background: white"></iframe>'
        )

    def _get(self, key: str) -> Any:
        start, end = self._spans[key]
        return json.loads(self._json[start:end])

    def _fraction(self, key: str) -> Fraction | None:
        exact = self._get(f"{key}_exact")
        value = self._get(key) if exact is None else exact
        return None if value is None else Fraction(value)


class _Routed(Report):
    """A report on weights and the traffic under them."""

    @property
    def congestion(self) -> Fraction | None:
        """The highest load over capacity, in the worst state and matrix; None without a routing.

        Under split ties it may need more than 64 bits. `solve` then rounds it up, and `verify` to
        the nearest float.
        """
        return self._fraction("congestion")

    @property
    def intact_congestion(self) -> Fraction | None:
        """The congestion while nothing has failed."""
        return self._fraction("intact_congestion")

    @property
    def lower_bound(self) -> Fraction | None:
        """No valid weights do better. It is proved in exact arithmetic."""
        return self._fraction("lower_bound")

    @property
    def gap(self) -> float | None:
        """(congestion - lower bound) / congestion, where the congestion is the objective."""
        gap = self._get("gap")
        return None if gap is None else float(gap)

    @functools.cached_property
    def loads(self) -> list[records.Load]:
        """Each arc's weight, load and utilisation in the intact network."""
        return list(self._get("loads"))

    def to_networkx(self, graph: networkx.Graph[Any] | None = None) -> networkx.DiGraph[Any]:
        """A directed graph whose edges have `weight`, `load` and `utilisation`.

        Args:
            graph: The graph that the instance was made of. The result is then a copy of it, and is
                directed because a link's two weights may differ. Without one it is a MultiDiGraph
                with the links' names as keys.
        """
        if not self.loads:
            raise _tables.refusal("this result has no weights")
        if graph is None:
            return _graphs.build(self.instance.nodes, self.instance.arcs, self.loads)
        return _graphs.annotate(graph, self.loads)


class _Weighted(Report):
    """A report that may give weights."""

    @functools.cached_property
    def weights(self) -> list[records.Weight]:
        """One for each arc, or none. Any function that takes weights takes this result too."""
        return list(self._get("weights"))


class Result(_Routed, _Weighted):
    """What `solve` found.

    Attributes:
        certificate: The proof, if `certificate=True` asked for it.
    """

    certificate: bytes | None = None

    @property
    def status(self) -> Status:
        """Under `max_congestion` it speaks of the number of changes, else of the congestion."""
        status: Status = self._get("status")
        return status

    @functools.cached_property
    def paths(self) -> list[records.Path]:
        """One for each demand, in the order of the input."""
        return list(self._get("paths"))

    @property
    def changes(self) -> int | None:
        """The number of arcs whose weight is not today's, if that is known."""
        changes = self._get("changes")
        return None if changes is None else int(changes)

    @property
    def notes(self) -> list[str]:
        """Why no weights are valid, a gap remains, or no answer was found."""
        cause = self._get("infeasibility")
        return ([cause["message"]] if cause else []) + list(self._get("notes"))

    @property
    def history(self) -> list[Progress]:
        """Each improvement of the congestion or the bound."""
        return [progress_of(event) for event in self._get("history")]


class Audit(_Routed):
    """What `verify` found. It is true if the weights are valid."""

    def __bool__(self) -> bool:
        return self.valid

    @property
    def valid(self) -> bool:
        """Whether there is no violation."""
        return bool(self._get("valid"))

    @functools.cached_property
    def violations(self) -> list[dict[str, Any]]:
        """Each has a `kind`, a `message`, and its witness."""
        return list(self._get("violations"))


class Check(_Weighted):
    """What `check` found. It is true if the certificate is accepted."""

    def __bool__(self) -> bool:
        return self.valid

    @property
    def valid(self) -> bool:
        """Whether the certificate is accepted. `status` says what it proves."""
        return bool(self._get("valid"))

    @property
    def status(self) -> Status:
        """What the certificate proves."""
        status: Status = self._get("status")
        return status

    @property
    def congestion(self) -> Fraction | None:
        """That of its weights, if it has valid ones."""
        return self._fraction("congestion")

    @property
    def lower_bound(self) -> Fraction | None:
        """The bound that it proves."""
        return self._fraction("lower_bound")

    @property
    def rejection(self) -> dict[str, Any] | None:
        """The `kind`, `line` and `message` of its fault."""
        rejection = self._get("rejection")
        return None if rejection is None else dict(rejection)


class Realization(_Weighted):
    """What `realize` found. It is true if there are weights.

    Attributes:
        certificate: The proof of a conflict, if `certificate=True` asked for it.
    """

    certificate: bytes | None = None

    def __bool__(self) -> bool:
        return self.status == "realized"

    @property
    def status(self) -> Literal["realized", "conflict", "out-of-range", "unknown"]:
        """Only `conflict` proves that there are no weights."""
        status: Literal["realized", "conflict", "out-of-range", "unknown"] = self._get("status")
        return status

    @property
    def conflict(self) -> list[records.Path]:
        """Paths that no weights allow together."""
        return list(self._get("conflict"))


class Plan(Report):
    """What `rollout` found."""

    @property
    def peak(self) -> Fraction:
        """The highest congestion after any step; the nearest float if it needs over 64 bits."""
        return self._fraction("peak") or Fraction(0)

    @functools.cached_property
    def steps(self) -> list[records.Step]:
        """In order. Let the network converge after each."""
        return list(self._get("steps"))
