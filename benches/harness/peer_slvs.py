"""A problem as a SolveSpace sketch."""

import importlib
from typing import Any

from .worker import Json

slvs = importlib.import_module("slvs")

# SolveSpace solves one group, and takes the others as constants.
CONSTANT, SOLVED = 1, 2
UPRIGHT = (1.0, 0.0, 0.0, 0.0)


class Sketch:
    """With the setting `anchored`, a model that has no fixed point gets one."""

    def __init__(self, problem: Json, setting: str) -> None:
        slvs.clear_sketch()
        dimension, start, rules = problem["dimension"], problem["start"], problem["rules"]
        self.prototype = [start[k : k + dimension] for k in range(0, len(start), dimension)]
        self.plane = slvs.add_base_2d(CONSTANT) if dimension == 2 else slvs.E_FREE_IN_3D
        self.normal = slvs.add_normal_3d(CONSTANT, *UPRIGHT)
        self.points: dict[int, Any] = {}
        self.frames: dict[int, tuple[Any, Any]] = {}
        self.unknowns: list[tuple[int, float]] = []
        self.result: Any = None

        fixed = {i for rule in rules if rule["kind"] == "fixed" for i in rule["of"]}
        if not fixed and setting == "anchored":
            fixed = {0}
        for rule in rules:
            if rule["kind"] == "rigid":
                self.add_level_body(rule["of"])
        for i, position in enumerate(self.prototype):
            if i not in self.points:
                self.points[i] = self.add_point(CONSTANT if i in fixed else SOLVED, position)
        for rule in rules:
            self.constrain(rule["kind"], [self.points[i] for i in rule["of"]], rule["value"])

    def add_point(self, group: int, position: list[float]) -> Any:
        if len(position) == 2:
            point = slvs.add_point_2d(group, *position, self.plane)
        else:
            point = slvs.add_point_3d(group, *position)
        self.unknowns += zip(point["param"], position, strict=False)
        return point

    def add_level_body(self, members: list[int]) -> None:
        """Constant points on a workplane that moves: 7 unknowns, however many the points."""
        (level,) = {self.prototype[i][2] for i in members}
        origin = self.add_point(SOLVED, [0, 0, level])
        normal = slvs.add_normal_3d(SOLVED, *UPRIGHT)
        self.unknowns += zip(normal["param"], UPRIGHT, strict=False)
        plane = slvs.add_workplane(SOLVED, origin, normal)
        for i in members:
            self.points[i] = slvs.add_point_2d(CONSTANT, *self.prototype[i][:2], plane)
            self.frames[i] = origin, normal

    def line(self, start: Any, end: Any) -> Any:
        if len(self.prototype[0]) == 2:
            return slvs.add_line_2d(SOLVED, start, end, self.plane)
        return slvs.add_line_3d(SOLVED, start, end)

    def relate(self, kind: Any, value: float, first: Any, second: Any, end: int = 0) -> None:
        """For what the shorthands cannot say: an angle in 3D, and a tangent at an arc's end."""
        none = slvs.E_NONE
        slvs.add_constraint(
            SOLVED, kind, self.plane, value, none, none, first, second, none, none, end
        )

    def constrain(self, kind: str, p: list[Any], value: float) -> None:
        match kind:
            case "distance":
                slvs.distance(SOLVED, p[0], p[1], value, self.plane)
            case "angle":
                arms = self.line(p[1], p[0]), self.line(p[1], p[2])
                self.relate(slvs.ConstraintType.ANGLE, abs(value), *arms)
            case "fillet":
                arc = slvs.add_arc(SOLVED, self.normal, p[2], p[1], p[3], self.plane)
                slvs.diameter(SOLVED, arc, 2 * value)
                for end, edge in enumerate([p[:2], p[3:]]):
                    self.relate(slvs.ConstraintType.ARC_LINE_TANGENT, 0, arc, self.line(*edge), end)
            case "offset":
                # Its distance is positive on the right of the line.
                slvs.distance(SOLVED, p[2], self.line(p[0], p[1]), -value, self.plane)
            case "horizontal":
                slvs.horizontal(SOLVED, self.line(*p), self.plane)
            case "vertical":
                slvs.vertical(SOLVED, self.line(*p), self.plane)
            case _:
                assert kind in ("fixed", "rigid"), kind

    def reset(self) -> None:
        for parameter, value in self.unknowns:
            slvs.set_param_value(parameter, value)

    def solve(self) -> None:
        # False skips the search for the constraints to blame.
        self.result = slvs.solve_sketch(SOLVED, False)

    def coordinates(self) -> list[float]:
        report = self.result[0] if isinstance(self.result, tuple) else self.result
        if report["result"] == slvs.ResultFlag.TOO_MANY_UNKNOWNS:
            raise OverflowError
        return [x for i in range(len(self.prototype)) for x in self.position(i)]

    def position(self, i: int) -> list[float]:
        if i not in self.frames:
            return values(self.points[i], len(self.prototype[i]))
        (origin, normal), (x, y, _) = self.frames[i], self.prototype[i]
        turn = values(normal, 4)
        axes = values(origin, 3), slvs.quaternion_u(*turn), slvs.quaternion_v(*turn)
        return [o + x * u + y * v for o, u, v in zip(*axes, strict=True)]


def values(entity: Any, count: int) -> list[float]:
    return [slvs.get_param_value(parameter) for parameter in entity["param"][:count]]
