"""The four solvers behind one interface, and the figures already measured in this run."""

import json
import math
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from . import install
from .worker import TIMED_OUT, Json, Worker

Setting = str | float | None

# Seconds allowed for a job outside the scaling tables.
PATIENCE = 90.0


@dataclass(frozen=True)
class Solver:
    name: str
    dimensions: tuple[int, ...]
    # Each is tried, and the best counts.
    settings: tuple[Setting, ...]
    module: str | None = None


OURS = Solver("protosolve", (2, 3), (None,))
SOLVESPACE = Solver("SolveSpace", (2, 3), ("free", "anchored"), "slvs")
PLANEGCS = Solver("PlaneGCS", (2,), ("DogLeg", "LevenbergMarquardt", "BFGS"), "planegcs")
# The settings are its initial damping, the default first.
EZPZ = Solver("ezpz", (2,), (1e-9, 1e-14, 1e-4, 1.0))


@dataclass(frozen=True)
class Timing:
    """`seconds` is NaN, and `problem` says why, unless the answer is the intended solution."""

    seconds: float
    problem: str = ""
    reply: Json = field(default_factory=dict)

    @classmethod
    def of(cls, reply: Json) -> Self:
        if reply.get("verdict") == "intended":
            return cls(reply["seconds"], "", reply)
        wrong = "another solution" if reply.get("verdict") == "other" else "no solution"
        return cls(math.nan, reply.get("error", wrong), reply)


def case(workload: str, points: int) -> Json:
    return {"workload": workload, "points": points}


class Bench:
    def __init__(self, python: Path, cap: float, budget: float, trials: int) -> None:
        self.cap, self.budget, self.trials = cap, budget, trials
        self.rust = Worker(install.program("timing"))
        self.workers: dict[Solver, Worker] = {}
        for solver in (SOLVESPACE, PLANEGCS):
            if install.succeeds(python, f"import {solver.module}"):
                self.workers[solver] = Worker(str(python), "-m", "harness.peer", str(solver.module))
        if PLANEGCS not in self.workers:
            advice = f"install it, and delete {install.PEERS}"
            print(f"Skipping PlaneGCS, which needs Python 3.12: {advice}.", file=sys.stderr)
        self.solvers = [OURS, *self.workers, EZPZ]
        self.measured: dict[str, Timing] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for worker in (self.rust, *self.workers.values()):
            worker.stop()

    def job(self, job: str, **request: object) -> Timing:
        """A job of the timing program. It gets a longer budget, since a target rests on it."""
        key = json.dumps([job, request])
        if key not in self.measured:
            reply = self.rust.ask(PATIENCE, job=job, budget=2 * self.budget, **request)
            self.measured[key] = Timing.of(reply)
        return self.measured[key]

    def run(self, solver: Solver, setting: Setting, case: Json, budget: float, cap: float) -> Json:
        """One solver's time and verdict. Ours includes compiling."""
        # Repeats, and building the model, come on top of the cap.
        timeout = cap + 5 * budget + 0.5
        if solver.module is None:
            job = "solve" if solver is OURS else "ezpz"
            return self.rust.ask(timeout, job=job, case=case, setting=setting, budget=budget)
        if solver not in self.workers:
            return {"error": "not installed"}
        problem = self.rust.ask(PATIENCE, job="problem", case=case)
        reply = self.workers[solver].ask(timeout, problem=problem, setting=setting, budget=budget)
        if coordinates := reply.pop("coordinates", None):
            reply |= self.rust.ask(PATIENCE, job="judge", case=case, coordinates=coordinates)
        return reply

    def time(self, solver: Solver, setting: Setting, case: Json, cap: float) -> Timing:
        key = json.dumps([solver.name, setting, case])
        if key not in self.measured or self.measured[key].problem == TIMED_OUT:
            self.measured[key] = Timing.of(self.run(solver, setting, case, self.budget, cap))
        return self.measured[key]

    def best(self, solver: Solver, workload: str, points: int) -> Timing:
        problem = case(workload, points)
        return fastest([self.time(solver, each, problem, PATIENCE) for each in solver.settings])


def fastest(timings: list[Timing]) -> Timing:
    right = [timing for timing in timings if not timing.problem]
    return min(right, key=lambda timing: timing.seconds, default=timings[0])
