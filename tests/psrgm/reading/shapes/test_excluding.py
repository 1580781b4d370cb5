from datetime import date, timedelta

import pytest

MONDAY = date(2025, 12, 8)
DAILY = "\n".join(["Created", *(str(MONDAY + timedelta(day)) for day in range(35))])
WEEKLY = "\n".join(["Week,Bugs,Hours per week", *(f"{MONDAY + timedelta(7 * w)},{9 - w},{w + 1}" for w in range(5))])
HOLIDAY = "2025-12-22..2026-01-04"


@pytest.mark.parametrize(
    "exclude",
    [
        HOLIDAY,
        "22.12.2025..4 Jan 2026",
        ["2025-12-28..2026-01-04", "2025-12-22..2025-12-30"],
        [(date(2025, 12, 22), date(2026, 1, 3)), date(2026, 1, 4)],
        "2025-W52..2026-W01",
    ],
)
def test_whole_periods_are_gone(read, exclude):
    data = read(DAILY, period="week", exclude=exclude)
    assert (data.counts.tolist(), data.times.tolist()) == ([7, 7, 7], [1, 2, 3])
    assert [data.calendar.day(time) for time in (2, 3, 4)] == ["2025-12-21", "2026-01-11", "2026-01-18"]
    assert data.source.left_out == (("in --exclude", 14),)


def test_a_steady_rate_stays_steady_in_shortened_periods(read):
    data = read(DAILY, period="week", exclude="2025-12-24..2026-01-01")
    assert data.counts.tolist() == [7, 7, 2, 3, 7]
    assert data.counts / data.widths == pytest.approx([7] * 5)


def test_a_span_in_the_horizon(read):
    data = read(DAILY, period="week", exclude="2026-01-19..2026-01-25")
    assert (data.end, data.calendar.day(7), data.calendar.time("2026-02-01")) == (5, "2026-02-01", 7)


def test_dated_tables(read):
    data = read(WEEKLY, exclude=HOLIDAY)
    assert (data.counts.tolist(), data.times.tolist(), data.effort.tolist()) == ([9, 8, 5], [1, 2, 3], [1, 3, 8])
    assert "The excluded rows hold 13 failures." in data.source.notes
    part = read(WEEKLY, exclude="2025-12-24..2025-12-26")
    assert (part.total, part.widths[2]) == (35, pytest.approx(4 / 7))
    days = "\n".join(["Date,Bugs", *(f"{MONDAY + timedelta(day)},1" for day in range(35))])
    assert read(days, period="week", exclude="2025-12-24..2026-01-04").counts.tolist() == [7, 7, 2, 7]


@pytest.mark.parametrize(
    ("text", "exclude", "times"),
    [
        ("FC\n9\n8\n1\n0\n7", "3..4", [1, 2, 3]),
        ("T,CFC\n0,0\n10,9\n20,17\n25,18\n30,18\n45,25", [3, 4], [10, 20, 35]),
        ("KW,Fehler\n50,9\n51,8\n52,1\n1,0\n2,7", "52..1", [1, 2, 3]),
        ("Week,Bugs\n23,9\n24,8\n25,1\n26,0\n27,7", ["25..26", "30"], [1, 2, 3]),
        (
            "ID,Week\n" + "".join(f"{n},{week}\n" for n, week in enumerate([1] * 9 + [2] * 8 + [3] + [5] * 7)),
            "3..4",
            [1, 2, 3],
        ),
    ],
)
def test_period_numbers(read, text, exclude, times):
    data = read(text, exclude=exclude)
    assert (data.counts.tolist(), data.times.tolist()) == ([9, 8, 7], times)


def test_exact_times(read):
    data = read("FT\n4\n15\n22\n41", exclude=["10..20", "18..25"], end=50)
    assert (data.times.tolist(), data.end, data.source.left_out) == ([4, 26], 35, (("in --exclude", 2),))
    dated = read("Found\n2025-12-20 12:00\n2025-12-25 09:00\n2026-01-05 06:00", shape="times", exclude=HOLIDAY)
    assert dated.times.tolist() == [0.5, 2.25]


@pytest.mark.parametrize(
    ("text", "exclude", "expected"),
    [
        (DAILY, "2026-01-04..2025-12-22", "ends before it starts"),
        (DAILY, "2025-12-22..", "FROM..TO"),
        (DAILY, "3..4", "not one clear date"),
        (DAILY, ("2025-12-22", "2026-01-04"), "one span or two"),
        (WEEKLY, "2025-01-01..2026-12-31", "no time at all"),
        ("FC\n9\n8", HOLIDAY, "Give --exclude numbers"),
        ("Week,Bugs\n23,9\n24,8", "1..2", "from 23 to 24"),
        ("FT\n4\n15", "7", "no length"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_refusals(refusal, text, exclude, expected):
    assert expected in refusal(text, exclude=exclude)
