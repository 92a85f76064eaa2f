"""How often each solver returns the intended solution, another one, or none."""

from collections import Counter

from .markdown import table
from .solvers import Bench, Setting, Solver
from .worker import Json

FAMILIES: list[tuple[str, int, Json | str]] = [
    ("2D, distances", 2, {"chain": {"dimension": 2, "angles": False}}),
    ("2D, with angles", 2, {"chain": {"dimension": 2, "angles": True}}),
    ("filleted plate", 2, "plate"),
    ("3D, distances", 3, {"chain": {"dimension": 3, "angles": False}}),
    ("3D, with angles", 3, {"chain": {"dimension": 3, "angles": True}}),
    ("octahedron", 3, "octahedron"),
]
DISTURBANCES = {
    "rough, 25%": {"rough": 0.25},
    "rough, 100%": {"rough": 1.0},
    "resized, 2×": {"resized": 2.0},
    "resized, 10×": {"resized": 10.0},
}


def cell(bench: Bench, solver: Solver, cases: list[Json]) -> str:
    def verdicts(setting: Setting) -> Counter[str]:
        replies = (bench.run(solver, setting, case, 0, bench.cap) for case in cases)
        return Counter(reply.get("verdict", "none") for reply in replies)

    best: Counter[str] = Counter(none=len(cases))
    for setting in solver.settings:
        if best["intended"] < len(cases):
            best = max(best, verdicts(setting), key=lambda n: (n["intended"], n["other"]))
    return " / ".join(str(best[verdict]) for verdict in ("intended", "other", "none"))


def section(bench: Bench) -> str:
    rows = []
    for name, dimension, family in FAMILIES:
        for label, disturbance in DISTURBANCES.items():
            kind = {"family": family, "disturbance": disturbance}
            cases = [{**kind, "seed": seed} for seed in range(bench.trials)]
            cells = [
                cell(bench, solver, cases) if dimension in solver.dimensions else "–"
                for solver in bench.solvers
            ]
            rows.append([name, label, *cells])
    header = ["models", "prototype", *(solver.name for solver in bench.solvers)]
    return f"Intended / another / none, of {bench.trials} models:\n\n{table(header, rows)}"
