"""A control changes what it says and nothing else, in Chromium."""

import re
from pathlib import Path

import pandas as pd
import pytest

from tests.hpeiam.app.browsing import open_file, read, settled, show
from tests.hpeiam.decisions import exports

TWO_ROWS = Path(__file__).with_name("status-with-two-rows.csv")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def still_open(page):
    return int(re.search(r"(\d+) still open", read(page, "#understood"))[1])


def test_a_tick_changes_only_its_own_status(visit):
    page = open_file(visit(), TWO_ROWS)
    show(page, "Data")
    assert still_open(page) == 47
    page.locator("#statuses").get_by_label("In QA").check()
    assert still_open(page) == 37
    assert "closed: a guess" in read(page, "#statuses")
    page.locator("#statuses").get_by_label("In QA").uncheck()
    assert still_open(page) == 47

    page.get_by_text("Write a filter").last.click()
    for conditions, status, bugs in (("Status=Open,In Progress", "In Progress", 16), ("", None, 47 - 12)):
        page.get_by_label("Conditions").fill(conditions)
        page.get_by_label("Conditions").blur()
        if status:
            settled(page).locator("#statuses").get_by_label(status).check()
        assert still_open(page) == bugs


def test_what_then_happened_covers_the_days_asked_on_a_history_by_month(visit):
    days = pd.date_range("2014-01-01", "2023-12-31", freq="2D")
    pd.DataFrame({"Key": [f"B-{n}" for n in range(len(days))], "Created": days}).to_csv("bugs.csv", index=False)
    page = open_file(visit(), "bugs.csv")
    page.get_by_label("Time ahead").fill("4w")
    page.get_by_label("Up to", exact=True).fill("2015-12-31")
    assert "months" in read(page, "#grounds")
    assert "The 4 weeks that followed (to 2016-01-28) brought 14 failures" in read(page, ".hindsight")


def test_a_filter_does_not_change_the_horizon(visit):
    rows = exports.export([8] * 30)
    rows.assign(Component=["Old"] * 200 + ["New"] * 40).to_csv("bugs.csv", index=False)
    page = open_file(visit(), "bugs.csv")
    page.locator("summary", has_text="Component").click()

    def last_day():
        return re.search(r"Expect .*?\(to ([\d-]+)\)", read(page, "#conclusion"))[1]

    for horizon in ("", "3"):
        page.get_by_label("Time ahead").fill(horizon)
        before = last_day()
        page.get_by_label("New 40").check()
        assert "40 failures" in read(page, "#grounds") and last_day() == before
        page.get_by_label("New 40").uncheck()
        settled(page)


def test_it_opens_on_the_odds_alone_with_the_trend_and_takes_a_fraction_for_the_confidence(visit):
    exports.export([8] * 12).to_csv("bugs.csv", index=False)
    page = open_file(visit(), "bugs.csv")
    page.get_by_label("New failures, at most").fill("200")
    assert read(page, ".lead").startswith("Met")
    assert "The trend: the failure rate shows no clear fall" in read(page, "#conclusion")
    page.get_by_label("New failures, at most").fill("20")
    page.get_by_label("Confidence").fill("0.9")
    assert re.match("Not met: .* and 90% is required", read(page, ".lead"))
    page.get_by_label("Confidence").fill("1")
    assert read(page, ".lead").startswith("No verdict") and "between 1 and 100" in read(page, "#problem")


def test_back_goes_to_the_previous_screen_and_a_reload_warns_first(visit, export):
    page, warnings = visit(), []
    page.on("dialog", lambda dialog: (warnings.append(dialog.type), dialog.dismiss()))
    page.get_by_text("Or try a published dataset").click()
    page.reload()
    assert warnings == []
    open_file(settled(page), export).get_by_label("New failures, at most").fill("0")
    show(page, "Take away")
    for step, screen in (("back", "decide"), ("back", "data"), ("forward", "decide")):
        page.evaluate(f"history.{step}()")
        page.wait_for_selector(f"[data-screen={screen}]:not([hidden])")
    with page.expect_event("dialog"):
        page.evaluate("setTimeout(() => location.reload())")
    assert warnings == ["beforeunload"]
    assert read(page, ".lead").startswith("Not met")
