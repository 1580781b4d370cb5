import pandas as pd
import pytest

import hpeiam
import psrgm


@pytest.fixture(scope="module")
def earlier(ds1):
    return hpeiam.fit(ds1.head(10), "weibull")


def test_the_outcome_is_set_beside_the_forecast(earlier, ds1):
    answer, row = hpeiam.hindsight(earlier, ds1, 3), earlier.forecast(3).iloc[-1]
    assert (answer.value, answer.median, answer.lower, answer.upper) == (2 + 7 + 3, row["median"], row.lower, row.upper)
    assert "The 3 weeks that followed brought 12 failures" in answer.text


def test_it_reaches_only_as_far_as_the_later_data(earlier, ds1):
    assert hpeiam.hindsight(earlier, ds1.head(13), 9) == hpeiam.hindsight(earlier, ds1, 3)
    assert hpeiam.hindsight(earlier, ds1.head(10)).status == "cannot-tell"


def test_exact_times():
    whole = psrgm.load_dataset("ntds")
    assert hpeiam.hindsight(hpeiam.fit(whole.head(20), "weibull"), whole, 100).value == 6


def test_another_series_is_refused(earlier):
    with pytest.raises(psrgm.DataError, match="does not begin as"):
        hpeiam.hindsight(earlier, psrgm.load_dataset("ds3"))


@pytest.mark.parametrize("period", ["day", "week", "month"])
@pytest.mark.parametrize(("horizon", "days"), [("4w", 28), ("10d", 10), ("2021-02-14", 45), ("60h", 2)])
def test_it_counts_by_day_whatever_the_period(period, horizon, days):
    rows = pd.DataFrame({"created": pd.date_range("2020-01-01", "2021-12-31")}).assign(key=lambda rows: rows.index)
    earlier, whole = (psrgm.read(rows, period=period, until=day) for day in ("2020-12-31", "2021-12-31"))
    assert hpeiam.hindsight(hpeiam.fit(earlier, "goel-okumoto", 0), whole, horizon).value == days
