"""Run `pip install .`, then `pytest bindings/python`, with the packages of .ci/requirements.txt."""

from pathlib import Path

import pytest
from protosolve import Model


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[3]


@pytest.fixture(scope="session")
def models(root):
    return root / "examples" / "models"


@pytest.fixture
def triangle():
    """A 3-4-5 triangle on a fixed base, so that C is at (0, 3), with a circle about C."""
    model = Model(2)
    left, right = model.parameter("left", 3, min=0), model.parameter("right", 5)
    a, b, c = model.point("A", (0, 0)), model.point("B", (4, 0)), model.point("C", (1, 2))
    model.fixed(a, b)
    model.distance(a, c, left, name="AC")
    model.distance(b, c, right, name="BC")
    model.radius(model.circle("hole", c, 1), left / 2)
    return model


@pytest.fixture
def plan(triangle):
    return triangle.compile()


@pytest.fixture
def flipped(plan):
    (name,) = (step.name for step in plan.steps if step.flippable)
    return plan.flipped(name)
