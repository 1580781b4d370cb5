"""The same criteria get the same verdict, odds and reasons, wherever they are asked."""

import html
import json
import re
import shlex
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import hpeiam
import psrgm
from hpeiam._app.analysis import analyse
from hpeiam._app.choices import first_fields
from hpeiam._app.downloads import prepare
from hpeiam._app.gates import GateList
from hpeiam._app.panels import PANELS
from hpeiam._cli.serving import _start
from tests.hpeiam.cli.running import run
from tests.hpeiam.decisions.exports import FALLING, export, fixed_since, sunday

EXIT_CODES = {"met": 0, "not-met": 1, "cannot-tell": 3}
END = {"until": sunday(12)}
STEADY = export([9, 8, 10, 9, 7, 9, 10, 8, 9, 9, 8, 10])
GUESSED = export(FALLING).assign(Status=lambda rows: rows.Status.mask(rows.index < 30, "Bounced back"))
ONE_BUG = pd.DataFrame({"Key": ["B-1"], "Created": "2025-03-03", "Resolved": None, "Status": "Open"})
# The rows, how they are read, the gate, its verdict, and the code of a finding that says why.
CASES = {
    "met": (export(FALLING), END, {"horizon": "4w", "max_failures": 60, "max_open": 40}, "met", "odds"),
    "not met": (export(FALLING), END, {"horizon": "4w", "max_failures": 2}, "not-met", "odds"),
    "no growth": (STEADY, END, {"horizon": "2w", "max_failures": 90}, "cannot-tell", "no-growth"),
    "odds alone": (STEADY, END, {"horizon": "2w", "max_failures": 90, "require_growth": False}, "met", "odds-alone"),
    "even odds, no growth": (STEADY, END, {"horizon": "2w", "max_failures": 18}, "not-met", "odds"),
    "doubt": (export([20] * 10), END, {"horizon": "2w", "max_failures": 200}, "cannot-tell", "sudden-silence"),
    "guessed status": (GUESSED, END, {"horizon": 0, "max_open": 20}, "cannot-tell", "guessed-status"),
    "guessed end": (fixed_since(), {}, {"horizon": "4w", "max_failures": 16}, "cannot-tell", "guessed-end"),
    "old data": (ONE_BUG, {}, {"horizon": 0, "max_open": 1, "max_age": "3d"}, "cannot-tell", "old-data"),
    "one blocker": (ONE_BUG, {}, {"horizon": 0, "max_open": 0}, "not-met", "count"),
    "too short": (
        export([3]),
        {"period": "week"},
        {"horizon": "1w", "max_failures": 9},
        "cannot-tell",
        "too-little-data",
    ),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_project(reading, gate):
    def keys(options):
        return "".join(f"{name.replace('_', '-')} = {json.dumps(value)}\n" for name, value in options.items())

    Path("hpeiam.toml").write_text(f'data = "bugs.csv"\n{keys(reading)}[[gate]]\nname = "It"\n{keys(gate)}')


def flags(options):
    words = []
    for name, value in options.items():
        flag = name.replace("_", "-")
        words += [f"--no-{flag}"] if value is False else [f"--{flag}", str(value)]
    return shlex.join(words)


def page():
    opened = _start(None, None)
    return analyse(opened, first_fields(opened, GateList.of(opened.options, opened.gates)))


def visible(markup):
    return html.unescape(re.sub(r"<style.*?</style>|<svg.*?</svg>|<[^>]*>", "", markup, flags=re.DOTALL))


@pytest.mark.parametrize("case", CASES)
def test_every_route_gives_one_verdict(case):
    rows, reading, terms, verdict, code = CASES[case]
    rows.assign(Team="All").to_csv("bugs.csv", index=False)
    write_project(reading, terms)
    data = psrgm.read("bugs.csv", **reading)
    gate = hpeiam.check("hpeiam.toml").gates["It"]
    assert gate.verdict == verdict
    assert code in [finding.code for finding in gate.findings]

    analysis = page()
    Path("offered.toml").write_bytes(prepare(analysis, "project", "", None).content)
    in_python = [
        hpeiam.check(data, {"It": terms}).gates["It"],
        hpeiam.check("bugs.csv", {"It": terms}, **reading).gates["It"],
        hpeiam.check("hpeiam.toml", by="Team").cases["It: All"],
        hpeiam.check("offered.toml").gates["It"],
        hpeiam.gate(data, **terms),
        analysis.judged.verdicts.gates["It"],
    ]
    if analysis.has_forecast:
        result = hpeiam.fit(data)
        result.save("saved.json")
        in_python += [
            result.gate(**terms),
            *(hpeiam.check(s, {"It": terms}).gates["It"] for s in (result, "saved.json")),
        ]
    for other in in_python:
        assert (other.verdict, other.text) == (verdict, gate.text)
        np.testing.assert_allclose(other.probability, gate.probability, rtol=1e-4)
    row = hpeiam.forecast_many({"All": data}, **terms).iloc[0]
    assert (row.verdict, row.text) == (verdict, gate.text)

    said, alone = gate.worded(psrgm.Setting.as_flag), f"bugs.csv {flags(reading | terms)}"
    for line in ("gate", f"gate {alone}", f"gate {alone} --by Team"):
        outcome = run(f"{line} --json --junit gates.xml --markdown gates.md")
        assert (outcome.exit_code, json.loads(outcome.stdout)["verdict"]) == (EXIT_CODES[verdict], verdict)
        assert json.dumps(said) in outcome.stdout
        (case,) = ElementTree.parse("gates.xml").iter("testcase")
        assert case.find("system-out").text.startswith(said)
        assert [part.get("type") for part in case][:-1] == ([] if gate else [verdict])
        assert Path("gates.md").read_text("utf-8").startswith(f"## Release gates: {verdict.replace('-', ' ')} (")

    shown = visible(PANELS["conclusion"].draw("conclusion", analysis, None))
    assert analysis.conclusion.verdict == verdict
    assert all(finding.cause in shown for finding in gate.findings)
    assert not re.search(r"--[a-z]|\w=", shown)


@pytest.mark.parametrize("case", ["guessed end", "one blocker"])
def test_the_reports_show_the_same_and_name_no_option(case):
    rows, reading, terms, *_ = CASES[case]
    rows.to_csv("bugs.csv", index=False)
    write_project(reading, terms)
    said = hpeiam.check("hpeiam.toml").gates["It"].worded(None)
    assert run("report").exit_code == 0
    for report in (Path("report.html").read_bytes(), prepare(page(), "report", "", None).content):
        text = visible(report.decode())
        assert said in text and "0 of 1 met" in text
        assert not re.search(r"--[a-z]|until=|Cannot tell (yet )?whether", text)


@pytest.mark.parametrize("horizon", [0, "4w"])
@pytest.mark.parametrize(
    "wrong",
    [
        {"iterations": "banana"},
        {"model": "banana"},
        {"method": "banana"},
        {"change_point": "banana"},
        {"kind": "banana"},
    ],
)
def test_every_route_refuses_a_wrong_option_at_every_horizon(wrong, horizon):
    export(FALLING).assign(Team="All").to_csv("bugs.csv", index=False)
    terms, data = {"horizon": horizon, "max_open": 500, **wrong}, psrgm.read("bugs.csv")
    write_project({}, terms)
    for line in ("gate", f"gate bugs.csv {flags(terms)}", f"gate bugs.csv {flags(terms)} --by Team"):
        outcome = run(line)
        assert outcome.exit_code == 2 and "banana" in outcome.output
    for ask in (
        lambda: hpeiam.check("hpeiam.toml"),
        lambda: hpeiam.gate(data, **terms),
        lambda: hpeiam.forecast_many({"All": data}, **terms),
    ):
        with pytest.raises(ValueError, match="banana"):
            ask()
    assert page().conclusion.verdict == "error"
