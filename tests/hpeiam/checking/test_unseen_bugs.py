"""No gate is met on bugs that its filter, its end or its clock left out. Each case has an honest twin that is met."""

import json
import re
import shlex
import tomllib
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import pytest

import hpeiam
from hpeiam._app.analysis import analyse
from hpeiam._app.downloads import prepare
from hpeiam._app.panels import PANELS
from tests.hpeiam.checking.test_routes import page, visible, write_project
from tests.hpeiam.cli.running import as_json, run
from tests.hpeiam.decisions.exports import FALLING, export, fixed_since

MET, NOT_MET, ERROR, CANNOT_TELL = 0, 1, 2, 3
TODAY = "--horizon 0 --max-open 0"
NO_OPEN_BUG = {"horizon": 0, "max_open": 0}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def ago(days):
    return date.today() - timedelta(days=days)


def write(heading, *lines):
    Path("bugs.csv").write_text("\n".join([f"Key,{heading}", *(f"B-{n},{line}" for n, line in enumerate(lines))]))


def graded(heading, closed, *still_open):
    """Twelve closed bugs up to 18 days ago, and open ones of yesterday."""
    rows = [f"{closed[n % len(closed)]},Closed,{ago(40 - 2 * n)},{ago(39 - 2 * n)}" for n in range(12)]
    write(f"{heading},Status,Created,Resolved", *rows, *(f"{grade},Open,{ago(1)}," for grade in still_open))


def pulled(bugs):
    """Each bug is its days before the pull, whether it is closed, and its fields."""

    def stamp(days):
        return f"{datetime.now(UTC) - timedelta(days=days):%Y-%m-%dT%H:%M:%SZ}"

    listed = [
        {"id": str(n), "created": stamp(days), "resolved": stamp(days - 1) if closed else None, "closed": closed, **own}
        for n, (days, closed, own) in enumerate(bugs)
    ]
    head = {"format": "hpeiam-bugs", "version": 1, "tracker": "github", "url": "http://127.0.0.1/a/b", "query": "bug"}
    pull = {"pulled_at": stamp(0), "since": stamp(100), "complete": True, "notes": [], "doubts": []}
    Path("bugs.json").write_text(json.dumps(head | pull | {"fields": list(bugs[0][2]), "bugs": listed}))


def worst_grade(honest):
    graded("Priority", ["Critical", "Major", "Minor"], "Minor" if honest else "Showstopper")
    return "init bugs.csv", "gate"


def two_scales(honest):
    graded("Severity,Priority", ["normal,Highest", "critical,Low"], "normal,Low" if honest else "blocker,Low")
    return "init bugs.csv", "gate"


def later_blockers(honest):
    graded("Priority", ["Blocker", "Major", "Minor"], *["Minor" if honest else "Blocker"] * 3)
    return f"init bugs.csv --until {ago(10)}", "gate"


def other_milestone(honest):
    pulled([(90 - 3 * n, honest or n < 27, {"Milestone": "v2.0"}) for n in range(30)])
    return (f"gate bugs.json --where Milestone=2.0 {TODAY}",)


def other_label(honest):
    pulled([(90 - 3 * n, n < 27, {"Labels": ["bug", "ui" if honest else "release-blocker"]}) for n in range(30)])
    return (f"gate bugs.json --where Labels=blocker {TODAY}",)


def two_filters(honest):
    graded("Priority", ["Blocker", "Critical", "Major"], "Major" if honest else "Blocker")
    filters = "Priority=Blocker,Critical" if honest else "Priority=Blocker --where Priority=Critical"
    return (f"gate bugs.csv --where {filters} {TODAY}",)


def own_time_zone(honest):
    rows = [f"Closed,2024-12-{day:02}T10:00:00-08:00,2024-12-{day + 1:02}T10:00:00-08:00" for day in range(1, 13)]
    write("Status,Created,Resolved", *rows, f"Open,2024-12-{19 if honest else 18}T16:30:00-08:00,")
    return (f"gate bugs.csv --until 2024-12-18 {TODAY}",)


def dated_ahead(honest):
    days = [99 - n**2 / 40 for n in range(40)] if honest else [*range(99, 1, -2), -300]
    pulled([(day, False, {"Milestone": "2.0"}) for day in days])
    return ("gate bugs.json --horizon 4w --max-failures 5 --kind release --trust-data",)


def doubling(honest):
    weekly = [round(560 * 0.925**week) for week in range(23)] + [93 if honest else 202]
    Path("weeks.csv").write_text("Week,Failures\n" + "".join(f"{n},{found}\n" for n, found in enumerate(weekly, 1)))
    return ("gate weeks.csv --kind release --horizon 1w --max-failures 180",)


def sprints(honest):
    rushes = [date(2025, 1, 15) + timedelta(days=14 * sprint + day) for sprint in range(9) for day in range(3)]
    write("Created", *rushes * 10)
    limits = "--kind release --horizon 1w --max-failures 20 --no-require-growth"
    return (f"gate bugs.csv --until {'2025-05-11' if honest else '2025-05-06'} {limits}",)


def bulk_import(honest):
    if honest:
        write("Created", *export(FALLING).Created.dt.date)
    else:
        write("Created", *["2025-03-03"] * 300, *export([15] * 16).Created.dt.date)
    return ("gate bugs.csv --kind release --horizon 4w --max-failures 90",)


def closed_since(honest):
    fixed_since().to_csv("bugs.csv", index=False)
    return (f"gate bugs.csv --horizon 0 --max-open {3 if honest else 2}",)


@pytest.mark.parametrize(
    ("case", "exit_codes", "words"),
    [
        (worst_grade, [NOT_MET], "1 bug is open"),
        (two_scales, [NOT_MET], "by Severity: Not met"),
        (later_blockers, [NOT_MET], "3 bugs are open"),
        (other_milestone, [CANNOT_TELL], "Milestone=2.0,v2.0"),
        (other_label, [CANNOT_TELL], "Labels=blocker,release-blocker"),
        (two_filters, [ERROR], "Priority=Blocker,Critical"),
        (own_time_zone, [NOT_MET], "1 bug is open"),
        (dated_ahead, [NOT_MET, ERROR], ""),
        (doubling, [CANNOT_TELL], "202 failures in the last week"),
        (sprints, [NOT_MET], "sprints of 2 weeks"),
        (bulk_import, [CANNOT_TELL], "--since 2025-03-04"),
        (closed_since, [NOT_MET], "3 bugs are open"),
    ],
)
def test_the_gate_is_not_met_and_its_honest_twin_is(case, exit_codes, words):
    *_, outcome = map(run, case(honest=False))
    assert outcome.exit_code in exit_codes and words in outcome.output, outcome.output
    Path("hpeiam.toml").unlink(missing_ok=True)
    *_, twin = map(run, case(honest=True))
    assert twin.exit_code == MET, twin.output


@pytest.mark.parametrize("place", ["top", "gate", "no gates"])
def test_a_file_that_ends_on_a_date_is_not_met_on_later_blockers(place):
    end, terms = {"until": str(ago(10))}, NO_OPEN_BUG | {"where": ["Priority=Blocker"]}
    for grade, verdict in (("Minor", "met"), ("Blocker", "cannot-tell")):
        graded("Priority,Team", ["Blocker,A", "Minor,A"], f"{grade},A")
        write_project(*{"top": (end, terms), "gate": ({}, end | terms), "no gates": (end | terms, {})}[place])
        if place == "no gates":
            Path("hpeiam.toml").write_text(Path("hpeiam.toml").read_text().partition("[[gate]]")[0])
        assert hpeiam.check("hpeiam.toml").verdict == hpeiam.check("hpeiam.toml", by="Team").verdict == verdict
        assert page().conclusion.verdict == verdict
    outcome = run("gate")
    assert outcome.exit_code == CANNOT_TELL and "`until` in hpeiam.toml leaves out 1 later failure" in outcome.stdout
    looking_back = run(f"gate --until {ago(10)}")
    assert looking_back.exit_code == MET and "This leaves out 1 failure" in looking_back.stdout


def test_a_stored_end_is_tried_on_a_forecast_and_in_the_report():
    export([*FALLING, 0, 0, 0, 0, 30, 40]).to_csv("bugs.csv", index=False)
    Path("hpeiam.toml").write_text('data = "bugs.csv"\nuntil = 2025-05-25\nhorizon = "2w"\nmax-failures = 20')
    assert [run(line).exit_code for line in ("gate --until 2025-05-25", "gate")] == [MET, CANNOT_TELL]
    assert run("gate --horizon 2025-06-08").exit_code == CANNOT_TELL
    assert as_json("report")["conclusion"]["verdict"] == "cannot-tell"


def test_today_is_an_end_by_flag_key_and_page_and_the_page_stores_no_other():
    graded("Priority", ["Minor"])
    write_project({"until": "today"}, NO_OPEN_BUG)
    shown = page()
    for text in (run(f"gate bugs.csv --until today {TODAY}").stdout, run("gate").stdout):
        assert f"Met: 0 bugs are open now ({date.today()})" in text
    assert str(date.today()) in shown.judged.verdicts.gates["It"].text
    for fields, until in (({}, "today"), ({"until": [str(ago(20))]}, None)):
        offered = prepare(analyse(shown.opened, shown.fields | fields), "project", "", None).content
        assert tomllib.loads(offered.decode()).get("until") == until


DOUBTED = {"near": ("Milestone=2.0", "v2.0,Minor"), "ungraded": ("Priority=Blocker", "1.0,")}


@pytest.mark.parametrize("case", DOUBTED)
@pytest.mark.parametrize("by", ["", "--by Team"])
def test_either_filter_that_is_offered_settles_the_doubt(case, by):
    asked, bug = DOUBTED[case]
    graded("Milestone,Priority,Team", ["2.0,Blocker,A", "1.0,Minor,A"], f"{bug},A")

    def by_flags(*filters):
        return run(f"gate bugs.csv {TODAY} {by} {' '.join(f'--where {shlex.quote(one)}' for one in filters)}")

    def by_file(*filters):
        write_project({}, NO_OPEN_BUG | {"where": list(filters)})
        return run(f"gate {by}")

    for ask, spelling in ((by_flags, r"--where '([^']+)'"), (by_file, r'"([^"]+)" in hpeiam.toml')):
        doubt = ask(asked)
        wider, narrowing = re.findall(spelling, doubt.stdout)
        outcomes = doubt, ask(wider), ask(asked, narrowing)
        assert [outcome.exit_code for outcome in outcomes] == [CANNOT_TELL, NOT_MET, MET]


def test_the_page_and_the_report_give_both_filters():
    graded("Milestone", ["2.0", "1.0"], "v2.0")
    write_project({}, NO_OPEN_BUG | {"where": ["Milestone=2.0"]})
    assert run("report").exit_code == 0
    for markup in (PANELS["conclusion"].draw("conclusion", page(), None), Path("report.html").read_text("utf-8")):
        assert "change it to “Milestone=2.0,v2.0”. To leave them out, add “Milestone!=v2.0”." in visible(markup)


@pytest.mark.parametrize(("top", "flag"), [({"where": ["Priority=Critical"]}, ""), ({}, "--where Priority=Critical")])
def test_a_gates_filter_that_contradicts_the_files_or_a_flag_is_an_error(top, flag):
    graded("Priority", ["Blocker", "Critical"], "Blocker")
    write_project(top, NO_OPEN_BUG | {"where": ["Priority=Blocker"]})
    outcome = run(f"gate {flag}")
    assert outcome.exit_code == ERROR and '"Priority=Critical,Blocker" in hpeiam.toml' in outcome.stdout


def test_a_sprint_is_stated_by_flag_key_and_page():
    rushes = [date(2025, 1, 15) + timedelta(days=14 * sprint + day) for sprint in range(2) for day in range(3)]
    write("Created", *rushes * 10)
    terms = {"horizon": "1w", "max_failures": 20, "require_growth": False}
    write_project({"sprint": "2w", "since": "2025-01-06", "until": "2025-02-11"}, terms)
    assert "sprints of 2 weeks, as given" in run("gate").stderr
    assert "sprints of 3 weeks, as given" in run("gate --sprint 3w").stderr
    assert "sprints of 2 weeks, as given" in dict(page().result.facts())["Working days"]


def test_a_sprint_that_shows_only_in_the_closures_is_named():
    days = [date(2025, 1, 6) + timedelta(days=day) for day in range(140) if day % 7 < 5] * 3
    ends = [date(2025, 1, 17) + timedelta(days=14 * sprint) for sprint in range(10)]
    write("Created,Resolved", *(f"{day},{min(end for end in ends if end >= day)}" for day in days))
    assert "Closing days: sprints of 2 weeks" in run("backlog bugs.csv --horizon 1w").output
