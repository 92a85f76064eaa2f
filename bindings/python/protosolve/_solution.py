"""A verified result."""

from __future__ import annotations

import functools
import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _explore, _model, _plan
from ._drawing import Drawable
from ._native import Solution as NativeSolution


class Solution(Drawable):
    """The intended solution at some values. Every constraint has been measured on it.

    `solution["A"]` is the position of the point A.

    Attributes:
        plan: The plan that gave it.
    """

    _native: NativeSolution
    # Indexing is by name, so Python's fallback of counting up from 0 must not apply.
    __iter__ = None

    def __init__(self, native: NativeSolution, plan: _plan.Plan) -> None:
        self._native, self.plan = native, plan

    @functools.cached_property
    def points(self) -> NDArray[np.float64]:
        """The coordinates, `[points, dimension]`, in the order of `Model.point_names`."""
        return self._native.points()

    def __getitem__(self, point: str) -> NDArray[np.float64]:
        return self.points[self.plan._model.point_index(point), :]

    @property
    def parameters(self) -> dict[str, float]:
        """The value of every parameter."""
        names = (name for name, _ in self.plan._model.parameters())
        return dict(zip(names, self._native.parameters(), strict=True))

    def line(self, name: str) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """A point of a line, and its unit direction."""
        point, direction = np.array(self._native.line(name))[:, : self.plan._model.dimension()]
        return point, direction

    def plane(self, name: str) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """A point of a plane, and its unit normal."""
        point, normal = np.array(self._native.plane(name))
        return point, normal

    def radius(self, name: str) -> float:
        """The radius of a circle, arc, sphere or cylinder."""
        return self._native.radius(name)

    def unknown(self, name: str) -> float:
        """The value found for an unknown."""
        return self._native.unknown(name)

    @property
    def dof(self) -> int:
        """How many freedoms the shape has left, not counting motions of the whole."""
        return self._native.freedom()[0]

    @property
    def free(self) -> list[str]:
        """The entities that those freedoms move."""
        return self._native.freedom()[1]

    @property
    def redundant(self) -> list[str]:
        """Constraints that can all be removed without adding a freedom."""
        return self._native.freedom()[2]

    @property
    def max_residual(self) -> float:
        """The largest error of any constraint: relative to the shape's size, or in radians."""
        return self._native.max_residual()

    @property
    def report(self) -> dict[str, Any]:
        """The report that `protosolve solve --json` prints."""
        report: dict[str, Any] = json.loads(self._native.report())
        return report

    def derivatives(self) -> _explore.Derivatives:
        """The derivative of every coordinate, radius and unknown by every parameter.

        They include the motion that keeps a free body fitted to its prototype.
        """
        return _explore.Derivatives(self.plan, *self._native.derivatives())

    def to_model(self) -> _model.Model:
        """The model with this solution as its prototype, and these values as its parameters'."""
        return _model.Model._wrap(self._native.to_model())

    def __reduce__(self) -> tuple[Any, ...]:
        return self.plan.solve, (self.parameters,)

    def __repr__(self) -> str:
        return f"<Solution of {self.plan.model!r} at {self.parameters}>"
