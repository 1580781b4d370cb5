"""The kinds of fault in traps/, as other trackers and languages spell them."""

import io
import json
from datetime import datetime, timedelta

import openpyxl
import pytest

WEEKS = [9, 7, 8, 5, 6, 3, 4, 0, 2, 1]
THAI = {3: "มี.ค.", 4: "เม.ย.", 5: "พ.ค."}
CLOCK = [4, 9, 9, 17, 26, 26, 40, 61, 85, 118]
EXPORT_DAY = {"period": "week", "until": "2025-05-25"}


def moments(weeks):
    monday = datetime(2025, 3, 3, 8)
    return [monday + timedelta(7 * week + i % 5, hours=i * 5 % 11) for week, n in enumerate(weeks) for i in range(n)]


def export(header, row, found=None):
    return header + "\n" + "".join(f"{row(i, t)}\n" for i, t in enumerate(found or moments(WEEKS), 1))


def fixed(i, found):
    return found + timedelta(5 + i * 13 % 45)


RECORDS = [{"id": i, "created_at": str(t)} for i, t in enumerate(moments(WEEKS))]
PLAIN = export("Key,Summary,Created", lambda i, t: f"A-{i},Fault {i},{t}")


@pytest.mark.parametrize(
    ("header", "row", "note"),
    [
        ("Key,Created", lambda i, t: f"A-{i},{t.day} {THAI[t.month]} 2025 {t:%H:%M}", ""),
        ("Key,Created", lambda i, t: f"A-{i},{t.day} {THAI[t.month]} พ.ศ. 2568", ""),
        ("Key,Created", lambda i, t: f"A-{i},{t:%d}/{THAI[t.month]}/68", ""),
        ("Key,Created", lambda i, t: f"A-{i},{t:%d/%m}/2568", ""),
        ("编号,创建日期", lambda i, t: f"{i},{t:%Y/%m/%d} {'上下'[t.hour > 11]}午{t:%I:%M}", ""),
        ("ID,Created", lambda i, t: f"E-{i},{t:%a %b %d %Y %H:%M:%S} GMT+0000 (GMT)", ""),
        ("키,만듦", lambda i, t: f"A-{i},{t}", "rises with the bugs' numbers"),
        ("Title,Defect entry date", lambda i, t: f"Fault {i},{t}", "is the only date"),
        ("מספר,עודכן,נוצר", lambda i, t: f"{i},{fixed(i, t)},{t}", "never later"),
        ("id,changetime,time", lambda i, t: f"{i},{fixed(i, t)},{t}", ""),
        ("Key,Pull request,Created", lambda i, t: f"A-{i},{f'https://example.com/pull/{i}' * (i % 2)},{t}", ""),
        ("ID,PullRequest,Created", lambda i, t: f"{i},{f'#{i + 700}' * (i % 2)},{t}", ""),
        ("Key,トラッカー,Created", lambda i, t: f"A-{i},{['バグ', '機能'][i % 2]},{t}", "トラッカー=バグ"),
        ("Key,Severity,Created", lambda i, t: f"A-{i},{['major', 'enhancement'][i % 2]},{t}", "!=enhancement"),
        ("IID,Reason,Created", lambda i, t: f"{i},{['Fixed', 'Duplicate', 'New'][i % 3]},{t}", "!=Duplicate"),
    ],
)
def test_honest_exports(read, header, row, note):
    data = read(export(header, row), period="week")
    assert (data.counts.tolist(), data.calendar.origin, data.source.doubts) == (WEEKS, datetime(2025, 3, 3), ())
    assert note in " ".join(data.source.notes)


@pytest.mark.parametrize("heading", ["Defect sign-off date", "Defect end date", "Päätetty"])
def test_a_lone_date_that_ignores_the_order_of_the_ids_is_no_creation_date(refusal, heading):
    assert f"'{heading}' may not be" in refusal(export(f"Key,{heading}", lambda i, t: f"A-{i},{fixed(i, t)}"))


def test_a_bare_count_beside_names_may_be_lifetime_hits(read, refusal):
    def table(count):
        return export(f"Name,{count},Date", lambda i, t: f"job {i} main,2,{t}")

    assert "one bug, or as many" in refusal(table("Count"), period="week")
    assert read(table("Failures"), period="week").total == 90


def test_a_running_clock_is_not_summed_or_ignored(read, refusal):
    rows = "".join(f"{hours},{n}\n" for hours, n in zip(CLOCK, WEEKS, strict=True))
    assert "end or its length" in refusal("Duration,Faults\n" + rows)
    assert "repeats an earlier" in refusal("Betriebsstunden,Fehler\n" + rows)
    assert read("Duration,Faults\n" + rows, shape="widths").end == sum(CLOCK)
    assert read("Duration,Faults\n" + rows, shape="counts").end == 118


@pytest.mark.parametrize(
    ("beside", "doubted"),
    [
        ({"meta": {"pagination": {"page": 1, "total_pages": 3}}}, True),
        ({"meta": {"pagination": {"page": 1, "total_pages": 1}}}, False),
        ({"total": 45, "total_pages": 3}, False),
        ({"cursor": {"after": "77"}}, True),
        ({"cursor": {"after": None}}, False),
        ({"total": {"value": 300}}, True),
        ({"total": "300"}, True),
        ({"totalSize": 300}, True),
        ({"TotalResultCount": 300}, True),
        ({"issueCount": 300}, True),
        ({"stargazerCount": 300, "size": 100}, False),
    ],
)
def test_other_ways_of_paging(read, beside, doubted):
    assert bool(read(json.dumps({"data": RECORDS, **beside})).source.doubts) == doubted


@pytest.mark.parametrize(
    ("above", "below", "doubted"),
    [
        ("Displaying 45 of 1,312 matching issues.\n", "", True),
        ("", "Vorgänge 1-45 von 312\n", True),
        ("Displaying 45 of 45 matching issues.\n", "", False),
        ("Bugs of sprint 3 of 120\n", "", False),
    ],
)
def test_a_total_stated_around_the_table(read, above, below, doubted):
    assert bool(read(above + PLAIN + below).source.doubts) == doubted


@pytest.mark.parametrize(("rows", "doubted"), [(999, True), (1001, True), (1500, True), (2500, True), (1234, False)])
def test_a_round_number_of_rows_that_stops_at_full_pace(read, rows, doubted):
    found = [datetime(2025, 1, 6) + timedelta(hours=i) for i in range(rows)]
    assert bool(read(export("ID,Created", lambda i, t: f"{i},{t}", found), **EXPORT_DAY).source.doubts) == doubted


def test_formulas_without_values_are_not_weeks_to_come(read, refusal):
    def workbook(counts):
        book, file = openpyxl.Workbook(), io.BytesIO()
        for row in [("Week", "Defects", "Share"), *((week, n, "=1/2") for week, n in enumerate(counts, 1))]:
            book.active.append(row)
        book.save(file)
        return file.getvalue()

    assert "row 10: '#FORMULA!'" in refusal(workbook([*WEEKS[:8], "=1+1", "=0+1"]))
    assert read(workbook(WEEKS)).counts.tolist() == WEEKS


def worked_on(i, found):
    is_done = fixed(i, found) < datetime(2025, 5, 26)
    status = "Duplicate" if i % 10 == 0 else "Done" if is_done else "In Review" if i % 19 == 0 else "To Do"
    cause = ["Code", "Design"][i % 2] if is_done or i % 19 == 0 else ""
    return f"A-{i},{'Blocker' if i < 10 else 'Minor'},{status},{cause},{'UI' if i < 30 else 'Core'},{found}"


STEADY = export("Key,Priority,Status,Cause,Area,Created", worked_on, moments([8] * 12))


@pytest.mark.parametrize(
    ("where", "doubt"),
    [
        ("Status=Done,In Review", "Mostly fixed or closed"),
        ("Status!=To Do", "Mostly fixed or closed"),
        ("Cause=Code,Design", "'Cause' is empty mostly in recent bugs"),
        ("Cause=Code,", ""),
        ("Status!=Duplicate", ""),
        (["Priority=Blocker", "Status!=Duplicate"], ""),
    ],
)
def test_filters_that_lose_the_recent_bugs(read, where, doubt):
    doubts = read(STEADY, where=where, **EXPORT_DAY).source.doubts
    assert [text[: len(doubt)] for text in doubts] == [doubt] * bool(doubt)


@pytest.mark.parametrize(("by", "totals"), [("Area", {"Core": 0, "UI": 9}), ("Priority", {"Blocker": 9})])
def test_a_group_that_the_filter_empties_is_shown(read_groups, by, totals):
    groups = read_groups(STEADY, by, where="Priority=Blocker", **EXPORT_DAY)
    assert {name: (data.total, data.end) for name, data in groups.items()} == {k: (n, 12) for k, n in totals.items()}


def test_overlapping_exports_without_ids_are_noted(read):
    header, *rows = export("Summary,Created", lambda i, t: f"Fault on page {i},{t}").splitlines()
    data = read("\n".join([header, *rows[:30], *rows[20:]]))
    assert data.total == 55 and "(10) count each time" in " ".join(data.source.notes)
