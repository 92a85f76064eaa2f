import math
import pickle
from xml.etree import ElementTree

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


def test_solutions_are_the_triangle_and_its_mirror_image(plan):
    search = plan.solutions()
    intended = next(search)
    assert (intended.plan.flips, search.complete) == ([], False)
    (mirrored,) = search
    assert search.complete
    np.testing.assert_allclose([intended["C"], mirrored["C"]], [(0, 3), (0, -3)], atol=1e-12)
    assert mirrored.plan.solve(left=5, right=3)["C"] == pytest.approx((4, -3))
    assert pickle.loads(pickle.dumps(mirrored))["C"] == pytest.approx((0, -3))


def test_solutions_of_a_flipped_plan_start_from_its_own(flipped):
    copies = [pickle.loads(pickle.dumps(each)) for each in flipped.solutions()]
    assert [each["C"][1] for each in copies] == pytest.approx([-3, 3])


def test_derivatives_follow_the_law_of_cosines(plan):
    # x = (left² - right² + 16) / 8 and y² = left² - x², at (0, 3).
    derivatives = plan.solve().derivatives()
    assert (derivatives.parameters, derivatives.exact) == (["left", "right"], True)
    np.testing.assert_allclose(derivatives["C"], [(3 / 4, 1), (-5 / 4, 0)], atol=1e-12)
    np.testing.assert_allclose(derivatives.points[:, :2], 0, atol=1e-12)
    assert derivatives.columns["hole.radius"].tolist() == [0.5, 0]


def test_a_flat_triangle_has_no_derivatives(plan):
    assert np.isnan(plan.solve(left=1).derivatives().points).all()


def test_a_model_without_parameters_has_empty_derivatives():
    model = Model(2)
    model.point("A", (1, 2))
    assert model.compile().solve().derivatives().points.shape == (0, 1, 2)


def test_continuity_finds_the_gap_where_the_triangle_opens(plan):
    smooth = plan.continuity({"left": (1, 9, 9)})
    smooth.assert_continuous()
    assert smooth
    broken = plan.continuity({"right": (5, 5, 1), "left": (2, 12, 6)})
    (gap,) = broken.breaks
    assert (gap.kind, gap.last, bool(broken)) == ("gap", {"right": 5, "left": 12}, False)
    assert gap.first["left"] == pytest.approx(9)
    with pytest.raises(AssertionError, match="left from 9"):
        broken.assert_continuous()


def test_a_plot_has_the_chosen_curves_and_counts_the_failures(plan):
    def texts(plot):
        return set(ElementTree.fromstring(plot._repr_svg_()).itertext())

    curves = texts(plan.plot({"left": (2, 12, 11)}, "C.y"))
    assert {"C.y", "no intended solution (3)"} <= curves
    assert "C.x" not in curves
    assert {"left", "right"} <= texts(plan.plot({"left": (1, 9, 9), "right": (1, 9, 9)}))
    with pytest.raises(InputError, match="C.w"):
        plan.plot({"left": (2, 12, 11)}, ["C.w"])
