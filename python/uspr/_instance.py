"""Instances, and the ways to get one."""

from __future__ import annotations

import decimal
import functools
import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

from uspr import _graphs, _native, _tables, records
from uspr._call import Call, log

if TYPE_CHECKING:
    import networkx
    from typing_extensions import Unpack

    from uspr import options
    from uspr.options import File, Number, Table


class Instance:
    """A network with its demands, from `read`, `from_networkx`, `from_tables` or `generate`.

    It never changes. It keeps the text that it was read from, so its pickle needs no file.

    Attributes:
        name: The file's path, or a word such as `<graph>`.
    """

    def __init__(self, name: str, flags: list[str], files: dict[str, bytes]) -> None:
        self.name = name
        self._flags, self._files = flags, files

    def __getstate__(self) -> dict[str, object]:
        return {"name": self.name, "_flags": self._flags, "_files": self._files}

    def __repr__(self) -> str:
        nodes, links, demands = self._network.counts()
        return f"<Instance {self.name}: {nodes} nodes, {links} links, {demands} demands>"

    @functools.cached_property
    def _network(self) -> _native.Network:
        """After unpickling, the text is read again when it is first needed."""
        call = Call("read")
        call.flags, call.files = self._flags, self._files
        return _read(call, self.name, quiet=True)._network

    def _run(self, call: Call, *operands: str, **others: Any) -> _native.Output:
        call.flags += self._flags
        return call.run(self.name, *operands, network=self._network, **others)

    @property
    def notices(self) -> list[str]:
        """What the reader skipped, renamed, guessed or rounded."""
        return self._network.notices()

    @property
    def nodes(self) -> list[records.Node]:
        """The routers and LANs."""
        return list(json.loads(self._network.nodes()))

    @property
    def arcs(self) -> list[records.Arc]:
        """Each direction of each link."""
        return list(json.loads(self._network.arcs()))

    @property
    def demands(self) -> list[records.Demand]:
        """The demands of all matrices."""
        return list(json.loads(self._network.demands()))

    def to_native(self) -> str:
        """The text of a file in SNDlib's native format, as `uspr convert` writes it."""
        return self._network.to_native()

    def with_demands(self, demands: Table, *, quiet: bool = False) -> Instance:
        """The same network, read by the same options, with other demands. See `read`."""
        call = Call("read")
        replaced = ("--demands=", "--all-pairs=")
        call.flags = [flag for flag in self._flags if not flag.startswith(replaced)]
        old = {flag.partition("=")[2] for flag in self._flags if flag.startswith(replaced)}
        # A file of demands may have changed since, and may be the network's file too.
        call.files = {
            name: text for name, text in self._files.items() if name == self.name or name not in old
        }
        return _read(call.add({"demands": demands}), self.name, quiet)

    def scaled(self, factor: Number) -> Instance:
        """The same instance with every volume multiplied by `factor`, a positive decimal."""
        digits = _tables.text(factor)
        # Enough for the product of any two numbers that a file may hold.
        with decimal.localcontext(decimal.Context(prec=400, traps=[])):
            multiple = decimal.Decimal(digits)
            if not multiple.is_finite() or multiple <= 0:
                raise _tables.refusal(f"a growth factor is a positive decimal, not {digits}")
            if multiple == 1:
                return self
            matrices: dict[int, list[dict[str, str]]] = {}
            for demand in json.loads(self._network.demands(), parse_float=decimal.Decimal):
                demand["volume"] *= multiple
                demand["id"], matrix = demand.pop("demand"), demand.pop("matrix")
                row = {key: _tables.text(cell) for key, cell in demand.items() if cell is not None}
                matrices.setdefault(matrix, []).append(row)
        files = [
            _tables.Held(f"<matrix {matrix}>", _tables.lines(rows).encode())
            for matrix, rows in sorted(matrices.items())
        ]
        name = f"{self.name} x {digits}"
        grown = _of_text(name, self.to_native().encode(), {"demands": files or None})
        # As one file it needs no flags, which its certificates would have to repeat.
        return _of_text(name, grown.to_native().encode(), {})


def _read(call: Call, name: str, quiet: bool) -> Instance:
    output = call.run(name)
    if not quiet:
        log(output, "notice", "warning")
    instance = Instance(name, call.flags, dict(output.files))
    instance.__dict__["_network"] = output.network
    return instance


def _of_text(name: str, text: bytes, keywords: Mapping[str, Any], quiet: bool = True) -> Instance:
    call = Call("read").add(keywords)
    call.files[name] = text
    return _read(call, name, quiet)


def read(
    path: File,
    demands: Table | None = None,
    *,
    quiet: bool = False,
    **keywords: Unpack[options.Reading],
) -> Instance:
    """Reads a network in any format that the command reads.

    Args:
        path: The file. Its format is recognised from its content.
        demands: Replaces the file's demands: a file, a DataFrame with a row for each demand or as a
            matrix, a list of dicts or of `(from, to, volume)`, `{(from, to): volume}` or
            `{from: {to: volume}}`. A list of those is several traffic matrices.
        quiet: Keeps the reader's notices from the logger `uspr`. The instance has them anyway.
        **keywords: The reading flags, such as `capacity`, `delays` and `stretch`.

    Raises:
        InputError: With the file, line and cause.
    """
    if not _tables.is_file(path):
        kind = type(path).__name__
        raise TypeError(f"read() takes a path, not {kind}; see from_networkx() and from_tables()")
    call = Call("read").add({"demands": demands, **keywords})
    return _read(call, call.file("network", path), quiet)


def from_networkx(
    graph: networkx.Graph[Any],
    demands: Table | None = None,
    *,
    quiet: bool = False,
    **keywords: Unpack[options.Reading],
) -> Instance:
    """Makes an instance of a graph of any of NetworkX's four classes.

    An undirected edge is two arcs. Attributes go by the names of a table's columns: `capacity`,
    `delay`, `id`, and `weight` for today's weight; `pos` places a node. A node's name is its key as
    text. The demands are by default `graph.graph["demands"]`. For the rest, see `read`.
    """
    if not hasattr(graph, "is_directed"):
        raise TypeError(f"from_networkx() takes a graph, not {type(graph).__name__}")
    if demands is None and keywords.get("all_pairs") is None:
        demands = graph.graph.get("demands")
    return _of_text("<graph>", _graphs.node_link(graph), {"demands": demands, **keywords}, quiet)


def from_tables(
    links: Table,
    /,
    demands: Table | None = None,
    *,
    quiet: bool = False,
    **keywords: Unpack[options.Reading],
) -> Instance:
    """Makes an instance of a table of links: a DataFrame, or a list of dicts or of tuples.

    The columns are those of a CSV file: `from`, `to`, `capacity`, and if known `delay`, `id` and
    `weight`, or their other names. A tuple is `(from, to, capacity, delay)`, with or without the
    last. For the rest, see `read`.
    """
    call = Call("read").add({"demands": demands, **keywords})
    return _read(call, call.file("network", links), quiet)


def generate(
    topology: Literal["ring", "ladder", "grid", "geographic"],
    **keywords: Unpack[options.Generate],
) -> Instance:
    """Makes a seeded instance, the same as `uspr generate` does.

    Args:
        topology: `ring` and `geographic` take `nodes`, `ladder` takes `rungs`, and `grid` takes
            `rows` and `columns`.
        **keywords: Also `demands`, the number of node pairs with traffic, `stretch` and `seed`.
    """
    return _of_text(f"<{topology}>", Call("generate", topology).add(keywords).run().printed, {})
