"""`uspr` against general solvers on the paper's nine instances."""

import json
import subprocess
import sys
from functools import partial
from importlib.metadata import PackageNotFoundError, version

import general_solvers
from general_solvers import Answer, same_value
from harness import GRACE_SECONDS, Bench
from layout import congestion, figure, geometric_mean, header, paragraph, row
from runs import Json, Run
from tables.paper import NINE

LIMIT = 120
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


def peers(bench: Bench) -> None:
    limit = bench.limit_or(LIMIT)
    try:
        versions = f"CP-SAT {version('ortools')} and HiGHS {version('highspy')}"
    except PackageNotFoundError:
        sys.exit("the peers table needs: pip install -r benches/requirements.txt")
    race = " HiGHS is stopped at CP-SAT's time, since only the faster counts."
    paragraph(
        f"Time to a proved optimum, limit {limit:g} s. `uspr`: default options, wall time "
        f"with process start, reading and cross-checks, median of {bench.repeats}. "
        f"{versions}: one run each on the exported MILP with the subpath inequalities, "
        "solve time alone. CP-SAT gets it scaled to integers, with integer weights. "
        f"A solver that does not finish is counted at the limit.{race if bench.race else ''}"
    )
    header("instance", "congestion", "uspr (s)", "CP-SAT (s)", "HiGHS (s)", "speed-up")
    times = []
    closed = dict.fromkeys(EXPORT_FLAGS, 0)
    for name in bench.selected(NINE):
        ours = bench.median(partial(our_run, bench, name))
        best, cells = limit, []
        for peer in EXPORT_FLAGS:
            allowed = best if bench.race else limit
            answer = run_peer(bench, peer, name, allowed)
            cell = f"> {figure(allowed)}"
            if answer.status == "optimal":
                best, cell = min(best, answer.seconds), figure(answer.seconds)
                closed[peer] += 1
            if contradicts(answer, ours):
                bench.fault(f"{name}: {peer} gives {answer}, uspr {ours.congestion}")
                cell += f" (DIFFERS: {congestion(answer.value)})"
            cells.append(cell)
        seconds = ours.seconds if ours.closed else max(limit, ours.seconds)
        times.append((seconds, best))
        shown = figure(seconds) if ours.closed else f"> {figure(limit)}"
        row(name, congestion(ours.congestion), shown, *cells, figure(best / seconds))
    paragraph(
        f"Geometric means: `uspr` {geometric_mean(own for own, _ in times)} s, the faster "
        f"general solver {geometric_mean(best for _, best in times)} s, speed-up "
        f"**{geometric_mean(best / own for own, best in times)}**. CP-SAT closed "
        f"{closed['cp-sat']} of {len(times)} in its time, and HiGHS {closed['highs']}."
    )
