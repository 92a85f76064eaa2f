"""A problem as a PlaneGCS sketch."""

import importlib
import math
from typing import Any

from .worker import Json

planegcs = importlib.import_module("planegcs")


class Sketch:
    """The setting names the algorithm."""

    def __init__(self, problem: Json, setting: str) -> None:
        self.sketch = sketch = planegcs.Sketch()
        self.algorithm = getattr(planegcs.Algorithm, setting)
        self.start, rules = problem["start"], problem["rules"]
        fixed = {i for rule in rules if rule["kind"] == "fixed" for i in rule["of"]}
        self.axes = [sketch.add_param(x, fixed=k // 2 in fixed) for k, x in enumerate(self.start)]
        points = list(map(sketch.add_point_from_params, self.axes[::2], self.axes[1::2]))
        for rule in rules:
            self.constrain(rule["kind"], [points[i] for i in rule["of"]], rule["value"])

    def constrain(self, kind: str, p: list[Any], value: float) -> None:
        sketch, line = self.sketch, self.sketch.add_line
        match kind:
            case "distance":
                sketch.set_p2p_distance(*p, value)
            case "angle":
                sketch.set_l2l_angle(line(p[1], p[0]), line(p[1], p[2]), math.radians(value))
            case "fillet":
                # Lighter than its arc, which has three more unknowns.
                for k in (0, 1):
                    self.constrain("distance", p[1 + k : 3 + k], value)
                    self.constrain("angle", p[2 * k : 2 * k + 3], -90)
            case "offset":
                sketch.set_p2l_distance(p[2], line(p[0], p[1]), value)
            case "horizontal":
                sketch.horizontal_points(*p)
            case "vertical":
                sketch.vertical_points(*p)
            case _:
                assert kind == "fixed", kind

    def reset(self) -> None:
        for parameter, value in zip(self.axes, self.start, strict=True):
            self.sketch.set_param(parameter, value)

    def solve(self) -> None:
        self.sketch.solve(self.algorithm)

    def coordinates(self) -> list[float]:
        return [self.sketch.get_param(parameter) for parameter in self.axes]
