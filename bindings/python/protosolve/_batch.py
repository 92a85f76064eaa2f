"""The results of many instances."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._reports import Status, SweepSummary

if TYPE_CHECKING:
    from ._plan import Plan

# Status codes, points, and the rest of each row.
Output: TypeAlias = tuple[NDArray[np.uint8], NDArray[np.float64], NDArray[np.float64]]


class Batch:
    """The results of a table's rows. Each has the same bits as a single solve would give.

    `batch["A"]` is the position of the point A in each row, `[rows, dimension]`.

    Attributes:
        plan: The plan that gave it.
        points: The coordinates, `[rows, points, dimension]`; NaN in a row that is not solved.
    """

    # Indexing is by name, so Python's fallback of counting up from 0 must not apply.
    __iter__ = None

    def __init__(self, plan: Plan, output: Output) -> None:
        self.plan = plan
        self._codes, self.points, self._extras = output

    def __len__(self) -> int:
        return len(self._codes)

    def __getitem__(self, point: str) -> NDArray[np.float64]:
        return self.points[:, self.plan._model.point_index(point)]

    @functools.cached_property
    def solved(self) -> NDArray[np.bool_]:
        """Whether each row is solved."""
        solved: NDArray[np.bool_] = self._codes == _native.STATUSES.index("solved")
        return solved

    @functools.cached_property
    def statuses(self) -> NDArray[np.object_]:
        """Each row's `Status`. To learn why a row failed, solve it alone."""
        return np.array(_native.STATUSES, dtype=object)[self._codes]

    @property
    def counts(self) -> dict[Status, int]:
        """How many rows have each status that occurs."""
        counts = np.bincount(self._codes)
        return {_native.STATUSES[code]: int(count) for code, count in enumerate(counts) if count}

    @property
    def columns(self) -> dict[str, NDArray[np.float64]]:
        """Every result by name, as views that make a data frame.

        They are `A.x` and so on for each point, then each radius (`c.radius`), each unknown, and
        each free line and plane (`l.point.x`, `l.direction.x`, `f.normal.x`).
        """
        rows, points, dimension = self.points.shape
        flat = self.points.reshape(rows, points * dimension)
        return dict(zip(self.plan._columns, [*flat.T, *self._extras.T], strict=True))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self)} rows: {self.counts}>"


class Sweep(Batch):
    """The results of a grid of values: a `Batch` with one row for each place in the grid.

    Attributes:
        values: Each varied parameter's value in each row.
        summary: The solved and failed stretches, and the largest step.
    """

    def __init__(
        self,
        plan: Plan,
        output: Output,
        values: dict[str, NDArray[np.float64]],
        summary: SweepSummary,
    ) -> None:
        super().__init__(plan, output)
        self.values, self.summary = values, summary
