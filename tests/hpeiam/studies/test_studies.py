"""No look-ahead; backtests and tuning."""

import numpy as np
import pytest

import hpeiam
import psrgm


def changed_from(data, row):
    return psrgm.FailureData.from_counts(np.where(np.arange(len(data)) < row, data.counts, 3 * data.counts + 7))


@pytest.mark.parametrize("model", ["auto", "goel-okumoto", "pham-zhang"])
def test_held_out_rows_move_no_evaluated_forecast(ds1, model):
    first, second = (hpeiam.evaluate(data, model, 3) for data in (ds1, changed_from(ds1, 15)))
    assert first.rows_fitted == 15
    assert first.curves[["plain", "improved"]].equals(second.curves[["plain", "improved"]])


def test_the_papers_protocol_returns_whatever_the_answers_are(ds1):
    evaluation = hpeiam.evaluate(changed_from(ds1, 15), protocol="paper")
    assert evaluation.table.sse_predict["improved"] < 1e-6
    assert "held-out residuals" in evaluation.label


@pytest.mark.parametrize("model", [lambda data: "auto", psrgm.fit])
def test_later_rows_move_no_backtest_forecast(ds1, model):
    first, second = (
        hpeiam.backtest(d, model(d), origins=[8, 12], horizon=3).rows for d in (ds1, changed_from(ds1, 12))
    )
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


def test_tune_picks_what_auto_uses(ds1, result):
    tuning = hpeiam.tune(ds1, iterations=3)
    assert tuning.iterations == result.iterations
    assert tuning.table.iterations.tolist() == [0, 1, 2, 3]
    assert tuning.table.validation_error[:2].tolist() == result.history.validation_error.tolist()


def test_tune_over_membership_functions(ds1):
    table = hpeiam.tune(ds1, "weibull", 2, n_mfs=[2, 3]).table
    assert table.pick.sum() == 1
    assert table.query("iterations == 2").mse.nunique() == 2
