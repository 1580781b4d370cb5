import numpy as np
import pytest
import torch
from hypothesis import given, settings
from hypothesis import strategies as st

import hpeiam
import psrgm

counts = psrgm.FailureData.from_counts
COLUMNS = ["time", "mean", "median", "lower", "upper", "cumulative", "base"]
DS1 = psrgm.load_dataset("ds1").counts


def hyperbola(t, a, b):
    return a * t / (b + t)


def assert_sane(table):
    assert list(table) == COLUMNS
    assert np.isfinite(table).all(axis=None)
    assert (table >= 0).all(axis=None)
    assert (table.diff().iloc[1:] >= 0).all(axis=None)
    assert (table.lower <= table["median"]).all()
    assert (table["median"] <= table.upper).all()


@pytest.mark.parametrize("name", ["ds1", "ds2", "ds3"])
@pytest.mark.parametrize("model", ["goel-okumoto", "delayed-s", hyperbola])
@pytest.mark.parametrize("corrector", [None, "residuals"])
def test_the_loop_stops_on_the_tolerance(name, model, corrector):
    data = psrgm.load_dataset(name)
    result = hpeiam.fit(data, model, iterations=50, tolerance=0.5, corrector=corrector)
    mse = result.history.mse
    assert result.stop_reason == "tolerance"
    assert mse.is_monotonic_decreasing
    assert mse.iloc[-1] <= 0.5 < mse.iloc[-2]
    assert mse.iloc[-1] == pytest.approx(((result.fitted - data.cumulative) ** 2).sum() / (len(data) - 2))
    assert mse.iloc[0] == pytest.approx(psrgm.fit(data, model).criteria["mse"])
    assert np.diff(result.fitted).min() >= 0


@pytest.mark.parametrize("corrector", [None, "residuals"])
def test_no_iterations_is_the_plain_model(ds1, corrector):
    result, plain = hpeiam.fit(ds1, "weibull", 0, corrector=corrector), psrgm.fit(ds1, "weibull")
    table = result.forecast(5)
    assert (result.stop_reason, len(result.history)) == ("iterations", 1)
    assert result.fitted == pytest.approx(plain.fitted)
    assert table["mean"].tolist() == pytest.approx(plain.mvf(np.arange(18, 23)) - plain.mvf(17))
    assert table["mean"].tolist() == table.base.tolist()
    assert result.mvf([3.5, 17, 40]) == pytest.approx(plain.mvf([3.5, 17, 40]))


def test_the_loop_stops_when_nothing_is_gained(ds1):
    result = hpeiam.fit(ds1, "weibull", 200, anfis={"n_mfs": 1})
    assert result.stop_reason == "no-gain"
    assert result.iterations < 200


def test_every_kind_of_model_gives_the_same_correction(ds1):
    fit = psrgm.fit(ds1)
    kinds = ["goel-okumoto", fit, lambda t, a, b: a * (1 - np.exp(-b * t)), lambda t: fit.mvf(t)]
    first, *others = (hpeiam.fit(ds1, model, 1).forecast(6)["mean"].tolist() for model in kinds)
    assert others == [pytest.approx(first, rel=1e-3)] * 3


@pytest.mark.parametrize("corrector", [None, "residuals"])
def test_a_curve_at_the_wrong_scale_is_brought_to_the_data(ds1, corrector):
    fit = psrgm.fit(ds1)
    curves = [lambda t, *, k=k: k * fit.mvf(t) for k in (1, 5)]
    right, wrong = (hpeiam.fit(ds1, curve, 1, corrector=corrector).forecast(3).iloc[-1] for curve in curves)
    assert wrong.base == pytest.approx(5 * right.base)
    assert wrong["mean"] == pytest.approx(right["mean"], rel=0.3)


@pytest.mark.parametrize("model", psrgm.model_names())
@pytest.mark.parametrize("corrector", [None, "residuals"])
def test_every_model_works_in_the_loop(model, corrector):
    result = hpeiam.fit(psrgm.load_dataset("tandem-3").head(9), model, 2, corrector=corrector)
    assert result.history.mse.is_monotonic_decreasing
    assert_sane(result.forecast(10))


@pytest.mark.parametrize("corrector", [None, "residuals"])
def test_anfis_settings_reach_the_stages(ds1, corrector):
    result = hpeiam.fit(ds1, "weibull", 2, corrector=corrector, anfis={"n_mfs": 3, "mf": "gaussian", "init": "fcm"})
    assert len(result.rules()[2]) == 3


@pytest.mark.parametrize("corrector", [None, "residuals"])
def test_the_corrected_curve_joins_the_fit_to_the_median_forecast(ds1, corrector):
    result = hpeiam.fit(ds1, "delayed-s", 3, corrector=corrector)
    table = result.forecast(6)
    assert result.mvf(ds1.times) == pytest.approx(result.fitted)
    assert result.mvf(table.time[::-1]).tolist() == (138 + table["median"][::-1]).tolist()
    assert result.mvf(0) == 0
    assert result.mvf(2.5) == pytest.approx(result.fitted[1:3].mean())
    assert result.mvf([[1, 20], [3, 4]]).shape == (2, 2)


def test_exact_times_are_grouped_and_say_so():
    data = psrgm.load_dataset("ntds")
    result = hpeiam.fit(data, "goel-okumoto", 4, periods=25)
    assert (len(result.fitted), result.periods.total, result.period) == (26, 26, 10)
    assert result.history.mse.iloc[-1] == pytest.approx(((result.fitted - data.cumulative) ** 2).sum() / 24)
    assert "25 periods of 10 days" in result.summary()


def test_planned_effort_moves_a_two_dimensional_forecast():
    data = psrgm.load_dataset("tandem-2").head(12)
    result, pace = hpeiam.fit(data, "dhaka-1", 1), (data.effort[-1] - data.effort[-4]) / 3
    less, usual, more = (result.forecast(4, effort=pace * factor) for factor in (0.2, 1, 3))
    assert usual["mean"].tolist() == pytest.approx(result.forecast(4)["mean"].tolist(), rel=1e-2)
    assert less["mean"].iloc[-1] < usual["mean"].iloc[-1] < more["mean"].iloc[-1]
    fit = result.fits[0]
    assert more.base.iloc[-1] == pytest.approx(fit.mvf(16, data.effort[-1] + 12 * pace) - fit.mvf(12), rel=1e-2)


@pytest.mark.parametrize(
    ("data", "warning", "least", "most"),
    [
        (counts(range(1, 21)), "No evidence of reliability growth", 90, 140),
        (counts(np.round(1.4 ** np.arange(20))), "No evidence of reliability growth", 1600, 9000),
        (counts([5] * 20), "No evidence of reliability growth", 20, 30),
        (counts([20, 15, 9, 5, 2, 1] + [0] * 40), "second half", 0, 1),
        (counts([0] * 15 + [5, 9, 12, 8, 6, 4, 3, 2]), "first quarter", 1, 20),
        (counts([0] * 8 + [50] + [0] * 8), "single period", 0, 10),
        (counts([0] * 11 + [50]), "single period", 5, 500),
        (counts([9, 7, 6, 4, 3, 1]), "Little data", 1, 18),
        (psrgm.FailureData.from_times([0, 1, 1, 1, 2, 2, 5, 5, 5, 9, 14, 14, 30], 40), "Little data", 0, 5),
        (counts(DS1 * 10**6), None, 3e6, 2e7),
    ],
)
def test_awkward_series_get_a_sane_forecast(data, warning, least, most):
    result = hpeiam.fit(data)
    table = result.forecast(200)
    assert_sane(table)
    assert least <= table["mean"][4] <= most
    assert table["mean"].iloc[-1] <= 200 * 3 * result.periods.counts.max()
    assert warning in " ".join(result.warnings) if warning else not result.warnings


@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_the_time_unit_does_not_matter(result, unit):
    table = hpeiam.fit(counts(DS1, np.arange(1, 18) * unit)).forecast(8)
    assert table.assign(time=table.time / unit).to_numpy() == pytest.approx(result.forecast(8).to_numpy(), rel=1e-4)


def test_an_unfinished_period_is_not_growth():
    steady = [10] * 15
    unfinished = hpeiam.fit(counts([*steady, 1], [*range(1, 16), 15.1]))
    assert unfinished.period == 1
    assert unfinished.forecast(3)["mean"].iloc[-1] == pytest.approx(30, rel=0.2)


def test_a_clean_process_is_forecast_closely():
    truth = {"a": 1e6, "b": 0.1}
    table = hpeiam.fit(psrgm.simulate("goel-okumoto", truth, times=np.arange(1, 21))).forecast(5)
    assert table["mean"].iloc[-1] == pytest.approx(1e6 * (np.exp(-2) - np.exp(-2.5)), rel=0.05)


def test_later_stages_count_where_validation_shows_they_help():
    alternating = counts([40, 10] * 7)
    result = hpeiam.fit(alternating, "goel-okumoto", 3)
    assert result.forecast_iterations > 1
    one_stage = hpeiam.fit(alternating, "goel-okumoto", 1)
    assert abs(result.forecast(1)["mean"][0] - 40) < 0.75 * abs(one_stage.forecast(1)["mean"][0] - 40)


def test_chasing_a_tolerance_leaves_the_forecast_alone(ds1):
    assert hpeiam.fit(ds1, "weibull", 20).forecast(5).equals(hpeiam.fit(ds1, "weibull", 1).forecast(5))


def test_repeatable_and_no_global_state_is_touched(ds1):
    before = torch.get_rng_state(), np.random.get_state()[1].copy()  # noqa: NPY002
    first, second = (hpeiam.fit(ds1, iterations=3, anfis={"init": "fcm"}, seed=4) for _ in range(2))
    assert first.forecast(5).equals(second.forecast(5))
    assert first.history.equals(second.history)
    assert torch.equal(before[0], torch.get_rng_state())
    assert (before[1] == np.random.get_state()[1]).all()  # noqa: NPY002


def test_a_row_does_not_depend_on_the_horizon(result):
    assert result.forecast(20).head(3).equals(result.forecast(3))


def test_the_ensemble_shows_its_members(result):
    members = result.members(4)
    assert members.share.sum() == pytest.approx(1)
    assert members.share @ members["mean"] == pytest.approx(result.forecast(4)["mean"].iloc[-1])


def test_the_members_disagree_where_the_failures_follow_one_of_them():
    clean = psrgm.simulate("delayed-s", {"a": 3000, "b": 0.15}, times=np.arange(1, 21), seed=0)
    result = hpeiam.fit(clean, kind="test")
    members = result.members(20)
    mean = np.average(members["mean"], weights=members.share)
    deviation = np.sqrt(np.average((members["mean"] - mean) ** 2, weights=members.share))
    assert result.disagreement(20) == pytest.approx(deviation / mean)
    assert 0.01 < result.disagreement(20) < 1


def test_warnings_are_issued(result):
    with pytest.warns(hpeiam.ForecastWarning, match="beyond what was validated"):
        result.forecast(100)
    with pytest.warns(hpeiam.ForecastWarning, match="No evidence"):
        hpeiam.fit(counts([5] * 12), "goel-okumoto", 1)


@settings(max_examples=50)
@given(
    st.lists(st.tuples(st.integers(0, 60), st.floats(0.05, 5)), min_size=4, max_size=25).filter(
        lambda rows: any(c for c, _ in rows)
    ),
    st.sampled_from(["auto", "goel-okumoto", "delayed-s", "power-law"]),
    st.integers(0, 3),
    st.sampled_from([None, "residuals"]),
)
def test_invariants_hold_on_any_series(rows, model, iterations, corrector):
    found, widths = zip(*rows, strict=True)
    result = hpeiam.fit(counts(found, np.cumsum(widths)), model, iterations, corrector=corrector)
    curve = result.mvf(np.linspace(0, 3 * sum(widths), 200))
    assert np.diff(curve).min() >= -1e-9 * curve[-1]
    assert result.history.mse.is_monotonic_decreasing
    assert_sane(result.forecast(30))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda d: hpeiam.fit(d, kind="beta"), "no kind"),
        (lambda d: hpeiam.fit(counts([3, 1])), "Too few periods"),
        (lambda d: hpeiam.fit(d, iterations=-1), "iterations"),
        (lambda d: hpeiam.fit(d, iterations="many"), "iterations"),
        (lambda d: hpeiam.fit(d, tolerance=float("nan")), "tolerance"),
        (lambda d: hpeiam.fit(d, anfis={"layers": 3}), "no ANFIS setting"),
        (lambda d: hpeiam.fit(d, psrgm.fit(psrgm.load_dataset("ds3"))), "other data"),
        (lambda d: hpeiam.fit(d, lambda t: t * np.nan), "NaN"),
        (lambda d: hpeiam.fit(d, lambda t: t * (36 - t) / 2.3).forecast(9), "falls"),
        (lambda d: hpeiam.fit(d, "weibull", 1).mvf([1, -1]), "times must be"),
        (lambda d: hpeiam.fit(d, "weibull", 1).mvf("4w"), "times must be"),
        (lambda d: hpeiam.fit(d, "weibull", 0).forecast(100_001), "horizon"),
        (lambda d: hpeiam.fit(d, "weibull", 0).forecast(3, level=90), "level"),
        (lambda d: hpeiam.fit(d, "weibull", 0).forecast(3, effort=5), "does not use effort"),
    ],
)
def test_bad_input_names_the_cause(ds1, call, message):
    with pytest.raises(ValueError, match=message):
        call(ds1)
