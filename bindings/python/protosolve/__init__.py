"""A geometric constraint solver that returns the one solution resembling your sketch.

>>> from protosolve import Model
>>> model = Model(2)
>>> side = model.parameter("side", 3.0)
>>> a, b = model.point("A", (0, 0)), model.point("B", (1, 0))
>>> model.fixed(a), model.distance(a, b, 2 * side)
('#0', '#1')
>>> plan = model.compile()
>>> plan.solve(side=4)["B"].round(9).tolist()
[8.0, 0.0]
>>> plan.batch({"side": [1, 2, 3]}).points.shape
(3, 2, 2)
"""

from . import _native
from ._batch import Batch, Sweep
from ._errors import Error, InputError, SolveError
from ._explore import Break, Continuity, Derivatives, Plot, Solutions
from ._expr import Expr
from ._model import Constraint, Model
from ._plan import Plan
from ._range import Interval, Limit, ValidRange
from ._reports import Conflict, Diagnosis, Status, Step, Stretch, SweepSummary
from ._solution import Solution

__version__: str = _native.VERSION

__all__ = [
    "Batch",
    "Break",
    "Conflict",
    "Constraint",
    "Continuity",
    "Derivatives",
    "Diagnosis",
    "Error",
    "Expr",
    "InputError",
    "Interval",
    "Limit",
    "Model",
    "Plan",
    "Plot",
    "Solution",
    "Solutions",
    "SolveError",
    "Status",
    "Step",
    "Stretch",
    "Sweep",
    "SweepSummary",
    "ValidRange",
]
