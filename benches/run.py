"""Benchmarks the release build of `uspr`, one run at a time.

Each finished table replaces its rows in docs/benchmarks/ and its figures in docs/benchmarks.md,
which describes the tables and the data folder. With --only or --limit, the rows go to --out instead.
Exits with 1 if a run failed, weights or a certificate were rejected, or a value contradicts a known one.
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path

import summary
from harness import Bench, machine
from layout import markdown_header, markdown_row
from rows import Rows, Table, cell
from summary import DOCS, INDEX, TABLES, file_of

ROOT = Path(__file__).resolve().parent.parent
THREADS = 2


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("tables", nargs="*", metavar="TABLE", help=f"{', '.join(TABLES)} (default: all)")
    add(
        "--data",
        type=Path,
        default=os.environ.get("USPR_DATA"),
        help="the folder with the public data (default: $USPR_DATA)",
    )
    add("--limit", type=float, help="seconds for each run (default: the table's)")
    add("--threads", type=int, default=THREADS, help="for every solver (default: 2)")
    add(
        "--only",
        type=lambda text: text.split(","),
        metavar="NAME,...",
        help="these instances; numbers are sizes of generated networks",
    )
    add("--repeats", type=int, help="runs for a median, or seeds (default: the table's)")
    add(
        "--race",
        action=argparse.BooleanOptionalAction,
        default=True,
        help="stop HiGHS at CP-SAT's time",
    )
    add(
        "--certificates",
        choices=("all", "optimal", "none"),
        default="all",
        help="which to check in sndlib, repetita and survive; none writes none (default: all)",
    )
    add("--resume", action="store_true", help="reuse the runs saved in results.json")
    add(
        "--out",
        type=Path,
        default=ROOT / "target/bench",
        help="for results.json and scratch files (default: target/bench)",
    )
    add("--binary", type=Path, help="use this one instead of building the release binary")
    add("--commit", help="what --binary was built from, to label the rows")
    add("--baseline", type=Path, metavar="BINARY", help="another build, for baseline and changed")
    add("--baseline-commit", metavar="COMMIT", help="what --baseline was built from")
    add("--docs", type=Path, help="the folder for the rows and pictures, whatever else is given")
    add("--dry-run", action="store_true", help="only print how long it can take")
    options = parser.parse_intermixed_args()
    for name in set(options.tables) - set(TABLES):
        parser.error(f"no table is called {name}; choose from {', '.join(TABLES)}")
    numbers = (options.threads, options.repeats, options.limit)
    if any(number is not None and not number > 0 for number in numbers):
        parser.error("--limit, --threads and --repeats must be above 0")
    for binary in (options.binary, options.baseline):
        if binary is not None and not binary.is_file():
            parser.error(f"{binary} does not exist")
    if options.baseline is None:
        for name in options.tables:
            if TABLES[name].needs_baseline:
                parser.error(f"the table {name} needs --baseline BINARY")
    if options.docs is None:
        options.docs = DOCS if options.only is None and options.limit is None else options.out
    unnamed = (options.binary and not options.commit) or (
        options.baseline and not options.baseline_commit
    )
    if unnamed and options.docs == DOCS and not options.dry_run:
        parser.error(
            "rows in docs/ name their build: give --commit with --binary, and --baseline-commit with --baseline"
        )
    return options


def build() -> Path:
    target = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    return target / "release/uspr"


def head() -> str:
    def git(*arguments: str) -> str:
        return subprocess.check_output(["git", *arguments], cwd=ROOT, text=True).strip()

    edited = git("status", "--porcelain", "src", "Cargo.toml", "Cargo.lock")
    return git("rev-parse", "--short", "HEAD") + ("-edited" if edited else "")


def unusual_options(bench: Bench) -> str | None:
    """Those that make a table differ from its description."""
    given = {
        f"--limit {bench.limit}": bench.limit is not None,
        f"--only {','.join(bench.only or [])}": bench.only is not None,
        f"--threads {bench.threads}": bench.threads != THREADS,
        f"--repeats {bench.repeats}": bench.repeats is not None,
        f"--certificates {bench.certificates}": bench.certificates != "all",
        "--no-race": not bench.race,
    }
    return " ".join(option for option, unusual in given.items() if unusual) or None


def announce(bench: Bench, tables: list[Table]) -> None:
    worst = {table.name: table.worst_seconds(bench) for table in tables}
    print(
        f"At most {sum(worst.values()) / 60:.0f} minutes, if every run takes its whole time limit. "
        "That is without the checks, and with the tables' own repeats.\n"
    )
    index = Rows.read(file_of(DOCS, INDEX))
    print(markdown_header(["table", "at most (min)", "last full run (min)"]))
    for name, seconds in worst.items():
        last = index.where("table", name).numbers("seconds")
        print(markdown_row([name, f"{seconds / 60:.1f}", f"{last[0] / 60:.1f}" if last else "-"]))


def run_table(bench: Bench, table: Table) -> None:
    print(f"\n## {table.name}\n", flush=True)
    start, faults, rows = time.monotonic(), len(bench.faults), Rows([])
    for measured in table.measure(bench, table.networks(bench)):
        row = {column: cell(value) for column, value in measured.items()}
        if not rows:
            print(markdown_header(list(row)))
        print(markdown_row(row.values()), flush=True)
        rows.rows.append({**row, "commit": bench.commit})
    if not rows:
        print("No network is selected.")
        return
    rows.write(file_of(bench.docs, table.name))
    entry = {
        "table": table.name,
        "options": unusual_options(bench),
        "faults": len(bench.faults) - faults,
        "seconds": None if bench.resume else round(time.monotonic() - start),
        "machine": machine(),
    }
    index = Rows.read(file_of(bench.docs, INDEX)).unless("table", table.name)
    index.rows.append({column: cell(value) for column, value in entry.items()})
    index.rows.sort(key=lambda row: row["table"])
    index.write(file_of(bench.docs, INDEX))
    print(f"\n{table.summarise(rows)}", flush=True)
    if (bench.docs / "benchmarks.md").exists():
        summary.update(bench.docs)


def main() -> int:
    options = vars(parse_arguments())
    possible = [name for name in TABLES if options["baseline"] or not TABLES[name].needs_baseline]
    tables = [TABLES[name] for name in options.pop("tables") or possible]
    dry_run = options.pop("dry_run")
    options["commit"] = options["commit"] or ("unknown" if options["binary"] else head())
    options["baseline_commit"] = options["baseline_commit"] or "the baseline"
    options["binary"] = (options["binary"] or build()).resolve()
    options["baseline"] = options["baseline"] and options["baseline"].resolve()
    bench = Bench(**options)
    announce(bench, tables)
    if dry_run:
        return 0
    bench.docs.mkdir(parents=True, exist_ok=True)
    print(f"\nCommit {bench.commit} on {machine()}, {bench.threads} threads; rows to {bench.docs}")
    for table in tables:
        run_table(bench, table)
    for fault in bench.faults:
        print(f"\n**Fault:** {fault}")
    return 1 if bench.faults else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit("interrupted; --resume goes on from the saved runs")
