import subprocess
import sys
from datetime import datetime, timedelta

import pytest
from babel.dates import format_datetime

MOMENT = datetime(2025, 3, 14, 21, 5)
MIDNIGHT = datetime(2025, 3, 14)


@pytest.mark.parametrize(
    ("spelling", "expected"),
    [
        *[
            (spelling, MOMENT)
            for spelling in (
                "2025-03-14T21:05:00Z",
                "2025-03-14 21:05:00.000",
                "2025-03-15T02:35:00+05:30",
                "2025-03-14T16:05:00.123-0500",
                "2025-03-14 14:05 PDT",
                "2025-03-14 21:05:00 UTC",
                "2025-03-14 22:05:00 +0100 CET",
                "14/Mar/25 9:05 PM",
                "14/Mär/25 21:05",
                "14/mars/25 9:05 p.m.",
                "3/14/2025 9:05:00 pm",
                "14.03.2025, 21:05",
                "Fri, 14 Mar 2025 22:05:00 +0100",
                "Fri Mar 14 22:05:00 CET 2025",
                "Fri Mar 14 2025 22:05:00 GMT+0100 (Central European Time)",
                "March 14th, 2025 at 9:05 PM",
                "20250314T210500Z",
                "1741986300",
                "1741986300000",
                "45730.878472222",
            )
        ],
        *[
            (spelling, MIDNIGHT)
            for spelling in (
                "2025/3/14",
                "14-03-2025",
                "14 March 2025",
                "14-Mar-25",
                "2025年3月14日",
                "20250314",
                "45730",
            )
        ],
        ("14/Mar/25 12:00 AM", MIDNIGHT),
        ("14/Mar/25 12:00 PM", datetime(2025, 3, 14, 12)),
        ("14 de marzo de 2025", MIDNIGHT),
    ],
)
def test_spellings(read, spelling, expected):
    data = read(f'Created\n"{spelling}"', shape="times", since="2025-03-01T00:00Z")
    assert data.times[0] * 86_400 == pytest.approx((expected - datetime(2025, 3, 1)).total_seconds())


@pytest.mark.parametrize(
    ("heading", "dates", "unit", "origin", "times"),
    [
        ("Week starting", "03/03/2025 10/03/2025 17/03/2025", "week", "2025-03-03", [1, 2, 3]),
        ("Week starting", "03.03.25 10.03.25 17.03.25", "week", "2025-03-03", [1, 2, 3]),
        ("Date", "25/03/03 25/03/10 25/03/17", "week", "2025-03-03", [1, 2, 3]),
        ("Week ending", "2025-03-09 2025-03-16 2025-03-23", "week", "2025-03-03", [1, 2, 3]),
        ("Week", "2024-W52 2025-W01 2025-W02", "week", "2024-12-23", [1, 2, 3]),
        ("Sprint start", "2025-03-03 2025-03-17 2025-03-31", "week", "2025-03-03", [2, 4, 6]),
        ("Month", "2025-01 2025-02 2025-03", "month", "2025-01-01", [1, 2, 3]),
        ("Month", "Dec-24 Jan-25 Feb-25", "month", "2024-12-01", [1, 2, 3]),
        ("Month", "01/01/2025 01/02/2025 01/03/2025", "month", "2025-01-01", [1, 2, 3]),
        ("Day", "01/01/2025 01/02/2025 01/03/2025", "day", "2025-01-01", [1, 2, 3]),
        ("Date", "2025-01-31 2025-02-28 2025-03-31", "month", "2025-01-01", [1, 2, 3]),
        ("Quarter", "2024-Q4 2025-Q1 2025-Q2", "month", "2024-10-01", [3, 6, 9]),
        ("Date", "2025-03-03 2025-03-04 2025-03-05", "day", "2025-03-03", [1, 2, 3]),
        ("Date", "2025-03-10 2025-03-13 2025-03-18", "day", "2025-03-06", [5, 8, 13]),
    ],
)
def test_dated_counts(read, heading, dates, unit, origin, times):
    rows = [f"{date},{count}" for date, count in zip(dates.split(), (9, 7, 8), strict=True)]
    for ordered in (rows, rows[::-1]):
        data = read("\n".join([f"{heading},Defects", *ordered]))
        assert (data.counts.tolist(), data.times.tolist(), data.unit) == ([9, 7, 8], times, unit)
        assert data.calendar.origin == datetime.fromisoformat(origin)


def test_missing_periods(read):
    data = read("Week,Bugs\n2025-03-03,9\n2025-03-10,7\n2025-03-24,8")
    assert data.counts.tolist() == [9, 7, 0, 8]
    assert "no row" in data.source.notes[0]
    totals = read("Week,Cumulative bugs\n2025-03-03,9\n2025-03-10,16\n2025-03-24,24")
    assert (totals.counts.tolist(), totals.times.tolist()) == ([9, 7, 8], [1, 2, 4])


def test_days_add_up_to_weeks(read):
    rows = [f"2025-03-{day:02},{day % 3},8" for day in range(3, 13)]
    data = read("\n".join(["Date,Bugs,Hours", *rows]), period="week")
    assert (data.counts.tolist(), data.effort.tolist()) == ([6, 3], [56, 80])
    assert data.times.tolist() == pytest.approx([1, 1 + 3 / 7])
    assert "unfinished" in data.source.notes[0]


def test_window_on_running_totals(read):
    text = "Week,Cumulative bugs,Cumulative effort\n2025-03-03,9,5\n2025-03-10,16,12\n2025-03-17,24,20"
    data = read(text, since="2025-03-10", until="2025-03-18")
    assert (data.counts.tolist(), data.effort.tolist()) == ([7, 8], [7, 15])
    assert data.times.tolist() == pytest.approx([1, 1 + 2 / 7])
    assert data.source.left_out == (("before --since", 1),)


def test_day_or_month_first_is_decided_on_evidence_only(read, refusal):
    text = "id,Created,Updated\n1,01/02/2025,{}\n2,03/02/2025,04/04/2025"
    unclear = text.format("05/05/2025")
    assert "line 2: '01/02/2025'" in refusal(unclear)
    assert "--date-order dmy" in refusal(unclear)
    assert read(unclear, date_order="dmy", period="month").counts.tolist() == [2, 0, 0, 0]
    assert read(unclear, date_order="mdy", period="month").counts.tolist() == [1, 0, 1, 0, 0]
    assert read(text.format("25/05/2025"), period="month").counts.tolist() == [2, 0, 0, 0]
    assert read(text.format("05/25/2025"), period="month").counts.tolist() == [1, 0, 1, 0, 0]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("Date,Bugs\n01/01/2025,9\n01/02/2025,7\n01/03/2025,8", {}, "--date-order"),
        ("Created\n13/03/2025\n14/03/2025\n03/15/2025", {}, "line 4: '03/15/2025'"),
        ("Created\n13/03/2025", {"date_order": "mdy"}, "line 2: '13/03/2025'"),
        ("Created\n2025-02-28\n2025-02-30", {}, "line 3: '2025-02-30'"),
        ("Created\n2025-02-28\n2025-03-01 25:61", {}, "line 3"),
        ("id,Created\n1,2025-02-28\n2,", {}, "line 3: the cell in 'Created' has no date"),
        ("id,Created\n1,yesterday\n2,today", {}, "line 2: 'yesterday'"),
        ("Week,Bugs\nMar-03,9\nMar-10,7\nMar-17,8", {}, "without a year"),
        ("Week,Bugs\n2025-03-03,9\n2025-03-03,7", {}, "line 3: '2025-03-03' in 'Week' repeats"),
        ("Week,Bugs\n2025-03-24,9\n2025-03-31,7", {"period": "month"}, "would split"),
        ("Week starting\n2025-03-03\n2025-03-10", {}, "--failures"),
        ("Created\n2025-03-03", {"since": "01/02/2025"}, "'01/02/2025' is not one clear date. Write --since"),
        ("Created\n2025-03-03", {"since": "2025-04-01"}, "no row lies between"),
        ("Created\n2025-03-03", {"since": "2025-04-01", "until": "2025-03-01"}, "not before"),
        ("Created\n2025-03-03", {"until": "2205-03-03"}, "in the future"),
    ],
)
def test_refusals(refusal, text, options, expected):
    assert expected in refusal(text, **options)


@pytest.mark.parametrize(
    "language", ["de", "fr", "es", "pl", "cs", "hr", "fi", "tr", "ru", "el", "ja", "ko", "zh_Hant", "ms"]
)
@pytest.mark.parametrize("spelling", ["medium", "dd/MMM/yy h:mm a", "EEEE, d MMMM y HH:mm"])
def test_other_languages(read, language, spelling):
    moments = [datetime(2025, 1, 13, 0, 5) + timedelta(days=17 * step, hours=5 * step) for step in range(20)]
    cells = [f'"{format_datetime(moment, spelling, locale=language)}"' for moment in moments]
    data = read("\n".join(["Created", *cells]), shape="times", since="2025-01-01")
    assert data.times.tolist() == pytest.approx([(m - datetime(2025, 1, 1)) / timedelta(1) for m in moments])


@pytest.mark.parametrize(
    "text",
    [
        "Miesiąc,Bugs\npaździernik 2024,9\nlistopad 2024,7\ngrudzień 2024,8",
        "Monat,Fehler\nOkt-24,9\nNov-24,7\nDez-24,8",
    ],
)
def test_months_in_other_languages(read, text):
    data = read(text)
    assert (data.counts.tolist(), data.calendar.origin) == ([9, 7, 8], datetime(2024, 10, 1))


def test_foreign_months_may_run_across(read):
    assert read("Monat,Feb,Mär,Apr,Mai\nFehler,9,7,0,8").counts.tolist() == [9, 7, 0, 8]


def test_a_month_that_differs_between_languages(refusal):
    assert "different languages" in refusal(
        "Created\n3 lis 2025\n4 lis 2025"
    )  # November in Polish, October in Croatian


def test_english_dates_load_no_locale():
    text = (
        "Key,Summary,Version,Created,Resolved\\n" + "APP-2019,Fault 12 on Windows 10,v1.2.30,03/Mar/25 8:00 AM,\\n" * 3
    )
    code = f"import io, sys, psrgm; psrgm.read(io.StringIO('{text}')); sys.exit('babel' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
