"""The command line's files, as other programs read and write them.

Run `cargo build`, then `pytest tests`, with the packages of .ci/requirements.txt.
"""

import csv
import datetime
import json
import os
import subprocess
import zipfile
from pathlib import Path

import ezdxf
import numpy as np
import openpyxl
import pytest

TARGET = Path(os.environ.get("CARGO_TARGET_DIR", Path(__file__).parent.parent / "target"))


def constraint(kind, *operands, **more):
    return {"type": kind, "of": operands, **more}


ROD = {
    "parameters": {"length": 2},
    "points": {"A": [0, 0, 0], "B": [1, 0, 0]},
    "constraints": [constraint("distance", "A", "B", value="length")],
}


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(command, model, *arguments, code=0):
    Path("model.json").write_text(json.dumps(model))
    line = [TARGET / "debug" / "protosolve", command, "model.json", *arguments]
    done = subprocess.run(line, capture_output=True, encoding="utf-8", timeout=60, check=False)
    assert done.returncode == code, done.stderr
    return done


def rows_of(done):
    return list(csv.DictReader(done.stdout.splitlines()))


def save_workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("t.xlsx")


def test_dxf_has_lines_arcs_and_circles_as_such():
    sector = {
        "points": {"C": [1, 1], "P": [1, 2.2], "Q": [2.1, 1]},
        "lines": {
            "up": {"through": ["C", "P"]},
            "right": {"through": ["C", "Q"]},
            "axis": {"point": [0, -1], "direction": [2, 0]},
        },
        "arcs": {"rim": {"center": "C", "start": "P", "end": "Q"}},
        "circles": {"hole": {"center": "C", "radius": 0.3}},
        "constraints": [
            constraint("fixed", "C"),
            constraint("vertical", "up"),
            constraint("horizontal", "right"),
            constraint("radius", "rim", value=10),
            constraint("radius", "hole", value=2.5),
        ],
    }
    run("solve", sector, "-o", "out.dxf")
    drawing = ezdxf.readfile("out.dxf")
    audit = drawing.audit()
    assert not audit.errors
    assert not audit.fixes
    find = drawing.modelspace().query
    (arc,) = find("ARC")
    middle = 1 - 10 / np.sqrt(2)
    along = list(arc.vertices(arc.angles(3)))
    assert np.allclose(along, [(1, 11, 0), (middle, middle, 0), (11, 1, 0)])
    (circle,) = find("CIRCLE")
    assert np.allclose([*circle.dxf.center, circle.dxf.radius], [1, 1, 0, 2.5])
    ends = [[*line.dxf.start, *line.dxf.end] for line in find('LINE[layer=="GEOMETRY"]')]
    assert np.allclose(ends, [[1, 1, 0, 1, 11, 0], [1, 1, 0, 11, 1, 0]])
    assert len(find('LINE[layer=="CONSTRUCTION"]')) == 1
    assert len(find("POINT")) == 3


def read_obj(model):
    run("solve", model, "-o", "out.obj")
    lines = [line.split() for line in Path("out.obj").read_text().splitlines()]

    def tagged(tag):
        return [words[1:] for words in lines if words[0] == tag]

    edges, faces = ([np.array(each, int) - 1 for each in tagged(tag)] for tag in "lf")
    return np.array(tagged("v"), float), edges, faces


def test_obj_of_points_has_their_distances_as_edges():
    vertices, edges, _ = read_obj(ROD)
    assert np.allclose(vertices[edges], [[[-0.5, 0, 0], [1.5, 0, 0]]])


def test_obj_sphere_encloses_its_volume():
    ball = {
        "points": {"C": [5, 6, 7]},
        "spheres": {"the\nball": {"center": "C", "radius": 1}},
        "constraints": [constraint("radius", "the\nball", value=2)],
    }
    vertices, _, faces = read_obj(ball)
    assert np.allclose(np.linalg.norm(vertices[1:] - vertices[0], axis=1), 2)
    fans = [face[[0, i - 1, i]] for face in faces for i in range(2, len(face))]
    assert np.linalg.det(vertices[fans]).sum() / 6 == pytest.approx(4 / 3 * np.pi * 8, rel=0.02)


def test_npy_has_the_bits_of_the_csv_and_nan_for_a_failed_row():
    Path("t.csv").write_text("length\n0.1\nnone\n" + "3\n" * 40_000)
    run("batch", ROD, "t.csv", "-o", "out.npy")
    array = np.load("out.npy")
    assert (array.shape, array.dtype) == ((40_002, 2, 3), np.float64)
    assert np.isnan(array[1]).all()
    rows = rows_of(run("batch", ROD, "t.csv"))
    text = [[[float(row[f"{p}.{a}"] or "nan") for a in "xyz"] for p in "AB"] for row in rows]
    assert np.array_equal(array, text, equal_nan=True)


def test_workbook_with_a_title_gaps_and_typed_cells():
    day = datetime.date(2024, 5, 1)
    table = [["Rods"], [], [None, "Length", "made"], [None, 1.234, day], [], [None, "2,5"]]
    save_workbook(notes=[["nothing"]], rods=[*table, [None, day, True]])
    done = run("batch", ROD, "t.xlsx", "--decimal", "comma")
    assert [(row["length"], row["made"], row["status"]) for row in rows_of(done)] == [
        ("1.234", "2024-05-01", "solved"),
        ("2.5", "", "solved"),
        ("2024-05-01", "TRUE", "invalid"),
    ]
    assert "t.xlsx: line 7, column 2" in done.stderr


def test_workbook_with_two_tables_needs_a_sheet():
    save_workbook(old=[["length"], [1]], new=[["length"], [7]])
    assert "--sheet" in run("batch", ROD, "t.xlsx", code=2).stderr
    assert '"old", "new"' in run("batch", ROD, "t.xlsx", "--sheet", "x", code=2).stderr
    assert rows_of(run("batch", ROD, "t.xlsx", "--sheet", "new"))[0]["length"] == "7"


def test_workbook_that_unpacks_past_the_limit_is_refused():
    with zipfile.ZipFile("t.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * (129 << 20))
    assert "limit of 128 MiB" in run("batch", ROD, "t.xlsx", code=2).stderr
