from dataclasses import replace
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import psrgm
from psrgm._days import parse_sprint

MONDAY = pd.Timestamp("2025-01-06")
WEEK = np.array([1, 1, 1, 1, 1, 0, 0])


def rush(weeks, usual=1, last=10):
    """So many bugs on each working day of a sprint, and so many on each of its last three."""
    days = np.tile(WEEK, weeks) * usual
    days[-5:-2] = last
    return days


def dates(by_day):
    return pd.date_range(MONDAY, periods=len(by_day)).repeat(by_day)


def read(by_day, sprint=None, resolved=None, **options):
    rows = pd.DataFrame({"created": dates(by_day)})
    if resolved is not None:
        rows["resolved"] = pd.Series(dates(resolved))
    last = MONDAY + pd.Timedelta(days=len(by_day) - 1)
    data = psrgm.read(rows, since=f"{MONDAY:%F}", until=f"{last:%F}", **{"period": "day"} | options)
    return replace(data, calendar=replace(data.calendar, sprint=sprint))


def clock_of(*args, **options):
    return psrgm.WorkingClock.of(read(*args, **options))


def coming_days(clock, days):
    return np.diff(clock.ahead(np.arange(days + 1)))


def table(counts, every="7D", sprint=None):
    data = psrgm.read(
        pd.DataFrame({"date": pd.date_range(MONDAY, periods=len(counts), freq=every), "failures": counts})
    )
    return replace(data, calendar=replace(data.calendar, sprint=sprint))


@pytest.mark.parametrize("weeks", [2, 3, 4])
@pytest.mark.parametrize("day", [0, 4, 10])
def test_each_coming_day_counts_for_its_share_of_a_sprints_bugs(weeks, day):
    sprint = rush(weeks)
    clock = clock_of(np.resize(sprint, 8 * len(sprint) + day))
    assert clock.weeks == weeks
    np.testing.assert_allclose(coming_days(clock, len(sprint)), np.roll(sprint, -day) / sprint.mean(), atol=0.05)
    np.testing.assert_allclose(clock.weekdays, sprint.reshape(-1, 7).mean(axis=0) / sprint.mean(), atol=0.05)


def test_the_description_names_the_sprint_and_its_next_rush():
    bugs = np.tile(rush(2, usual=0), 8)[:-7]  # to Sunday 2025-04-20
    assert clock_of(bugs).text.startswith("sprints of 2 weeks, learned from the dates")
    assert "next from 2025-04-21, bring 100%" in clock_of(bugs).text
    text = clock_of(bugs, 2, workdays="Mon-Fri", holidays="US").text
    assert text.startswith("sprints of 2 weeks, as given")
    assert text.endswith("; Mon-Fri, as given; the public holidays of US are days off")


def test_a_rush_of_one_day_is_no_bulk_import():
    clock = clock_of(np.tile([0] * 11 + [30, 0, 0], 6))
    assert coming_days(clock, 14)[11] == pytest.approx(14, rel=0.02)


def test_a_bulk_import_hides_no_sprint_and_is_not_expected_again():
    bugs = np.tile(rush(2), 10)
    bugs[43] += 500
    assert coming_days(clock_of(bugs), 7).sum() == pytest.approx(14 * 5 / 37, abs=0.7)


def test_a_falling_rate_leaves_the_shape_of_the_sprint():
    bugs = np.round(np.tile(rush(2), 10) * 40 * 0.985 ** np.arange(140)).astype(int)
    assert coming_days(clock_of(bugs), 7).sum() == pytest.approx(14 * 5 / 37, rel=0.05)


def test_a_holiday_in_the_rush_is_a_day_off():
    clock = clock_of(np.tile(rush(2), 7), holidays="DE", workdays="Mon-Fri")  # to 2025-04-13
    days = coming_days(clock, 14)
    assert days[[4, 5, 6, 7]].tolist() == [0] * 4  # Easter
    assert days[10] == pytest.approx(14 * 10 / 37, rel=0.05)


@pytest.mark.parametrize("noise", ["by day", "by week", "trend", "one burst", "two bursts a sprint apart"])
def test_what_is_no_sprint_is_seldom_taken_for_one(noise):
    random, taken = np.random.default_rng(0), 0
    for days in range(56, 256, 10):
        means = 4.0 * np.resize(WEEK, days)
        if noise == "by day":
            means *= random.gamma(0.5, 2, days)
        elif noise == "by week":
            means *= random.gamma(2, 0.5, days)[np.arange(days) // 7]
        elif noise == "trend":
            means *= 10 * 0.01 ** np.linspace(0, 1, days)
        else:
            means[30:33] += 40
            if noise != "one burst":
                means[44:47] += 40
        taken += clock_of(random.poisson(means)).weeks > 1
    assert taken <= 1


def test_a_few_bugs_two_weeks_apart_prove_nothing():
    assert clock_of(np.tile([1] + [0] * 13, 4)).weeks == 1


def test_one_sprint_is_enough_if_it_is_stated():
    bugs = np.resize(rush(2, 10, 100), 21)
    assert clock_of(bugs).weeks == 1
    assert coming_days(clock_of(bugs, 2), 7).sum() == pytest.approx(14 * 32 / 37, rel=0.02)


def test_a_stated_sprint_that_cannot_be_used_is_said_to_be_so():
    for data in (read(rush(2)[:12], 2), table([9, 30, 8, 31, 7, 29], "MS", 2)):
        clock = psrgm.WorkingClock.of(data)
        assert clock.weeks == 1
        assert "sprints of 2 weeks are not allowed for" in clock.text


def test_a_stated_plain_week_learns_no_sprint():
    assert coming_days(clock_of(np.tile(rush(2), 8), 1), 7).sum() == pytest.approx(7)


@pytest.mark.parametrize(("sprint", "since", "first_week"), [(None, 2, 7), (None, 5, 14 * 5 / 37), (2, 2, 14 * 5 / 37)])
def test_sprints_that_have_slipped_by_a_week_are_not_forecast_in_their_old_place(sprint, since, first_week):
    bugs = np.concatenate([np.tile(rush(2), 20), WEEK, np.tile(rush(2), since)])
    assert coming_days(clock_of(bugs, sprint), 7).sum() == pytest.approx(first_week, rel=0.1)


def test_a_table_by_week_shows_its_sprints():
    clock = psrgm.WorkingClock.of(table([10, 10, 40] * 6))
    np.testing.assert_allclose(coming_days(clock, 3), [0.5, 0.5, 2], rtol=0.02)
    assert psrgm.WorkingClock.of(table([10, 12, 9, 11, 13, 8, 10, 10, 12, 9])).is_even


def test_closures_follow_their_own_days_of_the_sprint():
    steady, rushed = np.tile(3 * WEEK, 16), np.tile(rush(2, usual=0), 8)
    closing = clock_of(steady, resolved=rushed).for_closures()
    assert closing.ahead(7) == pytest.approx(0, abs=0.1)
    assert closing.ahead(14) == pytest.approx(14)
    filing = clock_of(np.tile([30] + [0] * 13, 8), resolved=steady)
    assert filing.ahead(7) == pytest.approx(14, rel=0.02)
    assert filing.for_closures().ahead(7) == pytest.approx(7, rel=0.02)
    plain = clock_of(steady, resolved=steady)
    assert plain.for_closures() is plain


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.integers(2, 4).flatmap(lambda weeks: st.lists(st.integers(0, 9), min_size=7 * weeks, max_size=7 * weeks)),
    st.integers(28, 250),
    st.booleans(),
    st.sampled_from([None, "Mon-Fri"]),
)
def test_a_cycle_keeps_its_length_its_bugs_and_its_past_whatever_the_period(sprint, days, stated, workdays):
    bugs = np.resize(sprint, days + 30) + np.resize(WEEK, days + 30)
    options = {"sprint": len(sprint) // 7 if stated else None, "workdays": workdays}
    clock = clock_of(bugs[:days], **options)
    assert clock.ahead(7 * clock.weeks) == pytest.approx(7 * clock.weeks)
    assert clock.weekdays.shape == (7,)
    assert clock.weekdays.mean() == pytest.approx(1)
    assert clock.periods().total == clock.finest().total == bugs[:days].sum()
    ahead = np.array([0.1, 3.3, 1e4])
    np.testing.assert_allclose(clock.ahead(clock.lengths(ahead)), ahead)
    np.testing.assert_allclose(clock_of(bugs[:days], period="week", **options).cycle, clock.cycle)
    np.testing.assert_allclose(psrgm.WorkingClock.of(read(bugs, **options).head(days)).cycle, clock.cycle)


@pytest.mark.parametrize("sprint", [None, 1, 3])
def test_a_calendar_is_saved_with_its_sprint(sprint):
    calendar = psrgm.Calendar(datetime(2025, 1, 6), "week", sprint=sprint)
    assert psrgm.Calendar.from_dict(calendar.to_dict()) == calendar


@pytest.mark.parametrize("sprint", [0, 5, 14, 2.5, "2w"])
def test_a_calendar_refuses_other_sprints(sprint):
    with pytest.raises(psrgm.DataError, match="Give 1, 2, 3 or 4"):
        psrgm.Calendar(datetime(2025, 1, 6), "week", sprint=sprint)


@pytest.mark.parametrize(("text", "weeks"), [("2w", 2), ("14d", 2), (" 3 Weeks", 3), ("28 days", 4), ("1w", 1)])
def test_a_sprint_is_written_in_weeks_or_days(text, weeks):
    assert parse_sprint(text) == weeks


@pytest.mark.parametrize(
    ("text", "words"),
    [("2", "unit"), (2, "unit"), ("", "unit"), ("1mo", "unit"), ("10d", "days off"), ("0w", "whole"), ("6w", "whole")],
)
def test_any_other_sprint_is_refused(text, words):
    with pytest.raises(psrgm.DataError, match=words) as refusal:
        parse_sprint(text)
    assert refusal.value.option == "sprint"
