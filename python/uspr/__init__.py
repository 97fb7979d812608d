"""OSPF and IS-IS link weights of least congestion, with proofs.

    result = uspr.solve(uspr.read("network.txt"), time_limit=10)
    print(result.status, result.congestion)

Keywords are the flags of the `uspr` command, with `_` for `-`. `uspr.options` lists them, and
`uspr.testing` tests other MILP solvers.
"""

from uspr import _native
from uspr._commands import check, realize, rollout, solve, verify
from uspr._errors import Error, InputError, InternalError, Interrupted, LimitError
from uspr._instance import Instance, from_networkx, from_tables, generate, read
from uspr._results import Audit, Check, Plan, Progress, Realization, Report, Result
from uspr._study import Case, Study, study

__version__ = _native.VERSION

__all__ = [
    "Audit",
    "Case",
    "Check",
    "Error",
    "InputError",
    "Instance",
    "InternalError",
    "Interrupted",
    "LimitError",
    "Plan",
    "Progress",
    "Realization",
    "Report",
    "Result",
    "Study",
    "check",
    "from_networkx",
    "from_tables",
    "generate",
    "read",
    "realize",
    "rollout",
    "solve",
    "study",
    "verify",
]

# Tracebacks and pickles then name the public place, which stays when the files change.
for _name in __all__:
    globals()[_name].__module__ = __name__
