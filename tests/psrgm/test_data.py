import json
import pickle
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import psrgm
from psrgm import Calendar, Closures, FailureData

MONDAY = datetime(2025, 12, 1)
HOLIDAY = (datetime(2025, 12, 22), datetime(2026, 1, 5))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: FailureData.from_counts([]), "no periods"),
        (lambda: FailureData.from_times([]), "no failures. Give the time"),
        (lambda: FailureData.from_counts([1, 2], covariates={"F": [1, None]}), "covariate 'F' of period 2"),
        (lambda: FailureData.from_counts([1, 2], covariates={"F": [1]}), "1 covariate 'F'"),
        (lambda: Closures([1, 2], [3, 1]), "Row 2 .* not resolved at or after"),
        (lambda: Closures.from_counts([1, 1], [0, 3]), "by period 2"),
        (lambda: Calendar(MONDAY, "week").time("soon"), "YYYY-MM-DD"),
        (lambda: FailureData.from_counts([1, -2]), r"period 2 \(-2\) is negative"),
        (lambda: FailureData.from_counts([1, None, 2]), "period 2 .* missing"),
        (lambda: FailureData.from_counts([1, 2.5]), "whole number"),
        (lambda: FailureData.from_counts([1, "x"]), "must be a number"),
        (lambda: FailureData.from_counts([1, 2, 3], [1, 3, 2]), "period 3 .* out of order"),
        (lambda: FailureData.from_counts([1, 2], [1, 2, 3]), "2 counts but 3"),
        (lambda: FailureData.from_counts([1, 2], effort=[5, 4]), "falls"),
        (lambda: FailureData.from_counts(np.ones(100_001)), "limit"),
        (lambda: FailureData.from_times([3, 2]), "failure 2 .* out of order"),
        (lambda: FailureData.from_times([1, 5], end=4), "no earlier"),
        (lambda: psrgm.load_dataset("ds9"), "Choose one of"),
    ],
)
def test_bad_data_names_the_cause_and_place(build, message):
    with pytest.raises(psrgm.DataError, match=message):
        build()


def test_data_is_a_frozen_copy():
    counts = np.array([3, 2, 1])
    data = FailureData.from_counts(counts)
    counts[0] = 9
    assert data.cumulative.tolist() == [3, 5, 6]
    with pytest.raises(ValueError, match="read-only"):
        data.counts[0] = 9


@pytest.mark.parametrize(
    ("name", "total", "end"),
    [("ds1", 138, 17), ("ds2", 146, 60), ("ds3", 136, 25), ("m12", 123, 23), ("ntds", 26, 250)],
)
def test_datasets_have_the_papers_totals(name, total, end):
    data = psrgm.load_dataset(name)
    assert (data.total, data.end) == (total, end)
    assert data.unit
    assert data.source.origin


def test_idle_periods_join_a_neighbour_on_the_effort_axis():
    data = FailureData.from_counts([1, 2, 3, 4], effort=[0, 5, 5, 9]).on_effort()
    assert (data.times.tolist(), data.counts.tolist()) == ([5, 9], [6, 4])


@given(st.lists(st.floats(0, 1e6), min_size=1).map(sorted), st.floats(1e-3, 10), st.integers(1, 50))
def test_grouping_and_recording_lose_nothing(times, tail, periods):
    data = FailureData.from_times(times, times[-1] + tail)
    grouped = data.grouped(periods)
    assert (grouped.total, grouped.end, len(grouped)) == (len(times), data.end, periods)
    assert FailureData.from_dict(data.to_dict()).times.tolist() == times


def test_no_failures_and_one_failure_are_data():
    assert FailureData.from_times([], 5).grouped(2).describe() == "0 failures in 2 periods over 5 time units"
    assert FailureData.from_counts([1], unit="week").describe() == "1 failure in 1 period over 1 week"


def test_the_clock_stands_still_in_an_excluded_span():
    calendar = Calendar(MONDAY, "week", (HOLIDAY,))
    assert [calendar.day(time) for time in (0, 3, 4)] == ["2025-12-01", "2025-12-21", "2026-01-11"]
    assert [calendar.time(day) for day in ("2025-12-21", "2025-12-25", "2026-01-04", "2026-01-11")] == [3, 3, 3, 4]
    assert Calendar(HOLIDAY[0], "week", (HOLIDAY,)).day(0) == "2026-01-05"
    assert Calendar(MONDAY, "month").time("2026-02-14") == 2.5


@given(
    st.sampled_from(["day", "week", "month"]),
    st.integers(0, 60),
    st.lists(st.tuples(st.integers(-50, 200), st.integers(1, 40)), max_size=4),
    st.integers(0, 300),
)
def test_a_day_on_the_clock_comes_back_from_its_time(unit, shift, spans, days):
    origin = MONDAY + timedelta(shift)
    excluded = tuple((origin + timedelta(first), origin + timedelta(first + length)) for first, length in spans)
    calendar, day = Calendar(origin, unit, excluded), origin + timedelta(days)
    if any(start <= day < stop for start, stop in excluded):
        assert calendar.time(day) == pytest.approx(calendar.time(day - timedelta(1)), abs=1e-9)
    else:
        assert calendar.day(calendar.time(day)) == day.date().isoformat()


def test_head_knows_no_later_closure_or_covariate():
    closures = Closures([-1, 0.5, 1.5, 2.5], [0.2, 2.2, np.inf, 2.6])
    data = FailureData.from_counts([1, 1, 1], covariates={"F": [4, -5, 6]}, closures=closures)
    assert closures.open_at([0, 1, 2, 3]).tolist() == [1, 1, 2, 1]
    early = data.head(2)
    assert (early.closures.resolved.tolist(), early.covariates["F"].tolist()) == ([0.2, np.inf, np.inf], [4, -5])
    assert data.to_frame()[["closed", "open", "F"]].to_numpy().tolist() == [[1, 1, 4], [0, 2, -5], [2, 1, 6]]


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=1))
def test_closures_from_counts_keep_the_backlog(rows):
    found, wanted = np.cumsum(rows, axis=0).T
    closed = np.minimum(found, wanted)
    closures = Closures.from_counts(np.diff(found, prepend=0), np.diff(closed, prepend=0))
    assert closures.open_at(np.arange(len(rows)) + 1).tolist() == (found - closed).tolist()


def test_a_record_carries_everything():
    data = FailureData.from_counts(
        [1, 1],
        covariates={"F": [4, 5]},
        closures=Closures([0.5, 1.5], [1.2, np.inf]),
        calendar=Calendar(MONDAY, "week", (HOLIDAY,)),
        source=psrgm.Source(kind="release", doubts=("Pages are missing.",)),
    )
    back = FailureData.from_dict(json.loads(json.dumps(data.to_dict(), allow_nan=False)))
    assert (back.calendar, back.source, back.source.notes) == (data.calendar, data.source, ("Pages are missing.",))
    assert (back.closures.resolved.tolist(), back.covariates["F"].tolist()) == ([1.2, np.inf], [4, 5])


def test_an_error_keeps_its_option_when_pickled():
    error = pickle.loads(pickle.dumps(psrgm.DataError("Which?", option="time", choices=["A", "B"])))
    assert (str(error), error.option, error.choices) == ("Which?", "time", ("A", "B"))
