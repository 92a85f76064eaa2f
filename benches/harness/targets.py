"""The project's speed targets, each as a ratio of two times from this run."""

import math
import subprocess
from collections.abc import Iterator

from .command_line import file_to_result
from .install import program
from .markdown import duration, figure, ratio, table
from .solvers import EZPZ, OURS, SOLVESPACE, Bench, Timing, case

Row = list[str]
HEADER = ["job", "protosolve", "against", "ratio", "target", "result"]

# A batch holds this many points in all: 10 MB of results in 3D, as one piece of a long table.
BATCH_POINTS = 409_600
NUMERIC_ROWS = 1024


def outcome(met: bool) -> str:
    return "met" if met else "**missed**"


def faster(job: str, ours: Timing, name: str, other: Timing, least: float) -> Row:
    gain = other.seconds / ours.seconds
    cells = [job, duration(ours), f"{name}: {duration(other)}", f"{ratio(gain)} as fast"]
    return [*cells, f"≥ {ratio(least)}", outcome(gain >= least)]


def within(job: str, ours: Timing, name: str, other: Timing, most: float) -> Row:
    cost = ours.seconds / other.seconds
    cells = [job, duration(ours), f"{name}: {duration(other)}", f"{ratio(cost)} the time"]
    return [*cells, f"≤ {ratio(most)}", outcome(cost <= most)]


def batch(bench: Bench, workload: str, points: int, threads: int = 1) -> Timing:
    rows = BATCH_POINTS // points
    return bench.job("batch", workload=workload, points=points, rows=rows, threads=threads)


def batches(bench: Bench) -> Iterator[Row]:
    bare = bench.job("bare", points=100, rows=BATCH_POINTS // 100)
    for workload, least in [("mast", 15_000), ("mixed", 15_000), ("truss", 3000)]:
        job, ours = f"batch, `{workload}` 100", batch(bench, workload, 100)
        yield faster(job, ours, "SolveSpace", bench.best(SOLVESPACE, workload, 100), least)
        if workload != "truss":
            yield within(job, ours, "bare loop", bare, 3)
    job = "batch, `mast` 100, two cores"
    yield faster(job, batch(bench, "mast", 100, 2), "one core", batch(bench, "mast", 100), 1.7)

    one, two = (
        bench.job("sweep", workload="mast", points=100, rows=32_768, threads=threads)
        for threads in (1, 2)
    )
    yield faster(
        "sweep, `mast` 100", one, "SolveSpace", bench.best(SOLVESPACE, "mast", 100), 10_000
    )
    yield faster("sweep, `mast` 100, two cores", two, "one core", one, 1.7)

    for workload in ("mast", "truss"):
        timings = {points: batch(bench, workload, points) for points in (10, 100)}
        small, large = (Timing(t.seconds / points, t.problem) for points, t in timings.items())
        yield within(f"batch, `{workload}` 10, for each point", small, "at 100 points", large, 2)

    for workload, name, points in [("octahedron", "octahedron", 6), ("stewart", "platform", 12)]:
        ours = bench.job("batch", workload=workload, points=points, rows=NUMERIC_ROWS, threads=1)
        peer = bench.best(SOLVESPACE, workload, points)
        yield faster(f"batch, {name}", ours, "SolveSpace", peer, 100)


def single_solves(bench: Bench) -> Iterator[Row]:
    for workload, points, peer, least in [
        ("mast", 100, SOLVESPACE, 1000),
        ("truss", 1000, EZPZ, 50),
    ]:
        ours = bench.job("compiled", case=case(workload, points))
        job = f"compiled plan, `{workload}` {points:,}"
        yield faster(job, ours, peer.name, bench.best(peer, workload, points), least)
    count = int(subprocess.check_output([program("allocations")]))
    job = "compiled plan, `truss` 1,000, reused buffer"
    yield [job, f"{count} allocations", "", "", "none", outcome(count == 0)]

    trusses = [("truss", points, EZPZ, 1) for points in (10, 100, 1000)]
    others = [("mast", 100, SOLVESPACE, 25), ("dome", 296, SOLVESPACE, 10)]
    for workload, points, peer, least in trusses + others:
        ours, theirs = (bench.best(solver, workload, points) for solver in (OURS, peer))
        yield faster(f"compile and solve, `{workload}` {points:,}", ours, peer.name, theirs, least)


def section(bench: Bench) -> str:
    return table(HEADER, [*batches(bench), *single_solves(bench)])


def loose_parts(bench: Bench, parts: int) -> Timing:
    timing = bench.job("diagnose", case=case("parts", 4 * parts))
    # Each part moves and stretches, less the two translations of the whole.
    expected = {"dof": 3 * parts - 2, "redundant": parts}
    right = timing.problem or expected.items() <= timing.reply.items()
    return timing if right else Timing(math.nan, "wrong diagnosis")


def large_models(bench: Bench) -> Iterator[Row]:
    small = file_to_result(bench, "mast", 100_000, runs=3)
    large = file_to_result(bench, "mast", 1_000_000, runs=2)
    job = "file to result, `mast` 1,000,000"
    yield within(job, large, "100,000 points", small, 13)
    peak = large.reply["bytes"] / 1e9
    met = outcome(peak < 2 and not large.problem)
    yield [f"{job}, peak memory", f"{figure(peak)} GB", "", "", "< 2 GB", met]

    dome = bench.best(OURS, "dome", 9998)
    job = "compile and solve, `dome` 9,998"
    yield [job, duration(dome), "", "", "solves", outcome(not dome.problem)]

    job = "solve and diagnose 10,000 loose parts"
    yield within(job, loose_parts(bench, 10_000), "1,000 parts", loose_parts(bench, 1000), 13)


def large_section(bench: Bench) -> str:
    return table(HEADER, large_models(bench))
