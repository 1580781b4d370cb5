"""What holds of every forecast, whatever the data."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hpeiam
import psrgm

counts = psrgm.FailureData.from_counts
kinds = st.sampled_from([None, *hpeiam.KINDS])
models, correctors = st.sampled_from(["auto", "delayed-s"]), st.sampled_from([None, "residuals"])
series = st.lists(st.integers(0, 60), min_size=5, max_size=40).filter(any)


def export(rates, seed, first="2025-03-03"):
    days = pd.date_range(first, periods=len(rates))
    return pd.DataFrame({"created": days.repeat(np.random.default_rng(seed).poisson(rates))})


@settings(max_examples=50)
@given(series, kinds, st.sampled_from([0, 1]), models, correctors)
def test_the_chance_of_staying_within_a_limit_never_rises_with_the_horizon(found, kind, iterations, model, corrector):
    result = hpeiam.fit(counts(found), model, iterations, kind=kind, corrector=corrector)
    limits = np.array([0, 1, 3, 10, 50, 400])
    chances = [result.distribution(horizon).cdf(limits) for horizon in np.geomspace(0.01, 5000, 40)]
    assert np.diff(chances, axis=0).max() <= 1e-9


def test_later_stages_keep_it_so():
    result = hpeiam.fit(counts([40, 10] * 7), "goel-okumoto", 3)
    assert result.forecast_iterations > 1
    chances = [result.distribution(horizon).cdf(np.arange(0, 200, 5)) for horizon in np.linspace(0.1, 6, 60)]
    assert np.diff(chances, axis=0).max() <= 1e-9


def test_one_more_failure_in_the_last_period_seldom_lowers_the_limit():
    random, lowered = np.random.default_rng(0), []
    for number in range(150):
        times = np.linspace(0, 1, random.integers(8, 60))
        rates = np.exp(random.uniform(0, 3.5) + random.uniform(-3, 1) * times) * random.gamma(3, 1 / 3, len(times))
        found, kind = random.poisson(rates), list(hpeiam.KINDS)[number % 3]
        before, after = (
            hpeiam.fit(counts(found + more * (times == 1)), kind=kind).distribution(4).quantile(0.9) for more in (0, 1)
        )
        lowered.append(after < before)
    assert np.mean(lowered) <= 0.02


@pytest.mark.parametrize("days", [120, 1200])
def test_the_same_bugs_give_the_same_forecast_in_any_period(days):
    rows = export(np.resize([5, 6, 5, 4, 4, 1, 0], days) * np.linspace(1, 0.4, days), seed=days, first="2022-03-09")
    results = [hpeiam.fit(psrgm.read(rows, period=period)) for period in ("day", "week", "month")]
    for horizon in ("5d", "4w"):
        first, *others = (result.distribution(horizon) for result in results)
        for other in others:
            assert other.mean == pytest.approx(first.mean, rel=1e-4)
            assert other.interval() == first.interval()


def test_a_weekday_team_gets_a_whole_week_by_friday_whichever_day_the_export_ends():
    rows, over = [export(np.resize([10] * 5 + [0, 0], 63), seed) for seed in range(10)], []
    for own in rows:
        for until in pd.date_range("2025-04-14", "2025-04-20"):
            result = hpeiam.fit(psrgm.read(own, until=until.date()))
            coming = own.created.between(until, "2025-04-25", inclusive="right").sum()
            over.append(coming > result.distribution("2025-04-25").quantile(0.9))
        friday, sunday = (result.distribution(day).mean for day in ("2025-04-25", "2025-04-27"))
        assert friday == pytest.approx(sunday, rel=0.02)
        assert friday == pytest.approx(50, rel=0.25)
    assert np.mean(over) <= 0.1


def test_stated_days_off_bring_no_failures_and_are_named():
    rows = export(np.resize([10] * 5 + [0, 0], 46), 1)
    result = hpeiam.fit(psrgm.read(rows, workdays="Mon-Fri", holidays="DE-BY"))  # it ends on the eve of Good Friday
    assert result.distribution("4d").mean == 0 < result.distribution("5d").mean
    assert result.explain("4d").failures.tolist() == [0]
    assert dict(result.facts())["Working days"] == "Mon-Fri, as given; the public holidays of DE-BY are days off"


@pytest.mark.parametrize(
    ("model", "params"), [("goel-okumoto", {"b": 3}), ("delayed-s", {"b": 5}), ("power-law", {"b": 1.6})]
)
@pytest.mark.parametrize("corrector", [None, "residuals"])
def test_a_model_that_the_failures_follow_is_followed(model, params, corrector):
    params = params | {"a": 1000 / float(psrgm.mean_value(model, params | {"a": 1}, 1.0))}
    inside, ratios = [], []
    for seed in range(20):
        whole = psrgm.simulate(model, params, times=np.arange(1, 41) / 40, seed=seed)
        row = hpeiam.fit(whole.head(26), model, 1, kind="test", corrector=corrector).forecast(14).iloc[-1]
        inside.append(row.lower <= whole.counts[26:].sum() <= row.upper)
        ratios.append(row["median"] / row.base)
    assert np.mean(inside) >= 0.8
    assert np.median(ratios) == pytest.approx(1, abs=0.05)


@settings(max_examples=50)
@given(series, kinds, st.sampled_from([0, 1]), st.integers(1, 80), models, correctors)
def test_the_explanation_multiplies_out_to_the_median(found, kind, iterations, horizon, model, corrector):
    result = hpeiam.fit(counts(found), model, iterations, kind=kind, corrector=corrector)
    steps = result.explain(horizon)
    assert list(steps) == ["reason", "factor", "failures"]
    assert len(steps) <= 8
    assert steps.failures[0] * steps.factor.prod() == pytest.approx(result.distribution(horizon).median)
    assert (steps.factor[steps.reason.str.contains("thinning out|seldom lasts|a lower rate")] < 1).all()
    assert (steps.factor[steps.reason.str.contains("later rather than|busy start|a higher rate")] > 1).all()


def test_the_explanation_names_the_cause():
    factors = hpeiam.fit(counts([6, 9, 4, 12, 5, 8, 3, 11, 7, 4, 9, 60, 5, 8]), kind="ongoing").explain(4)
    assert factors.set_index("reason").factor["failures came in bursts, with gaps between"] < 0.9
    assert factors.factor.iloc[-1] == pytest.approx(1, abs=0.15)  # the reasons leave little over
