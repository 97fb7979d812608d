"""Tests another MILP solver on small instances whose optima are certified.

def solver(model: pathlib.Path) -> uspr.testing.Answer: ...

trials = uspr.testing.compare(solver, 2000, folder="disagreements")
assert not trials.faults, trials
"""

from __future__ import annotations

import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Literal

from uspr import _native
from uspr.options import Cuts, File

__all__ = ["Answer", "Trial", "Trials", "compare", "highs"]


@dataclass(frozen=True)
class Answer:
    """What a solver claims about a model.

    Attributes:
        status: `stopped` is a limit, and no claim. `failed` is an error, or a status that cannot
            be, such as "unbounded".
        objective: The least objective, if the status is optimal.
        values: By column name; one that is left out is 0. With them, the point is checked too.
        message: Why it failed.
    """

    status: Literal["optimal", "infeasible", "stopped", "failed"]
    objective: float | None = None
    values: Mapping[str, float] | None = None
    message: str = ""


@dataclass(frozen=True)
class Trial:
    """One instance.

    Attributes:
        seed: `compare(solver, [seed])` repeats it.
        verdict: `agrees` or `stopped`; `small-m` or `large-m` if the big M explains the answer;
            `undecided`; or a fault: `missed-optimum`, `false-infeasible`, `invalid-solution` or
            `failed`.
        is_fault: Whether the solver is wrong about the model that it was given.
        optimum: The certified one; None if no weights are valid.
        explanation: Both answers, and the reason for the verdict.
        folder: Where its shrunk form was saved, if it was.
    """

    seed: int
    verdict: str
    is_fault: bool
    optimum: Fraction | None
    explanation: str
    folder: Path | None


class Trials(list[Trial]):
    """The trials in order. `pandas.DataFrame` takes them, and `print` sums them up."""

    @property
    def counts(self) -> Counter[str]:
        """The number of trials with each verdict."""
        return Counter(trial.verdict for trial in self)

    @property
    def faults(self) -> list[Trial]:
        """Those in which the solver is wrong."""
        return [trial for trial in self if trial.is_fault]

    def __repr__(self) -> str:
        lines = [f"{len(self)} instances, {len(self.faults)} faults"]
        lines += [f"{count:6}  {verdict}" for verdict, count in self.counts.most_common()]
        return "\n".join(lines + [f"saved {trial.folder}" for trial in self if trial.folder])


def compare(
    solver: Callable[[Path], Answer],
    seeds: int | Iterable[int] = 100,
    *,
    folder: File | None = None,
    save_at_most: int = 3,
    cuts: Cuts = "none",
    big_m: int | None = None,
    tolerance: float | None = None,
    gap: float | None = None,
    progress: Callable[[Trial], object] | None = None,
) -> Trials:
    """Draws hard instances, certifies their optima, and compares a solver's answers with them.

    Args:
        solver: Gets the path of a model in free MPS, to be minimised. An exception that it raises
            ends the comparison; to count one as a fault, answer `failed`.
        seeds: The number of instances, or their seeds.
        folder: Disagreements are shrunk and saved below it, each with its MPS file, network and
            certificate.
        save_at_most: For each verdict. Shrinking asks the solver some dozens of times.
        cuts: The valid inequalities in the model.
        big_m: By default the number of arcs times that of node pairs with demands.
        tolerance: How far the solver may be off in each variable; 1e-5 by default.
        gap: The relative gap at which it calls a solution optimal; 1e-4 by default.
        progress: Is called with each trial.
    """
    trials, saved = Trials(), Counter[str]()
    with tempfile.TemporaryDirectory(prefix="uspr-") as scratch:
        model = Path(scratch, "model.mps")

        def ask(mps: str) -> tuple[str, float | None, dict[str, float] | None, str]:
            model.write_text(mps)
            answer = solver(model)
            if not isinstance(answer, Answer):
                raise TypeError(f"the solver must return an Answer, not {answer!r}")
            values = None if answer.values is None else dict(answer.values)
            return answer.status, answer.objective, values, answer.message

        for seed in range(seeds) if isinstance(seeds, int) else seeds:
            place = None
            found = _native.Trial(seed, ask, cuts, big_m, tolerance, gap)
            is_wanted = found.is_disagreement and saved[found.verdict] < save_at_most
            if folder is not None and is_wanted:
                saved[found.verdict] += 1
                place = Path(folder, f"{found.verdict}-{seed}")
                found.shrink(ask).save(place)
            optimum = None if found.optimum is None else Fraction(found.optimum)
            trials.append(
                Trial(seed, found.verdict, found.is_fault, optimum, found.explanation, place)
            )
            if progress:
                progress(trials[-1])
    return trials


def highs(model: Path, **settings: bool | float | str) -> Answer:
    """Solves a model with HiGHS, from the package `highspy`. The settings are its options."""
    import highspy

    create: Callable[[], highspy.Highs] = highspy.Highs
    solver = create()
    for name, value in {"output_flag": False, "time_limit": 60.0, **settings}.items():
        if solver.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS does not take {name}={value!r}")
    if solver.readModel(str(model)) == highspy.HighsStatus.kError:
        return Answer("failed", message="HiGHS cannot read the model")
    solver.run()
    status, kinds = solver.getModelStatus(), highspy.HighsModelStatus
    if status == kinds.kOptimal:
        values = zip(solver.getLp().col_names_, solver.getSolution().col_value, strict=True)
        return Answer("optimal", solver.getInfo().objective_function_value, dict(values))
    # The objective is at least 0, so the model is never unbounded.
    if status in (kinds.kInfeasible, kinds.kUnboundedOrInfeasible):
        return Answer("infeasible")
    message = solver.modelStatusToString(status)
    return Answer("stopped" if "limit" in message.lower() else "failed", message=message)
