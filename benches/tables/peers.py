"""`uspr` against general solvers on the paper's nine instances."""

import json
import subprocess
import sys
from functools import partial
from importlib.metadata import PackageNotFoundError, version

import general_solvers
from general_solvers import Answer, same_value
from harness import GRACE_SECONDS, Bench
from layout import congestion, figure, geometric_mean, listed
from rows import Measured, Rows, Table
from runs import Json, Run
from tables.paper import nine

LIMIT = 120
REPEATS = 5
TITLES = {"cp-sat": "CP-SAT", "highs": "HiGHS"}
EXPORT_FLAGS = {
    "cp-sat": ("--cuts", "subpath", "--integer-weights"),
    "highs": ("--cuts", "subpath"),
}


def run_peer(bench: Bench, peer: str, name: str, limit: float) -> Answer:
    def compute() -> Json:
        model = bench.scratch("model.mps")
        flags = ("--format", "mps", *EXPORT_FLAGS[peer], "-o", str(model))
        bench.require("export", bench.network(name), *flags)
        script = [sys.executable, general_solvers.__file__]
        command = [*script, peer, str(model), str(limit), str(bench.threads)]
        timeout = limit + 5 * GRACE_SECONDS
        result: Json = json.loads(subprocess.check_output(command, timeout=timeout))
        return result

    key = f"{peer} {name}, limit {limit:g}, threads {bench.threads}"
    return Answer(**bench.remember(key, compute))


def contradicts(answer: Answer, ours: Run) -> bool:
    """Whether the peer's answer and our proved optimum cannot both be right."""
    optimum = ours.exact_congestion
    if ours.status != "optimal" or optimum is None:
        return False
    if answer.value is None:
        return answer.status == "infeasible"
    below = answer.value < optimum
    return not same_value(answer.value, optimum) and (below or answer.status == "optimal")


def our_run(bench: Bench, name: str, repeat: int) -> Run:
    return bench.solve(bench.network(name), limit=LIMIT, repeat=repeat)


def measure(bench: Bench, names: list[str]) -> Measured:
    limit = bench.limit_or(LIMIT)
    try:
        versions = f"CP-SAT {version('ortools')} and HiGHS {version('highspy')}"
    except PackageNotFoundError:
        sys.exit("the peers table needs: pip install -r benches/requirements.txt")
    for name in names:
        ours = bench.median(partial(our_run, bench, name), REPEATS)
        best, cells = limit, {}
        for peer, title in TITLES.items():
            allowed = best if bench.race else limit
            answer = run_peer(bench, peer, name, allowed)
            cell = f"> {figure(allowed)}"
            if answer.status == "optimal":
                best, cell = min(best, answer.seconds), figure(answer.seconds)
            if contradicts(answer, ours):
                bench.fault(f"{name}: {peer} gives {answer}, uspr {ours.congestion}")
                cell += f" (DIFFERS: {congestion(answer.value)})"
            cells[f"{title} (s)"] = cell
        seconds = ours.seconds if ours.closed else max(limit, ours.seconds)
        yield {
            "instance": name,
            "congestion": congestion(ours.congestion),
            "uspr (s)": figure(seconds) if ours.closed else f"> {figure(limit)}",
            **cells,
            "speed-up": figure(best / seconds),
            "proof check": ours.report.get("proof_check"),
            "versions": versions,
        }


def summarise(rows: Rows) -> str:
    speed_up = geometric_mean(rows.numbers("speed-up"))
    closed = (
        f"{title} {len(times)} in {geometric_mean(times)} s" if times else f"{title} none"
        for title in ("uspr", *TITLES.values())
        for times in [rows.numbers(f"{title} (s)")]
    )
    return (
        f"`uspr` is **{speed_up} times faster** than the faster of {rows.first('versions')}, as a "
        f"geometric mean; the least speed-up is {figure(min(rows.numbers('speed-up')))}. Closed, "
        f"of {len(rows)}, with the geometric mean of the time: {listed(closed)}. The time includes "
        f"a check of the proof on {len(rows.where('proof check', 'accepted'))} of them."
    )


PEERS = Table("peers", nine, measure, summarise, limits=(LIMIT,) * (REPEATS + len(TITLES)))
