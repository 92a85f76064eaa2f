"""The methods of `Model` that add and move variables and entities."""

from __future__ import annotations

import math
from collections.abc import Iterable

from . import _native
from ._expr import Expr, Value, variable


class Entities:
    """A part of `Model`."""

    _native: _native.Model

    def parameter(
        self, name: str, value: float, *, min: float = -math.inf, max: float = math.inf
    ) -> Expr:
        """Add an input that can be set anew for each solve, and refuses values out of bounds."""
        self._native.parameter(name, value, min, max)
        return variable(name)

    def unknown(self, name: str, prototype: float) -> Expr:
        """Add a number for the solver to find, starting from its prototype value."""
        self._native.unknown(name, prototype)
        return variable(name)

    def equation(self, text: str) -> None:
        """Add an equation such as `"x - 2*y = 1.5*v"`, over variables that were added before."""
        self._native.equation(text)

    def equate(self, left: Value, right: Value) -> None:
        """Add the equation `left = right`."""
        self.equation(f"{Expr(left)} = {Expr(right)}")

    def point(self, name: str, position: Iterable[float]) -> str:
        """Add a point at its place in the prototype."""
        self._native.point(name, list(position))
        return name

    def line_through(self, name: str, start: str, end: str) -> str:
        """Add the line directed from one point to another, which is also their segment."""
        self._native.line_through(name, start, end)
        return name

    def line(self, name: str, point: Iterable[float], direction: Iterable[float]) -> str:
        """Add a free line, which depends on no point of the model."""
        self._native.line(name, list(point), list(direction))
        return name

    def plane_through(self, name: str, p: str, q: str, r: str) -> str:
        """Add the plane through three points, with the normal PQ x PR (3D)."""
        self._native.plane_through(name, p, q, r)
        return name

    def plane(self, name: str, point: Iterable[float], normal: Iterable[float]) -> str:
        """Add a free plane, which depends on no point of the model (3D)."""
        self._native.plane(name, list(point), list(normal))
        return name

    def circle(self, name: str, center: str, radius: float) -> str:
        """Add a circle (2D). The radius is the prototype's, and is free until constrained."""
        self._native.circle(name, center, radius)
        return name

    def arc(self, name: str, center: str, start: str, end: str) -> str:
        """Add a counter-clockwise arc (2D), which keeps its ends equally far from its centre."""
        self._native.arc(name, center, start, end)
        return name

    def sphere(self, name: str, center: str, radius: float) -> str:
        """Add a sphere (3D). The radius is the prototype's, and is free until constrained."""
        self._native.sphere(name, center, radius)
        return name

    def cylinder(self, name: str, axis: str, radius: float) -> str:
        """Add a cylinder about a line (3D). The radius is free until constrained."""
        self._native.cylinder(name, axis, radius)
        return name

    def set_parameter(self, name: str, value: float) -> None:
        """Set a parameter's value, which must be finite and within its bounds."""
        self._native.set_parameter(name, value)

    def set_unknown(self, name: str, value: float) -> None:
        """Set an unknown's prototype value."""
        self._native.set_unknown(name, value)

    def set_point(self, name: str, position: Iterable[float]) -> None:
        """Move a point of the prototype."""
        self._native.set_point(name, list(position))

    def set_line(self, name: str, point: Iterable[float], direction: Iterable[float]) -> None:
        """Move a free line of the prototype."""
        self._native.set_line(name, list(point), list(direction))

    def set_plane(self, name: str, point: Iterable[float], normal: Iterable[float]) -> None:
        """Move a free plane of the prototype."""
        self._native.set_plane(name, list(point), list(normal))

    def set_radius(self, name: str, radius: float) -> None:
        """Set the prototype's radius of a circle, sphere or cylinder."""
        self._native.set_radius(name, radius)
