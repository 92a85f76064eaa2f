"""The exceptions."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._drawing import Drawable
from ._reports import Conflict, Status

if TYPE_CHECKING:
    from . import _native
    from ._plan import Plan


class Error(Exception):
    """The base of this package's exceptions. A file that cannot be read raises `OSError`."""


class InputError(Error, ValueError):
    """A fault in a model, a name, a value or a table.

    Attributes:
        help: What to try, such as the name that was probably meant.
        file: The file that the model came from.
        line: The line in it, counted from 1.
        column: The column, counted from 1.
    """

    def __init__(
        self,
        message: str,
        help: str | None = None,
        file: Path | None = None,
        line: int | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(message)
        self.help, self.file, self.line, self.column = help, file, line, column


class SolveError(Error, Drawable):
    """An instance with no intended solution. Its text is the reason.

    Attributes:
        report: The report that `protosolve solve --json` prints.
        status: Which kind of failure it is; never `"solved"`.
        conflicts: The constraints that drive the failing step, or that contradict each other.
        faults: Each separate contradiction, when the status is `"conflicting"`.
        entities: The entities that are involved.
        step: The name of the step that failed, if one did.
        flips: Steps whose other root would give a solution; see `Plan.flipped`.
    """

    def __init__(self, failure: _native.Failure, plan: Plan, values: dict[str, float]) -> None:
        self.report: dict[str, Any] = json.loads(failure.report())
        super().__init__(self.report["message"])
        self.status: Status = self.report["status"]
        self.conflicts: list[str] = self.report["conflicts"]
        self.faults = [Conflict._read(fault) for fault in self.report.get("faults", [])]
        self.entities = failure.entities
        self.step: str | None = self.report.get("step")
        self.flips: list[str] = self.report.get("flips", [])
        self._native, self._plan, self._values = failure, plan, values

    def __reduce__(self) -> tuple[Any, ...]:
        return self._plan._outcome, (self._values,)
