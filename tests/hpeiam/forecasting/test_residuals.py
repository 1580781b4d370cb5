"""The loop on the series' own residuals."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

import hpeiam
import psrgm
from hpeiam._forecasting.persistence import Record
from hpeiam._forecasting.plain import Plain
from hpeiam._forecasting.residuals import Chain

counts = psrgm.FailureData.from_counts


def fit(data, model="goel-okumoto", iterations=1, **options):
    return hpeiam.fit(data, model, iterations, corrector="residuals", **options)


@pytest.mark.parametrize("name", ["ds1", "ds2", "ds3"])
def test_every_iteration_enters_the_forecast(name):
    results = [fit(psrgm.load_dataset(name), iterations=count) for count in range(5)]
    assert [result.forecast_iterations for result in results] == list(range(5))
    assert np.abs(np.diff(np.log([result.distribution(5).mean for result in results]))).min() > 1e-4


def test_each_iteration_is_a_sugeno_network_on_the_position_and_an_earlier_residual(ds1):
    result = fit(ds1, iterations=3)
    assert [len(rules) for rules in result.rules().values()] == [4, 6, 8]
    assert set(result.corrector.glossary()) == {"position", "earlier_residual"}
    assert all(" * position " in rule and " * earlier_residual " in rule for rule in result.rules()[1])


def test_backpropagation_moves_the_fuzzy_sets(ds1):
    still, moved = (fit(ds1, anfis={"epochs": epochs}).history.mse[1] for epochs in (0, 100))
    assert moved < 0.95 * still


def test_it_knows_nothing_of_other_projects(ds1):
    first, *others = (fit(ds1, iterations=2, kind=kind).forecast(6) for kind in (None, *hpeiam.KINDS))
    assert all(first.equals(other) for other in others)


def test_a_trained_stage_reads_no_period_but_those_before():
    """With a curve and stages that are given, nothing can carry the later periods back."""
    first = np.random.default_rng(1).poisson(9, 40)
    curve, second = psrgm.fit(counts(first)), np.where(np.arange(40) < 25, first, 3 * first[::-1])
    before, after = (Chain.of(Plain(data, data, (curve,))) for data in (counts(first), counts(second)))
    for number in range(3):
        stage = before.next_stage(number, {}, 0)
        before, after = before.after(stage), after.after(stage)
    assert after.expected[:26] == pytest.approx(before.expected[:26], rel=1e-12)
    assert after.expected[26:] != pytest.approx(before.expected[26:], rel=0.05)


def test_the_smoothed_residual_of_a_constant_ratio_is_its_log():
    record = Record(np.arange(1, 21) / 20, np.full(20, 3e6), np.full(20, 1e6), 1.0)
    assert record.smoothed_residuals(record.expected) == pytest.approx(np.full(20, np.log(3)), rel=1e-5)


@pytest.mark.parametrize(("last", "least", "most"), [(25, 0.25**0.8, 0.25**0.4), (400, 4**0.15, 4**0.5)])
def test_a_residual_lasts_in_part(last, least, most):
    data = counts([100] * 46 + [last] * 4)
    table = fit(data, lambda t: data.total / 50 * t).forecast(5)
    assert least < table["median"].iloc[-1] / table.base.iloc[-1] < most


def test_it_beats_the_plain_models_on_the_papers_data():
    gains = []
    for name, model, share in product(["ds1", "ds2", "ds3"], ["goel-okumoto", "delayed-s", "weibull"], [0.5, 0.7, 0.9]):
        evaluation = hpeiam.evaluate(psrgm.load_dataset(name), model, share=share, corrector="residuals")
        gains.append(
            np.log((evaluation.table.sse_predict["improved"] + 1) / (evaluation.table.sse_predict["plain"] + 1))
        )
    assert np.exp(np.mean(gains)) < 0.9


def test_tune_picks_the_count_with_the_lowest_validation_error_as_auto_does():
    data = psrgm.load_dataset("ds3")
    tuning = hpeiam.tune(data, "goel-okumoto", 3, corrector="residuals")
    errors = tuning.table.validation_error
    assert errors[1:].nunique() > 1
    assert tuning.iterations == errors[1:].idxmin() == fit(data, iterations="auto").iterations


def test_tune_lets_the_first_iteration_compete_with_each_number_of_sets(ds1):
    table = hpeiam.tune(ds1, "goel-okumoto", 1, n_mfs=[1, 2, 4], corrector="residuals").table
    first = table[table.iterations == 1]
    assert table.index[table.pick].tolist() == [first.validation_error.idxmin()]


def test_a_backtest_forecasts_as_a_fit_at_each_origin_does(ds1):
    rows = hpeiam.backtest(ds1, "weibull", horizon=2, origins=[10, 14], corrector="residuals").rows
    expected = [fit(ds1.head(seen), "weibull", "auto").distribution(2).mean for seen in (10, 14)]
    assert rows["mean"].tolist() == pytest.approx(expected, rel=1e-3)


def test_a_plan_moves_the_forecast():
    hours = np.resize([10.0, 30, 20, 5], 16)
    data = counts(np.round(hours * np.exp(-np.arange(16) / 12)), covariates={"hours": hours})
    result = fit(data, covariates=["hours"])
    less, more = (result.under({"hours": planned}).distribution(3).mean for planned in (8, 30))
    assert less < result.distribution(3).mean < more


def test_days_off_bring_no_failures():
    days = np.arange("2025-03-03", "2025-04-26", dtype="datetime64[D]")
    found = {"created": days[np.is_busday(days)].repeat(6)}
    result = fit(psrgm.read(pd.DataFrame(found), workdays="Mon-Fri"))
    assert result.distribution("2d").mean == 0
    assert result.distribution("1w").median == pytest.approx(30, rel=0.15)


def test_a_result_can_hand_its_corrector_on(ds1):
    result = fit(ds1)
    assert hpeiam.fit(ds1, "goel-okumoto", 1, corrector=result.corrector).forecast(3).equals(result.forecast(3))
