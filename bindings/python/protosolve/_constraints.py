"""The methods of `Model` that add constraints."""

from __future__ import annotations

from collections.abc import Sequence

from . import _native
from ._expr import Expr, Value


class Constraints:
    """A part of `Model`."""

    _native: _native.Model

    def constrain(
        self, type: str, of: Sequence[str], value: Value | None = None, *, name: str | None = None
    ) -> str:
        """Add a constraint of any type, as a file would list it.

        Like each method that adds one, it returns the name that reports use: `name`, or else
        `#i` after the constraint's index.
        """
        if value is not None:
            value = str(value) if isinstance(value, Expr | str) else float(value)
        return self._native.constrain(type, of, value, name)

    def distance(self, a: str, b: str, value: Value, *, name: str | None = None) -> str:
        """Set the distance between two of point, line and plane, or the gap to a round's rim.

        Where there are sides, a negative value takes the side opposite to the prototype's.
        """
        return self.constrain("distance", [a, b], value, name=name)

    def distance_x(self, start: str, end: str, value: Value, *, name: str | None = None) -> str:
        """Set `end.x - start.x`."""
        return self.constrain("distance_x", [start, end], value, name=name)

    def distance_y(self, start: str, end: str, value: Value, *, name: str | None = None) -> str:
        """Set `end.y - start.y`."""
        return self.constrain("distance_y", [start, end], value, name=name)

    def distance_z(self, start: str, end: str, value: Value, *, name: str | None = None) -> str:
        """Set `end.z - start.z` (3D)."""
        return self.constrain("distance_z", [start, end], value, name=name)

    def angle(self, a: str, vertex: str, c: str, degrees: Value, *, name: str | None = None) -> str:
        """Set the angle at `vertex` between the points `a` and `c`."""
        return self.constrain("angle", [a, vertex, c], degrees, name=name)

    def angle_between(self, a: str, b: str, degrees: Value, *, name: str | None = None) -> str:
        """Set the angle between two lines or two planes, or at which a line rises from a plane."""
        return self.constrain("angle", [a, b], degrees, name=name)

    def dihedral(
        self, a: str, b: str, c: str, d: str, degrees: Value, *, name: str | None = None
    ) -> str:
        """Set the torsion about BC: positive if clockwise from BA to CD, seen from B (3D)."""
        return self.constrain("dihedral", [a, b, c, d], degrees, name=name)

    def radius(self, entity: str, value: Value, *, name: str | None = None) -> str:
        """Set the radius of a round or cylinder."""
        return self.constrain("radius", [entity], value, name=name)

    def diameter(self, entity: str, value: Value, *, name: str | None = None) -> str:
        """Set the diameter of a round or cylinder."""
        return self.constrain("diameter", [entity], value, name=name)

    def length(self, entity: str, value: Value, *, name: str | None = None) -> str:
        """Set the length of a line through two points, of an arc, or of a circumference."""
        return self.constrain("length", [entity], value, name=name)

    def coincident(self, a: str, b: str, *, name: str | None = None) -> str:
        """Make two points one."""
        return self.constrain("coincident", [a, b], name=name)

    def on(self, a: str, b: str, *, name: str | None = None) -> str:
        """Put a point on a line, plane, round or cylinder, or a line on a plane."""
        return self.constrain("on", [a, b], name=name)

    def parallel(self, a: str, b: str, *, name: str | None = None) -> str:
        """Make two of line and plane parallel, in the prototype's sense."""
        return self.constrain("parallel", [a, b], name=name)

    def perpendicular(self, a: str, b: str, *, name: str | None = None) -> str:
        """Make two of line and plane perpendicular."""
        return self.constrain("perpendicular", [a, b], name=name)

    def tangent(self, a: str, b: str, *, name: str | None = None) -> str:
        """Make a round touch a line, plane or round, or a cylinder a plane."""
        return self.constrain("tangent", [a, b], name=name)

    def concentric(self, a: str, b: str, *, name: str | None = None) -> str:
        """Give two rounds one centre, or two cylinders one axis."""
        return self.constrain("concentric", [a, b], name=name)

    def equal(self, a: str, b: str, *, name: str | None = None) -> str:
        """Give two lines through points one length, or two of round and cylinder one radius."""
        return self.constrain("equal", [a, b], name=name)

    def midpoint(self, middle: str, a: str, b: str, *, name: str | None = None) -> str:
        """Put `middle` halfway between `a` and `b`."""
        return self.constrain("midpoint", [middle, a, b], name=name)

    def symmetric(self, a: str, b: str, mirror: str, *, name: str | None = None) -> str:
        """Make two points mirror images in a point, a line (2D) or a plane (3D)."""
        return self.constrain("symmetric", [a, b, mirror], name=name)

    def collinear(self, *of: str, name: str | None = None) -> str:
        """Make two lines one, or put three points on one line."""
        return self.constrain("collinear", of, name=name)

    def horizontal(self, *of: str, name: str | None = None) -> str:
        """Lay a line, or two points, along the world's x axis (2D)."""
        return self.constrain("horizontal", of, name=name)

    def vertical(self, *of: str, name: str | None = None) -> str:
        """Lay a line, or two points, along the world's y axis (2D)."""
        return self.constrain("vertical", of, name=name)

    def coplanar(self, *points: str, name: str | None = None) -> str:
        """Put four or more points in one plane (3D)."""
        return self.constrain("coplanar", points, name=name)

    def fixed(self, *points: str, name: str | None = None) -> str:
        """Keep one or more points at their prototype coordinates."""
        return self.constrain("fixed", points, name=name)

    def rigid(self, *points: str, name: str | None = None) -> str:
        """Make two or more points move as one body, with the prototype's shape and handedness."""
        return self.constrain("rigid", points, name=name)
