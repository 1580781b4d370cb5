"""The page beside a hpeiam.toml, and the file that it gives back, in Chromium."""

import shutil
import tomllib
from pathlib import Path

import pandas as pd
import pytest

from tests.hpeiam.app.browsing import download, open_file, read, settled, show
from tests.hpeiam.cli.running import as_json
from tests.hpeiam.decisions import exports

PROJECT = """
data = "exports/export.csv"
where = ["Issue Type=Bug"]
until = 2025-07-20
kind = "release"
model = "auto"
confidence = 0.8
seed = 3

[[gate]]
name = "No <b>criticals"
where = ["Priority=Critical"]
horizon = 0
max-open = 0

[[gate]]
name = "Quiet"
horizon = "4w"
max-failures = 60
require-growth = false

[[gate]]
name = "Every part"
by = "Component/s"
since = 2025-03-10
horizon = 0
max-open = 50
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def listed(page):
    return settled(page).eval_on_selector_all(
        ".gates li", "all => all.map(row => [row.querySelector('strong').innerText, row.className])"
    )


def offered(page):
    show(page, "Take away")
    shutil.copy(download(page, "hpeiam.toml"), "again.toml")
    show(page, "Decide")
    return tomllib.loads(Path("again.toml").read_text("utf-8"))


def test_the_page_lists_edits_and_gives_back_every_gate(serving, visit, export, tmp_path):
    Path("exports").mkdir()
    shutil.copy(export, "exports")
    Path("hpeiam.toml").write_text(PROJECT)
    expected = as_json("gate", 1)["gates"]
    with serving("--config", str(tmp_path / "hpeiam.toml"), says="no control for seed") as (address, _):
        page = visit(address)
        assert listed(page) == [[gate["name"], gate["verdict"]] for gate in expected]
        assert read(page, ".lead").startswith("Not met") and expected[1]["text"] in read(page, ".gates")
        assert offered(page).items() >= {"data": "exports/export.csv", "time": "Created", "seed": 3}.items()
        again = as_json("gate --config again.toml", 1)["gates"]
        assert [gate.get("text") for gate in again] == [gate.get("text") for gate in expected]
        assert again[2]["series"] == expected[2]["series"]

        page.get_by_label("Open bugs, at most").fill("2")
        assert read(page, ".lead").startswith("Met")
        page.get_by_role("button", name="Edit Quiet").click()
        assert settled(page).get_by_label("Confidence").input_value() == "80"
        page.get_by_label("Confidence").fill("90")
        page.get_by_role("button", name="Add a gate").click()
        settled(page).get_by_label("Name of the gate").fill("No majors")
        page.get_by_label("Its own filters").fill("Priority=Major")
        page.get_by_label("Time ahead").fill("0")
        page.get_by_label("Open bugs, at most").fill("0")
        on_screen = listed(page)
        assert [verdict for _, verdict in on_screen] == ["met", "met", "met", "not-met"]
        offered(page)
        edited = as_json("gate --config again.toml", 1)["gates"]
        assert [[gate["name"], gate["verdict"]] for gate in edited] == on_screen
        assert [edited[n]["confidence"] for n in (0, 1, 3)] == [0.8, 0.9, 0.8]

        page.get_by_role("button", name="Remove this gate").click()
        assert listed(page) == on_screen[:3]

        pd.read_csv(export).replace({"Major": "Critical"}).to_csv("export.csv", index=False)
        page.get_by_label("Drop a file here").set_input_files("export.csv")
        page.wait_for_selector(".conclusion.not-met")
        assert [name for name, _ in listed(page)] == [gate["name"] for gate in expected]
        assert expected[0]["text"] not in read(page, ".gates")
        page.close()


def test_advice_in_a_gates_row_leads_to_that_gates_control(visit):
    exports.export([8] * 12).to_csv("bugs.csv", index=False)
    page = open_file(visit(), "bugs.csv")
    page.locator("#more-gate summary").click()
    page.get_by_label("Require evidence").check()
    page.get_by_label("New failures, at most").fill("200")
    page.get_by_role("button", name="Add a gate").click()
    assert listed(page) == [["Release", "cannot-tell"], ["Gate 2", ""]]
    page.get_by_role("link", name="“Require evidence of growth” off").click()
    settled(page).keyboard.press("Space")
    assert listed(page) == [["Release", "met"], ["Gate 2", ""]]


def test_the_file_holds_every_choice_with_or_without_a_limit(visit, export):
    shutil.copy(export, ".")
    page = open_file(visit(), export)
    page.locator("#more-gate summary").click()
    page.get_by_label("Trust the data").check()
    page.get_by_label("Rank the values of").select_option("Priority")
    for label, text in {"Time ahead": "6w", "Confidence": "0.8", "Intervals cover": "50", "Objective": "3"}.items():
        page.get_by_label(label).first.fill(text)
    choices = {"horizon": "6w", "confidence": 0.8, "require-growth": False, "trust-data": True}
    rest = {"level": 0.5, "app": {"by": "Priority", "objective": 3}}
    assert offered(settled(page)).items() >= (choices | rest).items()
    assert as_json("forecast --config again.toml")["level"] == 0.5

    page.get_by_label("New failures, at most").fill("70")
    assert "80% is required" in read(page, ".lead")
    assert offered(page).items() >= (rest | {"gate": [{"name": "Release", "max-failures": 70, **choices}]}).items()


def test_one_blocker_on_the_last_day_is_not_met(visit, export):
    rows = pd.read_csv(export)
    last = pd.to_datetime(rows.Created, format="%d/%b/%y %I:%M %p").idxmax()
    rows.loc[last, ["Priority", "Status", "Resolved", "Resolution"]] = ["Blocker", "Open", None, None]
    rows.to_csv("bugs.csv", index=False)
    page = open_file(visit(), "bugs.csv")
    page.get_by_label("Time ahead").fill("0")
    page.get_by_label("Open bugs, at most").fill("99")
    assert read(page, ".lead").startswith("Met")
    page.locator("summary", has_text="Priority").click()
    page.get_by_label("Blocker 1").check()
    page.get_by_label("Open bugs, at most").fill("0")
    assert read(page, ".lead").startswith("Not met: 1 bug is open now")
    assert read(page, "#problem") == "" and "Too few" in read(page, "#forecast")
    for screen in ("Data", "Study", "Take away"):
        show(page, screen)
    assert "Not met: 1 bug is open now" in download(page, "Report").read_text("utf-8")


def test_a_click_on_an_offered_filter_settles_the_doubt_and_the_age_has_a_control(visit):
    rows = exports.export(exports.FALLING)
    rows.assign(Milestone=rows.Status.map({"Open": "v2.0", "Closed": "2.0"})).to_csv("bugs.csv", index=False)
    page = open_file(visit(), "bugs.csv")
    page.get_by_label("Time ahead").fill("0")
    page.get_by_label("Open bugs, at most").fill("0")
    page.locator("summary", has_text="Milestone").click()
    page.locator("#facet-1-0").check()
    assert read(page, ".lead").startswith("Cannot tell")
    page.locator(".lead").get_by_role("link", name="Milestone=2.0,v2.0").click()
    assert read(page, ".lead").startswith("Not met")
    page.get_by_label("Conditions, one per line").fill("Milestone=2.0")
    page.keyboard.press("Tab")
    settled(page).locator(".lead").get_by_role("link", name="Milestone!=v2.0").click()
    assert read(page, ".lead").startswith("Met")
    page.get_by_label("end today").check()
    page.locator("#more-gate summary").click()
    page.get_by_label("Age of the data").fill("3d")
    page.keyboard.press("Enter")
    assert "but for the age" in read(page, ".lead")
    file = offered(page)
    assert (file["until"], file["gate"][0]["max-age"]) == ("today", "3d")
