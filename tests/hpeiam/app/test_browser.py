"""The main journeys, in Chromium. Forecasts are compared with the library's, never with fixed numbers."""

import os
import shlex

import openpyxl
import pandas as pd
from playwright.sync_api import expect
from typer.testing import CliRunner

import hpeiam
import psrgm
from hpeiam._cli import app
from tests.hpeiam.app.browsing import download, read, settled, show
from tests.hpeiam.decisions import exports

COUNTS = [21, 17, 18, 12, 13, 9, 8, 9, 5, 4, 4, 2, 3, 1]


def cells(counts):
    return "week\tfailures\n" + "".join(f"{week}\t{count}\n" for week, count in enumerate(counts, 1))


def paste(page, text):
    page.get_by_label("paste cells").fill(text)
    page.get_by_role("button", name="Use these cells").click()


def test_from_a_tracker_export_to_a_decision_and_its_command_line(visit, export, monkeypatch):
    page = visit()
    page.get_by_label("Drop a file here").set_input_files(export)
    assert hpeiam.conclude(hpeiam.fit(psrgm.read(export))).lead in read(page, "#conclusion")
    assert all(finding.cause in read(page, "#grounds") for finding in psrgm.read(export).source.findings)
    assert "--" not in read(page, "main")
    assert all(name in read(page, "#components") for name in ("Sync", "Billing", "Search"))

    page.locator("summary", has_text="Issue Type").click()
    page.get_by_label("Bug 1").check()
    page.get_by_label("New failures, at most").fill("0")
    bugs = (pd.read_csv(export)["Issue Type"] == "Bug").sum()
    assert f"{bugs} failures" in read(page, "#grounds")
    assert read(page, ".lead").startswith("Not met")

    page.get_by_label("New failures, at most").fill("500")
    page.get_by_label("Open bugs, at most").fill("400")
    page.get_by_label("Confidence").fill("95")
    page.get_by_label("Objective", exact=True).fill("1")
    page.get_by_label("Up to", exact=True).fill("2025-06-29")
    verdict = read(page, ".lead")
    assert verdict.startswith("Met") and "95% is required" in verdict
    assert "What then happened" in read(page, "#conclusion")
    assert "Reject" in read(page, "#demonstration")
    assert (
        page.eval_on_selector_all("[data-screen=decide] img", "all => all.map(i => i.naturalWidth > 0)") == [True] * 5
    )

    show(page, "Take away")
    monkeypatch.chdir(export.parent)
    line = page.locator(".command code").first.inner_text()
    assert CliRunner().invoke(app, shlex.split(line)[1:]).stdout.strip() == verdict
    assert verdict in download(page, "Report").read_text("utf-8")
    assert hpeiam.load(download(page, "Saved result")).gate(5, 500, 0.95, max_open=400)
    page.get_by_label("Format").select_option("LaTeX")
    assert r"\begin{tabular}" in download(page, "Backlog").read_text("utf-8")


def test_a_dropped_workbook_that_needs_a_choice_then_bad_input(visit, tmp_path):
    book = openpyxl.Workbook()
    for name, counts in (("Alpha", COUNTS[4:]), ("<b>Beta", COUNTS)):
        sheet = book.create_sheet(name)
        for row in [("Week", "Failures"), *enumerate(counts, 1)]:
            sheet.append(row)
    book.save(tmp_path / "log.xlsx")
    page = visit()
    dropped = page.evaluate_handle(
        "b => { const t = new DataTransfer(); t.items.add(new File([new Uint8Array(b)], 'log.xlsx')); return t }",
        list((tmp_path / "log.xlsx").read_bytes()),
    )
    page.dispatch_event("h1", "drop", {"dataTransfer": dropped})
    assert "several sheets" in read(page, "#problem")
    page.get_by_role("button", name="<b>Beta").click()
    assert f"<b>Beta: {sum(COUNTS)} failures" in read(page, "#grounds")
    conclusion = read(page, "#conclusion")

    page.get_by_label("Confidence").fill("150")
    assert "must be a percentage" in read(page, "#problem")
    assert read(page, "#conclusion").startswith("No verdict")
    page.get_by_label("Confidence").fill("90")
    assert (read(page, "#problem"), read(page, "#conclusion")) == ("", conclusion)

    show(page, "Data")
    assert "Failures, as" in read(page, "#understood")
    paste(page, "no\tfailures\nhere\tat all")
    assert "pasted.txt" in read(page, "#problem")
    page.get_by_role("button", name="Keep it").click()
    assert read(page, "#problem") == ""
    with (tmp_path / "huge.csv").open("wb") as file:
        os.truncate(file.fileno(), psrgm.MAX_BYTES + 1)
    page.get_by_label("Drop a file here").set_input_files(tmp_path / "huge.csv")
    expect(page.get_by_role("alert")).to_contain_text("larger than the limit")
    show(page, "Decide")
    assert read(page, "#conclusion") == conclusion
    page.get_by_label("New failures, at most").fill("0")
    assert read(page, ".lead").startswith("Not met")


def test_by_keyboard_on_a_phone_beside_another_tab(visit):
    other, page = visit(), visit()
    paste(other, cells(COUNTS))
    page.set_viewport_size({"width": 360, "height": 740})

    def tab_to(selector, key="Tab"):
        for _ in range(40):
            page.keyboard.press(key)
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        raise AssertionError(f"{selector} cannot be reached by keyboard")

    tab_to("#example button")
    page.keyboard.press("Enter")
    ds1 = psrgm.load_dataset("ds1")
    assert ds1.describe() in read(page, "#grounds")
    tab_to("#max_failures")
    page.keyboard.type("0")
    assert read(page, ".lead").startswith("Not met")
    expect(page.locator("#max_failures")).to_be_focused()

    tab_to("#head-slider", "Shift+Tab")
    for _ in range(3):
        page.keyboard.press("ArrowLeft")
    assert f"brought {ds1.counts[-3:].sum()} failure" in read(page, "#conclusion")

    tab_to("[data-show=study]", "Shift+Tab")
    page.keyboard.press("Enter")
    assert "IF " in read(page, "#correction") and "goel-okumoto" in read(page, "#comparison")
    tab_to("#iterations")
    page.keyboard.type("0")
    assert "No correction was applied" in read(page, "#correction")

    for screen in ("Data", "Decide", "Study", "Take away"):
        show(page, screen)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, screen
    unnamed = "all => all.filter(c => !c.labels.length && !c.ariaLabel).map(c => c.id)"
    assert page.eval_on_selector_all("input:not([type=hidden]), select, textarea", unnamed) == []
    assert f"pasted: {sum(COUNTS)} failures" in read(other, "#grounds")


def test_it_opens_on_the_data_named_and_says_when_it_has_stopped(visit, serving, export):
    with serving(str(export)) as (address, _):
        page = visit(address)
        assert psrgm.read(export).describe() in read(page, "#grounds")
        page.get_by_role("link", name="“Write a filter”: Issue Type=Bug").first.click()
        assert "filtered by Issue Type=Bug" in read(page, "#grounds")
    expect(page.get_by_role("alert")).to_contain_text("hpeiam has stopped")


def test_todays_count_with_a_guessed_status_then_the_working_days(visit, tmp_path):
    rows = exports.export(exports.FALLING)
    rows.loc[:29, "Status"] = "<b>Back, again"
    rows.to_csv(tmp_path / "bugs.csv", index=False)
    page = visit()
    page.get_by_label("Drop a file here").set_input_files(tmp_path / "bugs.csv")
    settled(page).get_by_label("Open bugs, at most").fill("20")
    page.get_by_label("Time ahead").fill("0")
    assert "on a guess" in read(page, ".lead")

    page.locator(".lead").get_by_role("link", name="Which bugs are closed").click()
    assert "<b>Back, again 30 closed: a guess" in " ".join(read(page, "#statuses").split())
    page.get_by_role("button", name="These ticks are right").click()
    show(settled(page), "Decide")
    assert read(page, ".lead").startswith("Met")
    show(page, "Data")
    page.locator("#statuses").get_by_label("Back, again").uncheck()
    show(settled(page), "Decide")
    assert read(page, ".lead").startswith(f"Not met: {30 + (rows.Status == 'Open').sum()} bugs are open now")

    page.get_by_label("Time ahead").fill("10d")
    page.get_by_label("Working days").fill("Mon-Fri")
    page.keyboard.press("Enter")
    verdict = read(page, ".lead")
    assert "in 10 days" in verdict
    show(page, "Take away")
    words = shlex.split(page.locator(".command code").first.inner_text())
    assert {"--workdays", "--also-open"} < set(words)
    assert CliRunner().invoke(app, ["gate", str(tmp_path / "bugs.csv"), *words[3:]]).stdout.strip() == verdict


def test_the_residual_loop_can_be_chosen(visit, serving):
    with serving("ds1") as (address, _):
        page = visit(address)
        show(page, "Study")
        page.get_by_label("Corrector").select_option("residuals")
        shown = read(page, "#correction")
        assert hpeiam.fit(psrgm.load_dataset("ds1"), corrector="residuals").headline() in shown
        assert "earlier_residual" in shown and "across projects" not in shown
        show(page, "Take away")
        assert "--corrector residuals" in read(page, "#take_away")
