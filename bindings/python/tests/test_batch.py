import tracemalloc

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from protosolve import InputError, Stretch


def test_rows_have_the_bits_of_single_solves_on_any_threads(plan):
    left = np.linspace(1.5, 8.5, 20_000)
    batch = plan.batch({"left": left})
    assert batch.points.shape == (20_000, 3, 2)
    for row in (0, 777, -1):
        assert_array_equal(batch.points[row], plan.solve(left=left[row]).points)
    for threads in range(1, 7):
        assert_array_equal(plan.batch({"left": left}, threads=threads).points, batch.points)


def test_a_bad_row_spoils_no_other(plan):
    batch = plan.batch({"left": [3, 0.5, None, -1]})
    assert batch.statuses.tolist() == ["solved", "no_intended_solution", "invalid", "invalid"]
    assert batch.counts == {"solved": 1, "no_intended_solution": 1, "invalid": 2}
    assert_allclose(batch["C"][batch.solved], [[0, 3]], atol=1e-12)
    assert np.isnan(batch.points[1:]).all()


def test_neither_the_table_nor_the_results_are_copied(plan):
    left = np.full(100_000, 3.0)
    tracemalloc.start()
    batch = plan.batch({"left": left})
    columns = batch.columns
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < batch.points.nbytes + columns["hole.radius"].nbytes + left.nbytes / 2
    assert batch.points.flags.owndata
    assert np.shares_memory(columns["C.y"], batch.points)


def test_columns_make_a_data_frame(plan):
    frame = pd.DataFrame(plan.batch({"left": [3, 5], "right": 5}).columns)
    assert list(frame) == ["A.x", "A.y", "B.x", "B.y", "C.x", "C.y", "hole.radius"]
    assert_allclose(frame[["C.x", "hole.radius"]], [[0, 1.5], [2, 2.5]], atol=1e-12)


@pytest.mark.parametrize(
    "table",
    [
        {"left": np.array([3, 9, 4, 9, np.nan])[::2]},
        {"left": np.array([3, 4, np.nan], ">f4")},
        {"left": np.ma.array([3, 4, 5], mask=[0, 0, 1])},
        pd.DataFrame({"part": list("xyz"), "left": [3, 4, None]}, index=[7, 5, 5]),
        pd.DataFrame({"left": pd.array([3, 4, None], dtype="Int64"), 0: 1}),
        pa.table({"left": [3, 4, None]}),
        np.array([(1, 3), (2, 4), (3, np.nan)], dtype=[("id", "i1"), ("left", "f8")]),
    ],
)
def test_any_table_serves(plan, table):
    assert_array_equal(plan.batch(table).points, plan.batch({"left": [3, 4, np.nan]}).points)


def test_a_table_may_have_no_rows(plan):
    batch = plan.batch({"left": []})
    assert (len(batch), batch.counts, batch.columns["C.x"].shape) == (0, {}, (0,))


def test_a_misspelt_column_of_a_frame_gets_a_warning(plan):
    with pytest.warns(UserWarning, match="'Right ' is ignored; did you mean 'right'"):
        plan.batch(pd.DataFrame({"left": [3], "Right ": [4]}))


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"lefft": [1]}, 'did you mean "left"'),
        ({"left": [1, 2], "right": [1]}, "1 values for 2 rows"),
        ({"left": [[1, 2]]}, "shape"),
        ({"left": ["wide"]}, "not a column of numbers"),
        ({"left": [1j]}, "complex"),
        ({"left": 3}, "no column"),
        (pd.DataFrame({"x": [1]}), "no column"),
    ],
)
def test_a_bad_table_is_refused(plan, table, words):
    with pytest.raises(InputError, match=words):
        plan.batch(table)


def test_bad_arguments_are_refused(plan):
    with pytest.raises(TypeError, match="mapping"):
        plan.batch(np.ones((2, 2)))
    with pytest.raises(InputError, match="threads"):
        plan.batch({"left": [3]}, threads=0)
    for axis in [(1, 2), (1, 2, 2.5), (1, 2, -1), (1, np.inf, 3), 4]:
        with pytest.raises(InputError, match="left"):
            plan.sweep({"left": axis})
    with pytest.raises(MemoryError):
        plan.sweep({"left": (1, 2, 10**12), "right": (1, 2, 10**12)})


def test_a_sweep_finds_where_the_triangle_closes(plan):
    summary = plan.sweep_summary({"left": (0.5, 9.5, 10)})
    assert summary.counts == {"solved": 8, "no_intended_solution": 2}
    assert summary.stretches[1] == Stretch("solved", {"left": 1.5}, {"left": 8.5}, 8)
    first, second = (plan.solve(values)["C"] for values in summary.max_step_between)
    assert np.linalg.norm(first - second) == pytest.approx(summary.max_step)


def test_a_sweep_keeps_each_piece_of_its_grid(plan):
    vary = {"left": (1, 9, 200), "right": (2, 6, 201)}
    sweep = plan.sweep(vary, threads=1)
    assert_allclose(sweep.values["right"], np.tile(np.linspace(2, 6, 201), 200))
    batch = plan.batch(sweep.values)
    assert_array_equal(sweep.points, batch.points)
    assert_array_equal(sweep.columns["hole.radius"], batch.columns["hole.radius"])
    assert sweep.counts == batch.counts == sweep.summary.counts
    assert sweep.summary == plan.sweep_summary(vary)
