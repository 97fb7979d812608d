"""Python's values as the text of files, for the readers that the command uses.

Nothing is interpreted here: what a column means, and what is refused, is up to those readers.
"""

from __future__ import annotations

import csv
import io
import json
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from uspr._errors import InputError

Row = dict[Any, Any]

# What the places in a tuple mean, by keyword.
_COLUMNS = {
    "network": ("from", "to", "capacity", "delay"),
    "demands": ("from", "to", "volume", "max delay"),
    "weights": ("from", "to", "weight"),
    "current": ("from", "to", "weight"),
    "keep": ("from", "to"),
    "survive": ("group", "link"),
}
_PATHS = ("paths", "fixed", "start")


class Held:
    """A file in memory, and its name in messages."""

    def __init__(self, name: str, content: bytes) -> None:
        self.name, self.content = name, content


def is_missing(value: object) -> bool:
    """Whether it is None, or what NumPy or pandas put for a gap."""
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational):
        return math.isnan(value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def text(value: object) -> str:
    """A name as it prints, or a number in plain digits."""
    if isinstance(value, (str, bool, numbers.Integral)):
        return str(value)
    if isinstance(value, Fraction):
        # No denominator that divides a power of ten needs more places than it has bits.
        places = value.denominator.bit_length()
        whole = value * 10**places
        return text(Decimal(f"{whole}e-{places}")) if whole.denominator == 1 else str(value)
    if isinstance(value, (numbers.Real, Decimal)):
        digits = format(Decimal(str(value)), "f")
        return digits.rstrip("0").rstrip(".") if "." in digits else digits
    return str(value)


def is_file(value: object) -> bool:
    return isinstance(value, (str, os.PathLike, Held))


def is_frame(value: object) -> bool:
    return hasattr(value, "itertuples")


def _is_row(value: object) -> bool:
    if isinstance(value, Mapping):
        return all(
            isinstance(key, str) and not isinstance(cell, (Mapping, list, set))
            for key, cell in value.items()
        )
    if isinstance(value, list):
        return not any(isinstance(cell, (Mapping, list, tuple)) for cell in value)
    return isinstance(value, tuple)


def several(value: Any) -> list[Any]:
    """The tables or files in the value of a flag that may be repeated."""
    if is_file(value) or is_frame(value) or isinstance(value, Mapping):
        return [value]
    if not isinstance(value, Iterable) or hasattr(value, "items"):
        return [value]
    items = list(value)
    return [items] if all(map(_is_row, items)) else items


def encode(keyword: str, value: Any) -> bytes:
    """The file that stands for the value of this keyword."""
    if isinstance(value, bytes):
        return value
    if hasattr(value, "report"):
        part = "paths" if keyword in _PATHS else "weights"
        if not getattr(value, part, None):
            raise refusal(f"{keyword}: this result has no {part}")
        return _report(part, getattr(value, part))
    if is_frame(value) and keyword not in _PATHS:
        return _frame(value)
    if not isinstance(value, Iterable):
        raise TypeError(f"{keyword} takes a file or a table, not {type(value).__name__}")
    rows = _path_rows(value) if keyword in _PATHS else _rows(keyword, value)
    if keyword in _PATHS and all("nodes" in row or "links" in row for row in rows):
        return _report("paths", rows)
    header = list(dict.fromkeys(key for row in rows for key in row)) or _COLUMNS.get(keyword, ())
    return _csv(header, ([row.get(key) for key in header] for row in rows))


def refusal(message: str) -> InputError:
    error = InputError(message)
    error.cause = message
    return error


def lines(objects: Iterable[object]) -> str:
    """A JSON array with an item on each line, so that a fault's line names the item."""
    return "[\n" + ",\n".join(json.dumps(item, ensure_ascii=False) for item in objects) + "\n]"


def _report(part: str, rows: Iterable[object]) -> bytes:
    return f'{{"format_version": 1, "{part}": {lines(rows)}}}'.encode()


def _csv(header: Iterable[object], rows: Iterable[Iterable[object]]) -> bytes:
    def cell(value: object) -> str:
        shown = "" if is_missing(value) else text(value)
        # The reader takes one apostrophe off, as a spreadsheet does.
        return "'" + shown if shown.startswith("'") else shown

    out = io.StringIO()
    writer = csv.writer(out, quoting=csv.QUOTE_ALL, lineterminator="\n")
    writer.writerow(map(cell, header))
    writer.writerows(map(cell, row) for row in rows)
    return out.getvalue().encode()


def _frame(frame: Any) -> bytes:
    """The index is data if it is named, or if it labels the rows of a matrix."""
    header = list(frame.columns)
    if frame.index.nlevels > 1:
        return _frame(frame.reset_index())
    is_matrix = bool(set(header) & set(frame.index))
    has_labels = is_matrix or frame.index.name is not None or frame.index.dtype.kind not in "iu"
    if has_labels:
        header.insert(0, None if is_matrix else frame.index.name)
    return _csv(header, frame.itertuples(index=has_labels, name=None))


def _rows(keyword: str, table: Any) -> list[Row]:
    columns = _COLUMNS.get(keyword, ())

    def row(item: Any) -> Row:
        if isinstance(item, Mapping):
            return dict(item)
        if hasattr(item, "_asdict"):
            return dict(item._asdict())
        if keyword == "keep" and not isinstance(item, (tuple, list)):
            return {"link": item}
        if not isinstance(item, (tuple, list)) or len(item) > len(columns):
            raise TypeError(f"{keyword}: {item!r} is neither a dict nor ({', '.join(columns)})")
        return dict(zip(columns, item, strict=False))

    if not hasattr(table, "items"):
        return [row(item) for item in table]
    entries = list(table.items())
    if keyword == "survive":
        return [
            {"group": group, **_rows("keep", [link])[0]}
            for group, links in entries
            for link in ([links] if isinstance(links, str) else links)
        ]
    if all(isinstance(inner, Mapping) for _, inner in entries):
        return [row((start, *rest)) for start, inner in entries for rest in inner.items()]
    if all(isinstance(ends, tuple) and len(ends) == 2 for ends, _ in entries):
        return [row((*ends, value)) for ends, value in entries]
    if all(isinstance(cells, Iterable) and not isinstance(cells, str) for _, cells in entries):
        by_row = zip(*(cells for _, cells in entries), strict=True)
        return [dict(zip(table, cells, strict=True)) for cells in by_row]
    raise TypeError(
        f"{keyword}: a dict is {{(from, to): value}}, {{from: {{to: value}}}} or {{column: values}}"
    )


def _path_rows(paths: Any) -> list[Row]:
    def row(item: Any) -> Row:
        cells = item if isinstance(item, Mapping) else {"nodes": item}
        return {key: names(cell) for key, cell in cells.items() if not is_missing(cell)}

    def names(cell: Any) -> object:
        if isinstance(cell, Iterable) and not isinstance(cell, str):
            return [text(name) for name in cell]
        return text(cell)

    if is_frame(paths):
        paths = paths.to_dict("records")
    elif isinstance(paths, Mapping):
        paths = [
            {"nodes": nodes} if isinstance(key, tuple) else {"demand": key, "nodes": nodes}
            for key, nodes in paths.items()
        ]
    return [row(item) for item in paths]
