"""Compares the time of `uspr.solve(uspr.read(path))` with that of the command.

Run it with a Python that has the optimised wheel. Both sides take one thread and the same seeds, so
they do the same search, and they take turns. Exits with 1 if a call costs over 10% more.
"""

import argparse
import importlib
import statistics
import subprocess
import sys
import time
from pathlib import Path

NETWORKS = ("polska", "nobel-us", "atlanta", "germany50")
MOST = 1.1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", required=True, help="the command, built by cargo --release")
    parser.add_argument("--data", type=Path, required=True, help="the folder of the public data")
    parser.add_argument("--networks", nargs="+", default=NETWORKS, help="from its sndlib/")
    parser.add_argument("--runs", type=int, default=11)
    arguments = parser.parse_args()
    # The other scripts, and their lints, need no wheel.
    uspr = importlib.import_module("uspr")

    print("| Network | Command, ms | Call, ms | Call / command |\n|---|--:|--:|--:|")
    worst = 0.0
    for name in arguments.networks:
        path = arguments.data / "sndlib" / f"{name}.txt"
        commands, calls = [], []
        for seed in range(arguments.runs):
            flags = ["--threads", "1", "--seed", str(seed), "--quiet"]
            start = time.perf_counter()
            printed = subprocess.check_output([arguments.binary, "solve", path, *flags], text=True)
            middle = time.perf_counter()
            result = uspr.solve(uspr.read(path, quiet=True), threads=1, seed=seed)
            headline = str(result).splitlines()[0]
            calls.append(time.perf_counter() - middle)
            commands.append(middle - start)
            if result.status != "optimal" or not printed.startswith(headline):
                sys.exit(f"{name}: the call ends with `{headline}`, and the command with {printed}")
        ratio = statistics.median(call / other for call, other in zip(calls, commands, strict=True))
        worst = max(worst, ratio)
        command, call = (1000 * statistics.median(times) for times in (commands, calls))
        print(f"| {name} | {command:.1f} | {call:.1f} | {ratio:.2f} |")
    return int(worst > MOST)


if __name__ == "__main__":
    sys.exit(main())
