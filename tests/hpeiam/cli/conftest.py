import json
from datetime import date, timedelta
from pathlib import Path

import pytest

from tests.hpeiam.cli.running import WEEKLY

NAMES = ["=1+1", "[red]x[/red]\x1b[31m"]
MONDAY = date(2025, 3, 3)


def days(weekly):
    return [MONDAY + timedelta(weeks=week, days=n % 7) for week, found in enumerate(weekly) for n in range(found)]


def write(name, *lines):
    Path(name).write_text("\n".join(lines))


def write_weeks(name, weekly):
    write(name, "Week starting,Defects", *(f"{MONDAY + timedelta(weeks=w)},{n}" for w, n in enumerate(weekly)))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Every dated file runs from Monday 2025-03-03, and all but the last two for twelve weeks, to 2025-05-25."""
    monkeypatch.chdir(tmp_path)
    falling = list(enumerate(days(WEEKLY)))
    rows = (f"B-{i}{j},{day},{name}" for i, day in falling for j, name in enumerate(NAMES))
    write("bugs.csv", "Issue key,Created,Component", *rows)
    write("negative.csv", "week,failures", "1,5", "2,-1", "3,2", "4,1", "5,0")
    write("mine.py", "print('hello')", "def curve(t, a, b):", "    return a * t / (b + t)")

    def bug(number, day, part):
        fixed = day + timedelta(days=3 + number * 11 % 40)
        return f"B-{number},{day},{part}," + (f"{fixed},Fixed" if fixed <= date(2025, 5, 25) else ",")

    # Core gets 8 bugs every week, and each takes up to six weeks to fix. Docs had its only bugs in the first week.
    rows = [bug(i, day, "Core") for i, day in enumerate(days([8] * 12))]
    rows += [bug(100 + i, day, "Docs") for i, day in enumerate(days([3]))]
    write("tracked.csv", "Issue key,Created,Component,Resolved,Resolution", *rows)
    issues = [{"key": f"B-{i}", "fields": {"created": f"{day}T10:00:00.000+0000"}} for i, day in falling]
    write("page.json", json.dumps({"issues": issues, "isLast": False, "nextPageToken": "abc"}))
    write_weeks("steady.csv", [8, 9, 7, 8, 10, 7, 8, 9, 6, 8, 9, 7, 8, 9])
    write_weeks("holiday.csv", [8, 9, 7, 8, 10, 7, 8, 9, 6, 8, 9, 7, 8, 9, 1, 0])
    hours = [4, 9, 2, 12, 6, 3, 11, 5, 8, 2, 10, 6, 4, 9]
    found = [8, 19, 4, 24, 7, 4, 11, 3, 5, 1, 5, 2, 1, 2]
    write(
        "hours.csv", "week,failures,F", *(f"{w},{n},{f}" for w, (n, f) in enumerate(zip(found, hours, strict=True), 1))
    )
