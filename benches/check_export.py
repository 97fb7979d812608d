"""Checks that HiGHS, reading the exported files, finds the known optima of the small cases.

Each case is exported as LP and as MPS under each --cuts setting. Exits with 1 on a mismatch.
"""

import argparse
import csv
import itertools
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

from general_solvers import Answer, same_value, solve_highs

ROOT = Path(__file__).resolve().parent.parent
FORMATS = ("lp", "mps")
CUTS = ("none", "subpath", "precedence", "all")


def matches(answer: Answer, optimum: str) -> bool:
    if optimum == "infeasible":
        return answer.status == "infeasible"
    if answer.status != "optimal" or answer.value is None:
        return False
    return same_value(answer.value, Fraction(optimum))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=ROOT / "target/release/uspr")
    parser.add_argument("--cases", type=Path, default=ROOT / "tests/data/small")
    parser.add_argument("--every", type=int, default=1, help="take every N-th case")
    options = parser.parse_args()
    if options.every < 1:
        parser.error("--every must be at least 1")
    with open(options.cases / "OPTIMA.tsv", newline="") as file:
        cases = list(csv.DictReader(file, delimiter="\t"))[:: options.every]

    combinations = list(itertools.product(cases, FORMATS, CUTS))
    wrong = 0
    with tempfile.TemporaryDirectory() as folder:
        for case, suffix, cuts in combinations:
            model = Path(folder) / f"model.{suffix}"
            command = [options.binary, "export", options.cases / case["file"]]
            command += ["--format", suffix, "--cuts", cuts, "-o", model]
            done = subprocess.run(command, capture_output=True, text=True, check=False)
            if done.returncode != 0:
                sys.exit(f"cannot export {case['file']}:\n{done.stderr}")
            answer = solve_highs(model, limit=120.0, threads=1)
            if not matches(answer, case["optimum"]):
                wrong += 1
                print(f"{case['file']}, {suffix}, --cuts {cuts}: ", end="")
                print(f"expected {case['optimum']}, got {answer}", flush=True)
    print(f"HiGHS agrees on {len(combinations) - wrong} of {len(combinations)} files")
    return 1 if wrong or not combinations else 0


if __name__ == "__main__":
    sys.exit(main())
