"""The models of the gaps between failures, against scipy's distributions."""

import numpy as np
import pytest
from scipy import stats

import psrgm

times = psrgm.FailureData.from_times
NTDS = psrgm.load_dataset("ntds")
GAPS = {
    "jelinski-moranda": lambda i, M, phi: stats.expon(scale=1 / (phi * (M - i + 1))),
    "geometric": lambda i, D, k: stats.expon(scale=1 / (D * k ** (i - 1))),
    "littlewood-verrall": lambda i, alpha, b0, b1: stats.lomax(alpha, scale=b0 + b1 * i),
}
TRUTH = {
    "jelinski-moranda": {"M": 60, "phi": 0.02},
    "geometric": {"D": 1.0, "k": 0.95},
    "littlewood-verrall": {"alpha": 6.0, "b0": 3.0, "b1": 0.5},
}
every_model = pytest.mark.parametrize("name", GAPS)


@pytest.mark.parametrize(
    ("name", "loglik", "params"),
    [
        ("jelinski-moranda", -81.8958, {"M": 31.216, "phi": 0.0068494}),
        ("geometric", -82.6655, {"D": 0.201611, "k": 0.954811}),
        ("littlewood-verrall", -81.4749, None),
    ],
)
def test_reference_figures(name, loglik, params):
    fit = psrgm.fit(NTDS, name)
    assert (fit.status, fit.loglik) == ("converged", pytest.approx(loglik, abs=1e-4))
    assert params is None or fit.params == pytest.approx(params, rel=1e-4)
    assert psrgm.fit(times(NTDS.times * 1e9), name).fitted == pytest.approx(fit.fitted, rel=1e-4)


@every_model
def test_likelihood_and_next_failure_after_a_quiet_tail(name):
    fit = psrgm.fit(times(NTDS.times, 262), name)
    past, coming = (GAPS[name](i, **fit.params) for i in (np.arange(1, 27), 27))
    assert fit.loglik == pytest.approx(past.logpdf(NTDS.widths).sum() + coming.logsf(12))
    assert fit.mvf(262) == pytest.approx(26)
    assert fit.reliability(20) == pytest.approx(coming.sf(32) / coming.sf(12))
    assert fit.intensity([262, 262.001]) == pytest.approx(coming.pdf(12) / coming.sf(12), rel=1e-3)
    wait, waits = fit.next_failure(0.8), coming.isf(coming.sf(12) * np.array([0.9, 0.5, 0.1])) - 12
    assert [wait.lower, wait.median, wait.upper] == pytest.approx(waits, rel=1e-4)
    assert wait.mean == pytest.approx(coming.expect(lb=12, conditional=True) - 12, rel=1e-4)


@every_model
def test_the_curve_is_near_the_mean_of_simulated_histories(name):
    gaps = GAPS[name](np.arange(1, 61 if "jel" in name else 200), **TRUTH[name])
    histories = gaps.rvs((4000, gaps.mean().size), random_state=0).cumsum(axis=1)
    for end in (0.3, 5, 40, 200):
        found = (histories <= end).sum(axis=1).mean()
        assert psrgm.mean_value(name, TRUTH[name], end) == pytest.approx(found, abs=min(0.45, 0.1 * found))
    drawn = [psrgm.simulate(name, TRUTH[name], times=[200], seed=seed).total for seed in range(100)]
    assert np.mean(drawn) == pytest.approx(found, rel=0.03)


@every_model
def test_far_ahead_is_finite_and_rises(name):
    fit = psrgm.fit(NTDS, name)
    ahead = fit.between(250, 250 + 250 * np.geomspace(1e-6, 1e7, 80))
    assert np.isfinite(ahead).all() and (np.diff(ahead) >= 0).all()
    assert fit.total == pytest.approx(fit.params.get("M", np.inf))
    assert psrgm.simulate(fit, end=250).total > 10


@pytest.mark.parametrize(
    ("name", "data", "status"),
    [
        ("jelinski-moranda", times(np.sqrt(np.arange(1, 41))), "no finite optimum"),
        ("littlewood-verrall", times(np.sqrt(np.arange(1, 41))), "no finite optimum"),
        ("geometric", times(np.sqrt(np.arange(1, 41))), "at a bound: k = 1"),
        ("jelinski-moranda", times(np.arange(1, 13), 1e4), "at a bound: M = the failures seen"),
    ],
)
def test_statuses(name, data, status):
    assert psrgm.fit(data, name).status.startswith(status)


def test_ties_do_not_win_the_ranking_for_littlewood_verrall():
    days = np.ceil(psrgm.simulate("goel-okumoto", {"a": 150, "b": 0.04}, end=60).times)
    assert psrgm.compare(times(days), ["goel-okumoto", "littlewood-verrall"]).index[0] == "goel-okumoto"


@every_model
def test_they_are_offered_only_where_they_apply(name):
    assert name in set(psrgm.model_names(exact=True)) - set(psrgm.model_names())
    with pytest.raises(psrgm.DataError, match="needs exact failure times"):
        psrgm.fit(NTDS.grouped(10), name)
    with pytest.raises(psrgm.DataError, match="maximum likelihood only"):
        psrgm.fit(NTDS, name, "lse")


def test_a_poisson_model_may_see_no_next_failure():
    fit = psrgm.fit(times(NTDS.times, 500))
    left, wait = fit.total - 26, fit.next_failure()
    assert (wait.chance_of_none, wait.median, wait.mean) == (pytest.approx(np.exp(-left), rel=1e-5), np.inf, np.inf)
