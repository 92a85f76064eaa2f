"""From a model file to a report file, through the `protosolve` command."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from .install import program
from .solvers import PATIENCE, Bench, Timing, case
from .worker import Json


def run(model: Path, report: Path) -> Json:
    with report.open("w") as output:
        start = time.perf_counter()
        process = subprocess.Popen([program("protosolve"), "solve", model, "--json"], stdout=output)
        # Unlike `wait`, this tells the peak memory of this one child.
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    reply = {
        "seconds": seconds,
        "bytes": usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024),
    }
    return reply | ({"error": f"exit code {process.returncode}"} if process.returncode else {})


def file_to_result(bench: Bench, workload: str, points: int, runs: int) -> Timing:
    """The reply also holds the peak memory, as `bytes`."""
    with tempfile.TemporaryDirectory() as folder:
        model, report = Path(folder, "model.json"), Path(folder, "report.json")
        problem = case(workload, points)
        bench.rust.ask(PATIENCE, job="write", case=problem, path=str(model))
        best = min((run(model, report) for _ in range(runs)), key=lambda reply: reply["seconds"])
        verdict = bench.rust.ask(PATIENCE, job="judge_report", case=problem, path=str(report))
    return Timing.of(verdict | best)
