"""The functions that run a command on an instance."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from uspr import _native
from uspr._call import Call, log
from uspr._errors import Interrupted
from uspr._instance import Instance
from uspr._results import Audit, Check, Plan, Progress, Realization, Result
from uspr._tables import refusal

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from uspr import options
    from uspr.options import File, Paths, Weights


def _run(instance: Instance, call: Call, *operands: str, **others: Any) -> _native.Output:
    if not isinstance(instance, Instance):
        kind = type(instance).__name__
        raise TypeError(f"{call.command[0]}() takes an Instance, not {kind}; read() gives one")
    call.flags.append("--json")
    output = instance._run(call, *operands, **others)
    log(output, "warning")
    return output


@contextlib.contextmanager
def _certified(call: Call, certificate: File | bool | None) -> Iterator[Callable[[], bytes | None]]:
    """Asks for the certificate, and gives a way to fetch one that is wanted in memory."""
    if certificate is not True:
        call.add({"certificate": certificate or None})
        yield lambda: None
        return
    import pathlib
    import tempfile

    with tempfile.TemporaryDirectory(prefix="uspr-") as folder:
        file = pathlib.Path(folder, "certificate")
        call.add({"certificate": file})
        yield lambda: file.read_bytes() if file.exists() else None


def solve(
    instance: Instance,
    *,
    progress: Callable[[Progress], object] | None = None,
    certificate: File | bool | None = None,
    **keywords: Unpack[options.Solve],
) -> Result:
    """Finds the weights of least congestion, and proves it. Other threads run meanwhile.

    Args:
        instance: The network and its demands.
        progress: Is called in this thread at each improvement, and a few times a second. To end the
            search with the best answer so far, it raises StopIteration.
        certificate: A file for the proof, or True to have it in the result.
        **keywords: The flags of `uspr solve`, such as `time_limit` (60 s by default), `gap`,
            `threads`, `seed`, `ties`, `survive`, `current`, `max_changes` and `max_congestion`.

    Returns:
        The result, also if the instance is infeasible or the time is up: see its `status`.

    Raises:
        InputError: For a bad option, or a network without demands or capacities.
        Interrupted: On Ctrl-C. It is a KeyboardInterrupt that holds the best answer so far.
    """
    call = Call("solve").add(keywords)
    with _certified(call, certificate) as proof:
        result = Result(instance, _run(instance, call, progress=progress))
        result.certificate = proof()
    if call.was_interrupted:
        interrupted = Interrupted(f"`result` has the best answer so far: {result!r}")
        interrupted.result = result
        raise interrupted
    return result


def verify(
    instance: Instance, weights: Weights | None = None, **keywords: Unpack[options.Verify]
) -> Audit:
    """Audits weights, with code that shares no algorithm with the solver.

    Args:
        instance: The network and its demands.
        weights: A result, a file, a table with `from`, `to` and `weight` (and `link` for parallel
            links), or `{(from, to): weight}`. By default they are the network's own.
        **keywords: The flags of `uspr verify`, such as `ties`, `survive` and `max_congestion`.
    """
    return Audit(instance, _run(instance, Call("verify").add({"weights": weights, **keywords})))


def check(
    instance: Instance,
    certificate: File | bytes | Result | Realization,
    **keywords: Unpack[options.Constraints],
) -> Check:
    """Checks a certificate in integer arithmetic, without trusting the solver.

    Args:
        instance: With the keywords, it alone defines the problem.
        certificate: A file, its content, or a result that was made with `certificate=True`.
        **keywords: The constraints under which it was made, such as `symmetric` or `fixed`.
    """
    if isinstance(certificate, (Result, Realization)):
        if certificate.certificate is None:
            raise refusal("this result holds no certificate: ask for it with certificate=True")
        certificate = certificate.certificate
    if not isinstance(certificate, (str, bytes, os.PathLike)):
        raise TypeError(f"a certificate is a file, bytes or a result, not {certificate!r}")
    call = Call("check").add(keywords)
    return Check(instance, _run(instance, call, call.file("certificate", certificate)))


def realize(
    instance: Instance,
    paths: Paths,
    *,
    certificate: File | bool | None = None,
    **keywords: Unpack[options.Realize],
) -> Realization:
    """Finds weights that make these paths the only shortest ones, or shows why there are none.

    Args:
        instance: The network and its demands. Bounds and capacities play no part.
        paths: A result, a file, a list of lists of nodes, `{demand: nodes}`, or a table.
        certificate: A file for the proof of a conflict, or True to have it in the result.
            `check(instance, proof, fixed=paths)` checks it.
        **keywords: The flags of `uspr realize`, such as `symmetric` and `max_weight`.
    """
    call = Call("realize").add({"paths": paths, **keywords})
    with _certified(call, certificate) as proof:
        realization = Realization(instance, _run(instance, call))
        realization.certificate = proof()
    return realization


def rollout(instance: Instance, weights: Weights, **keywords: Unpack[options.Rollout]) -> Plan:
    """Plans loop-free steps from today's weights to new ones.

    Args:
        instance: The network and its demands.
        weights: The weights to reach, in any form that `verify` takes.
        **keywords: The flags of `uspr rollout`. `current` gives today's weights if the network has
            none, and `vendor` with `out_dir` writes each step's configuration.

    Raises:
        InputError: Also if the new weights fail the audit, unless `force` is set.
        LimitError: If the time limit came before any plan.
    """
    return Plan(instance, _run(instance, Call("rollout").add({"weights": weights, **keywords})))
