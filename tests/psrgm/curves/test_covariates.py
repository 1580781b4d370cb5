"""Covariates by proportional hazards, against the definition and scipy."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import minimize

import psrgm

counts = psrgm.FailureData.from_counts
TIMES = np.arange(1.0, 25)
X, Z = np.random.default_rng(0).uniform(0, [[30], [4]], (2, 24))
HAZARDS = {
    "goel-okumoto": (lambda t, b: b * t, [0.03]),
    "delayed-s": (lambda t, b: b * t - np.log1p(b * t), [0.08]),
    "weibull": (lambda t, b, c: b * t**c, [0.01, 1.4]),
    "gamma": (lambda t, shape, rate: -stats.gamma.logsf(t, shape, scale=1 / rate), [1.5, 0.06]),
}


def expected(total, hazard, linear):
    each = np.diff(hazard, prepend=0) * np.exp(linear)
    return total * (1 - np.exp(-each)) * np.exp(each - np.cumsum(each))


def sample(name="goel-okumoto", seed=1):
    hazard, values = HAZARDS[name]
    means = expected(400, hazard(TIMES, *values), 0.06 * X - 0.1 * Z)
    return counts(np.random.default_rng(seed).poisson(means), covariates={"X": X, "Z": Z})


@pytest.mark.parametrize("name", HAZARDS)
def test_optimum_and_standard_errors_are_scipys(name):
    data, (hazard, values) = sample(name), HAZARDS[name]

    def loss(p):
        means = expected(np.exp(p[2]), hazard(TIMES, *np.exp(p[3:])), p[0] * X + p[1] * Z)
        return -stats.poisson.logpmf(data.counts, means).sum()

    start = [0.06, -0.1, *np.log([400, *values])]
    best = minimize(loss, start, method="Nelder-Mead", options={"xatol": 1e-6, "fatol": 1e-8, "maxfev": 3000})
    steps = np.eye(len(best.x)) * 1e-4
    hessian = [
        [sum(i * j * loss(best.x + i * u + j * v) for i in (1, -1) for j in (1, -1)) for u in steps] for v in steps
    ]
    errors = np.sqrt(np.diag(np.linalg.inv(np.array(hessian) / 4e-8)))
    fit = psrgm.fit(data, name, covariates="X, Z")
    assert (fit.status, fit.loglik) == ("converged", pytest.approx(-best.fun, abs=1e-5))
    assert [fit.params["beta_X"], fit.params["beta_Z"]] == pytest.approx(best.x[:2], abs=1e-4)
    assert [fit.standard_errors["beta_X"], fit.standard_errors["beta_Z"]] == pytest.approx(errors[:2], rel=0.01)
    assert fit.criteria["aic"] == pytest.approx(2 * len(best.x) + 2 * best.fun, abs=1e-4)


@pytest.mark.parametrize("name", psrgm.model_names())
def test_every_model_with_a_total_takes_them(name):
    data = counts(sample().counts, effort=3 * TIMES, covariates={"X": X})
    if name in ("musa-okumoto", "power-law", "yamada-imperfect", "pnz"):
        with pytest.raises(psrgm.DataError, match="need a model with a total"):
            psrgm.fit(data, name, covariates=["X"])
        return
    fit = psrgm.fit(data, name, covariates=["X"])
    assert fit.params["beta_X"] == pytest.approx(0.06, abs=0.02)
    assert fit.loglik == pytest.approx(stats.poisson.logpmf(data.counts, np.diff(fit.fitted, prepend=0)).sum())
    assert np.isfinite(fit.between(24, 24 * np.geomspace(1, 1e7, 9))).all()


@pytest.mark.parametrize("exp", [np.exp, math.exp])
@pytest.mark.parametrize("change", [None, 9])
def test_a_users_function_matches_its_twin(exp, change):
    own, twin = (
        psrgm.fit(sample(), model, covariates=["X"], change_point=change)
        for model in (lambda t, a, b: a * (1 - exp(-b * t)), "goel-okumoto")
    )
    assert own.params == pytest.approx(twin.params, rel=1e-3)
    assert own.between(24, 30) == pytest.approx(twin.between(24, 30), rel=1e-3)


@given(st.sampled_from([1e-9, 0.01, -1, 1e9]), st.floats(-2000, 2000))
def test_a_covariates_unit_and_zero_do_not_matter_to_goel_okumoto(unit, offset):
    data = sample()
    moved = psrgm.fit(counts(data.counts, covariates={"X": (X + offset) * unit}), covariates=["X"])
    assert moved.fitted == pytest.approx(psrgm.fit(data, covariates=["X"]).fitted, rel=1e-4)


def test_with_no_growth_it_is_poisson_regression():
    switch = np.arange(12) % 2
    found = np.array([4, 9, 5, 10, 5, 12, 6, 13, 7, 15, 8, 16])
    fit = psrgm.fit(counts(found, covariates={"on": switch}), covariates=["on"])
    off, on = found[::2].sum(), found[1::2].sum()
    assert fit.status.startswith("no finite optimum")
    assert fit.params["beta_on"] == pytest.approx(math.log(on / off), rel=1e-4)
    assert fit.standard_errors["beta_on"] == pytest.approx(math.sqrt(1 / on + 1 / off), rel=1e-3)
    assert fit.effects().text["on"].startswith("One more unit of on in a period finds 2.1 times the failures")


def test_a_covariate_that_marks_only_empty_periods_has_no_finite_coefficient():
    found = np.array([9, 8, 0, 6, 5, 0, 3, 2, 2, 1])
    fit = psrgm.fit(counts(found, covariates={"holiday": found == 0}), covariates=["holiday"])
    assert "beta_holiday → −∞" in fit.status
    assert "no interval" in fit.summary()


def test_the_sentences_interval_covers_when_counts_are_over_dispersed():
    random, means, hits = np.random.default_rng(0), expected(400, 0.03 * TIMES, 0.06 * X), []
    for _ in range(120):
        data = counts(random.negative_binomial(means / 2, 1 / 3), covariates={"X": X})
        row = psrgm.fit(data, covariates=["X"]).effects(0.9).loc["X"]
        hits.append(row.lower < math.exp(0.06 * row.step) < row.upper)
    assert 0.82 < np.mean(hits) < 0.97


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["X", "Y"], "no covariate 'Y'. It has: X, Z"),
        (["flat"], "'flat' is 3 in every period"),
        (["X", "Z", "sum"], "'sum' is collinear with 'X' and 'Z'"),
        (True, "Give a list"),
    ],
)
def test_bad_covariates_are_named(names, message):
    data = counts(sample().counts, covariates={"X": X, "Z": Z, "flat": np.full(24, 3), "sum": 2 * X + Z + 1})
    with pytest.raises(psrgm.DataError, match=message):
        psrgm.fit(data, covariates=names)


@pytest.mark.parametrize(
    ("data", "model", "message"),
    [
        (psrgm.load_dataset("ntds"), "goel-okumoto", "exact times"),
        (sample(), lambda t, a, b: a * np.log1p(b * t), "need a model with a total"),
        (sample().head(4), "goel-okumoto", "needs at least 5"),
    ],
)
def test_what_cannot_take_them(data, model, message):
    with pytest.raises(psrgm.DataError, match=message):
        psrgm.fit(data, model, covariates=["X", "Z"])


def test_a_refit_leaves_out_what_has_not_varied_yet():
    data = counts(sample().counts, covariates={"X": X, "late": TIMES > 15})
    earlier = psrgm.fit(data, covariates=["X", "late"]).refit(data.head(12))
    assert earlier.params == psrgm.fit(data.head(12), covariates=["X"]).params
    assert "the covariate late" in earlier.notes[0]
    assert earlier.refit(data).covariates == ("X", "late")
