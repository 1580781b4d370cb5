import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import psrgm

MONDAY = pd.Timestamp("2025-03-03")
ROWS = [("2025-03-03", "2025-03-10"), ("2025-03-04", ""), ("2025-03-10", "2025-03-12"), ("2025-03-23", "")]


def backlog(data):
    return data.closures.open_at(data.times).tolist()


@pytest.mark.parametrize(
    ("heading", "blank"),
    [
        ("Resolved", ""),
        ("closedAt", "0001-01-01T00:00:00Z"),
        ("cf_last_resolved", "null"),
        ("resolutiondate", ""),
        ("closed_on", "-"),
        ("Date fixed", "n/a"),
        ("Erledigt", ""),
        ("Fecha de cierre", ""),
        ("Дата решения", ""),
        ("解決日", ""),
    ],
)
def test_headings(read, heading, blank):
    rows = [f"{created},2025-04-01,2025-05-01,{resolved or blank}" for created, resolved in ROWS]
    data = read("\n".join([f"Created,Updated,Target fix date,{heading}", *rows]), period="week")
    assert (backlog(data), data.closures.aged) == ([2, 1, 2, 2, 2], True)
    assert ("resolved", heading) in data.source.columns


def test_milliseconds(read):
    bugs = [{"created": 1740996000000, "resolved": 1741600800000}, {"created": 1742724000000, "resolved": None}]
    assert backlog(read(json.dumps(bugs), period="week")) == [1, 0, 1]


def test_the_option(read, refusal):
    text = "\n".join(["Created,Out", *map(",".join, ROWS)])
    assert backlog(read(text, resolved="Out", period="week")) == [2, 1, 2]
    assert read(text).closures is read(text.replace("Out", "Resolved"), resolved="none").closures is None
    assert "read for something else" in refusal(text, resolved="Created", time="Created")


def test_columns_that_are_not_closures(read):
    assert read("Key,Created,Fix Version/s,Resolution,Fixed in,Resolved by\nA-1,2025-03-03,,,,").closures is None
    assert read("Week,Bugs,Days to fix,Tests done,Critical fixed\n1,4,2,9,1\n2,3,5,9,0").closures is None
    assert backlog(read("Key,Created,Resolved\nA-1,2025-03-03,")) == [1]


def test_a_bad_date_stops_only_those_who_asked_for_closures(read, refusal):
    text = "Created,Resolved\n2025-03-03,2025-03-04\n2025-03-04,soon"
    assert "Closures were not read: line 3: 'soon'" in read(text).source.notes[0]
    assert "line 3: 'soon'" in refusal(text, resolved="Resolved")


@pytest.mark.parametrize(
    ("row", "open_bugs", "note"),
    [
        ("Closed,2025-03-04,2025-03-11,", [1, 0, 1], "1 bug closed with no date of resolution; taken as closed at the"),
        ("Closed,2025-03-04,,", [0, 0, 1], "1 bug closed with no date"),
        ("Closed,2025-03-11,,2025-03-04", [0, 0, 1], "1 bug resolved before being created"),
        ("Reopened,2025-03-04,,2025-03-11", [1, 1, 2], "an open status; taken as still open"),
        ("Closed,2025-03-04,,2125-04-11", [1, 1, 1], "1 bug closed on a day yet to come"),
    ],
)
def test_odd_bugs_are_kept_and_noted(read, row, open_bugs, note):
    data = read(f"Status,Created,Updated,Resolved\n{row}\nOpen,2025-03-23,,", period="week", since="2025-03-03")
    assert (data.total, len(data.closures), backlog(data)) == (2, 2, open_bugs)
    assert note in " ".join(data.source.notes)


@settings(max_examples=60, derandomize=True)
@given(
    st.lists(st.tuples(st.integers(0, 70), st.none() | st.integers(0, 40)), max_size=25),
    st.integers(0, 20),
    st.integers(21, 80),
    st.sampled_from(["day", "week", "month"]),
    st.sampled_from([None, "2025-03-31..2025-04-15"]),
)
def test_open_bugs_are_those_of_the_export_on_each_day(lives, since, until, period, exclude):
    created = MONDAY + pd.to_timedelta([0, *(day for day, _ in lives)], unit="D")
    resolved = created + pd.to_timedelta([None, *(life for _, life in lives)], unit="D")
    since, until = (MONDAY + pd.Timedelta(days=days) for days in (since, until))
    options = {"since": since.date(), "until": until.date(), "period": period, "exclude": exclude}
    data = psrgm.read(pd.DataFrame({"created": created, "resolved": resolved}), **options)
    days = [since - pd.Timedelta(days=1), *map(data.calendar.day, data.times[:-1]), until]
    assert data.closures.open_at([0, *data.times]).tolist() == [
        ((created <= day) & ~(resolved <= day)).sum() for day in days
    ]
    then = pd.DataFrame({"created": created, "resolved": resolved.where(resolved <= until)})[created <= until]
    assert psrgm.read(then, **options).closures.to_dict() == data.closures.to_dict()


def test_with_no_end_the_export_also_tells_of_closings_after_the_last_new_bug(read):
    text = "Created,Resolved\n2025-03-03,2025-03-20\n2025-03-04,"
    assert (read(text).open_now, read(text).standing, read(text, until="2025-03-09").standing) == (1, (1, 0), None)


def test_exact_times_and_numbered_weeks(read):
    exact = read("\n".join(["Created,Resolved", *map(",".join, ROWS)]), shape="times")
    assert (exact.closures.created.tolist(), exact.closures.resolved.tolist()) == (
        [0, 1, 7, 20],
        [7, np.inf, 9, np.inf],
    )
    assert backlog(read("ID,Title,Week found,Week fixed\n1,a,1,2\n2,b,1,\n3,c,3,")) == [2, 1, 2]


@pytest.mark.parametrize(
    ("text", "open_bugs"),
    [
        ("Week,Found,Fixed\n1,9,2\n2,7,6\n3,0,5\n4,8,1", [7, 8, 3, 10]),
        ("Week,Found,Closed\n1,9,2\n2,7,8\n3,0,13\n4,8,14", [7, 8, 3, 10]),
        ("Week,Cumulative bugs,Cumulative fixed\n1,9,2\n2,16,8\n3,16,13\n4,24,14", [7, 8, 3, 10]),
        ("Woche,Fehler,Behobene Fehler\n1,9,2\n2,7,6\n3,0,5\n4,8,1", [7, 8, 3, 10]),
        ("Week,Opened,Closed,Open\n1,9,2,27\n2,7,6,28\n3,0,5,23\n4,8,1,30", [27, 28, 23, 30]),
        ("Week,Found,Fixed\n1,9,12\n2,7,6\n3,0,1\n4,8,1", [0, 1, 0, 7]),
    ],
)
def test_tables_of_counts(read, text, open_bugs):
    data = read(text)
    assert (data.counts.tolist(), backlog(data), data.closures.aged) == ([9, 7, 0, 8], open_bugs, False)


def test_a_table_keeps_the_backlog_of_rows_left_out(read):
    text = "Week,Found,Fixed\n2025-03-03,9,2\n2025-03-10,7,6\n2025-03-17,0,5\n2025-03-24,8,1\n2025-03-31,1,4"
    data = read(text, since="2025-03-10", until="2025-03-30", exclude="2025-03-17..2025-03-23")
    assert data.closures.open_at([0, 1, 2]).tolist() == [7, 8, 10]


@pytest.mark.parametrize(
    ("columns", "open_bugs"),
    [
        ({"Re-opened": [0, 1, 0, 3, 0, 1]}, [7, 9, 4, 14, 13, 12]),
        ({"Wiedereröffnet": [0, 1, 0, 3, 0, 1], "Offen": [7, 9, 4, 14, 13, 12]}, [7, 9, 4, 14, 13, 12]),
        ({"Bounced": [0, 1, 0, 3, 0, 1], "Stock": [7, 9, 4, 14, 13, 12]}, [7, 9, 4, 14, 13, 12]),
        ({"Withdrawn": [1, 0, 0, 2, 0, 1], "Open": [6, 7, 2, 7, 6, 3]}, [6, 7, 2, 7, 6, 3]),
        ({"Still open": [7, 9, 4, 14, 13, 12]}, [7, 9, 4, 14, 13, 12]),
        ({"Active users": [50, 80, 70, 90, 95, 99], "Open critical": [1, 2, 0, 1, 0, 0]}, [7, 8, 3, 10, 9, 7]),
        ({"Net": [7, 1, -5, 7, -1, -2], "Testers": [4] * 6, "Open": [1, 0, 0, 4, 1, 1]}, [7, 8, 3, 10, 9, 7]),
        ({"未解决缺陷": [7, 9, 4, 14, 13, 12]}, [7, 9, 4, 14, 13, 12]),
        ({"Open": [7, 8, 3, 9, 4, 1]}, None),
        ({"Open": [7, "", 3, "", 9, 30]}, None),
    ],
)
def test_reopened_bugs_and_a_tables_own_backlog(columns, open_bugs):
    table = {"Week": range(1, 7), "New": [9, 7, 0, 8, 2, 1], "Closed": [2, 6, 5, 1, 3, 3]}
    data = psrgm.read(pd.DataFrame(table | columns))
    assert (data.closures and backlog(data)) == open_bugs
    assert open_bugs or "disagrees with the bugs found and closed, which leave 7 open" in data.source.notes[0]
