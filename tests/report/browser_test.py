"""Drives the report's maps in headless Chromium."""

import csv
import json
import shutil

import pytest

from program import GRID, JOBS, export, require_system, thorough, tollsweep, write_study

pytestmark = thorough
AWKWARD = "</script><b>=1+1"


@pytest.fixture
def browser():
    driver = shutil.which("chromedriver")
    require_system(driver, "Chromium and its driver")
    from selenium import webdriver
    from selenium.webdriver.chrome.service import Service

    options = webdriver.ChromeOptions()
    for flag in "--headless", "--no-sandbox", "--disable-dev-shm-usage", "--window-size=1100,900":
        options.add_argument(flag)
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(service=Service(driver), options=options) as chrome:
        yield chrome


@pytest.fixture
def store(tmp_path):
    """One road from west to east, with a way back. A link, a zone and a class share a name."""
    tables = {
        "links": [
            ["link_id", "from_node", "to_node", "free_flow_time", "delay", "capacity", "power"],
            [AWKWARD, AWKWARD, "east", 10, 1, 100, 1],
            ["back", "east", AWKWARD, 10, 1, 100, 1],
        ],
        "demand": [["origin", "destination", "trips"], [AWKWARD, "east", 1000]],
        "nodes": [["node_id", "x", "y"], [AWKWARD, 1000, 0], ["east", 2000, 0]],
        "counts": [["link_id", "count"], [AWKWARD, 990]],
    }
    for name, rows in tables.items():
        with open(tmp_path / f"{name}.csv", "w", newline="") as file:
            csv.writer(file).writerows(rows)
    network = {**{name: f"{name}.csv" for name in tables}, "time_unit": "minute"}
    study = write_study(
        tmp_path / "a.yaml",
        network,
        alpha=0,
        objective="welfare",
        classes=[{"name": AWKWARD, "value_of_time": 60, "elasticity": -0.5}],
        schemes=[{"name": "a", "links": "all", "toll": "each", "optimize": {"max": 30}}],
    )
    tollsweep("run", study, cwd=tmp_path)
    return tmp_path / "a.h5"


def test_a_map_zooms_pans_and_tells_its_values(browser, store):
    from selenium.webdriver import ActionChains

    folder = store.parent / "report"
    tollsweep("report", store, "-o", folder)
    browser.get((folder / "index.html").as_uri())
    benefits, changes, zones, congestion = browser.find_elements("css selector", "figure.map")

    def point(figure, right, down):
        canvas = figure.find_element("tag name", "canvas")
        browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", canvas)
        ActionChains(browser, 0).move_to_element(canvas).move_by_offset(right, down).perform()
        return figure.find_element("class name", "tip").text

    assert point(congestion, 0, 4).startswith(
        f"Link {AWKWARD}, from {AWKWARD} to east\nflow: 1,000"
    )
    assert point(congestion, 0, -4).startswith("Link back") and not point(congestion, 0, 40)
    assert "benefit, money: 748.3" in point(benefits, 0, 4)
    assert "toll, money: 8.581" in point(changes, 0, 4)
    canvas = zones.find_element("tag name", "canvas")
    west = -round(0.46 * canvas.size["width"])
    assert point(zones, west, 0).startswith(f"Zone {AWKWARD}")
    zones.find_element("class name", "in").click()
    assert canvas.get_attribute("data-zoom") == "2.00" and not point(zones, west, 0)
    ActionChains(browser, 0).click_and_hold().move_by_offset(-west, 0).release().perform()
    assert point(zones, west, 0).startswith("Zone")
    painted = "return arguments[0].getContext('2d').getImageData(0, 0, 900, 500).data.some(Boolean)"
    assert browser.execute_script(painted, canvas)

    answer = browser.find_element("class name", "answer").text
    assert f"a toll of 8.581 on link {AWKWARD} gives a benefit of 748.34" in answer
    assert [
        bold.text for bold in browser.find_elements("tag name", "b") if "1+1" in bold.text
    ] == []
    assert browser.get_log("browser") == []
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    asked = [
        e["params"]["request"]["url"] for e in events if e["method"] == "Network.requestWillBeSent"
    ]
    assert [url for url in asked if not url.startswith("data:")] == [browser.current_url]
    assert {path.suffix for path in folder.glob("congestion-*")} == {".png", ".pdf"}


def test_the_answer_comes_first_and_one_labelled_map_offers_each_alpha(browser, tmp_path):
    from selenium.webdriver.support.ui import Select

    tollsweep("run", JOBS / "table3.yaml", cwd=tmp_path)
    tollsweep("report", "table3.h5", "-o", ".", cwd=tmp_path)
    browser.get((tmp_path / "index.html").as_uri())
    first = browser.find_element("css selector", ".answer, figure, table")
    assert "on link 4 gives a benefit" in first.text and first.rect["y"] < 300
    maps = browser.find_elements("css selector", "figure.map")
    (congestion,) = [figure for figure in maps if figure.text.startswith("Congestion")]
    canvas, choice = (congestion.find_element("tag name", tag) for tag in ("canvas", "select"))
    assert [option.text for option in Select(choice).options] == ["0.3", "1", "3"]
    assert Select(choice).first_selected_option.text == "1"
    flows = "return JSON.parse(arguments[0].querySelector('.sheet:not([hidden]) .view').text)"
    picture = "requestAnimationFrame(() => arguments[1](arguments[0].toDataURL()))"
    pictures = set()
    for alpha in "0.3", "3":
        Select(choice).select_by_visible_text(alpha)
        rows = [row for row in export(tmp_path / "table3.h5", "flows", "--alpha", alpha)][:18]
        shown = browser.execute_script(flows, congestion)["values"]["flow"]
        assert shown == pytest.approx([float(row["flow"]) for row in rows], rel=1e-3)
        pictures.add(browser.execute_async_script(picture, canvas))
    assert len(pictures) == 2 and canvas.get_attribute("data-labels") == "18"
    assert browser.get_log("browser") == []


def test_every_table_fits_the_page(browser, solve):
    name = "a_long_name_" * 5
    costs = {"collection_cost": {"per_link": 1234.5, "per_payment": 0.01}}
    schemes = [
        {"name": name, "links": list(range(101, 131)), "optimize": {"max": 0.01}, **costs},
        {
            "name": "b",
            "links": [1, 2, 3],
            "toll": "best",
            "count": 2,
            "optimize": {"max": 1},
            **costs,
        },
    ]
    store = solve(
        {**GRID, "time_unit": "minute", "elasticity": -0.3},
        alpha=0,
        objective="welfare",
        classes=[{"name": name, "value_of_time": 1e5}],
        schemes=schemes,
        scenarios=[{"name": f"{n}{name}", "demand_scale": [1.1, 1.2]} for n in range(5)],
    )
    tollsweep("report", store, "-o", store.parent)
    browser.get((store.parent / "index.html").as_uri())
    spills = """
        document.querySelectorAll('details').forEach((each) => { each.open = true; });
        return [...document.querySelectorAll('.scroll, pre, html')].map(
            (each) => each.scrollWidth - each.clientWidth);"""
    widths = browser.execute_script(spills)
    assert len(widths) > 10 and max(widths) == 0


def test_names_stay_text_in_csv_and_geojson(store):
    (row,) = export(store, "zones")[:1]
    assert (row["links"], row["class"], row["zone"]) == (AWKWARD,) * 3
    drawn = json.loads(tollsweep("export", store, "flows", "--format", "geojson").stdout)
    assert drawn["features"][0]["properties"]["link_id"] == AWKWARD
