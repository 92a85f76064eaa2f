"""Figures and tables as text, and their place in a page."""

import math
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from .solvers import Timing


def figure(value: float) -> str:
    """Three significant digits, with no exponent."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if rounded >= 100 else f"{rounded:g}"


def duration(timing: Timing) -> str:
    if timing.problem:
        return timing.problem
    units = [("s", 1), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9)]
    unit, size = next((pair for pair in units if timing.seconds >= pair[1]), units[-1])
    return f"{figure(timing.seconds / size)} {unit}"


def ratio(value: float) -> str:
    return "–" if math.isnan(value) else f"{figure(value)}×"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def rewrite(page: Path, name: str, text: str) -> None:
    """Replaces what stands between a section's marker comments."""
    begin, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
    before, _, rest = page.read_text(encoding="utf-8").partition(begin)
    _, found, after = rest.partition(end)
    if not found:
        sys.exit(f"{page} has no {begin} followed by {end}")
    page.write_text(f"{before}{begin}\n{text}\n{end}{after}", encoding="utf-8")
