"""Many runs on a Dask cluster. Dask places them, and repeats those of a worker that is lost."""

from __future__ import annotations

import functools
import itertools
import os
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from uspr import _tables
from uspr._call import OUTPUTS, Call
from uspr._commands import solve
from uspr._errors import InternalError
from uspr._instance import Instance, read
from uspr._results import Result, Status

if TYPE_CHECKING:
    import distributed
    from typing_extensions import Unpack

    from uspr import options
    from uspr.options import File, Number, Table


class Case:
    """One network, matrix and growth factor, over all seeds.

    Attributes:
        network: Its name, or its key in the dict of networks.
        matrix: Its key or position among the matrices; None for the network's own demands.
        growth: The factor on all volumes.
        best: The run with the best weights, if any has weights.
        seed: That run's seed.
        bounding: The run that proves the most: infeasibility, or else the highest bound.
        runs: The number of runs that ended with a result.
        errors: What ended the others, by seed.
    """

    def __init__(self, network: object, matrix: object, growth: Number) -> None:
        self.network, self.matrix, self.growth = network, matrix, growth
        self.best: Result | None = None
        self.seed: int | None = None
        self.bounding: Result | None = None
        self.runs = 0
        self.errors: dict[int, BaseException] = {}
        self._bounding_seed = 0

    def __repr__(self) -> str:
        place = f"{self.network}, matrix {self.matrix}, growth {self.growth}"
        return f"<Case {place}: {self.status}, congestion {self.congestion}>"

    def _add(self, seed: int, run: Result) -> None:
        """Ties go to the lower seed, so the order of arrival plays no part."""
        self.runs += 1
        if run.congestion is not None and (
            self.best is None or (_score(run), seed) < (_score(self.best), self.seed)
        ):
            self.best, self.seed = run, seed
        held, rival = self.bounding, self._bounding_seed
        if held is None or (_strength(run), -seed) > (_strength(held), -rival):
            self.bounding, self._bounding_seed = run, seed
        if self.best and self.bounding and self._slack(self.best, self.bounding) < 0:
            raise InternalError(
                f"on {self.network}, seed {self.seed} has weights that seed {self._bounding_seed} "
                "rules out, which is a bug in uspr"
            )

    @staticmethod
    def _slack(best: Result, bounding: Result) -> Fraction:
        """How far the objective is above its bound."""
        if bounding.status == "infeasible":
            return Fraction(-1)
        return _score(best)[0] - _strength(bounding)[1]

    @property
    def status(self) -> Status:
        """It is optimal also if one seed's weights meet another's bound."""
        if self.bounding is None:
            return "unknown"
        if self.best is None:
            return self.bounding.status
        is_closed = self._slack(self.best, self.bounding) == 0
        return "optimal" if is_closed or self.best.status == "optimal" else "feasible"

    @property
    def congestion(self) -> Fraction | None:
        """That of the best weights."""
        return None if self.best is None else self.best.congestion

    @property
    def lower_bound(self) -> Fraction | None:
        """The proved bound of the bounding run."""
        return None if self.bounding is None else self.bounding.lower_bound


def _score(run: Result) -> tuple[Fraction, Fraction, Fraction]:
    """The objectives of a run with weights, in the order in which the solver lowers them."""
    worst, intact = run.congestion or Fraction(0), run.intact_congestion or Fraction(0)
    changes = Fraction(run.changes or 0)
    has_goal = run._get("max_congestion") is not None
    return (changes, worst, intact) if has_goal else (worst, intact, changes)


def _strength(run: Result) -> tuple[bool, Fraction, Fraction, bool]:
    """Whether a run proves infeasibility, its bound on the first objective, and what breaks ties."""
    first = bound = run.lower_bound or Fraction(0)
    if run._get("max_congestion") is not None:
        first = Fraction(run._get("changes_lower_bound") or 0)
    return run.status == "infeasible", first, bound, run._get("proof_check") == "accepted"


class Study(list[Case]):
    """The cases, in the order of the networks, then the matrices, then the growth factors."""

    @property
    def records(self) -> list[dict[str, Any]]:
        """A row for each case, for `pandas.DataFrame`. Its congestions are floats."""
        return [
            {
                "network": case.network,
                "matrix": case.matrix,
                "growth": case.growth,
                "status": case.status,
                "congestion": None if case.congestion is None else float(case.congestion),
                "lower_bound": None if case.lower_bound is None else float(case.lower_bound),
                "changes": None if case.best is None else case.best.changes,
                "seed": case.seed,
                "runs": case.runs,
                "error": next((str(error) for error in case.errors.values()), None),
            }
            for case in self
        ]


def _portable(command: str, keyword: str, value: Any) -> Any:
    """The value with its files and tables as text, since a worker may not see this disk."""
    flag = Call(command).flag(keyword)
    if keyword in OUTPUTS or keyword == "seed":
        raise TypeError(f"study() got an unexpected keyword argument {keyword!r}")
    call = Call(command).add({keyword: value})
    if not flag.is_file or not call.flags:
        return value

    def hold(name: str) -> _tables.Held | str:
        if name in call.files:
            return _tables.Held(name, call.files[name])
        if keyword == "survive" and name in ("links", "nodes"):
            return name
        with open(name, "rb") as file:
            return _tables.Held(name, file.read())

    held = [hold(given.partition("=")[2]) for given in call.flags]
    return held if flag.repeats else held[0]


def _itself(value: object) -> object:
    return value


def _vary(instance: Instance, demands: Any, growth: Number) -> Instance:
    varied = instance if demands is None else instance.with_demands(demands, quiet=True)
    return varied.scaled(growth)


def study(
    client: distributed.Client,
    networks: Instance | File | Iterable[Instance | File] | Mapping[Any, Instance | File],
    *,
    matrices: Iterable[Table] | Mapping[Any, Table] | None = None,
    growth: Iterable[Number] = (1,),
    seeds: Iterable[int] = (0,),
    certificate: bool = False,
    progress: Callable[[Case], object] | None = None,
    **keywords: Unpack[options.Search],
) -> Study:
    """Solves each network under each matrix and growth factor, once for each seed, on a cluster.

    Of a case's seeds, the best weights and the best proved bound are kept. A run that fails costs
    no other run: its exception is in the case's `errors`, and is logged.

    Args:
        client: A Dask client. Its workers need this package, but none of the files.
        networks: Instances or files: one, a list, or a dict by name.
        matrices: Demands that each replace a network's own: a list, or a dict by name.
        growth: Factors on all volumes.
        seeds: The seeds of each case.
        certificate: Whether the runs keep their proofs.
        progress: Is called here with each case once its last run has ended.
        **keywords: For `solve`. `threads` is 1 by default, since Dask counts a task as one thread.
    """
    import logging

    import distributed

    def given(value: Any) -> Instance:
        return value if isinstance(value, Instance) else read(value)

    if isinstance(networks, (Instance, str, os.PathLike)):
        networks = [networks]
    if isinstance(networks, Mapping):
        named = [(name, given(network)) for name, network in networks.items()]
    else:
        named = [(instance.name, instance) for instance in map(given, networks)]
    if _tables.is_file(matrices) or _tables.is_frame(matrices):
        raise TypeError("matrices is a list or a dict of them")
    traffic: list[tuple[object, Any]] = [(None, None)]
    if matrices is not None:
        tables = matrices.items() if isinstance(matrices, Mapping) else enumerate(matrices)
        traffic = [(key, _portable("read", "demands", table)) for key, table in tables]
    shared = {key: _portable("solve", key, value) for key, value in keywords.items()}
    shared = {"threads": 1, **shared, "certificate": bool(certificate)}
    seeds, growth = list(dict.fromkeys(map(int, seeds))), list(growth)
    if not seeds:
        raise _tables.refusal("a study needs a seed")

    def submit(key: str, function: Callable[..., object], *futures: object) -> Any:
        # Arguments are bound beforehand, or Dask would search them for keys and tasks.
        return submit_to(function, *futures, key=f"uspr-{key}-{os.urandom(16).hex()}")

    submit_to: Callable[..., Any] = client.submit
    # Each input is sent once, as a task. Unlike scattered data, that outlives its worker.
    sent = [(name, submit("network", functools.partial(_itself, one))) for name, one in named]
    loads = [(key, submit("matrix", functools.partial(_itself, one))) for key, one in traffic]
    cases, runs = Study(), {}
    for (name, network), (key, demands), factor in itertools.product(sent, loads, growth):
        cases.append(Case(name, key, factor))
        varied = submit("case", functools.partial(_vary, growth=factor), network, demands)
        for seed in seeds:
            run = submit("solve", functools.partial(solve, seed=seed, **shared), varied)
            runs[run] = cases[-1], seed

    completed: Callable[..., Any] = distributed.as_completed
    try:
        for run in completed(list(runs), loop=client.loop):
            case, seed = runs.pop(run)
            try:
                result = run.result()
            except Exception as error:  # noqa: BLE001 - also Dask's, such as a killed worker
                case.errors[seed] = error
                logging.getLogger("uspr").warning("%s, seed %s: %s", case.network, seed, error)
            else:
                case._add(seed, result)
            run.release()
            if progress and case.runs + len(case.errors) == len(seeds):
                progress(case)
    finally:
        for run in runs:
            run.release()
    return cases
