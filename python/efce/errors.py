"""The four ways in which efce fails, each with the command's exit code and message."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar

if TYPE_CHECKING:
    from efce.result import Result


class Error(Exception):
    """What all of efce's errors derive from."""

    exit_code: ClassVar[int]


class ValidationError(Error):
    """The plan is unsafe, or a file of the run folder is damaged."""

    exit_code = 1


class InputError(Error, ValueError):
    """Bad arguments or input, or a job past a stated limit."""

    exit_code = 2


class IncompleteError(Error):
    """Work was stopped or is still to do. Running again with the same output goes on from there."""

    exit_code = 3


class SystemError(Error):
    """The system failed: disk, memory or MPI. It is not Python's own SystemError."""

    exit_code = 4


class UnfinishedSolveError(IncompleteError):
    """A solve ended short of an optimal equilibrium. `result` is the plan that it got to."""

    result: Result

    def __reduce__(self) -> tuple[Any, ...]:
        # A temporary result cannot leave its process, and must not keep the error from doing so.
        has_folder = hasattr(self, "result") and not self.result._is_temporary
        return type(self), self.args, vars(self) if has_folder else None


class RunWarning(UserWarning):
    """What the command would print as a warning."""


def error_of(exit_code: int, message: str) -> Error:
    """The error for which the command exits with this code."""
    kinds = {kind.exit_code: kind for kind in (ValidationError, InputError, IncompleteError)}
    return kinds.get(exit_code, SystemError)(message)
