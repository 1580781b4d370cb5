from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
from markdown_it import MarkdownIt

from tests.hpeiam.cli.running import as_json, run
from tests.psrgm.trackers.standins import Redmine, issues, serving

TOP = 'data = "export.csv"\nwhere = "Issue Type=Bug"\nuntil = 2025-07-20\nkind = "release"\n'
MET = '[[gate]]\nname = "Few open"\nhorizon = 0\nmax-open = 500\n'
NOT_MET = '[[gate]]\nname = "No criticals"\nwhere = ["Priority=Critical"]\nhorizon = 0\nmax-open = 0\n'
UNSURE = '[[gate]]\nname = "Young"\nsince = 2025-07-15\nperiod = "week"\nhorizon = "1w"\nmax-failures = 500\n'
BROKEN = '[[gate]]\nname = "Typo"\nwhere = ["Priorty=Critical"]\nhorizon = 0\nmax-open = 0\n'


def project(*parts, name="hpeiam.toml"):
    Path(name).write_text("".join(parts), encoding="utf-8")


@pytest.mark.parametrize(
    ("gates", "code", "tags"),
    [
        ([MET], 0, [None]),
        ([UNSURE, MET], 3, ["error", None]),
        ([MET, NOT_MET, UNSURE], 1, [None, "failure", "error"]),
        ([BROKEN, NOT_MET], 2, ["error", "failure"]),
    ],
)
def test_every_gate_gets_a_line_and_a_test_case_and_the_worst_is_the_exit_code(gates, code, tags):
    project(TOP, *gates)
    outcome, names = run("gate --junit gates.xml"), [gate.split('"')[1] for gate in gates]
    assert outcome.exit_code == code, outcome.output
    assert [line.split(":")[0] for line in outcome.stdout.splitlines()] == [*names, "Verdict"]
    suite = ElementTree.parse("gates.xml").find("testsuite")
    assert [case.get("name") for case in suite] == names
    assert [next((part.tag for part in case if part.tag != "system-out"), None) for case in suite] == tags
    assert [int(suite.get(key)) for key in ("failures", "errors")] == [tags.count("failure"), tags.count("error")]


def test_a_gates_filter_holds_beside_the_files_and_a_flag_overrides_the_file():
    project(TOP, NOT_MET)
    rows = pd.read_csv("export.csv").query("Priority == 'Critical'")
    bugs = rows[rows["Issue Type"] == "Bug"]
    (gate,) = as_json("gate", 1)["gates"]
    assert (gate["name"], gate["data"]["total"]) == ("No criticals", len(bugs))
    assert gate["data"]["open"] == bugs.Resolved.isna().sum() > 0
    (gate,) = as_json("gate --where Component/s=Sync --max-open 99")["gates"]
    assert gate["data"]["total"] == (rows["Component/s"] == "Sync").sum()


def test_a_named_gate_gives_the_odds_that_its_flags_give():
    project(TOP, 'confidence = 0.8\n[[gate]]\nhorizon = "4w"\nmax-failures = 60\nrequire-growth = false\n')
    flags = "--where 'Issue Type=Bug' --until 2025-07-20 --kind release --confidence 0.8 --no-require-growth"
    alone = as_json(f"gate export.csv {flags} --horizon 4w --max-failures 60")
    assert as_json("gate")["gates"] == [{"name": "Gate 1", **alone}]


def test_a_gate_by_a_column_is_a_test_case_for_each_value():
    project(TOP, MET, 'by = "Component/s"\n')
    assert run("gate --junit gates.xml").exit_code == 0
    names = {case.get("name") for case in ElementTree.parse("gates.xml").iter("testcase")}
    assert names == {"Few open: Sync", "Few open: Billing", "Few open: Search"}


@pytest.mark.parametrize("command", ["forecast", "backlog"])
def test_a_command_with_data_ignores_the_file_unless_it_is_named(command):
    Path("sub").mkdir()
    project(TOP, "horizon = 2\n", MET)
    project(TOP.replace("export.csv", "../export.csv"), name="sub/other.toml")
    assert len(as_json(command)[command]) == 2
    given = ["", "export.csv", "export.csv --config hpeiam.toml", "--config sub/other.toml"]
    assert [as_json(f"{command} {words} --model goel-okumoto")["data"]["total"] for words in given] == [
        164,
        173,
        164,
        164,
    ]


def test_standard_input_serves_every_gate():
    project(TOP, MET, NOT_MET)
    assert run("gate - --config hpeiam.toml", input=Path("export.csv").read_bytes()).exit_code == 1


def test_an_address_is_pulled_once_for_all_gates():
    with serving(Redmine(issues(30))) as server:
        project(f'data = "{server.url}"\ntracker = "redmine"\n', MET, NOT_MET.replace("Critical", "High"))
        outcome = run("gate")
    assert outcome.exit_code == 1 and "9 bugs are open" in outcome.stdout, outcome.output
    assert "Pulled 27 bugs (9 open)" in outcome.stderr
    assert sum(request.path.endswith("issues.json") for request in server.requests) == 1


def test_a_gates_line_names_a_value_that_no_bug_has_and_an_error_names_the_address():
    with serving(Redmine(issues(30))) as server:
        project(f'data = "{server.url}"\ntracker = "redmine"\n', NOT_MET, BROKEN)
        unmatched, broken, _ = run("gate").stdout.splitlines()
    assert "Met: 0 bugs" in unmatched and "No row has 'Critical' in 'Priority'. The values are 'High'" in unmatched
    assert f"{server.origin}/projects/shop: there is no column" in broken


def test_a_default_filter_that_misses_every_issue_passes_no_gate():
    with serving(Redmine(issues(10)[9:])) as server:
        line = f"gate {server.url} --tracker redmine --horizon 0 --max-open 0"
        assert [run(line).exit_code, run(f"{line} --query Bug").exit_code] == [3, 0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TOP + "max_open = 1", "no key 'max_open'. The nearest known one is max-open"),
        (TOP + MET + "horizont = 1", "gate 1: there is no key 'horizont'. The nearest known one is horizon"),
        (TOP + "[[gates]]", "nearest known one is gate"),
        (TOP + "[gate]", "double brackets"),
        (TOP + 'token = "x"', "HPEIAM_TOKEN"),
        (TOP + MET + 'data = "x"', "Move it above"),
        (TOP + MET + MET, "named 'Few open' too"),
        (TOP + "max-open = true", "must be a whole number"),
        (TOP + 'trust-data = "false"', "must be true or false"),
        (TOP + 'model = "mine.py:curve"', "never names code"),
        (TOP + MET + 'model = "mine.txt:curve"', "never names code"),
        (TOP + "version = 2", "Upgrade hpeiam"),
        (TOP + "kind = ", "not valid TOML"),
        (TOP, "needs a limit"),
        (TOP + "max-open = 1", "needs a horizon"),
        (MET, "names no data"),
        (None, "hpeiam init DATA"),
    ],
)
def test_a_bad_file_is_refused_and_leaves_no_earlier_pass_behind(text, message):
    if text is not None:
        project(text)
    Path("gates.xml").write_text("<testsuites/>")
    outcome = run("gate --junit gates.xml")
    assert outcome.exit_code == 2 and message in outcome.stderr, outcome.output
    assert message in ElementTree.parse("gates.xml").find(".//error").text


def test_users_text_stays_text_and_the_report_leads_with_the_gates():
    name = "<b>a</b> | [x](y) *z* & @team"
    project(TOP, MET.replace("Few open", name + r"\u001b[31m\n# h"), NOT_MET)
    assert "\x1b" not in run("gate --junit gates.xml --markdown gates.md").output
    assert ElementTree.parse("gates.xml").find(".//testcase").get("name").startswith(name)
    html = MarkdownIt().enable("table").render(Path("gates.md").read_text("utf-8"))
    assert "<td>&lt;b&gt;a&lt;/b&gt; | [x](y) *z* &amp; @\u2060team" in html and "not met (1 of 2 gates met)" in html
    assert run("report --horizon 2w --model goel-okumoto").exit_code == 0
    table, _ = Path("report.html").read_text("utf-8").split('<section class="conclusion')
    assert "1 of 2 met" in table and "&lt;b&gt;a" in table and "open now" in table
