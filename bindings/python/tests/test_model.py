import copy
import json
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from protosolve import Constraint, Expr, InputError, Model


def test_a_model_reads_back(triangle):
    triangle.set_title("Gusset")
    assert (triangle.dimension, triangle.title, triangle.file) == (2, "Gusset", None)
    assert triangle.parameters == {"left": 3, "right": 5}
    assert triangle.bounds("left") == (0, math.inf)
    assert triangle.entities == {"A": "point", "B": "point", "C": "point", "hole": "circle"}
    assert triangle.point_names == ["A", "B", "C"]
    assert triangle.points.tolist() == [[0, 0], [4, 0], [1, 2]]
    assert triangle.constraints[3] == Constraint("#3", "radius", ["hole"], 1.5, "left / 2")


def test_every_example_survives_each_form(models):
    paths = [*models.glob("*.toml"), *models.glob("*.json")]
    assert paths
    for path in paths:
        model = Model.load(path)
        assert model.file == path
        expected = model.compile().solve().points
        for again in (
            Model.from_json(model.to_json()),
            Model.from_toml(model.to_toml()),
            Model.from_dict(model.to_dict()),
        ):
            assert_array_equal(again.compile().solve().points, expected)


def test_a_dict_may_hold_numpy_values():
    points = dict(zip("AB", np.eye(2), strict=True))
    model = Model.from_dict({"points": points, "parameters": {"n": np.int64(3)}, "meta": [1]})
    assert (model.points.tolist(), model.parameters, model.meta) == (
        [[1, 0], [0, 1]],
        {"n": 3},
        [1],
    )


def test_there_is_a_method_for_each_type_of_constraint():
    def enums(node):
        if isinstance(node, dict):
            yield node.get("enum", [])
            node = list(node.values())
        for child in node if isinstance(node, list) else []:
            yield from enums(child)

    types = max(enums(json.loads(Model.json_schema())), key=len)
    assert "tangent" in types
    assert [name for name in types if not hasattr(Model, name)] == []


def test_a_sketch_of_lines_and_arcs():
    model = Model(2)
    corners = {"A": (0, 0), "B": (9, 1), "C": (11, 3), "O": (9, 3), "M": (4, 0)}
    a, b, c, o, m = (model.point(*corner) for corner in corners.items())
    base, fillet = model.line_through("base", a, b), model.arc("fillet", o, b, c)
    wall = model.line("wall", (11, 0), np.array([0.1, 1]))
    model.fixed(a)
    model.horizontal(base)
    model.length(base, 10)
    model.tangent(base, fillet)
    model.diameter(fillet, 4)
    model.angle(b, o, c, 90)
    model.perpendicular(base, wall)
    model.on(c, wall)
    model.midpoint(m, a, b)
    gap, twice = model.unknown("gap", 1), model.unknown("twice", 1)
    model.distance(a, wall, gap)
    model.equate(twice, 2 * gap)

    solution = model.compile().solve()
    assert_allclose(solution.points, [[0, 0], [10, 0], [12, 2], [10, 2], [5, 0]], atol=1e-9)
    assert_allclose(solution.line(wall)[1], [0, 1], atol=1e-9)
    assert (solution.radius(fillet), solution.unknown("twice")) == pytest.approx((2, 24))
    assert (model.equations, model.unknowns) == (["twice = 2 * gap"], {"gap": 1, "twice": 1})


def test_a_solid_of_planes_and_rounds():
    model = Model(3)
    p, q, r = (model.point(*each) for each in zip("PQR", np.eye(3)[[2, 0, 1]] * [1, 1, 0]))
    centre = model.point("centre", (1, 1, 1))
    floor, roof = model.plane_through("floor", p, q, r), model.plane("roof", (0, 0, 3), (0, 0.1, 1))
    ball = model.sphere("ball", centre, 1)
    pipe = model.cylinder("pipe", model.line_through("axis", p, q), 1)
    model.fixed(p, q, r)
    model.distance_x(p, centre, 2)
    model.distance_y(p, centre, 3)
    model.distance(floor, roof, 8)
    model.tangent(ball, floor)
    model.tangent(ball, roof)
    model.equal(ball, pipe)

    solution = model.compile().solve()
    assert_allclose(solution[centre], [2, 3, 4], atol=1e-9)
    assert_allclose(solution.plane(roof)[1], [0, 0, 1], atol=1e-9)
    assert solution.radius(pipe) == pytest.approx(4)

    model.set_plane(roof, (0, 0, -3), (0, 0, 1))
    model.set_point(centre, (1, 1, -1))
    assert_allclose(model.compile().solve()[centre], [2, 3, -4], atol=1e-9)


def test_setters_reach_the_saved_model(triangle):
    triangle.line("l", (0, 0), (1, 0))
    triangle.unknown("u", 1)
    triangle.set_line("l", (1, 2), (3, 4))
    triangle.set_unknown("u", 7)
    triangle.set_radius("hole", 9)
    saved = triangle.to_dict()
    assert saved["lines"]["l"] == {"point": [1, 2], "direction": [3, 4]}
    assert (saved["unknowns"]["u"], saved["circles"]["hole"]["radius"]) == (7, 9)


@pytest.mark.parametrize(
    "formula",
    [
        lambda x, y: x - (y - 1) - -x,
        lambda x, y: 12 / x / (y * 2) * (1 - y),
        lambda x, y: (-x) ** 2 + -(y**2) + (x**y) ** 0.5 + 2**-x,
        lambda x, y: np.float64(1e-7) * abs(x - y) + 1e22 / (1e21 + x),
    ],
)
def test_operators_keep_their_meaning(triangle, formula):
    x, y = triangle.parameter("wall thickness", 2), triangle.parameter("höhe", 3)
    triangle.distance_x("A", "C", formula(x, y))
    assert triangle.constraints[-1].value == pytest.approx(formula(2, 3), rel=1e-14)


def test_functions_work_in_degrees(triangle):
    angle = Expr("left + 27")
    terms = [angle.sin().asin(), angle.cos().acos(), angle.tan().atan(), angle.min(4).max(1).sqrt()]
    triangle.distance_x("A", "C", sum(terms, angle * 2))
    assert triangle.constraints[-1].value == pytest.approx(152)


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda m: m.point("A", (0, 0)), "already taken"),
        (lambda m: m.point("D", (0, 0, 1)), "2 coordinates"),
        (lambda m: m.point("D", (0, math.nan)), "not finite"),
        (lambda m: m.sphere("s", "A", 1), "3D"),
        (lambda m: m.distance("A", "hoel", 1), 'did you mean "hole"'),
        (lambda m: m.distance("A", "B", "lefft"), 'did you mean "left"'),
        (lambda m: m.distance("A", "B", 1, name="AC"), "already taken"),
        (lambda m: m.parallel("A", "B"), "does not apply"),
        (lambda m: m.constrain("distence", ["A", "B"], 1), 'did you mean "distance"'),
        (lambda m: m.equation("left ="), "left ="),
        (lambda m: m.set_parameter("left", -1), "below its min"),
        (lambda m: Expr("left") * math.inf, "not finite"),
        (lambda m: Model(4), "2 or 3"),
    ],
)
def test_a_mistake_raises_at_once_and_changes_nothing(triangle, mistake, words):
    before = triangle.to_json()
    with pytest.raises(InputError, match=words):
        mistake(triangle)
    assert triangle.to_json() == before


def test_a_mistake_in_a_large_model_loses_nothing():
    model = Model(2)
    for index in range(2000):
        model.point(f"P{index}", (index, 0))
        if index % 300 == 299:
            with pytest.raises(InputError):
                model.point("P0", (0, 0))
    assert model.points[:, 0].tolist() == list(range(2000))


def test_a_faulty_file_is_located(tmp_path):
    path = tmp_path / "model.toml"
    with pytest.raises(FileNotFoundError, match=r"model\.toml"):
        Model.load(path)
    path.write_text("title = 'x'\n[pionts]\n")
    with pytest.raises(InputError) as caught:
        Model.load(path)
    assert (caught.value.file, caught.value.line) == (path, 2)
    assert caught.value.help == 'did you mean "points"?'


def test_copies_and_plans_are_independent(triangle, plan):
    for other in (copy.copy(triangle), copy.deepcopy(triangle), plan.model):
        other.set_parameter("left", 4)
        assert triangle.parameters["left"] == 3
    triangle.set_parameter("left", 2)
    assert plan.solve().parameters["left"] == 3
