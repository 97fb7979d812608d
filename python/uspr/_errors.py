"""The exceptions."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from uspr._results import Result


class Error(Exception):
    """The base of this package's errors. An infeasible network or a failed audit is no error."""


class InputError(Error, ValueError):
    """Bad input or a bad option, or a file that cannot be written.

    Attributes:
        cause: What is wrong.
        file: The file at fault, if one is. A table has a name such as `<demands>`, and its header
            is line 1.
        line: Counted from 1.
        column: In characters, counted from 1.
    """

    cause: str = ""
    file: str | None = None
    line: int | None = None
    column: int | None = None


class MissingFileError(FileNotFoundError, InputError):
    """An input does not exist."""


class LimitError(Error):
    """The time limit came before a rollout had any plan."""


class InternalError(Error):
    """A cross-check disagreed or the solver crashed. That is a bug, and there is no answer."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C has ended `solve`.

    Attributes:
        result: The best answer until then, checked like any other.
    """

    result: Result
