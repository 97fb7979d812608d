"""A table of the benchmark, and its rows as they are kept in a TSV file."""

import csv
import re
import statistics
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from harness import Bench
from layout import figure, listed, markdown_header, markdown_row

Row = dict[str, str]
Measured = Iterator[Mapping[str, object]]
NUMBER = re.compile(r"-?\d[\d,]*(\.\d+)?%?")


def cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    text = "-" if value is None else str(value)
    return text.replace(",", "") if NUMBER.fullmatch(text) else text


@dataclass
class Rows:
    rows: list[Row]

    @staticmethod
    def read(file: Path) -> "Rows":
        if not file.exists():
            return Rows([])
        with file.open(newline="") as stream:
            return Rows(list(csv.DictReader(stream, delimiter="\t")))

    def write(self, file: Path) -> None:
        """Replaces the file whole."""
        file.parent.mkdir(parents=True, exist_ok=True)
        draft = file.with_suffix(".draft")
        with draft.open("w", newline="") as stream:
            writer = csv.DictWriter(stream, self.rows[0], delimiter="\t", lineterminator="\n")
            writer.writeheader()
            writer.writerows(self.rows)
        draft.replace(file)

    def __len__(self) -> int:
        return len(self.rows)

    def where(self, column: str, *values: str) -> "Rows":
        return Rows([row for row in self.rows if row[column] in values])

    def unless(self, column: str, *values: str) -> "Rows":
        return Rows([row for row in self.rows if row[column] not in values])

    def column(self, column: str) -> list[str]:
        return [row[column] for row in self.rows]

    def first(self, column: str) -> str:
        return self.rows[0][column]

    def names(self) -> str:
        return listed(self.column("instance"))

    def numbers(self, column: str) -> list[float]:
        """The cells that are numbers. A percentage counts as its number, so 2% as 2."""
        return [float(text.rstrip("%")) for text in self.column(column) if NUMBER.fullmatch(text)]

    def most(self, column: str) -> str:
        return figure(max(self.numbers(column), default=None))

    def mean_percent(self, column: str) -> str:
        numbers = self.numbers(column)
        return f"{statistics.fmean(numbers):.2f}%" if numbers else "-"

    def most_percent(self, column: str) -> str:
        numbers = self.numbers(column)
        return f"{max(numbers):.2f}%" if numbers else "-"

    def tally(self, column: str) -> str:
        """How many say yes, and which do not."""
        others = self.unless(column, "yes")
        but = f" (not {others.names()})" if others else ""
        return f"{len(self) - len(others)} of {len(self)}{but}"

    def markdown(self, *columns: str) -> str:
        lines = (markdown_row(row[column] for column in columns) for row in self.rows)
        return "\n".join([markdown_header(list(columns)), *lines])


@dataclass(frozen=True)
class Table:
    name: str
    networks: Callable[[Bench], list[str]]
    measure: Callable[[Bench, list[str]], Measured]
    summarise: Callable[[Rows], str]
    # The time limits of all the runs that one network can get.
    limits: tuple[float, ...] = (60,)
    needs_baseline: bool = False

    def worst_seconds(self, bench: Bench) -> float:
        return len(self.networks(bench)) * sum(map(bench.limit_or, self.limits))
