"""Turns keywords into flags, runs the command, and turns its refusals into exceptions."""

from __future__ import annotations

import functools
import json
import os
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from uspr import _native, _tables
from uspr._errors import InputError, InternalError, LimitError, MissingFileError
from uspr._results import Progress, progress_of

# The command's exit codes.
_BAD_INPUT, _LIMIT, _BUG = 2, 3, 4
# A result has every form of its report, and `generate` returns its network.
_PRINTING = ("json", "all", "quiet", "output")
# The flags that name a file to write. All other files are read.
OUTPUTS = ("weights_out", "paths_out", "solution_out", "certificate", "html", "out_dir")
# With no rows, these constrain nothing.
_MAY_BE_EMPTY = ("survive", "keep", "fixed")


class Flag(NamedTuple):
    takes_value: bool
    repeats: bool
    is_file: bool


@functools.cache
def keywords(*command: str) -> dict[str, Flag]:
    """The flags of a command that are its function's keywords. Those that read are `read`'s."""
    try:
        flags = {name.replace("-", "_"): Flag(*rest) for name, *rest in _native.flags([*command])}
    except ValueError as error:
        raise _tables.refusal(str(error)) from None
    reading = {} if command[0] in ("read", "generate") else keywords("read")
    return {name: flag for name, flag in flags.items() if name not in (*_PRINTING, *reading)}


class Call:
    """A command line, and the files in memory that it names."""

    def __init__(self, *command: str) -> None:
        self.command, self.keywords = command, keywords(*command)
        self.flags: list[str] = []
        self.files: dict[str, bytes] = {}
        self.was_interrupted = False

    def file(self, keyword: str, value: Any, number: int | None = None) -> str:
        """The name under which the command finds a file or a table."""
        if isinstance(value, (str, os.PathLike)):
            return os.fsdecode(value)
        if keyword in OUTPUTS and self.command != ("check",):
            raise TypeError(f"{keyword} takes a path, not {type(value).__name__}")
        if not isinstance(value, _tables.Held):
            name = f"<{keyword} {number}>" if number else f"<{keyword}>"
            value = _tables.Held(name, _tables.encode(keyword, value))
        self.files[value.name] = value.content
        return str(value.name)

    def add(self, options: Mapping[str, Any]) -> Call:
        for keyword, value in options.items():
            flag, name = self.flag(keyword), "--" + keyword.replace("_", "-")
            is_empty = isinstance(value, (list, tuple, set, dict)) and not value
            if value is None or (is_empty and keyword in _MAY_BE_EMPTY):
                continue
            if not flag.takes_value:
                if value not in (True, False):
                    raise TypeError(f"{keyword} is True or False, not {value!r}")
                self.flags += [name] if value else []
            elif flag.is_file:
                values = _tables.several(value) if flag.repeats else [value]
                for number, one in enumerate(values, 1):
                    file = self.file(keyword, one, number if len(values) > 1 else None)
                    self.flags.append(f"{name}={file}")
            else:
                if flag.repeats and isinstance(value, Mapping):
                    value = [f"{key}={item}" for key, item in value.items()]
                values = [*value] if flag.repeats and isinstance(value, (list, tuple)) else [value]
                self.flags += [f"{name}={_tables.text(one)}" for one in values]
        return self

    def flag(self, keyword: str) -> Flag:
        if keyword in self.keywords:
            return self.keywords[keyword]
        import difflib

        similar = difflib.get_close_matches(keyword, self.keywords, 1)
        advice = f"; did you mean {similar[0]!r}?" if similar else ""
        if keyword in keywords("read") and self.command[0] != "generate":
            advice = "; give it to read()"
        function = self.command[0]
        raise TypeError(f"{function}() got an unexpected keyword argument {keyword!r}{advice}")

    def run(
        self,
        *operands: str,
        network: _native.Network | None = None,
        progress: Callable[[Progress], object] | None = None,
    ) -> _native.Output:
        """Runs the command.

        After Ctrl-C it returns only if `solve` gave its best answer, with `was_interrupted` set.
        """
        arguments = [*self.command, *self.flags, *(["--", *operands] if operands else [])]
        job = _native.Job(arguments, self.files, network, progress is not None)
        output = None
        try:
            while output is None:
                events, output = job.wait()
                try:
                    for event in events:
                        if progress:
                            progress(progress_of(json.loads(event)))
                except StopIteration:
                    progress = None
                    job.cancel()
        except BaseException as error:
            # A command that does not heed this is left to end by itself, as after a second Ctrl-C.
            if job.cancel():
                while output is None:
                    _, output = job.wait()
            has_answer = self.command == ("solve",) and output is not None and bool(output.spans)
            if output is None or not (has_answer and isinstance(error, KeyboardInterrupt)):
                raise
            self.was_interrupted = True
        self._raise_for(output)
        return output

    def _raise_for(self, output: _native.Output) -> None:
        if output.exit == 0 or (output.spans and output.exit not in (_BAD_INPUT, _BUG)):
            return
        message = "\n".join(line for label, line in output.messages if label == "error")
        if output.exit == _BUG:
            raise InternalError(message)
        if output.exit == _LIMIT:
            raise LimitError(message)
        if output.fault is None:
            raise _tables.refusal(message)
        file, line, column, cause, is_missing = output.fault
        if file in self.files and file.startswith("<") and line:
            # Nobody can open this file to look.
            row = self.files[file].split(b"\n")[line - 1 : line]
            message += "\n  in " + b"".join(row).decode(errors="replace")[:200]
        error = (MissingFileError if is_missing else InputError)(message)
        error.file, error.line, error.column, error.cause = file, line, column, cause
        raise error


def log(output: _native.Output, *labels: str) -> None:
    """Passes on what the command would have printed under these labels."""
    for label, line in output.messages:
        if label in labels:
            import logging

            logging.getLogger("uspr").warning("%s: %s", label, line)
