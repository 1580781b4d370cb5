"""A heading is checked against its cells."""

import io
from datetime import date, timedelta

import pandas as pd
import pytest

import psrgm

GAPS = [11.5, 1.9, 18.1, 4.0, 30.2, 7.7, 2.9, 48.1]
DAYS = [date(2025, 3, 3) + timedelta(days=n // 2) for n in range(24)]


@pytest.mark.parametrize("heading", ["T,Y", "Interval,Y", "Time,Stunden", "TBF,x"])
def test_a_counter_is_no_column_of_gaps(read, heading):
    text = "\n".join([heading, *(f"{number},{gap}" for number, gap in enumerate(GAPS, 1))])
    assert read(text, shape="gaps").end == pytest.approx(sum(GAPS))


def test_a_counter_alone_is_refused(refusal):
    assert "only numbers the rows" in refusal("T\n" + "\n".join(map(str, range(1, 9))), shape="gaps")


@pytest.mark.parametrize("heading", ["缺陷编号", "不具合番号", "Defects", "Fehler lfd", "Bugs"])
@pytest.mark.parametrize("numbers", [range(1, 25), range(124, 100, -1), [*range(1, 25, 2), *range(2, 25, 2)]])
def test_a_counter_is_no_count_of_failures(heading, numbers):
    frame = pd.DataFrame({heading: numbers, "Date": DAYS})
    assert psrgm.read(frame).counts.tolist() == [2] * 12
    with pytest.raises(psrgm.DataError):
        psrgm.read(frame, shape="counts", period="week")


@pytest.mark.parametrize(
    "options",
    [{"failures": "x", "shape": "counts"}, {"failures": "y", "shape": "widths", "time": "x"}, {"shape": "widths"}],
)
def test_no_option_makes_a_counter_the_failures_or_the_lengths(refusal, options):
    text = "\n".join(["x,y", *(f"{number},{int(gap)}" for number, gap in enumerate(GAPS, 1))])
    assert "'x' only numbers the rows" in refusal(text, **options)


def test_a_mistyped_running_total_is_not_offered_as_counts(refusal):
    totals = [9, 16, 24, 29, 35, 33, 42, 44, 45, 47]
    assert refusal("Cumulative bugs\n" + "\n".join(map(str, totals))).endswith("cannot. Correct it.")


def test_counts_that_happen_to_rise_by_one_are_still_counts(read):
    assert read("Week,Failures\n1,3\n2,4\n3,5\n4,6", shape="counts").total == 18
    assert read("Week,Failures\n" + "".join(f"{n},{n + 2}\n" for n in range(1, 15)), shape="counts").total == 133
    assert read("Week,Bugs\n" + "".join(f"{n},{30 - n}\n" for n in range(1, 26)), failures="Bugs").total == 425
    assert read("Failures\n" + "\n".join(map(str, range(12, 0, -1))), shape="counts").total == 78


def tracked(rows, headings):
    """Four bugs of each (status, other cell, whether it has a closing date)."""
    lines = [
        (f"A-{n}", status, other, "2025-03-03", "2025-03-04" if is_dated else "")
        for n, (status, other, is_dated) in enumerate(rows * 4)
    ]
    return pd.DataFrame(lines, columns=["Key", *headings, "Created", "Resolved"])


@pytest.mark.parametrize("heading", ["Categoría de estado", "Tilaluokka", "Phase"])
@pytest.mark.parametrize("words", [("Por hacer", "En curso", "Listo"), ("Tehtävä", "Käynnissä", "Valmis")])
def test_three_values_that_follow_the_status_are_its_category(heading, words):
    to_do, going, done = words
    rows = [("Open", to_do, False), ("Fixed", going, False), ("Closed", done, True), ("Won't Fix", done, True)]
    data = psrgm.read(tracked(rows, ["Status", heading]))
    assert (data.open_now, data.guessed_closed) == (8, 0)
    rows[1] = ("Fixed", going, True)
    data = psrgm.read(tracked(rows, ["Status", heading]))
    assert (data.open_now, data.guessed_closed) == (4, 4)


@pytest.mark.parametrize(
    "rows",
    [
        [("Open", "Active", False), ("Closed", "Shipped", True), ("Won't Fix", "Rejected", False)],
        [("Open", "A", False), ("Fixed", "B", False), ("Fixed", "C", True)],
        [("Open", "Dev", False), ("Fixed", "QA", True), ("Closed", "QA", True)],
    ],
)
def test_other_columns_reopen_nothing(rows):
    data = psrgm.read(tracked(rows, ["Status", "Phase"]))
    assert (data.open_now, data.guessed_closed) == (4, 0)


@pytest.mark.parametrize(
    ("heading", "yes", "no"),
    [
        ("Fixed (Y/N)", "Y", "N"),
        ("Resolved (Yes/No)", "yes", "no"),
        ("Bug fixed?", "✓", "✗"),
        ("Behoben (J/N)", "J", "N"),
        ("Corrigé (O/N)", "O", "N"),
        ("Corregido (S/N)", "S", "N"),
        ("是否解决", "是", "否"),
    ],
)
def test_a_column_of_yes_and_no_is_the_status(heading, yes, no):
    frame = pd.DataFrame(
        {"Key": [f"A-{n}" for n in range(24)], "Created": DAYS, heading: [yes] * 17 + [no] * 5 + ["", "Partly"]}
    )
    data = psrgm.read(frame)
    assert (data.open_now, data.guessed_closed) == (7, 0)


@pytest.mark.parametrize(
    ("heading", "good", "bad"),
    [
        ("QA Status", "Fixed", "Not fixed"),
        ("QA Status", "", "Failed"),
        ("Retest status", "Closed", "Open"),
        ("Tester's verdict", "OK", "Still failing"),
        ("Nachtest", "behoben", "nicht behoben"),
        ("Fixed (Y/N)", "Y", "N"),
    ],
)
def test_a_fix_that_another_column_denies_is_a_guess(heading, good, bad):
    rows = [("Fixed", good, True), ("Fixed", bad, True), ("Open", bad, False), ("Won't Fix", bad, True)]
    frame = tracked(rows, ["Status", heading])
    data = psrgm.read(frame)
    assert (data.open_now, data.guessed_closed >= 4) == (4, True)
    assert psrgm.read(frame[frame[heading] == good]).guessed_closed == 0


def as_excel_keeps(days, day_first):
    """Typed in one order into a spreadsheet that expects the other."""
    typed = "%d/%m/%Y" if day_first else "%m/%d/%Y"
    return [day.strftime(typed) if day.day > 12 else date(day.year, day.day, day.month) for day in days]


@pytest.mark.parametrize("day_first", [True, False])
@pytest.mark.parametrize("days", [40, 340])
def test_dates_that_a_spreadsheet_half_swapped_are_repaired(day_first, days):
    found = [date(2025, 1, 6) + timedelta(days=n) for n in range(0, days, 2)]
    book = io.BytesIO()
    pd.DataFrame({"Created": as_excel_keeps(found, day_first)}).to_excel(book, index=False)
    data = psrgm.read(io.BytesIO(book.getvalue()))
    assert [data.days.first + timedelta(days=int(n)) for n in data.days.offsets] == found
    assert "swapped-dates" in [finding.code for finding in data.source.findings]


def test_dates_that_are_only_partly_text_stay_and_unclear_ones_are_refused():
    found = [date(2025, 3, day) for day in range(1, 25)]
    data = psrgm.read(pd.DataFrame({"Created": [d.strftime("%d/%m/%Y") if d.day > 12 else d for d in found]}))
    assert data.counts.tolist() == [1] * 24
    year = pd.Series(as_excel_keeps([date(2025, 1, 1) + timedelta(days=n) for n in range(365)], True))
    with pytest.raises(psrgm.DataError, match="day and month swapped"):
        psrgm.read(year.sample(frac=1, random_state=0).to_frame("Created"))
