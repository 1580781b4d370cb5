import json
from datetime import date, datetime

import pytest

import psrgm

# 3 March 2025 is a Monday. Weeks hold 2, 0, 2 and 1 bugs; the last is found on a Wednesday.
BUGS = [
    (4, "2025-03-23 23:59", "Critical", ["Sync"]),
    (1, "2025-03-04 09:05", "Blocker", ["UI", "Sync"]),
    (5, "2025-03-26 10:00", "Major", []),
    (3, "2025-03-17 00:00", "Major", ["Sync"]),
    (2, "2025-03-09 12:00", "Critical", ["UI"]),
]
JIRA = "Summary,Issue key,Issue Type,Priority,Created,Updated,Component/s,Component/s,Description\n" + "".join(
    f"Total loss,APP-{number},Bug,{priority},{datetime.fromisoformat(created):%d/%b/%y %I:%M %p},26/Mar/25 11:00 AM,"
    f'{",".join([*parts, "", ""][:2])},"One, two\n""three"""\n'
    for number, created, priority, parts in BUGS
)


def stamp(created):
    return created.replace(" ", "T") + ":00Z"


def github_issues(key):
    return [
        {"number": n, "title": "x", key: stamp(created), "comments": n, "labels": [{"name": p} for p in parts]}
        for n, created, _, parts in BUGS
    ]


def jira_page(bugs):
    issues = [
        {"key": f"APP-{n}", "fields": {"created": stamp(at), "components": [{"id": "7", "name": p} for p in parts]}}
        for n, at, _, parts in bugs
    ]
    return {"startAt": 0, "total": 5, "issues": issues}


REST = github_issues("created_at")
PULL_REQUEST = {"number": 9, "title": "x", "created_at": "2025-04-20T10:00:00Z", "pull_request": {"url": "x"}}
GRAPHQL = {"data": {"repository": {"issues": {"edges": [{"node": issue} for issue in github_issues("createdAt")]}}}}
BUGZILLA = [
    {"id": n, "last_change_time": "2025-03-26T11:00:00Z", "creation_time": stamp(at), "component": parts, "votes": 0}
    for n, at, _, parts in BUGS
]
EXPORTS = {
    "jira csv": (JIRA, "Component"),
    "jira rest": (json.dumps(jira_page(BUGS)), "Component"),
    "jira rest pages": (json.dumps([jira_page(BUGS[:2]), jira_page(BUGS[2:])]), "components"),
    "bugzilla rest": (json.dumps({"bugs": BUGZILLA, "faults": []}), "component"),
    "bugzilla csv": (
        "bug_id,keywords,opendate,changeddate\n"
        + "".join(f'{n},"{", ".join(parts)}",{at}:00,2025-03-26 11:00:00\n' for n, at, _, parts in BUGS),
        "keywords",
    ),
    "github cli": (json.dumps(github_issues("createdAt"), indent=2), "labels"),
    "github rest": (json.dumps([*REST, PULL_REQUEST]), "Label"),
    "github pages": (json.dumps(REST[:3]) + json.dumps(REST[2:]), "labels"),
    "github slurped": (json.dumps([REST[:3], REST[3:]]), "labels"),
    "github search": (json.dumps({"total_count": 5, "items": REST}), "labels"),
    "github graphql": (json.dumps(GRAPHQL), "labels"),
    "json lines": ("\n".join(map(json.dumps, REST)), "labels"),
}


@pytest.mark.parametrize(("text", "column"), EXPORTS.values(), ids=EXPORTS)
def test_exports_of_one_project(read, text, column):
    data = read(text, period="week")
    assert data.counts.tolist() == [2, 0, 2, 1]
    assert data.times.tolist() == pytest.approx([1, 2, 3, 3 + 3 / 7])
    assert (data.unit, data.calendar.origin) == ("week", datetime(2025, 3, 3))
    assert any("unfinished: it covers 3 days" in note for note in data.source.notes)
    assert read(text, period="week", where=f"{column}=ui").counts.tolist() == [2, 0, 0, 0]


@pytest.mark.parametrize(
    ("where", "total"),
    [
        ("Priority=Critical,Blocker", 3),
        ("priority = critical , BLOCKER", 3),
        ("Priority!=Major", 3),
        (["Priority=Critical", "Component/s=Sync"], 1),
        ({"Priority": ["Major"], "Issue Type": "Bug"}, 2),
        ("Component=", 1),
        ("4=Major", 2),
    ],
)
def test_where(read, where, total):
    data = read(JIRA, where=where)
    assert data.total == total
    assert sum(rows for _, rows in data.source.left_out) == 5 - total


def test_where_says_what_it_could_not_find(read, refusal):
    assert "'Critical', 'Blocker', 'Major'" in refusal(JIRA, where="Priority=Urgent")
    assert "'Priority'" in refusal(JIRA, where="Prio=Major")
    assert "COLUMN=VALUES" in refusal(JIRA, where="Priority")
    assert "No row has 'Blokker' in 'Priority'." in read(JIRA, where="Priority=Major,Blokker").source.notes


def test_where_value_with_a_comma(read):
    text = 'Component,Opened\n"DOM: Core, HTML",2025-03-03\nCSS,2025-03-04\nNet,2025-03-04'
    assert read(text, where="Component=DOM: Core, HTML,CSS").total == 2


def test_since_and_until(read):
    data = read(JIRA, period="week", since=date(2025, 3, 5), until="2025-03-23")
    assert (data.counts.tolist(), data.times.tolist()) == ([1, 0, 2], pytest.approx([5 / 7, 12 / 7, 19 / 7]))
    assert dict(data.source.left_out) == {"before --since": 1, "after --until": 1}
    quiet = read(JIRA, period="week", until="2025-04-13")
    assert (quiet.counts.tolist(), quiet.end, quiet.source.notes) == ([2, 0, 2, 1, 0, 0], 6, ())


def test_months_and_days(read):
    months = read("Created\n2024-12-31\n2025-02-01\n2025-02-14", period="month")
    assert (months.counts.tolist(), months.times.tolist()) == ([1, 0, 2], [1, 2, 2.5])
    late_start = read("Created\n2025-01-31\n2025-03-31", period="month", since="2025-01-31")
    assert [late_start.calendar.day(time) for time in late_start.times] == ["2025-01-31", "2025-02-28", "2025-03-31"]
    days = read("Created\n2025-03-03 10:00\n2025-03-05 05:30", period="day")
    assert (days.counts.tolist(), days.end) == ([1, 0, 1], 2.25)


@pytest.mark.parametrize(("last", "unit"), [("2020-01-30", "day"), ("2020-06-01", "week"), ("2024-01-01", "month")])
def test_default_period(read, last, unit):
    assert read(f"Created\n2020-01-06\n{last}").unit == unit


def test_mixed_time_zones_count_in_the_commonest(read):
    text = "Created\n2025-03-10T01:00:00+02:00\n2025-03-09T20:00:00-05:00\n2025-03-10T00:00:00Z\n2025-03-10T05:00:00Z"
    assert read(text, period="week").counts.tolist() == [1, 3]


def test_exports_joined_end_to_end(read):
    first = "Issue key,Labels,Created\nA-1,ui,2025-03-03\nA-2,db,2025-03-04\n"
    second = "\ufeffIssue key,Labels,Labels,Created\nA-2,db,,2025-03-04\nA-3,db,ui,2025-03-05\n"
    data = read(first + second)
    assert data.counts.tolist() == [1, 1, 1]
    assert dict(data.source.left_out) == {"repeated header": 1, "the same bug again": 1}
    assert read(first + second, where="Labels=ui").counts.tolist() == [1, 0, 1]


def test_same_number_in_two_projects_is_two_bugs(read):
    assert read("Project,ID,Created\nA,1,2025-03-03\nB,1,2025-03-03\nB,,2025-03-03\nB,,2025-03-03").total == 4


@pytest.mark.parametrize(
    "text",
    [
        "Bug,Date,Severity\n101,2025-03-03,1\n102,2025-03-03,2\n103,2025-03-05,1",
        "#,Subject,Start date,Created\n1,a,2025-01-01,2025-03-03\n2,b,,2025-03-03\n3,c,,2025-03-05",
        "Title,Found in,Date found,Date fixed\na,12,2025-03-03,\nb,12,2025-03-03,\nc,14,2025-03-05,2025-03-05",
        "number,created_at,comments\n1,2025-03-03,4\n2,2025-03-03,0\n3,2025-03-05,2",
        "2025-03-03\n2025-03-03\n2025-03-05",
        "ID,Title,Week found\n1,a,1\n2,b,1\n3,c,3",
    ],
)
def test_other_bug_lists(read, text):
    assert read(text).counts.tolist() == [2, 0, 1]


def test_warnings_about_what_is_counted(read):
    findings = read(JIRA.replace("APP-4,Bug", "APP-4,Story")).source.findings
    (other_types,) = (finding for finding in findings if finding.code == "other-reports")
    assert "'Issue Type=Bug'" in other_types.text()
    assert "only 2 of 5" in read(json.dumps(jira_page(BUGS[:2]))).source.notes[0]


def test_last_change_is_not_creation(read, refusal):
    text = '"Bug ID","Summary","Changed"\n1,"a","2025-03-03 10:00:00"'
    assert "no creation date: 'Changed'" in refusal(text)
    assert read(text, time="Changed").total == 1


def test_line_numbers_count_the_lines_inside_cells(refusal):
    assert "line 6: '36/Mar/25 10:00 AM'" in refusal(JIRA.replace("26/Mar", "36/Mar"))


@pytest.mark.parametrize(("year", "option"), [("05", "--since"), ("52", "--until"), ("26", "--until")])
def test_a_mistyped_year_is_refused(refusal, year, option):
    message = refusal(JIRA.replace("17/Mar/25", f"17/Mar/{year}"))
    assert f"line 8: '17/Mar/{year}" in message
    assert option in message


def test_a_late_straggler_is_pointed_out(read):
    assert "line 8: '17/Nov/25 12:00 AM'" in read(JIRA.replace("17/Mar/25", "17/Nov/25")).source.notes[0]


def test_a_stray_date_can_be_left_out(read):
    assert read(JIRA.replace("17/Mar/25", "17/Mar/52"), until="2025-03-30").total == 4


def test_groups_end_together(read_groups):
    groups = read_groups(JIRA, "Component", period="week")
    counts = {name: data.counts.tolist() for name, data in groups.items()}
    assert counts == {"Sync": [1, 0, 2, 0], "UI": [2, 0, 0, 0], "(none)": [0, 0, 0, 1]}
    assert {data.calendar.day(data.end) for data in groups.values()} == {"2025-03-26"}
    assert groups["UI"].name == "UI"
    assert any("count in each group" in note for note in groups["UI"].source.notes)


def test_groups_share_the_default_period(read_groups):
    groups = read_groups("Component,Created\nOld,2024-01-08\nNew,2024-09-02\nnew,2024-09-03", "Component")
    assert {name: (data.unit, data.total) for name, data in groups.items()} == {"New": ("week", 2), "Old": ("week", 1)}


def test_a_group_that_went_quiet_has_no_failures(read_groups):
    groups = read_groups(JIRA, "Component", since="2025-03-10")
    assert (groups["UI"].total, groups["UI"].end) == (0, groups["Sync"].end)
    assert groups["Sync"].total == 2
    with pytest.raises(psrgm.DataError, match=r"no column 'Team'\. Give --by"):
        read_groups(JIRA, "Team")
