from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.testing import assert_allclose
from protosolve import InputError, Model, SolveError


def test_a_solution_is_an_array_with_a_report(plan):
    solution = plan.solve()
    assert solution.points.dtype == np.float64
    assert_allclose(solution.points, [[0, 0], [4, 0], [0, 3]], atol=1e-12)
    assert (solution.dof, solution.free, solution.redundant) == (0, [], [])
    assert solution.max_residual < 1e-12
    assert solution.report["points"]["C"] == solution["C"].tolist()


def test_values_come_as_keywords_or_a_mapping(plan):
    solution = plan.solve({"left": 5, "right": 1}, right=np.float32(3))
    assert solution.parameters == {"left": 5, "right": 3}
    assert_allclose(solution["C"], [4, 3])
    assert_allclose(solution.to_model().points, solution.points)


def test_wrong_names_are_refused(plan):
    with pytest.raises(InputError, match='did you mean "left"'):
        plan.solve(lfet=1)
    with pytest.raises(InputError, match="no point"):
        plan.solve()["hole"]
    with pytest.raises(InputError, match="no radius"):
        plan.solve().radius("A")


def test_a_failure_carries_its_report(plan):
    with pytest.raises(SolveError) as caught:
        plan.solve(right=50)
    error = caught.value
    assert error.status == error.report["status"] == "no_intended_solution"
    assert str(error) == error.report["message"]
    assert {"AC", "BC"} <= set(error.conflicts)
    assert "C" in error.entities
    assert error.step in [step.name for step in plan.steps]


def test_a_value_out_of_bounds_is_invalid(plan):
    with pytest.raises(SolveError, match="below its min") as caught:
        plan.solve(left=-1)
    assert caught.value.status == "invalid"


def test_a_contradiction_is_measured(triangle):
    triangle.distance("A", "C", 3.5, name="again")
    plan = triangle.compile()
    with pytest.raises(SolveError) as caught:
        plan.solve()
    (fault,) = caught.value.faults
    assert sorted(fault.constraints) == ["AC", "again"]
    assert abs(fault.miss) == pytest.approx(0.5)
    assert (plan.check().status, plan.check().faults) == ("conflicting", [fault])


def test_freedoms_are_diagnosed(triangle):
    triangle.distance("C", triangle.point("D", (1, 5)), 2)
    plan = triangle.compile()
    diagnosis = plan.check()
    assert (diagnosis.verdict, diagnosis.dof, diagnosis.free) == ("under-constrained", 1, ["D"])
    assert str(diagnosis).startswith(diagnosis.verdict)
    assert plan.solve().free == ["D"]


def test_a_flip_takes_the_other_root(flipped):
    assert_allclose(flipped.solve()["C"], [0, -3], atol=1e-12)
    with pytest.raises(InputError, match="flip"):
        flipped.flipped("nothing")


def test_a_failure_names_a_flip_that_solves(triangle):
    # Two bars of length 1 reach from D to C only if C lies below the base.
    triangle.fixed(triangle.point("D", (0, -4)))
    triangle.distance("C", triangle.point("E", (2, -1)), 1)
    triangle.distance("D", "E", 1)
    plan = triangle.compile()
    with pytest.raises(SolveError) as caught:
        plan.solve()
    assert_allclose(plan.flipped(caught.value.flips[0]).solve()["C"], [0, -3], atol=1e-12)


def test_a_flat_prototype_gets_a_warning(triangle, plan):
    triangle.set_point("C", (1, 0))
    assert plan.warnings == []
    assert "flat" in triangle.compile().warnings[0]


def test_an_empty_model_has_empty_arrays():
    model = Model(3)
    model.parameter("a", 1)
    assert model.points.shape == model.compile().solve().points.shape == (0, 3)
    assert model.compile().batch({"a": [1, 2]}).points.shape == (2, 0, 3)


def test_solutions_and_failures_draw_themselves(plan):
    def words(svg):
        return [text.strip() for text in ElementTree.fromstring(svg).itertext()]

    solution = plan.solve()
    assert "hole" in words(solution._repr_svg_())
    assert "hole" not in words(solution.to_svg(labels=False, step=0, frame=(solution["C"], 20)))
    assert ElementTree.fromstring(solution.to_svg(size=(640, 480))).get("width") == "640"
    with pytest.raises(SolveError) as caught:
        plan.solve(right=50)
    assert "50" in " ".join(words(caught.value._repr_svg_()))
    assert plan.to_dot().startswith("digraph")
