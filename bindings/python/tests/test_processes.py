"""Pickles, forks, threads and signals."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from protosolve import InputError, Model, SolveError

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and signals")


def revived(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.fixture(scope="module")
def slow_model():
    """A long tube of triangles, which has no closed form."""
    model, rings = Model(3), 60
    scale = model.parameter("scale", 1)
    places = {}
    for ring in range(rings):
        for k in range(6):
            turn = (2 * k + ring) * np.pi / 6
            place = np.array([np.cos(turn), np.sin(turn), 0.8 * ring])
            places[model.point(f"{ring}/{k}", place)] = place
    for ring in range(1, rings):
        for k in range(6):
            for other in (f"{ring}/{(k + 1) % 6}", f"{ring - 1}/{k}", f"{ring - 1}/{(k + 1) % 6}"):
                length = np.linalg.norm(places[f"{ring}/{k}"] - places[other])
                model.distance(f"{ring}/{k}", other, scale * length)
    return model


def test_models_plans_and_results_pickle(triangle, flipped):
    assert revived(triangle).to_dict() == triangle.to_dict()
    solution, sweep = flipped.solve(left=4), flipped.sweep({"left": (0, 5, 6)})
    assert_array_equal(revived(flipped).solve(left=4).points, solution.points)
    assert_array_equal(revived(solution).points, solution.points)
    assert_array_equal(revived(sweep)["C"], sweep["C"])
    assert revived(sweep).summary == sweep.summary


def test_exceptions_pickle(plan):
    with pytest.raises(SolveError) as failure:
        plan.solve(right=50)
    assert revived(failure.value).report == failure.value.report
    with pytest.raises(InputError) as fault:
        Model.from_json('{\n"pionts": {}}')
    assert (str(revived(fault.value)), revived(fault.value).line) == (str(fault.value), 2)


@posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_has_threads_of_its_own(plan):
    table = {"left": np.linspace(2, 8, 50_000)}
    expected = plan.batch(table).points
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert_array_equal(pool.apply_async(plan.batch, [table]).get(60).points, expected)
        with pytest.raises(SolveError):
            pool.apply_async(plan.solve, [{"right": 50}]).get(60)


@posix
@pytest.mark.parametrize(
    "call",
    [
        lambda plan: plan.batch({"scale": np.linspace(1.1, 1.2, 100_000)}),
        lambda plan: plan.sweep_summary({"scale": (1.1, 1.2, 10**12)}),
        lambda plan: plan.continuity({"scale": (1.1, 1.2, 10**12)}),
    ],
)
def test_ctrl_c_stops_a_long_call(slow_model, call):
    plan = slow_model.compile()
    # The timer's thread runs only because the call has released the GIL.
    timer = threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT])
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    start = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        call(plan)
    signal.signal(signal.SIGINT, handler)
    assert time.monotonic() - start < 10
    assert plan.batch({"scale": [1]}).solved.all()


def test_the_dask_example_writes_parquet(root, models, tmp_path):
    model = models / "tetrahedron.toml"
    table = pd.DataFrame({"part": range(300), "apex": np.linspace(10, 90, 300)})
    (tmp_path / "table").mkdir()
    for start in range(0, 300, 100):
        table[start : start + 100].to_parquet(tmp_path / "table" / f"{start}.parquet", index=False)
    script = root / "bindings" / "python" / "examples" / "dask_parquet.py"
    command = [sys.executable, script, model, "table", "results", "--workers", "2"]
    subprocess.run(command, cwd=tmp_path, check=True, timeout=240)

    results = pd.read_parquet(tmp_path / "results").sort_values("part")
    batch = Model.load(model).compile().batch(table)
    assert results["status"].tolist() == batch.statuses.tolist()
    assert_array_equal(results[["D.x", "D.y", "D.z"]], batch["D"])
    assert len(batch.counts) == 2
