"""How numbers and tables are written."""

import math
import statistics
from collections.abc import Iterable


def markdown_row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def markdown_header(columns: list[str]) -> str:
    rule = ["---", *["--:"] * (len(columns) - 1)]
    return f"{markdown_row(columns)}\n{markdown_row(rule)}"


def listed(names: Iterable[str]) -> str:
    return ", ".join(names) or "none"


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
    numbers = list(values)
    return figure(statistics.geometric_mean(numbers)) if numbers else "-"
