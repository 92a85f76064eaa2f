"""Times `Plan.batch` from Python and from Rust by turns. Run `pip install .` first."""

import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from protosolve import Model, Plan

RUNS = 40


def mast(count: int) -> Model:
    """A twisted stack of irregular tetrahedra, in which each point stands on the last three."""
    model = Model(3)
    scale = model.parameter("scale", 1)
    k = np.arange(count)
    places = np.column_stack([np.cos(2.3 * k), np.sin(2.3 * k), 0.6 * k])
    places += np.random.default_rng(0).uniform(-0.1, 0.1, places.shape)
    for top in range(count):
        model.point(f"P{top}", places[top])
        for foot in range(max(top - 3, 0), top):
            length = float(np.linalg.norm(places[top] - places[foot]))
            model.distance(f"P{foot}", f"P{top}", scale * length)
    return model


def time_python(plan: Plan, rows: int, threads: int) -> float:
    """The seconds that one batch takes."""
    table = {"scale": np.linspace(1, 2, rows)}
    start = time.perf_counter()
    batch = plan.batch(table, threads=threads)
    seconds = time.perf_counter() - start
    assert batch.solved.all()
    return seconds


def time_rust(rust: subprocess.Popen[str], rows: int, threads: int) -> list[float]:
    """The seconds that one batch takes into fresh memory, and into the same again."""
    assert rust.stdin and rust.stdout
    print(rows, threads, file=rust.stdin, flush=True)
    return [float(seconds) for seconds in rust.stdout.readline().split()]


def main() -> None:
    """Print the best time of each, in milliseconds."""
    model = mast(100)
    plan = model.compile()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "mast.json")
        path.write_text(model.to_json())
        command = ["cargo", "bench", "--package", "protosolve-python", "--", str(path)]
        pipe = subprocess.PIPE
        with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as rust:
            for rows, threads in [(1_000, 1), (10_000, 1), (100_000, 1), (100_000, 2)]:
                runs = [
                    [*time_rust(rust, rows, threads), time_python(plan, rows, threads)]
                    for _ in range(RUNS)
                ]
                fresh, reused, python = 1000 * np.min(runs, axis=0)
                print(
                    f"{rows} rows on {threads}: Python {python:.2f}, Rust {fresh:.2f}"
                    f" ({fresh / python:.0%}), Rust into reused memory {reused:.2f}"
                )


if __name__ == "__main__":
    main()
