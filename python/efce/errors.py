"""The four ways in which efce fails, each with the command's exit code and message."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, ClassVar


class Error(Exception):
    """What all of efce's errors derive from."""

    exit_code: ClassVar[int]
    kind: str
    """What went wrong, as the command's `error_kind` says it."""


class ValidationError(Error):
    """The plan is unsafe, or a file of the run folder is damaged."""

    exit_code = 1
    kind = "damaged"


class InputError(Error, ValueError):
    """Bad arguments or input, or a job past a stated limit."""

    exit_code = 2
    kind = "input"


class IncompleteError(Error):
    """Work was stopped or is still to do. Running again with the same output goes on from there."""

    exit_code = 3
    kind = "stopped"


class SystemError(Error):
    """The system failed: disk, memory or MPI. It is not Python's own SystemError."""

    exit_code = 4
    kind = "system"


class UnfinishedSolveError(IncompleteError):
    """A solve ended short of an optimal equilibrium."""

    kind = "unfinished_solve"
    result: Any
    """The `Result` that the solve got to."""

    def __reduce__(self) -> tuple[Any, ...]:
        # A temporary result cannot leave its process, and must not keep the error from doing so.
        has_folder = hasattr(self, "result") and not self.result._is_temporary
        return type(self), self.args, vars(self) if has_folder else None


class RunWarning(UserWarning):
    """What the command would print as a warning."""


def error_of(event: Mapping[str, Any]) -> Error:
    """The error that the library or the program has reported in an event."""
    classes = (ValidationError, InputError, IncompleteError, SystemError)
    error_class = {each.exit_code: each for each in classes}[event["exit_code"]]
    if event["error_kind"] == UnfinishedSolveError.kind:
        error_class = UnfinishedSolveError
    error = error_class(event["message"])
    error.kind = event["error_kind"]
    return error
