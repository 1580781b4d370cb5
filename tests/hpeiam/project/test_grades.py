"""The first gates stop every open bug but those known to be minor."""

import tomllib
from datetime import date, timedelta
from pathlib import Path

import pandas as pd
import pytest

import hpeiam

# A heading, the grades that must block, and those that must not.
SCALES = [
    ("Priority", "Showstopper|Fatal|P0 - Emergency|Blocker|Major|Whatever|", "Minor|Trivial|Cosmetic"),
    ("Custom field (Severity)", "Highest|High|Not low|P3 - Critical", "Medium|Low|Lowest|Very Low"),
    ("bug_severity", "blocker|critical|major|--", "normal|minor|enhancement"),
    ("Severity", "1 - Critical|2 - High", "3 - Medium|4 - Low"),
    ("Priority", "Immediate|Urgent|High", "Normal|Low"),
    ("Severity", "block|crash|major", "minor|tweak|text|feature"),
    ("Importance", "Critical|Undecided", "Low|Wishlist"),
    ("Prio", "P0|P1|P2", "P3|P4|P2 - Low"),
    ("Sev", "Sev1|Sev 2|S1", "Sev4|S4"),
    ("Schweregrad", "Kritisch|Sehr hoch|Sofort", "Mittel|Niedrig|Geringfügig"),
    ("Priorité", "Bloquant|Haute", "Mineure|Basse|Cosmétique"),
    ("Prioridad", "Crítica|Alta", "Media|Baja"),
    ("Приоритет", "Блокирующий|Высокий", "Средний|Низкий"),
    ("優先度", "最高|高|緊急", "中|低|軽微"),
    ("Class", "Blocker|Blocker|Blocker", "Minor|Minor|Trivial"),
]


def verdict_after_init(closed, still_open):
    """Each is a list of rows, by heading. The last bug is of today."""
    rows = pd.DataFrame([*closed, *still_open])
    days = [date.today() - timedelta(days=len(rows) - 1 - number) for number in range(len(rows))]
    status = ["Closed"] * len(closed) + ["Open"] * len(still_open)
    rows.assign(Key=[f"B-{n}" for n in rows.index], Created=days, Status=status).to_csv("bugs.csv", index=False)
    Path("hpeiam.toml").write_text(hpeiam.project_file("bugs.csv", shape="events"), "utf-8")
    return hpeiam.check("hpeiam.toml")


@pytest.mark.parametrize(("heading", "grave", "minor"), SCALES)
def test_only_the_minor_grades_are_left_out(heading, grave, minor):
    grave, minor = ([{heading: grade} for grade in grades.split("|")] for grades in (grave, minor))
    assert verdict_after_init(grave + minor, minor).verdict == "met"
    (outcome,) = verdict_after_init(minor, grave + minor).outcomes.values()
    assert (outcome.gate.verdict, outcome.data.open_now) == ("not-met", len(grave))


@pytest.mark.parametrize(
    ("severity", "priority", "labels", "verdict"),
    [
        ("normal", "Low", "ui", "met"),
        ("blocker", "Low", "ui", "not-met"),
        ("normal", "Highest", "ui", "not-met"),
        ("normal", "", "ui", "not-met"),
        ("normal", "Low", "minor, release-blocker", "not-met"),
    ],
)
def test_a_bug_that_is_grave_on_any_scale_fails_the_file(severity, priority, labels, verdict):
    closed = [
        {"Severity": "normal", "Priority": "Highest", "Labels": "release-blocker"},
        {"Severity": "critical", "Priority": "Low", "Labels": "ui, minor"},
    ]
    bug = {"Severity": severity, "Priority": priority, "Labels": labels}
    assert verdict_after_init(closed * 4, [bug]).verdict == verdict


def test_a_blank_blocks_on_a_scale_that_is_seldom_used_only_if_the_other_is_blank_too():
    closed = [{"Severity": "Critical", "Priority": "High"}, *[{"Severity": "", "Priority": "Low"}] * 7]
    assert verdict_after_init(closed, [{"Severity": "", "Priority": "Low"}])
    assert verdict_after_init(closed, [{"Severity": "", "Priority": ""}]).verdict == "not-met"


def test_a_bare_number_is_minor_only_where_its_direction_is_known():
    numbered = [{"Priority": str(number)} for number in (1, 2, 3, 4)] * 2
    assert verdict_after_init(numbered, [{"Priority": "4"}]).verdict == "not-met"
    azure = [row | {"Severity": "2 - High"} for row in numbered]
    assert verdict_after_init(azure, [{"Priority": "4", "Severity": "3 - Medium"}])
    assert verdict_after_init(azure, [{"Priority": "1", "Severity": "3 - Medium"}]).verdict == "not-met"


def test_a_column_that_is_no_scale_of_gravity_excuses_no_bug():
    closed = [{"Complexity": grade} for grade in ("Low", "Medium", "High")] * 3
    assert verdict_after_init(closed, [{"Complexity": "Low"}]).verdict == "not-met"


def test_no_gate_contradicts_the_files_own_filter():
    file = tomllib.loads(hpeiam.project_file("export.csv", where="Priority=Minor"))
    assert file["gate"] == [{"name": "No open bugs", "horizon": 0, "max-open": 0}]
