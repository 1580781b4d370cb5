from datetime import datetime

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import hpeiam
import psrgm

counts = psrgm.FailureData.from_counts
STEADY = [8, 9, 7, 8, 10, 7, 8, 9, 6, 8, 9, 7, 8, 9]


@pytest.mark.parametrize(
    ("found", "span"),
    [
        ([*STEADY, 1, 0], "15..16"),
        ([*STEADY, 1, 0, 0], "15..17"),
        ([*STEADY, *[0] * 6], "15..20"),
        ([60] * 14 + [15, 12], "15..16"),
        ([60] * 14 + [0], "15..15"),
        ([3] * 45 + [0] * 14, "46..59"),
        ([20] * 16 + [0, 0, 0, 1], "17..20"),
        ([20] * 16 + [1, 0, 2, 0, 0], "17..21"),
        ([20] * 16 + [0, 0, 0, 18], "17..19"),
    ],
)
def test_a_sudden_silence_is_doubted_and_its_span_named(found, span):
    result = hpeiam.fit(counts(found))
    assert f"--exclude {span}." in result.doubts[0]
    assert result.gate(4, 1000, require_growth=False).verdict == "cannot-tell"
    assert result.gate(4, 1000, require_growth=False, trust_data=True)


def test_the_span_of_a_dated_silence_is_in_dates():
    data = counts([*STEADY, 1, 0], unit="week", calendar=psrgm.Calendar(datetime(2025, 9, 15), "week"))
    assert "--exclude 2025-12-22..2026-01-04." in hpeiam.doubts(data)[0]


@pytest.mark.parametrize(
    "found",
    [STEADY, [9, 7, 8, 5, 6, 3, 4, 0, 2, 1], [30, 24, 20, 12, 11, 6, 7, 3, 4, 2, 0, 0], [1, 0, 2, 1, 0, 1, 2, 1, 0, 0]],
)
def test_a_steady_rate_a_gradual_fall_and_a_chance_gap_are_not(found):
    assert hpeiam.doubts(counts(found)) == ()


def test_textbook_growth_is_seldom_doubted():
    times = np.arange(1, 21)
    series = (psrgm.simulate("goel-okumoto", {"a": 150, "b": 0.15}, times=times, seed=seed) for seed in range(100))
    assert sum(bool(hpeiam.doubts(data)) for data in series) <= 3


@pytest.mark.parametrize(
    ("found", "rises"),
    [
        ([1] * 20 + [17, 10, 6, 0, 7, 5, 8, 4, 4], False),
        ([1] * 10 + [12] * 9, False),
        ([1] * 20 + [4, 4, 8, 5, 7, 0, 6, 10, 17], True),
        ([2, 4, 7, 11, 16], True),
    ],
)
def test_failures_are_said_to_rise_only_while_they_do(found, rises):
    growth = hpeiam.fit(counts(found), "goel-okumoto", 0).growth
    assert not growth.evident
    assert ("more frequent" in growth.reason) == rises


@settings(max_examples=30)
@given(st.lists(st.integers(0, 12), min_size=8, max_size=25).filter(lambda found: sum(found) >= 6))
@example([1, 0, 0, 4, 9, 10, 9, 3, 8, 7, 0, 3, 1, 5, 3, 5, 12, 2, 1])
def test_one_more_quiet_week_never_undoes_growth_that_was_in_no_doubt(found):
    results = [hpeiam.fit(counts(found + [0] * quiet), "goel-okumoto", 0) for quiet in range(12)]
    believed = [result.growth.evident and not result.doubts for result in results]
    assert believed == sorted(believed)
