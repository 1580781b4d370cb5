from datetime import date, datetime

import pandas as pd
import pytest

import hpeiam
import psrgm


def fitted(*excluded):
    """Eight weeks, to Sunday 2025-04-27."""
    calendar = psrgm.Calendar(datetime(2025, 3, 3), "week", excluded)
    data = psrgm.FailureData.from_counts([14, 12, 9, 8, 6, 4, 3, 2], unit="week", calendar=calendar)
    return hpeiam.fit(data, "goel-okumoto")


@pytest.mark.parametrize("day", ["2025-05-11", date(2025, 5, 11), pd.Timestamp("2025-05-11 09:30")])
def test_a_date_at_a_periods_end_is_that_many_periods(day):
    result = fitted()
    assert result.forecast(day).equals(result.forecast(2))
    assert result.gate(day, 5) == result.gate(2, 5)


def test_a_date_inside_a_period_ends_the_table():
    result = fitted()
    table = result.forecast("2025-05-07")
    assert table.date.tolist() == ["2025-05-04", "2025-05-07"]
    assert table["mean"].iloc[-1] == pytest.approx(result.distribution(10 / 7).mean)
    assert "by 2025-05-07" in result.headline("2025-05-07")


def test_excluded_days_in_the_horizon_do_not_count():
    result = fitted((datetime(2025, 5, 5), datetime(2025, 5, 12)))
    assert result.periods_ahead("2025-05-18") == 2
    assert result.forecast(2).date.tolist() == ["2025-05-04", "2025-05-18"]


@pytest.mark.parametrize(
    ("horizon", "message"),
    [
        ("2025-04-27", "not after the end of the data, 2025-04-27"),
        ("2025-05-01", "only excluded days"),
        ("9999-01-01", "100,000"),
        ("next week", "YYYY-MM-DD"),
        (2.5, "whole number"),
    ],
)
def test_a_horizon_that_cannot_be_is_refused(horizon, message):
    with pytest.raises(ValueError, match=message):
        fitted((datetime(2025, 4, 28), datetime(2025, 5, 5))).forecast(horizon)


def test_a_date_needs_dated_data(result):
    with pytest.raises(ValueError, match="has no dates"):
        result.forecast("2025-05-07")
