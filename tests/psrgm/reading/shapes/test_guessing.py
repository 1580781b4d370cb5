"""Where an export ends, and the worse readings of what was guessed."""

import json
import pickle
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import psrgm

MONDAY = pd.Timestamp("2025-03-03")
# The last new bug comes in week 3, and the last fix in week 5. "In QA" is closed only by a guess.
EXPORT = """Key,Status,Created,Resolved
A-1,Done,2025-03-03,2025-03-05
A-2,In QA,2025-03-04,2025-03-12
A-3,Done,2025-03-11,2025-04-06
A-4,Open,2025-03-23,
"""


def shown(data):
    """Each reading's codes, with the counts and the open bugs for each limit."""
    return [
        ([f.code for f in reading.findings], {k: (d.counts.tolist(), d.open_now) for k, d in reading.data.items()})
        for reading in data.worse_readings()
    ]


def test_each_guess_has_a_reading_and_all_have_one_together(read):
    data = read(EXPORT, period="week")
    assert (data.counts.tolist(), data.open_now) == ([2, 1, 1, 0, 0], 1)
    status, end = {"open": ([2, 1, 1, 0, 0], 2)}, {"failures": ([2, 1, 1], 2)}
    assert shown(data) == [
        (["guessed-status"], status),
        (["guessed-end"], end),
        (["guessed-status", "guessed-end"], status | end),
    ]
    assert data.worse_readings()[-1].finding.remedy.options == ("closed", "until")
    assert data.worse_readings()[1].bears_on == {"failures"}


def test_following_each_remedy_leaves_no_guess(read):
    assert read(EXPORT, until="2025-04-06", closed="Done").worse_readings() == ()


def test_readings_are_saved_and_copied_with_the_data(read):
    data = read(EXPORT, period="week")
    saved = psrgm.FailureData.from_dict(json.loads(json.dumps(data.to_dict())))
    for same in (saved, pickle.loads(pickle.dumps(data)), replace(data, name="other")):
        assert shown(same) == shown(data)
    assert saved.worse_readings()[1].data["failures"].source == data.source


def test_a_head_keeps_the_guesses_that_still_matter(read):
    data = read(EXPORT, period="week")
    assert shown(data.head(4))[1] == (["guessed-end"], {"failures": ([2, 1, 1], 2)})
    assert shown(data.head(2)) == [(["guessed-status"], {"open": ([2, 1], 2)})]
    assert shown(data.head(1)) == []


def test_the_released_fields_still_make_and_change_the_open_bugs():
    closures, unguessed = psrgm.Closures([0.5, 0.6], [1.5, 1.6]), psrgm.Closures([0.5, 0.6], [1.5, float("inf")])
    data = psrgm.FailureData.from_counts([2, 0], closures=closures, unguessed=unguessed)
    assert (data.closures, data.unguessed, data.later_closures, data.standing) == (closures, unguessed, None, None)
    assert shown(data) == [(["guessed-status"], {"open": ([2, 0], 1)})]
    assert (replace(data, unguessed=None).guessed_closed, data.guessed_closed) == (0, 1)


@pytest.mark.parametrize(
    ("heading", "cell", "last_day"),
    [
        ("Updated", "2025-03-20", "2025-03-20"),
        ("Updated", "2199-01-01", "2025-03-04"),
        ("Due", "2025-03-20", "2025-03-04"),
    ],
)
def test_an_update_ends_the_export_but_a_plan_does_not(read, heading, cell, last_day):
    data = read(f"Key,Created,{heading}\nA-1,2025-03-03,{cell}\nA-2,2025-03-04,")
    assert data.calendar.day(data.end) == last_day


def test_exact_times_and_numbered_weeks_end_with_the_last_closing_too(read):
    exact = read(EXPORT, shape="times", closed="Done,In QA")
    assert (exact.end, exact.open_now, exact.worse_readings()[0].data["failures"].end) == (34, 1, 20)
    text = "ID,Week found,Week fixed\n1,1,2\n2,1,5\n3,3,"
    assert (read(text).counts.tolist(), read(text).open_now) == ([2, 0, 1, 0, 0], 1)
    assert shown(read(text)) == [(["guessed-end"], {"failures": ([2, 0, 1], 2)})]
    assert (read(text, until=2).counts.tolist(), read(text, until=2).later[1].tolist()) == ([2, 0], [1])


def test_the_example_has_one_count_of_open_bugs():
    path = Path(__file__).parents[4] / "docs" / "examples" / "export.csv"
    bugs = pd.read_csv(path).query("`Issue Type` == 'Bug'")
    data = psrgm.read(path, where="Issue Type=Bug")
    assert data.open_now == data.standing[0] == bugs.Resolved.isna().sum()


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(st.integers(0, 70), st.none() | st.integers(0, 60) | st.just(70_000)), min_size=1, max_size=15),
    st.sampled_from(["day", "week", "month"]),
)
def test_with_no_end_given_the_open_bugs_are_those_that_the_export_shows(lives, period):
    created = MONDAY + pd.to_timedelta([day for day, _ in lives], unit="D")
    resolved = created + pd.to_timedelta([life for _, life in lives], unit="D")
    frame = pd.DataFrame({"created": created, "resolved": resolved})
    frame["status"] = ["Open" if life is None else "Closed" for _, life in lives]
    data = psrgm.read(frame, period=period)
    assert data.open_now == sum(life is None for _, life in lives)
    to_last_bug = psrgm.read(frame, period=period, until=created.max().date())
    for reading in data.worse_readings():
        assert reading.data["failures"].counts_the_same_as(to_last_bug)
    assert data.worse_readings() or data.end == to_last_bug.end
