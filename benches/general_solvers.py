"""Solves an exported model with CP-SAT or HiGHS, and prints the result as JSON.

Usage: general_solvers.py cp-sat|highs MODEL SECONDS THREADS

Each solver gets a process of its own, because OR-Tools and highspy bundle different
builds of HiGHS. The time covers the solve alone, not reading or converting the model.
"""

import json
import math
import sys
import time
from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

CONGESTION = "L"


class Answer(NamedTuple):
    status: str
    value: float | None
    seconds: float


@dataclass
class Row:
    sense: str
    terms: dict[str, Fraction] = field(default_factory=dict)
    rhs: Fraction = Fraction(0)

    def in_integers(self) -> tuple[dict[str, int], int]:
        numbers = [self.rhs, *self.terms.values()]
        scale = math.lcm(*(number.denominator for number in numbers))
        terms = {name: int(value * scale) for name, value in self.terms.items()}
        return terms, int(self.rhs * scale)


def read_mps(path: Path) -> tuple[dict[str, Row], dict[str, dict[str, int]]]:
    """The rows and each column's bounds, exactly, from a file that `uspr export` wrote."""
    rows: dict[str, Row] = {}
    columns: dict[str, dict[str, int]] = defaultdict(dict)
    section = ""
    for line in path.read_text().splitlines():
        words = line.split()
        if not line.startswith(" "):
            section = words[0]
        elif section == "ROWS":
            rows[words[1]] = Row(words[0])
        elif section == "COLUMNS" and words[0] != "MARKER":
            rows[words[1]].terms[words[0]] = Fraction(words[2])
            columns.setdefault(words[0], {})
        elif section == "RHS":
            rows[words[1]].rhs = Fraction(words[2])
        elif section == "BOUNDS":
            for kind in ("LO", "UP") if words[0] == "FX" else (words[0],):
                columns[words[2]][kind] = int(words[3])
    return {name: row for name, row in rows.items() if row.sense != "N"}, columns


def solve_cp_sat(path: Path, limit: float, threads: int) -> Answer:
    """Every variable becomes an integer: L counts in steps that every load row can hit."""
    from ortools.sat.python import cp_model

    rows, columns = read_mps(path)
    whole = {name: row.in_integers() for name, row in rows.items()}
    loads = [terms for terms, _ in whole.values() if terms.get(CONGESTION)]
    steps = math.lcm(*(-terms[CONGESTION] for terms in loads))
    for terms in loads:
        factor = steps // -terms[CONGESTION]
        terms.update({name: value * factor for name, value in terms.items()})
        terms[CONGESTION] = -1
    most_load = max((sum(terms.values()) + 1 for terms in loads), default=0)
    # The potentials at the ends of a two-way link differ by less than M.
    big_m = max(rhs for name, (_, rhs) in whole.items() if name.startswith("tight"))
    nodes = len({name.split("_")[2] for name in columns if name.startswith("r_")})

    model: Any = cp_model.CpModel()
    variables = {}
    for name, bounds in columns.items():
        most = most_load if name == CONGESTION else nodes * big_m
        low, high = bounds.get("LO", 0), bounds.get("UP", most)
        variables[name] = model.new_int_var(low, high, name)
    for name, (terms, rhs) in whole.items():
        used = [variables[column] for column in terms]
        total = cp_model.LinearExpr.weighted_sum(used, list(terms.values()))
        low = cp_model.INT_MIN if rows[name].sense == "L" else rhs
        high = cp_model.INT_MAX if rows[name].sense == "G" else rhs
        model.add_linear_constraint(total, low, high)
    model.minimize(variables[CONGESTION])

    solver: Any = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limit
    solver.parameters.num_workers = threads
    start = time.perf_counter()
    status = solver.status_name(solver.solve(model)).lower()
    seconds = time.perf_counter() - start
    if status == "model_invalid":
        sys.exit(f"CP-SAT refuses the model: {model.validate()}")
    found = status in ("optimal", "feasible")
    value = solver.value(variables[CONGESTION]) / steps if found else None
    return Answer(status, value, seconds)


def solve_highs(path: Path, limit: float, threads: int) -> Answer:
    highspy: Any = import_module("highspy")
    solver = highspy.Highs()
    options = {"output_flag": False, "time_limit": limit, "threads": threads}
    # The default gap of 0.01% would let it stop short of the optimum.
    for name, setting in {**options, "mip_rel_gap": 0.0}.items():
        solver.setOptionValue(name, setting)
    if solver.readModel(str(path)) != highspy.HighsStatus.kOk:
        sys.exit(f"HiGHS does not read {path} cleanly")
    start = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - start
    value = solver.getInfo().objective_function_value
    if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        return Answer("optimal", value, seconds)
    if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return Answer("infeasible", None, seconds)
    if solver.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
        return Answer("feasible", value, seconds)
    return Answer("unknown", None, seconds)


def same_value(value: float, exact: Fraction) -> bool:
    """Equal within the tolerances of a floating-point solver."""
    return math.isclose(value, exact, rel_tol=2e-6, abs_tol=2e-6)


if __name__ == "__main__":
    solve = {"cp-sat": solve_cp_sat, "highs": solve_highs}[sys.argv[1]]
    answer = solve(Path(sys.argv[2]), float(sys.argv[3]), int(sys.argv[4]))
    print(json.dumps(answer._asdict()))
