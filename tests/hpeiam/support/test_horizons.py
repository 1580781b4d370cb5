from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest

import hpeiam
import psrgm
from hpeiam._support.horizons import Ahead
from tests.hpeiam.decisions import exports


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


LOOKING_AHEAD = {
    "forecast": lambda result, horizon: result.forecast(horizon)["mean"].iloc[-1],
    "distribution": lambda result, horizon: result.distribution(horizon).mean,
    "probability_at_most": lambda result, horizon: result.probability_at_most(40, horizon),
    "reliability": lambda result, horizon: np.log(result.reliability(horizon)),
    "explain": lambda result, horizon: result.explain(horizon).failures.iloc[0],
    "members": lambda result, horizon: result.members(horizon)["mean"].sum(),
    "backlog": lambda result, horizon: result.backlog(horizon)["mean"].iloc[-1],
    "closing_rate": lambda result, horizon: result.closing_rate(1, horizon).value,
    "gate": lambda result, horizon: result.gate(horizon, 15).probability,
    "forecast_many": lambda result, horizon: hpeiam.forecast_many({"": result.data}, horizon)["mean"].iloc[0],
}


@pytest.fixture(scope="module")
def tracked():
    return hpeiam.fit(psrgm.read(exports.export(exports.FALLING), period="week", until="2025-05-25"))


@pytest.mark.parametrize("method", LOOKING_AHEAD)
def test_every_method_takes_every_form_of_one_horizon(tracked, method):
    first, *others = (LOOKING_AHEAD[method](tracked, form) for form in ("31d", 31 / 7, str(31 / 7), "2025-06-25"))
    assert others == pytest.approx([first] * 3)
    assert first != LOOKING_AHEAD[method](tracked, 4)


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
        (-2.5, "from 0 to"),
        (float("nan"), "from 0 to"),
        (True, "from 0 to"),
        ("4m", "3mo"),
        ("0w", "today"),
        ("99999999999mo", "after the year 9999"),
    ],
)
def test_a_horizon_that_cannot_be_is_refused(horizon, message):
    with pytest.raises(ValueError, match=message):
        fitted((datetime(2025, 4, 28), datetime(2025, 5, 5))).forecast(horizon)


def test_a_date_needs_dated_data(result):
    with pytest.raises(ValueError, match="has no dates"):
        result.forecast("2025-05-07")


def export(period, until="2025-05-31", **options):
    days = pd.date_range("2025-01-01", "2025-05-31", freq="2D")
    return psrgm.read(pd.DataFrame({"created": days, "key": range(len(days))}), period=period, until=until, **options)


@pytest.mark.parametrize("period", ["day", "week", "month"])
@pytest.mark.parametrize(
    ("until", "exclude", "span", "stop"),
    [
        ("2025-05-31", None, "4w", datetime(2025, 6, 29)),
        ("2025-05-20", None, "100h", datetime(2025, 5, 25, 4)),
        ("2025-05-20", None, "3 months", datetime(2025, 8, 21)),
        ("2025-04-30", None, "3mo", datetime(2025, 8, 1)),
        ("2025-05-20", ["2025-03-03..2025-03-09", "2025-05-26..2025-06-08"], "10d", datetime(2025, 6, 14)),
    ],
)
def test_a_span_ends_at_the_same_instant_whatever_the_period(period, until, exclude, span, stop):
    data = export(period, until, exclude=exclude)
    reached = data.calendar.moment(data.end + Ahead.of(data, 1.0, span).length)
    assert abs((reached - stop).total_seconds()) < 1


def test_sentences_name_the_span_as_asked():
    result = hpeiam.fit(export("month"), "goel-okumoto")
    assert "in the next 10 days (to 2025-06-10)" in result.headline("10d")
    assert "in the next 4 weeks (to 2025-06-28)" in result.gate("4w", 0).text
    assert "1 month ahead" in hpeiam.backtest(result.data, "goel-okumoto", horizon="4w").text
    assert hpeiam.forecast_many({"all": result.data}, "4w").until.tolist() == ["2025-06-28"]


@pytest.mark.parametrize(
    ("unit", "span", "length"), [("hour", "2d", 48), ("CPU second", "1h", 3600), ("week", "1.5w", 1.5)]
)
def test_a_span_without_dates_is_converted_to_the_datas_unit(unit, span, length):
    data = psrgm.FailureData.from_counts([3, 2, 1, 0], unit=unit)
    assert Ahead.of(data, 1.0, span).length == pytest.approx(length)


@pytest.mark.parametrize(("unit", "message"), [("", "no dates and no unit"), ("sprint", "counts sprints")])
def test_a_span_needs_a_unit_of_time(unit, message):
    with pytest.raises(ValueError, match=message):
        Ahead.of(psrgm.FailureData.from_counts([3, 2, 1, 0], unit=unit), 1.0, "4w")


def test_more_failure_times_shorten_a_bare_horizon_but_not_a_span():
    few, many = (
        hpeiam.fit(psrgm.FailureData.from_times(np.linspace(1, 300, n), 400, unit="hour"), "goel-okumoto")
        for n in (10, 20)
    )
    assert "write --horizon 160h." in few.warnings_for(4)[-1]
    assert "write --horizon 80h." in many.warnings_for(4)[-1]
    assert few.gate("160h", 5).probability == few.gate(4, 5).probability
    assert many.gate("160h", 5).probability == many.gate(8, 5).probability
    assert few.warnings_for("160h") == few.warnings_for(None) == few.warnings
    with pytest.warns(hpeiam.ForecastWarning, match="horizon='160h'"):
        few.gate(4, 5)
