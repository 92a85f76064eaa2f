"""One solve from the prototype by each solver, from 10 points to its limit."""

import math
from collections.abc import Iterator

from .markdown import duration, ratio, table
from .solvers import OURS, Bench, Solver, Timing, case, fastest
from .worker import TIMED_OUT

SIZES = (10, 30, 100, 300, 1000, 10_000, 100_000)
# The dimension and sizes. A dome has 6k + 2 points, and a plate 12k.
WORKLOADS = {
    "mast": (3, SIZES),
    "mixed": (3, SIZES),
    "dome": (3, (14, 32, 98, 296, 998, 9998)),
    "truss": (2, SIZES),
    "plate": (2, (12, 36, 120, 300, 1200, 12_000)),
}

# A setting this many times slower than a solver's best is not tried on larger models.
HOPELESS = 10


def series(bench: Bench, solver: Solver, workload: str, sizes: tuple[int, ...]) -> Iterator[Timing]:
    """The best setting's time at each size, until the solver gives out."""
    settings = solver.settings
    for points, larger in zip(sizes, [*sizes[1:], math.inf], strict=True):
        timings = {s: bench.time(solver, s, case(workload, points), bench.cap) for s in settings}
        best = fastest(list(timings.values()))
        yield Timing(math.nan, f"over {bench.cap:g} s") if best.problem == TIMED_OUT else best
        # No solver is better than linear, so one that cannot make the cap is not waited for.
        limit = bench.cap * points / larger
        if not best.problem:
            limit = min(limit, HOPELESS * best.seconds)
        settings = tuple(s for s in settings if timings[s].reply.get("seconds", math.inf) <= limit)
        if not settings:
            if larger < math.inf and not best.problem:
                yield Timing(math.nan, f"over {bench.cap:g} s")
            return


def workload_table(bench: Bench, workload: str) -> str:
    dimension, sizes = WORKLOADS[workload]
    solvers = [solver for solver in bench.solvers if dimension in solver.dimensions]
    columns = [list(series(bench, solver, workload, sizes)) for solver in solvers]
    rows = []
    for k, points in enumerate(sizes):
        ours, *peers = (
            column[k] if k < len(column) else Timing(math.nan, "–") for column in columns
        )
        compiled = ours if ours.problem else bench.job("compiled", case=case(workload, points))
        lead = ratio(fastest(peers).seconds / ours.seconds)
        rows.append([f"{points:,}", *map(duration, [compiled, ours, *peers]), lead])
    names = [solver.name for solver in solvers if solver is not OURS]
    header = [f"`{workload}`, points", "compiled plan", "compile and solve", *names]
    return table([*header, "best peer ÷ compile and solve"], rows)


def section(bench: Bench) -> str:
    return "\n\n".join(workload_table(bench, workload) for workload in WORKLOADS)
