"""Prints Markdown, a row at a time so that an interrupted run keeps its rows."""

import math
import statistics
from collections.abc import Iterable


def paragraph(text: str) -> None:
    print(f"\n{text}", flush=True)


def header(*columns: str) -> None:
    print()
    row(*columns)
    row("---", *["--:"] * (len(columns) - 1))


def row(*cells: object) -> None:
    texts = ("-" if cell is None else str(cell) for cell in cells)
    print(f"| {' | '.join(texts)} |", flush=True)


def figure(value: float | None, digits: int = 3) -> str:
    """At least this many significant digits, without an exponent."""
    if value is None:
        return "-"
    magnitude = math.floor(math.log10(abs(value))) if value else digits
    return f"{value:,.{max(0, digits - 1 - magnitude)}f}"


def congestion(value: float | None) -> str:
    return figure(value, 6)


def percent(share: float | None) -> str:
    return "-" if share is None else f"{round(100 * share, 2) + 0.0:.2f}%"


def geometric_mean(values: Iterable[float]) -> str:
    listed = list(values)
    return figure(statistics.geometric_mean(listed)) if listed else "-"
