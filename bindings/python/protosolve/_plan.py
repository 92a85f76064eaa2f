"""A compiled plan, and the questions that it answers."""

from __future__ import annotations

import functools
import math
import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _batch, _explore, _model, _native, _solution, _table
from ._errors import SolveError
from ._range import ValidRange
from ._reports import Diagnosis, Step, SweepSummary


class Plan:
    """A model compiled for solving, with every root chosen from the prototype.

    Make one with `Model.compile`. It never changes, and can be shared between threads. A result
    depends on the values alone, not on what was solved before.
    """

    def __init__(self, native: _native.Plan, flips: tuple[str, ...] = ()) -> None:
        self._native, self._flips = native, flips
        self._model = native.model()

    @property
    def model(self) -> _model.Model:
        """A copy of the model that was compiled."""
        return _model.Model._wrap(self._native.model())

    @property
    def steps(self) -> list[Step]:
        """The steps of the construction, in order."""
        return [Step(*parts) for parts in self._native.steps()]

    @property
    def warnings(self) -> list[str]:
        """The places where the prototype is too flat to show which root or side is meant."""
        return self._native.warnings()

    @property
    def flips(self) -> list[str]:
        """What was given to `flipped`, in order, to get this plan from the model's own."""
        return list(self._flips)

    def check(self) -> Diagnosis:
        """Find out whether the model is well-, under- or over-constrained, and where."""
        return Diagnosis._read(*self._native.check())

    def to_dot(self) -> str:
        """The construction as a Graphviz graph."""
        return self._native.to_dot()

    def flipped(self, name: str) -> Plan:
        """The plan that takes the other root at a step, or the other side of a constraint."""
        return Plan(self._native.flipped(name), (*self._flips, name))

    def solve(
        self, values: Mapping[str, float] | None = None, /, **named: float
    ) -> _solution.Solution:
        """The intended solution, with these parameters changed from the model's values.

        Raises `SolveError` if there is none, and `InputError` for a name that is no parameter's.
        """
        outcome = self._outcome(named if values is None else {**values, **named})
        if isinstance(outcome, SolveError):
            raise outcome
        return outcome

    def batch(self, table: _table.Table, *, threads: int | None = None) -> _batch.Batch:
        """Solve each row of a table, on every core and without the GIL.

        A row that fails gets a status and NaNs, and spoils no other.

        Args:
            table: A mapping from parameters to columns or single numbers; or a pandas or Polars
                data frame, Arrow table or structured array, whose other columns are ignored.
                A parameter with no column keeps the model's value.
            threads: How many threads to use, if not one for each core.
        """
        rows, columns = _table.read(table, self._model)
        output = self._allocate(rows)
        self._native.batch(columns, output, threads)
        return _batch.Batch(self, output)

    def sweep(self, vary: _table.Axes, *, threads: int | None = None) -> _batch.Sweep:
        """Solve a grid of evenly spaced values, ends included. The last parameter varies fastest.

        Args:
            vary: `(first, last, count)` for each parameter to vary.
            threads: How many threads to use, if not one for each core.
        """
        axes = _table.axes(vary)
        output = self._allocate(math.prod(axis[3] for axis in axes))
        report, text, columns = self._native.sweep(axes, output, threads)
        values = dict(zip(vary, columns, strict=True))
        return _batch.Sweep(self, output, values, SweepSummary._read(report, text))

    def sweep_summary(self, vary: _table.Axes, *, threads: int | None = None) -> SweepSummary:
        """Like `sweep`, but keep only the summary, so that memory stays flat for any grid."""
        report, text, _ = self._native.sweep(_table.axes(vary), None, threads)
        return SweepSummary._read(report, text)

    def range(self, parameter: str) -> ValidRange:
        """Every interval of a parameter in which the intended solution exists.

        The other parameters keep the model's values.
        """
        return ValidRange._read(*self._native.range(parameter))

    def solutions(self) -> _explore.Solutions:
        """The real solutions at the model's values, found as they are asked for.

        The intended one comes first if it exists, and no two are alike up to a proper motion.
        """
        return _explore.Solutions(self._native.solutions(), self._flips)

    def continuity(self, vary: _table.Axes, *, threads: int | None = None) -> _explore.Continuity:
        """Find where the intended solution jumps or does not exist, along each line of a grid.

        It solves between the grid's values wherever the points do not move smoothly, and finds
        jumps down to a millionth of the shape's size. The arguments are those of `sweep`.
        """
        report, text = self._native.continuity(_table.axes(vary), threads)
        return _explore.Continuity._read(report, text, list(vary))

    def plot(
        self, vary: _table.Axes, curves: str | Iterable[str] = (), *, threads: int | None = None
    ) -> _explore.Plot:
        """Chart a sweep: curves against one parameter, or a map of the statuses over two.

        Args:
            vary: `(first, last, count)` for each parameter to vary.
            curves: Up to 24 names of `Batch.columns`; an entity's name stands for all of its
                columns. With none, the six that change the most are drawn.
            threads: How many threads to use, if not one for each core.
        """
        names = [curves] if isinstance(curves, str) else list(curves)
        return _explore.Plot(self._native.plot(_table.axes(vary), names, threads))

    def _outcome(self, values: dict[str, float]) -> _solution.Solution | SolveError:
        outcome = self._native.solve(list(values.items()))
        if isinstance(outcome, _native.Failure):
            return SolveError(outcome, self, values)
        return _solution.Solution(outcome, self)

    @functools.cached_property
    def _columns(self) -> list[str]:
        return self._native.columns()

    def _allocate(self, rows: int) -> _batch.Output:
        points, dimension = self._model.point_count(), self._model.dimension()
        extras = len(self._columns) - points * dimension
        if 8 * rows * len(self._columns) > sys.maxsize:
            raise MemoryError(f"the results of {rows} rows do not fit in memory")
        return (
            np.empty(rows, np.uint8),
            np.empty((rows, points, dimension)),
            np.empty((rows, extras)),
        )

    def __reduce__(self) -> tuple[Any, ...]:
        # Compiling is deterministic, so the model and the flips give the same plan anywhere.
        return _compile, (self.model, self._flips)

    def __repr__(self) -> str:
        return (
            f"<Plan of {self.model!r}{''.join(f', flipped at {name!r}' for name in self._flips)}>"
        )


def _compile(model: _model.Model, flips: tuple[str, ...]) -> Plan:
    return functools.reduce(Plan.flipped, flips, model.compile())
