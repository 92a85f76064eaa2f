"""Other solutions, derivatives, and the continuity and chart of a sweep."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from . import _native, _plan, _solution


class Solutions(Iterator["_solution.Solution"]):
    """The iterator of `Plan.solutions`. It searches only as far as it is asked to.

    Each solution's `plan` gives that solution at other values too, and its `plan.flips` name the
    roots that differ from the prototype's.
    """

    def __init__(self, native: _native.Solutions, flips: tuple[str, ...]) -> None:
        self._native, self._flips = native, flips

    def __next__(self) -> _solution.Solution:
        found = self._native.advance()
        if found is None:
            raise StopIteration
        solution, flips = found
        return _solution.Solution(solution, _plan.Plan(solution.plan(), (*self._flips, *flips)))

    @property
    def complete(self) -> bool:
        """Whether the search has ended and there are no other solutions.

        Numeric steps, freedom in the shape, degenerate steps and a search that gives up all leave
        room for more.
        """
        return self._native.is_complete()


class Derivatives:
    """How a solution changes with each parameter; with an angle, for each degree.

    `derivatives["A"]` is how fast the point A moves with each, `[parameters, dimension]`.

    A parameter's numbers are NaN where the solution has no derivative: at the end of its range, at
    a special value such as a distance of 0, or where a redundant constraint allows no change.

    Attributes:
        parameters: The parameters' names, in the order of each array's first axis.
        points: The derivatives of the coordinates, `[parameters, points, dimension]`.
        exact: Whether they are exact to rounding. If a numeric step has freedom left, they are
            central differences, good to four to six digits.
    """

    # Indexing is by name, so Python's fallback of counting up from 0 must not apply.
    __iter__ = None

    def __init__(self, plan: _plan.Plan, rows: NDArray[np.float64], exact: bool) -> None:
        self._plan, self._rows, self.exact = plan, rows, exact
        self.parameters = [name for name, _ in plan._model.parameters()]
        points, dimension = plan._model.point_count(), plan._model.dimension()
        self.points = rows[:, : points * dimension].reshape(len(rows), points, dimension)

    def __getitem__(self, point: str) -> NDArray[np.float64]:
        return self.points[:, self._plan._model.point_index(point)]

    @property
    def columns(self) -> dict[str, NDArray[np.float64]]:
        """The derivatives of each of `Batch.columns` by each parameter: radii and unknowns too."""
        return dict(zip(self._plan._columns, self._rows.T, strict=True))

    def __repr__(self) -> str:
        return f"<Derivatives of {self._plan.model!r} by {self.parameters}>"


@dataclass(frozen=True)
class Break:
    """A place where the solution is not continuous. Its text is a sentence.

    Attributes:
        kind: A `"jump"` of a point, a `"gap"` with no intended solution, or motion so wild that
            it is left `"unresolved"`.
        first: The varied parameters where it begins.
        last: The varied parameters where it ends.
    """

    kind: Literal["jump", "gap", "unresolved"]
    first: dict[str, float]
    last: dict[str, float]
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text


@dataclass(frozen=True)
class Continuity:
    """The result of `Plan.continuity`. It is true if there is no break.

    Attributes:
        breaks: The first 100.
    """

    breaks: list[Break]
    _text: str = field(repr=False)

    @classmethod
    def _read(cls, report: str, text: str, names: list[str]) -> Continuity:
        def named(values: list[float]) -> dict[str, float]:
            return dict(zip(names, values, strict=True))

        breaks = [
            Break(each["kind"], named(each["from"]), named(each["to"]), each["message"])
            for each in json.loads(report)["breaks"]
        ]
        return cls(breaks, text)

    def assert_continuous(self) -> None:
        """For tests: raise `AssertionError` if there is a break, naming its values."""
        if self.breaks:
            raise AssertionError(f"the solution is not continuous:\n{self}")

    def __bool__(self) -> bool:
        return not self.breaks

    def __str__(self) -> str:
        return self._text


class Plot:
    """The chart of a sweep, from `Plan.plot`. A notebook shows it."""

    def __init__(self, svg: str) -> None:
        self._svg = svg

    def to_svg(self) -> str:
        """The chart as SVG."""
        return self._svg

    def _repr_svg_(self) -> str:
        return self._svg
