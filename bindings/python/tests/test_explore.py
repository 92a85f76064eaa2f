import math

import numpy as np
import pytest
from protosolve import InputError, Model


def test_a_range_has_its_ends_and_their_causes(plan):
    found = plan.range("left")
    (interval,) = found.intervals
    assert (interval.low, interval.high) == pytest.approx((1, 9))
    assert interval.above.status == "no_intended_solution"
    assert "AC" in interval.above.constraints
    assert (found.sampled, found.period) == ([], None)
    with pytest.raises(InputError, match="no parameter"):
        plan.range("A")


def test_an_open_end_is_infinite(models):
    (interval,) = Model.load(models / "tetrahedron.toml").compile().range("apex").intervals
    assert interval.low == pytest.approx(40 / np.sqrt(3))
    assert (interval.high, interval.above) == (math.inf, None)
