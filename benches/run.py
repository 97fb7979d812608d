"""Benchmarks the release build of `uspr`, one run at a time, and prints Markdown tables.

Exits with 1 if a run failed, a certificate was rejected, or a value contradicts a known one.

The data folder holds sndlib/NAME.txt, repetita/NAME.graph with NAME.demands, and BEST.tsv with the
columns file, nodes, demands, best known and proved optimal.
"""

import argparse
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from harness import Bench, machine
from layout import paragraph
from tables import certify, iterative, paper, peers, plot, public_data, scaling

ROOT = Path(__file__).resolve().parent.parent
TABLES: dict[str, tuple[str, Callable[[Bench], None]]] = {
    "peers": ("Against general solvers", peers.peers),
    "paper": ("The paper's Tables I and II", paper.paper),
    "certify": ("The cost of certificates", certify.certify),
    "sndlib": ("SNDlib", public_data.sndlib),
    "repetita": ("REPETITA", public_data.repetita),
    "stretch": ("Delay bounds", public_data.stretch),
    "growth": ("Growth with the network", scaling.growth),
    "threads": ("Threads", scaling.threads),
    "ladder": ("The dynamic program on ladders", scaling.ladder),
    "iterative": ("The iterative algorithm", iterative.iterative),
    "verify": ("Auditing weights", scaling.verify),
    "plot": ("Bound and incumbent over time", plot.plot),
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("tables", nargs="*", metavar="TABLE", help=f"{', '.join(TABLES)} (default: all)")
    add(
        "--data",
        type=Path,
        default=os.environ.get("USPR_DATA"),
        help="the folder with sndlib/, repetita/ and BEST.tsv (default: $USPR_DATA)",
    )
    add("--limit", type=float, help="seconds for each run (default: 60, and 120 for peers)")
    add("--threads", type=int, default=2, help="for every solver (default: 2)")
    add(
        "--only",
        type=lambda text: text.split(","),
        metavar="NAME,...",
        help="these instances; numbers are sizes for growth, ladder and verify",
    )
    add("--repeats", type=int, default=3, help="runs for a median, or seeds (default: 3)")
    add("--race", action="store_true", help="stop HiGHS at CP-SAT's time")
    add(
        "--certificates",
        choices=("all", "optimal", "none"),
        default="all",
        help="which to check in sndlib and repetita; none writes none (default: all)",
    )
    add("--resume", action="store_true", help="reuse the runs saved in results.json")
    add(
        "--out",
        type=Path,
        default=ROOT / "target/bench",
        help="for results.json and pictures (default: target/bench)",
    )
    add("--binary", type=Path, help="use this one instead of building the release binary")
    options = parser.parse_intermixed_args()
    for name in set(options.tables) - set(TABLES):
        parser.error(f"no table is called {name}; choose from {', '.join(TABLES)}")
    numbers = (options.threads, options.repeats, options.limit)
    if any(number is not None and not number > 0 for number in numbers):
        parser.error("--limit, --threads and --repeats must be above 0")
    if options.binary is not None and not options.binary.is_file():
        parser.error(f"{options.binary} does not exist")
    return options


def build() -> Path:
    target = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    return target / "release/uspr"


def main() -> int:
    options = vars(parse_arguments())
    tables = options.pop("tables") or list(TABLES)
    options["binary"] = (options["binary"] or build()).resolve()
    bench = Bench(**options)
    version = subprocess.check_output([bench.binary, "--version"], text=True).strip()
    print(f"{version} on {machine()}; {bench.threads} threads unless said otherwise.")
    print("Memory is the peak resident set; the launcher sets a floor of about 12 MB.")
    for name in tables:
        title, table = TABLES[name]
        paragraph(f"## {title}")
        table(bench)
    for fault in bench.faults:
        paragraph(f"**Fault:** {fault}")
    return 1 if bench.faults else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit("interrupted; --resume goes on from the saved runs")
