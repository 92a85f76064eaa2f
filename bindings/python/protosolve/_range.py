"""Where a parameter has the intended solution."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass, field
from typing import Any

from ._reports import Status


@dataclass(frozen=True)
class Limit:
    """What ends an interval.

    Attributes:
        included: Whether the end itself has a solution.
        status: The status just beyond the end.
        step: The name of the step that fails there, if one does.
        constraints: The constraints that cannot be met there.
        reason: Why, in words.
    """

    included: bool
    status: Status
    step: str | None
    constraints: list[str]
    reason: str

    @classmethod
    def _read(cls, report: dict[str, Any] | None) -> Limit | None:
        return cls(**{key: report[key] for key in cls.__match_args__}) if report else None


@dataclass(frozen=True)
class Interval:
    """Values at which the intended solution exists. A single value has two equal ends.

    Attributes:
        low: The least value, or minus infinity.
        high: The greatest value, or infinity.
        below: What causes the low end, if there is one.
        above: What causes the high end, if there is one.
    """

    low: float
    high: float
    below: Limit | None
    above: Limit | None


@dataclass(frozen=True)
class ValidRange:
    """The result of `Plan.range`. Its text is a few lines.

    Attributes:
        intervals: The intervals, in ascending order.
        sampled: The stretches that could only be sampled, where a narrow interval or gap may be
            missing. If there are none, the result is proved.
        period: If the intervals repeat for ever, after how much. Those within one period of 0
            are listed.
    """

    intervals: list[Interval]
    sampled: list[tuple[float, float]]
    period: float | None
    _text: str = field(repr=False)

    @classmethod
    def _read(cls, report: str, text: str) -> ValidRange:
        found = json.loads(report)
        intervals = [
            Interval(*_ends(*ends), Limit._read(below), Limit._read(above))
            for ends, (below, above) in zip(found["intervals"], found["limits"], strict=True)
        ]
        sampled = [_ends(*ends) for ends in found.get("sampled", [])]
        return cls(intervals, sampled, found.get("period"), text)

    def __str__(self) -> str:
        return self._text


def _ends(low: float | None, high: float | None) -> tuple[float, float]:
    return -math.inf if low is None else low, math.inf if high is None else high
