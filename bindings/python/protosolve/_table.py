"""Users' tables and grids, as the solver takes them."""

from __future__ import annotations

import difflib
import operator
import sys
import warnings
from collections.abc import Mapping
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import InputError


class Frame(Protocol):
    """A data frame, an Arrow table or a structured array."""

    def __len__(self) -> int: ...
    def __getitem__(self, column: str, /) -> Any: ...


Table: TypeAlias = Mapping[str, ArrayLike] | Frame
Axes: TypeAlias = Mapping[str, tuple[float, float, int]]


def read(table: Table, model: _native.Model) -> tuple[int, list[tuple[str, NDArray[np.float64]]]]:
    """The number of rows, and each given parameter's column; not copied if it is float64."""
    names = list(table) if isinstance(table, Mapping) else _parameters_in(table, model)
    columns = {name: _numbers(name, table[name]) for name in names}
    rows = next((len(column) for column in columns.values() if column.ndim), None)
    if rows is None:
        raise InputError("the table has no column of values; for one instance, use solve")
    filled = ((name, c if c.ndim else np.full(rows, c)) for name, c in columns.items())
    return rows, [(name, np.require(column, requirements=["C", "A"])) for name, column in filled]


def axes(vary: Axes) -> list[tuple[str, float, float, int]]:
    """Each axis of a grid, with its name."""
    found = []
    for name, axis in vary.items():
        try:
            first, last, count = axis
            found.append((name, float(first), float(last), operator.index(count)))
        except (TypeError, ValueError):
            raise InputError(f"vary {name!r} by (first, last, count), not {axis!r}") from None
        if not 1 <= count <= sys.maxsize:
            raise InputError(f"{name!r} cannot take {count} values")
    return found


def _header(frame: object) -> list[Any]:
    fields = getattr(getattr(frame, "dtype", None), "names", None)
    # An Arrow table's `columns` are its data, so its names are tried first.
    for header in (fields, getattr(frame, "column_names", None), getattr(frame, "columns", None)):
        if header is not None:
            return list(header)
    raise TypeError(f"a table is a mapping of columns or a data frame, not {type(frame).__name__}")


def _parameters_in(frame: object, model: _native.Model) -> list[str]:
    header, known = _header(frame), dict(model.parameters())
    names = [name for name in header if name in known]
    if not names:
        raise InputError(f"no column of {header[:20]} names a parameter of {list(known)[:20]}")
    # A misspelt column would silently leave its parameter at the model's value.
    unset = {name.lower(): name for name in known.keys() - names}
    for other in (name for name in header if name not in known):
        for near in difflib.get_close_matches(str(other).strip().lower(), unset, 1, 0.75):
            message = f"column {other!r} is ignored; did you mean {unset[near]!r}?"
            warnings.warn(message, stacklevel=4)
    return names


def _numbers(name: str, values: Any) -> NDArray[np.float64]:
    try:
        # NumPy would turn these into numbers that mean something else.
        if np.asarray(values).dtype.kind in "cmM":
            raise TypeError("its values are complex numbers or times")
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(np.float64), np.nan)
        column = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"column {name!r} is not a column of numbers: {error}") from None
    if column.ndim > 1:
        raise InputError(f"column {name!r} has the shape {column.shape}, not one value a row")
    return column
