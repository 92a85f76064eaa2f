"""A model: reading, writing and inspecting it."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native, _plan
from ._constraints import Constraints
from ._entities import Entities


@dataclass(frozen=True)
class Constraint:
    """A constraint of a model.

    Attributes:
        name: Its own name, or `#i` after its index.
        type: Its type, as a file spells it.
        of: The entities that it applies to.
        value: A dimension's value at the model's own values.
        text: A dimension's value as it was written, such as `"apex + 5"`.
    """

    name: str
    type: str
    of: list[str]
    value: float | None
    text: str | None


class Model(Entities, Constraints):
    """A rough sketch, the *prototype*, and the constraints that give it its dimensions.

    Entities and constraints go by their names, and a method that adds one returns its name.
    A call with a mistake raises `InputError` and changes nothing. Angles are in degrees, and a
    *round* is a circle, arc or sphere.
    """

    def __init__(self, dimension: int) -> None:
        """Start an empty model in 2 or 3 dimensions."""
        self._native = _native.Model(dimension)

    @classmethod
    def _wrap(cls, native: _native.Model) -> Model:
        model = cls.__new__(cls)
        model._native = native
        return model

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Model:
        """Read a JSON or TOML file, in UTF-8, UTF-16 or a legacy code page."""
        return cls._wrap(_native.Model.load(path))

    @classmethod
    def from_json(cls, text: str) -> Model:
        """Read a model from JSON text."""
        return cls._wrap(_native.Model.from_json(text))

    @classmethod
    def from_toml(cls, text: str) -> Model:
        """Read a model from TOML text."""
        return cls._wrap(_native.Model.from_toml(text))

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Model:
        """Read a model from a file's structure, which may hold NumPy arrays and numbers."""
        return cls.from_json(json.dumps(document, default=_plain))

    @staticmethod
    def json_schema() -> str:
        """A JSON Schema of model files."""
        return _native.Model.json_schema()

    def to_json(self) -> str:
        """The model as JSON text."""
        return self._native.to_json()

    def to_toml(self) -> str:
        """The model as TOML text. One read from TOML keeps its comments if only numbers changed."""
        return self._native.to_toml()

    def to_dict(self) -> dict[str, Any]:
        """The model in a file's structure."""
        document: dict[str, Any] = json.loads(self.to_json())
        return document

    def copy(self) -> Model:
        """An independent model. It is cheap: the two share storage until one changes."""
        return self._wrap(self._native.copy())

    def compile(self) -> _plan.Plan:
        """Plan the construction of the intended solution. Later changes do not reach the plan.

        Raises `InputError` for a dimension that no shape can have, such as a negative distance.
        A model that merely has no solution compiles, and fails to solve.
        """
        return _plan.Plan(self._native.compile())

    @property
    def dimension(self) -> int:
        """2 or 3."""
        return self._native.dimension()

    @property
    def title(self) -> str | None:
        """Text that is saved with the model and never interpreted."""
        return self._native.title()

    def set_title(self, title: str) -> None:
        """Set the title."""
        self._native.set_title(title)

    @property
    def meta(self) -> Any:
        """A copy of the file's `meta` entry, or `None`."""
        return json.loads(self._native.meta() or "null")

    @property
    def file(self) -> Path | None:
        """The file that the model was read from."""
        return self._native.file()

    @property
    def guessed_encoding(self) -> str | None:
        """The code page that the file was taken to be in, if it was not Unicode."""
        return self._native.guessed_encoding()

    @property
    def parameters(self) -> Mapping[str, float]:
        """Each parameter's value. To change one, use `set_parameter`."""
        return dict(self._native.parameters())

    def bounds(self, parameter: str) -> tuple[float, float]:
        """The least and greatest value that a parameter may take; infinite if unbounded."""
        return self._native.bounds(parameter)

    @property
    def unknowns(self) -> Mapping[str, float]:
        """Each unknown's prototype value."""
        return dict(self._native.unknowns())

    @property
    def equations(self) -> list[str]:
        """The equations as written, which is also what reports call them."""
        return self._native.equations()

    @property
    def entities(self) -> Mapping[str, str]:
        """Each entity's kind: `"point"`, `"line"` and so on."""
        return dict(self._native.entities())

    @property
    def point_names(self) -> list[str]:
        """The points' names, in the order that every array of points has."""
        return self._native.point_names()

    @property
    def points(self) -> NDArray[np.float64]:
        """The prototype, `[points, dimension]`, read-only. To move a point, use `set_point`."""
        points = np.array(self._native.positions()).reshape(-1, 3)[:, : self.dimension]
        points.flags.writeable = False
        return points

    @property
    def constraints(self) -> list[Constraint]:
        """The constraints, in the order they were added."""
        return [Constraint(*parts) for parts in self._native.constraints()]

    def __copy__(self) -> Model:
        return self.copy()

    def __deepcopy__(self, memo: dict[int, Any]) -> Model:
        return self.copy()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_json, (self.to_json(),)

    def __repr__(self) -> str:
        title = f" {self.title!r}" if self.title else ""
        return f"<Model{title}: {self._native.point_count()} points in {self.dimension}D>"


def _plain(value: object) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"a model cannot hold a {type(value).__name__}")
