import numpy as np
import pytest

import hpeiam
import psrgm


@pytest.mark.parametrize("model", [lambda data: "auto", psrgm.fit])
def test_later_rows_move_no_backtest_forecast(ds1, changed, model):
    first, second = (hpeiam.backtest(d, model(d), origins=[8, 12], horizon=3).rows for d in (ds1, changed(12)))
    assert first.actual[12] != second.actual[12]
    assert first.drop(columns="actual").equals(second.drop(columns="actual"))


def test_a_backtest_origin_is_a_fresh_fit(ds1):
    test = hpeiam.backtest(ds1, origins=[10], horizon=3)
    row, fresh = test.rows.loc[10], hpeiam.fit(ds1.head(10)).forecast(3).iloc[-1]
    columns = ["mean", "median", "lower", "upper", "base"]
    assert row[columns].tolist() == pytest.approx(fresh[columns].tolist())
    assert (row.actual, row.recent) == (2 + 7 + 3, (1 + 2) / 2 * 3)
    assert test.table.error.tolist() == pytest.approx([abs(fresh["median"] - 12), abs(fresh.base - 12), 7.5])


def test_a_backtest_picks_later_stages_as_a_fit_does():
    data = psrgm.FailureData.from_counts([40, 10] * 8)
    fresh = hpeiam.fit(data.head(14), "goel-okumoto")
    assert fresh.forecast_iterations > 1
    assert (
        hpeiam.backtest(data, "goel-okumoto", origins=[14], horizon=1).rows["mean"][14] == fresh.forecast(1)["mean"][0]
    )


def test_a_backtest_says_which_origins_it_skipped():
    test = hpeiam.backtest(psrgm.FailureData.from_counts([0] * 9 + [9, 7, 6, 5, 3, 3, 2, 1]), "goel-okumoto")
    assert test.rows.index.min() > 9
    assert "too little data" in test.summary()


def test_a_backtest_of_exact_times():
    assert len(hpeiam.backtest(psrgm.load_dataset("ntds"), "weibull", 1, origins=3).rows) == 3


def test_too_short_to_backtest():
    with pytest.raises(psrgm.DataError, match="Too few periods"):
        hpeiam.backtest(psrgm.FailureData.from_counts([4, 3, 2, 1]))


def test_later_closures_move_no_backtested_backlog(ds1):
    def rows(later):
        closures = psrgm.Closures.from_counts(ds1.counts, [6] * 10 + [later] * 7)
        data = psrgm.FailureData.from_counts(ds1.counts, closures=closures)
        return hpeiam.backtest(data, "weibull", origins=[10], horizon=3).rows

    first, second = rows(1), rows(9)
    assert first.open_actual[10] == ds1.cumulative[12] - 63 == second.open_actual[10] + 24
    assert first.drop(columns="open_actual").equals(second.drop(columns="open_actual"))


def test_later_covariates_move_a_forecast_only_as_a_known_plan(ds1):
    def mean(later, known_plan):
        hours = np.append(ds1.counts[:10] // 3 + np.arange(10) % 3, [later] * 7)
        data = psrgm.FailureData.from_counts(ds1.counts, covariates={"F": hours})
        options = {"origins": [10], "horizon": 3, "covariates": ["F"], "known_plan": known_plan}
        return hpeiam.backtest(data, "goel-okumoto", **options).rows["mean"][10]

    assert mean(1, False) == mean(6, False)
    assert mean(1, True) < mean(6, True)
