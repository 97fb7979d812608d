"""Rewrites the figures of benchmarks.md, and its plot, from the rows in benchmarks/*.tsv.

The figures of a table stand between the lines `<!-- NAME -->` and `<!-- end -->`.
"""

import argparse
import re
import sys
import textwrap
from pathlib import Path

from layout import listed
from rows import Rows
from tables import (
    baseline,
    certify,
    iterative,
    paper,
    peers,
    planning,
    plot,
    public_data,
    rollout,
    scaling,
)

DOCS = Path(__file__).resolve().parent.parent / "docs"
TABLES = {
    table.name: table
    for table in (
        peers.PEERS,
        baseline.BASELINE,
        public_data.SNDLIB,
        public_data.BY_SEED,
        public_data.REPETITA,
        public_data.ZOO,
        public_data.HARD,
        public_data.STRETCH,
        scaling.GROWTH,
        *planning.TABLES,
        public_data.SPLIT,
        rollout.ROLLOUT,
        rollout.LARGE,
        certify.CERTIFY,
        certify.BY_COQ,
        scaling.THREADS,
        scaling.VERIFY,
        scaling.LADDER,
        iterative.ITERATIVE,
        paper.PAPER,
        plot.PLOT,
    )
}
BLOCK = re.compile(r"^<!-- (\S+) -->\n.*?^<!-- end -->$", re.MULTILINE | re.DOTALL)
# Says for each table where, how and for how long it last ran.
INDEX = "index"


def file_of(docs: Path, name: str) -> Path:
    return docs / "benchmarks" / f"{name}.tsv"


def wrapped(text: str) -> str:
    # A line that opened with `1.` or `-` would start a list in Markdown.
    tied = re.sub(r" (?=(\d+\.|-)( |$))", "\N{NO-BREAK SPACE}", text)
    lines = textwrap.fill(tied, 100, break_long_words=False, break_on_hyphens=False)
    return lines.replace("\N{NO-BREAK SPACE}", " ")


def figures(docs: Path, name: str) -> str:
    index = Rows.read(file_of(docs, INDEX))
    if name == "machine":
        machines = listed(dict.fromkeys(index.column("machine")))
        return wrapped(f"The machine: {machines}.")
    rows = Rows.read(file_of(docs, name))
    if not rows:
        return "Not measured yet."
    text = TABLES[name].summarise(rows)
    source = f"[Rows](benchmarks/{name}.tsv) at {rows.first('commit')}"
    for entry in index.where("table", name).rows:
        source += f", with `{entry['options']}`" if entry["options"] != "-" else ""
        source += f", with **{entry['faults']} faults**" if entry["faults"] != "0" else ""
    return f"{text}\n\n{source}." if text[0] in "|!" else wrapped(f"{text} {source}.")


def draw_closed(docs: Path) -> None:
    nine, sndlib = (Rows.read(file_of(docs, name)) for name in ("peers", "sndlib"))
    closed = sndlib.where("status", "optimal")
    times = {
        f"CP-SAT, on the paper's {len(nine)}": nine.numbers("CP-SAT (s)"),
        f"uspr, on the paper's {len(nine)}": nine.numbers("uspr (s)"),
        f"uspr, on all {len(sndlib)} of SNDlib": closed.numbers("time (s)"),
    }
    if any(times.values()):
        (docs / "closed.svg").write_text(plot.closed_against_time(times))


def update(docs: Path) -> None:
    page = docs / "benchmarks.md"
    text = page.read_text()
    if odd := set(BLOCK.findall(text)) ^ {*TABLES, "machine"}:
        sys.exit(f"{page} and the tables do not match in: {listed(sorted(odd))}")

    def block(match: re.Match[str]) -> str:
        return f"<!-- {match[1]} -->\n{figures(docs, match[1])}\n<!-- end -->"

    page.write_text(BLOCK.sub(block, text))
    draw_closed(docs)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--docs", type=Path, default=DOCS, help="the folder with benchmarks.md")
    update(parser.parse_args().docs)
