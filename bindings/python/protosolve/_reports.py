"""Plain records of what the solver found."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

Status: TypeAlias = Literal[
    "solved", "no_intended_solution", "conflicting", "degenerate", "not_converged", "invalid"
]
"""The outcome of one instance."""


@dataclass(frozen=True)
class Conflict:
    """Constraints that cannot hold together, though without any one of them the rest can.

    Attributes:
        constraints: Their names. An equation is named by its text.
        unmet: The one that is left unmet when the others hold.
        miss: By how much it misses, in lengths or degrees.
    """

    constraints: list[str]
    unmet: str
    miss: float

    @classmethod
    def _read(cls, report: dict[str, Any]) -> Conflict:
        return cls(report["constraints"], report["unmet"], report["miss"])


@dataclass(frozen=True)
class Step:
    """One step of a plan. Its text is a sentence.

    Attributes:
        kind: `"ddd"`, `"dad"`, `"dda"`, `"ada"`, `"daa"`, `"tetrahedron"`, `"merge"`, `"numeric"`
            or another word.
        name: What `Plan.flipped` calls it.
        flippable: Whether it chooses between two roots.
        found: The entities that it finds or moves.
        supports: The entities that it builds on.
        constraints: The constraints that it uses.
    """

    kind: str
    name: str
    flippable: bool
    found: list[str]
    supports: list[str]
    constraints: list[str]
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text


@dataclass(frozen=True)
class Diagnosis:
    """How a model is constrained. Its text is a summary.

    Attributes:
        verdict: `"well-constrained"`, `"under-constrained"`, `"over-constrained"` or
            `"under- and over-constrained"`.
        status: The outcome at the model's own values.
        dof: How many freedoms the shape has, not counting motions of the whole.
        free: The entities that those freedoms move.
        redundant: Constraints that can all be removed without adding a freedom.
        faults: Each separate contradiction.
        clusters: The sets of points that are rigid, largest first.
        warnings: The places where the prototype is too flat to choose a root or a side.
    """

    verdict: str
    status: Status
    dof: int
    free: list[str]
    redundant: list[str]
    faults: list[Conflict]
    clusters: list[list[str]]
    warnings: list[str]
    _text: str = field(repr=False)

    @classmethod
    def _read(cls, report: str, text: str) -> Diagnosis:
        found = json.loads(report)
        plain = ("verdict", "status", "dof", "free", "redundant", "clusters", "warnings")
        faults = [Conflict._read(fault) for fault in found["faults"]]
        return cls(**{key: found[key] for key in plain}, faults=faults, _text=text)

    def __str__(self) -> str:
        return self._text


@dataclass(frozen=True)
class Stretch:
    """Neighbouring instances of a sweep with one status, along its last parameter.

    Attributes:
        status: What they have in common.
        first: The varied parameters at the first of them.
        last: The varied parameters at the last.
        count: How many there are.
    """

    status: Status
    first: dict[str, float]
    last: dict[str, float]
    count: int


@dataclass(frozen=True)
class SweepSummary:
    """What a sweep found. Its text is a few lines.

    Attributes:
        counts: How many instances have each status that occurs.
        max_step: The farthest that any point moves between two neighbouring solved instances.
        max_step_between: The varied parameters at those two.
        stretches: The first 10,000 stretches.
    """

    counts: dict[Status, int]
    max_step: float
    max_step_between: tuple[dict[str, float], dict[str, float]] | None
    stretches: list[Stretch]
    _text: str = field(repr=False)

    @classmethod
    def _read(cls, report: str, text: str) -> SweepSummary:
        found = json.loads(report)

        def named(values: list[float]) -> dict[str, float]:
            return dict(zip(found["parameters"], values, strict=True))

        pair = found["max_step_between"]
        stretches = [
            Stretch(each["status"], named(each["from"]), named(each["to"]), each["count"])
            for each in found["stretches"]
        ]
        between = (named(pair[0]), named(pair[1])) if pair else None
        return cls(found["counts"], found["max_step"], between, stretches, text)

    def __str__(self) -> str:
        return self._text
