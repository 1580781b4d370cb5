"""Not every row is a bug, but one that looks like a bug needs its date."""

import pytest

HEADINGS = ["ID,Summary,Steps,Severity,Date,Status", "Nr.,Kurztext,Schritte,Schwere,Datum,Zustand"]
BUGS = [f"{n},Fault number {n},1. Sign in,{('Major', 'Minor')[n % 2]},2025-03-{n + 2:02},Open" for n in range(1, 13)]


def among(rows, places):
    lines = list(BUGS)
    for place in sorted(places, reverse=True):
        lines[place:place] = rows
    return lines


@pytest.mark.parametrize("heading", HEADINGS)
@pytest.mark.parametrize(
    "lines",
    [
        among(["Accounts,,,,,"], [0, 6]),
        among(["Accounts,,,,,"], [6]),
        among([",Accounts,,,,"], [0, 6]),
        among(["Accounts,,6 bugs,,,"], [3, 6]),
        among([",,2. Press Save,,,", ",,3. Reload,,,"], range(1, 13)),
        among([",,2. Press Save,,,Failed"], range(1, 12)),
        among([",and then it hangs,,,,"], [2, 5, 9]),
        among(["4,,2. Press Save,,,"], [4]),
        among(["4,Fault number 4,2. Press Save,Major,,Open"], [4]),
        among(["13,,,,,"], [12]),
        among(["13,,,Minor,,New", "14,,,Minor,,New", "15,,,Minor,,New"], [12]),
    ],
)
def test_other_rows_are_set_aside_with_a_note(read, heading, lines):
    data = read("\n".join([heading, *lines]))
    assert data.counts.tolist() == [1] * 12
    assert sum(rows for _, rows in data.source.left_out) == len(lines) - 12


@pytest.mark.parametrize("heading", HEADINGS)
@pytest.mark.parametrize(
    ("row", "places"),
    [
        ("13,Crash on save,,Major,,Open", [6]),
        ("13,Crash on save,,,,", [12]),
        (",Crash on save,,,,Open", [3, 6, 9]),
        (",Crash,,,,", [6]),
        ("13,,,Blocker,,Open", [12]),
        ("4,Another fault,,Major,,Open", [4]),
    ],
)
def test_a_bug_with_no_date_is_refused(refusal, heading, row, places):
    assert "has no date" in refusal("\n".join([heading, *among([row], places)]))


def test_a_section_may_be_named_in_the_column_of_dates(read, refusal):
    rows = [f"2025-03-{day:02},Fault {day},Open" for day in range(3, 9)]
    data = read("\n".join(["Date,Summary,Status", "Sprint 1,,", *rows[:3], "Sprint 2,,", *rows[3:]]))
    assert (data.total, data.source.findings[0].code) == (6, "not-bugs")
    assert "has no date" in refusal("Key,Created\nA-1,2025-03-03\nA-2,\nA-3,2025-03-04")


@pytest.mark.parametrize(("created", "closed"), [("", ""), ("TBD", ""), ("2125-03-04", ""), ("2025-03-04", "soon")])
def test_a_row_that_the_filter_drops_may_lack_anything(read, created, closed):
    bugs = [f"Fault {day},Bug,2025-03-{day:02},{'2025-03-08' if day == 3 else ''}" for day in range(3, 9)]
    text = "\n".join(["Summary,Type,Created,Resolved", *bugs, f"Dark mode,Idea,{created},{closed}"])
    data = read(text, where="Type=Bug")
    assert (data.counts.tolist(), data.closures.open_at(data.end)) == ([1] * 6, 5)


def test_so_may_one_among_numbered_weeks(read, refusal):
    text = "ID,Type,Week found\n1,Bug,1\n2,Idea,\n3,Bug,1\n4,Bug,2"
    assert read(text, where="Type=Bug").counts.tolist() == [2, 1]
    assert "line 3" in refusal(text, where="Type=Idea,Bug")
