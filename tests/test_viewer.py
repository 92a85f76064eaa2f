"""The page of `protosolve view`, used through a real headless Chromium.

Run `cargo build`, then `pytest tests`, with the packages of .ci/requirements.txt. The browser is
$CHROMIUM, or else the one on the PATH; without either these tests are skipped.
"""

import json
import math
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parent.parent
BINARY = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug" / "protosolve"
CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium")

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="no Chromium is installed")
expect.set_options(timeout=30_000)


def triangle(apex="C", base="base", left=3):
    """A on the origin, B along x, and the apex above them, `left` from A and 4 from B."""
    return {
        "title": f"Triangle {apex}",
        "parameters": {base: 5, "left": left},
        "points": {"A": [0, 0], "B": [4.5, 0.3], apex: [1.2, 1.7]},
        "constraints": [
            {"type": "fixed", "of": ["A"]},
            {"type": "horizontal", "of": ["A", "B"]},
            {"type": "distance", "of": ["A", "B"], "value": f"`{base}`"},
            {"type": "distance", "of": ["A", apex], "value": "left"},
            {"type": "distance", "of": ["B", apex], "value": 4},
        ],
    }


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def file(tmp_path):
    return tmp_path / "model.json"


@pytest.fixture
def view(browser, file):
    """Opens a model. Afterwards, checks that the page had no error and asked nobody else."""
    page = browser.new_page(viewport={"width": 1300, "height": 800})
    servers, origins, requests, errors = [], [], [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda entry: entry.type == "error" and errors.append(entry.text))

    def open_page(model):
        file.write_text(json.dumps(model))
        servers.append(subprocess.Popen([BINARY, "view", file], stdout=subprocess.PIPE, text=True))
        origins.append(servers[-1].stdout.readline().strip())
        page.goto(origins[-1])
        expect(page.locator("#status")).to_have_text("solved")
        settle(page)
        return page

    yield open_page
    page.close()
    for server in servers:
        server.kill()
        server.communicate()
    assert errors == []
    assert [url for url in requests if not url.startswith(tuple(origins))] == []


def settle(page):
    expect(page.locator("body")).to_have_attribute("aria-busy", "false")


def solved(page, name):
    """A point's coordinates, as the page lists them."""
    settle(page)
    row = page.locator("#numbers tr", has=page.get_by_text(name, exact=True))
    return pytest.approx([float(cell) for cell in row.locator("td").all_inner_texts()], abs=1e-4)


def drawn(page, selector):
    """Where a dot is in the window."""
    settle(page)
    box = page.locator(selector).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=4)
    page.mouse.up()


def slide(page, name, share):
    """Drags a slider's thumb to a share of its length, and returns its value."""
    slider = page.get_by_role("slider", name=name)
    box = slider.bounding_box()
    y = box["y"] + box["height"] / 2
    drag(page, (box["x"] + box["width"] * 0.4, y), (box["x"] + box["width"] * share, y))
    return float(slider.input_value())


def test_a_slider_solves_again_and_shows_a_failure(view):
    page = view(triangle())
    assert solved(page, "C") == [1.8, 2.4]

    base = slide(page, "base", 0.25)
    assert 2 < base < 4
    x = (base**2 + 3**2 - 4**2) / (2 * base)
    assert solved(page, "C") == [x, math.sqrt(3**2 - x**2)]
    expect(page.locator("#canvas")).to_contain_text(f"base = {base:g}")

    assert slide(page, "base", 0.9) > 7
    expect(page.locator("#status")).to_have_text("no intended solution")
    expect(page.locator("#diagnosis")).to_contain_text("cannot find C")
    expect(page.locator("#canvas")).to_contain_text("at fault")

    page.get_by_role("button", name="Reset").click()
    assert solved(page, "C") == [1.8, 2.4]


def test_the_valid_range_is_marked_and_follows_the_other_parameters(view):
    page = view(triangle())
    row = page.locator(".slider", has=page.get_by_role("slider", name="base"))
    expect(row).to_contain_text("solves from 1 to 7")
    band, valid = row.locator(".band").bounding_box(), row.locator(".band span").bounding_box()
    per_pixel = float(row.get_by_role("slider").get_attribute("max")) / band["width"]
    assert (valid["x"] - band["x"]) * per_pixel == pytest.approx(1, abs=0.05)
    assert valid["width"] * per_pixel == pytest.approx(6, abs=0.05)

    page.get_by_label("Value of left").fill("2")
    page.keyboard.press("Enter")
    expect(row).to_contain_text("solves from 2 to 6")


def test_a_flipped_root_is_drawn_and_is_kept_in_the_download(view):
    page = view(triangle())
    page.get_by_role("button", name="Flip C").click()
    assert solved(page, "C") == [1.8, -2.4]
    assert drawn(page, "[data-point='2']")[1] > drawn(page, "[data-point='0']")[1]

    with page.expect_download() as download:
        page.get_by_role("button", name="Download model").click()
    assert download.value.suggested_filename == "model.json"
    report = subprocess.check_output([BINARY, "solve", download.value.path(), "--json"])
    assert json.loads(report)["points"]["C"] == pytest.approx([1.8, -2.4])

    page.get_by_role("button", name="Flip C").click()
    assert solved(page, "C") == [1.8, 2.4]


def test_stepping_holds_back_what_is_found_later(view):
    page = view(triangle())
    label = page.locator("#canvas text", has_text=re.compile("^C$"))
    page.get_by_role("button", name="Next step").click()
    expect(page.locator("#steps .current")).to_contain_text("1 ·")
    expect(label).to_have_count(0)
    page.locator("#steps .show", has_text="ddd").click()
    expect(label).to_have_count(1)


def test_dragging_the_prototype_across_the_base_changes_the_solution(view):
    page = view(triangle())
    x, y = drawn(page, "[data-prototype='2']")
    below = drawn(page, "[data-prototype='0']")[1] + 60
    drag(page, (x, y), (x, below))
    assert solved(page, "C") == [1.8, -2.4]
    assert drawn(page, "[data-prototype='2']") == pytest.approx((x, below), abs=1.5)


def test_orbit_turns_the_model_and_zoom_keeps_the_point_under_the_pointer(view):
    points = {"A": [0, 0, 0], "B": [1, 0, 0], "C": [0, 1, 1]}
    page = view({"points": points, "constraints": [{"type": "fixed", "of": list(points)}]})
    before = drawn(page, "[data-point='1']")
    drag(page, (320, 140), (420, 160))
    a, b = drawn(page, "[data-point='0']"), drawn(page, "[data-point='1']")
    assert math.dist(before, b) > 30

    picture = page.locator("#canvas > svg")
    scale = picture.get_attribute("data-scale")
    page.mouse.move(*a)
    page.mouse.wheel(0, 200)
    expect(picture).not_to_have_attribute("data-scale", scale)
    assert drawn(page, "[data-point='0']") == pytest.approx(a, abs=1.5)
    assert math.dist(a, drawn(page, "[data-point='1']")) < 0.8 * math.dist(a, b)


def test_the_page_follows_the_file_through_a_mistake(view, file):
    page = view(triangle())
    page.get_by_label("Value of base").fill("6")
    page.keyboard.press("Enter")

    file.write_text('{"points": ')
    expect(page.get_by_role("alert")).to_contain_text("model.json:1")
    assert solved(page, "B") == [6, 0]

    file.write_text(json.dumps(triangle(left=4)))
    expect(page.get_by_label("Value of left")).to_have_value("4")
    expect(page.get_by_role("alert")).to_be_hidden()
    assert solved(page, "C") == [3, math.sqrt(7)]


def test_names_with_markup_stay_text(view):
    apex, base = "<img src=x>", '"><b>&amp;'
    page = view(triangle(apex, base))
    for part in ["#title", "#canvas", "#steps", "#numbers"]:
        expect(page.locator(part)).to_contain_text(apex)
    expect(page.locator("#sliders")).to_contain_text(base)
    slide(page, base, 0.9)
    expect(page.locator("#diagnosis")).to_contain_text(apex)
    expect(page.locator("img, b")).to_have_count(0)
