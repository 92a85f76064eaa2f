"""Expressions composed with Python's operators. They enter a model as text, like a file's."""

from __future__ import annotations

import math
import re
from typing import TypeAlias

from ._errors import InputError

# How tightly an operator binds.
_SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(5)


class Expr:
    """The value of a dimension: a number, a variable, text, or arithmetic on those.

    >>> w, h = Expr("w"), Expr("h")
    >>> str((w**2 + h**2).sqrt() / 2)
    'sqrt(w^2 + h^2) / 2'
    """

    __slots__ = ("_binding", "_text")
    # Makes a NumPy number on the left defer to the reflected operators.
    __array_ufunc__ = None
    _text: str
    _binding: int

    def __init__(self, value: Value) -> None:
        if isinstance(value, Expr):
            self._text, self._binding = value._text, value._binding
        elif isinstance(value, str):
            self._text, self._binding = value, _ATOM if value.isidentifier() else _SUM
        elif math.isfinite(value):
            self._text = repr(float(value)).removesuffix(".0")
            self._binding = _SIGN if self._text.startswith("-") else _ATOM
        else:
            raise InputError(f"{value} is not finite")

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"Expr({self._text!r})"

    def __add__(self, other: Value) -> Expr:
        return _made(f"{self} + {_bound(other, _PRODUCT)}", _SUM)

    def __sub__(self, other: Value) -> Expr:
        return _made(f"{self} - {_bound(other, _PRODUCT)}", _SUM)

    def __mul__(self, other: Value) -> Expr:
        return _made(f"{_bound(self, _PRODUCT)} * {_bound(other, _SIGN)}", _PRODUCT)

    def __truediv__(self, other: Value) -> Expr:
        return _made(f"{_bound(self, _PRODUCT)} / {_bound(other, _SIGN)}", _PRODUCT)

    def __pow__(self, other: Value) -> Expr:
        return _made(f"{_bound(self, _ATOM)}^{_bound(other, _SIGN)}", _POWER)

    def __radd__(self, other: float) -> Expr:
        return Expr(other) + self

    def __rsub__(self, other: float) -> Expr:
        return Expr(other) - self

    def __rmul__(self, other: float) -> Expr:
        return Expr(other) * self

    def __rtruediv__(self, other: float) -> Expr:
        return Expr(other) / self

    def __rpow__(self, other: float) -> Expr:
        return Expr(other) ** self

    def __neg__(self) -> Expr:
        return _made(f"-{_bound(self, _SIGN)}", _SIGN)

    def __abs__(self) -> Expr:
        return _call("abs", self)

    def sqrt(self) -> Expr:
        """The square root."""
        return _call("sqrt", self)

    def sin(self) -> Expr:
        """The sine of an angle in degrees."""
        return _call("sin", self)

    def cos(self) -> Expr:
        """The cosine of an angle in degrees."""
        return _call("cos", self)

    def tan(self) -> Expr:
        """The tangent of an angle in degrees."""
        return _call("tan", self)

    def asin(self) -> Expr:
        """The arcsine, in degrees."""
        return _call("asin", self)

    def acos(self) -> Expr:
        """The arccosine, in degrees."""
        return _call("acos", self)

    def atan(self) -> Expr:
        """The arctangent, in degrees."""
        return _call("atan", self)

    def min(self, other: Value) -> Expr:
        """The lesser of the two."""
        return _call("min", self, other)

    def max(self, other: Value) -> Expr:
        """The greater of the two."""
        return _call("max", self, other)


Value: TypeAlias = Expr | str | float


def variable(name: str) -> Expr:
    """A parameter or unknown, whose name may be any text."""
    return _made(name if re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII) else f"`{name}`", _ATOM)


def _made(text: str, binding: int) -> Expr:
    expr = Expr(text)
    expr._binding = binding
    return expr


def _bound(value: Value, needed: int) -> str:
    expr = Expr(value)
    return f"({expr})" if expr._binding < needed else str(expr)


def _call(function: str, *arguments: Value) -> Expr:
    return _made(f"{function}({', '.join(str(Expr(each)) for each in arguments)})", _ATOM)
