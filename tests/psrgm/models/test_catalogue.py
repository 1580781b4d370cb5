"""One suite over every model, against the formulas as published."""

import numpy as np
import pytest
from numpy import exp, log
from scipy import stats

import psrgm


def learning(t, a, alpha, eta):
    return a * (1 - (1 + eta / alpha) / (eta / alpha + exp((alpha + eta) * t)))


def song(t, N, a, b, alpha, beta):
    return N * (1 - beta / (beta + log((a + exp(b * t)) / (1 + a)))) ** alpha


def yamada(t, a, b, alpha):
    return a * (1 - exp(-b * t)) * (1 - alpha / b) + alpha * a * t


def effort(t):
    return 3.0 * np.asarray(t)


def on_log_time(distribution):
    return lambda t, a, mu, sigma: a * distribution.cdf(log(t), mu, sigma)


def truncated(distribution):
    return lambda t, a, mu, sigma: a * (1 - distribution.sf(t, mu, sigma) / distribution.sf(0, mu, sigma))


PUBLISHED = {
    "goel-okumoto": (lambda t, a, b: a * (1 - exp(-b * t)), (100, 0.1)),
    "schneidewind": (lambda t, a, b: a / b * (1 - exp(-b * t)), (10, 0.1)),
    "delayed-s": (lambda t, a, b: a * (1 - (1 + b * t) * exp(-b * t)), (100, 0.2)),
    "weibull": (lambda t, a, b, c: a * (1 - exp(-b * t**c)), (100, 0.03, 1.5)),
    "pareto": (lambda t, a, alpha, beta: a * (1 - (1 + t / beta) ** (1 - alpha)), (100, 2.5, 8)),
    "inflection-s": (lambda t, a, b, beta: a * (1 - exp(-b * t)) / (1 + beta * exp(-b * t)), (100, 0.3, 8)),
    "musa-okumoto": (lambda t, a, b: a * log(1 + b * t), (40, 0.5)),
    "power-law": (lambda t, a, b: a * t**b, (15, 0.6)),
    "chiu": (learning, (100, 0.04, 0.25)),
    "chiu-negligence": (lambda t, a, alpha, eta, tau: learning(t, a, alpha - tau, eta), (100, 0.06, 0.25, 0.02)),
    "two-type-learning": (lambda t, a, alpha, eta1, eta2: learning(t, a, eta1 * alpha, eta2), (100, 0.1, 0.4, 0.25)),
    "two-type-negligence": (
        lambda t, a, alpha, eta1, eta2, tau: learning(t, a, eta1 * alpha - tau, eta2),
        (100, 0.2, 0.4, 0.25, 0.03),
    ),
    "pham-zhang": (
        lambda t, a, b, c, alpha, beta: (
            ((c + a) * (1 - exp(-b * t)) - a * b / (b - alpha) * (exp(-alpha * t) - exp(-b * t)))
            / (1 + beta * exp(-b * t))
        ),
        (60, 0.6, 40, 0.1, 5),
    ),
    "roy": (
        lambda t, a, b, alpha, beta: (
            a * alpha * (1 - exp(-b * t)) - a * b / (b - beta) * (exp(-beta * t) - exp(-b * t))
        ),
        (80, 0.4, 1.2, 0.15),
    ),
    "kapur": (
        lambda t, A, b, p, alpha: (
            A / (1 - alpha) * (1 - ((1 + b * t + (b * t) ** 2 / 2) * exp(-b * t)) ** (p * (1 - alpha)))
        ),
        (80, 0.6, 0.5, 0.2),
    ),
    "yamada-imperfect": (yamada, (50, 0.4, 0.05)),
    "pnz": (lambda t, a, b, alpha, beta: yamada(t, a, b, alpha) / (1 + beta * exp(-b * t)), (50, 0.5, 0.05, 6)),
    "chang": (lambda t, N, a, b, alpha, beta: N * (1 - (beta / (beta + (a * t) ** b)) ** alpha), (100, 0.2, 2, 1.5, 3)),
    "vtub": (
        lambda t, N, a, b, alpha, beta: N * (1 - (beta / (beta + a ** (t**b) - 1)) ** alpha),
        (100, 1.3, 1.1, 0.5, 4),
    ),
    "song-3p": (
        lambda t, N, a, b, c, beta: (
            N * (1 - beta / (beta - a / b * log((1 + c) * exp(-b * t) / (1 + c * exp(-b * t)))))
        ),
        (100, 0.5, 0.4, 9, 2),
    ),
    "song-inflection": (song, (100, 20, 0.5, 0.7, 2)),
    "dhaka-1": (
        lambda t, N, a, b, alpha, beta, gamma: song(
            (t - log(1 + b * t) / b) ** gamma * effort(t) ** (1 - gamma), N, a, b, alpha, beta
        ),
        (100, 20, 0.3, 0.7, 2, 0.6),
    ),
    "dhaka-2": (
        lambda t, N, a, b, alpha, beta, gamma, psi: song(
            (t - log((1 + psi) / (1 + psi * exp(-b * t))) / b) ** gamma * effort(t) ** (1 - gamma), N, a, b, alpha, beta
        ),
        (100, 20, 0.3, 0.7, 2, 0.6, 4),
    ),
    "dpf1": (lambda t, a, b, c, h: a / (1 + a / h * ((b + c) / (c + b * exp(b * t))) ** (a / b)), (100, 0.05, 30, 8)),
    "dpf2": (lambda t, a, b, c, h: a / (1 + a / h * ((1 + c) / (c + exp(b * t))) ** a), (100, 0.02, 6, 8)),
    "hussain": (
        lambda t, N, b, alpha, beta: N * (1 - beta / (alpha + t**2 / (2 * b**2))) ** alpha,
        (100, 5, 0.8, 0.75),
    ),
    "gamma": (lambda t, a, shape, rate: a * stats.gamma.cdf(t, shape, scale=1 / rate), (100, 1.7, 0.2)),
    "log-normal": (on_log_time(stats.norm), (100, 2, 0.8)),
    "log-logistic": (on_log_time(stats.logistic), (100, 2, 0.5)),
    "log-gumbel-max": (on_log_time(stats.gumbel_r), (100, 1.5, 0.8)),
    "truncated-normal": (truncated(stats.norm), (100, 5, 7)),
    "truncated-gumbel-max": (truncated(stats.gumbel_r), (100, 5, 5)),
    "truncated-gumbel-min": (truncated(stats.gumbel_l), (100, 9, 8)),
}
UNBOUNDED = {"musa-okumoto", "power-law", "yamada-imperfect", "pnz"}
TIMES = np.arange(1.0, 25)
every_model = pytest.mark.parametrize("name", psrgm.model_names())


def truth(name, t):
    formula, values = PUBLISHED[name]
    return formula(np.asarray(t, dtype=float), *values)


def sample(name, unit=1.0):
    counts = np.random.default_rng(1).poisson(np.diff(truth(name, TIMES), prepend=0))
    return psrgm.FailureData.from_counts(counts, TIMES * unit, effort(TIMES))


@pytest.fixture(scope="module", params=psrgm.model_names())
def fit(request):
    return psrgm.fit(sample(request.param), request.param)


def test_the_suite_covers_the_catalogue():
    assert set(PUBLISHED) == set(psrgm.model_names())


@every_model
def test_formula_is_the_published_one(name):
    params = dict(zip(psrgm.get_model(name).parameters, PUBLISHED[name][1], strict=True))
    assert psrgm.mean_value(name, params, TIMES, effort(TIMES)) == pytest.approx(truth(name, TIMES), rel=1e-9)


def test_reported_parameters_give_the_fitted_curve(fit):
    assert psrgm.mean_value(fit.model.name, fit.params, TIMES, effort(TIMES)) == pytest.approx(fit.fitted, rel=1e-5)


def test_intensity_is_the_derivative(fit):
    t, step = np.array([2.5, 7.3, 19.1, 26.0]), 1e-3
    assert fit.intensity(t) == pytest.approx((fit.mvf(t + step) - fit.mvf(t - step)) / (2 * step), rel=1e-4, abs=1e-8)


def test_reliability_total_and_detection_rate(fit):
    assert fit.reliability(2, 10) == pytest.approx(exp(fit.mvf(10) - fit.mvf(12)))
    assert isinstance(fit.mvf(3), float)
    if fit.model.name in UNBOUNDED:
        assert (fit.total, fit.detection_rate(5)) == (np.inf, 0)
    elif np.isfinite(fit.total):
        assert fit.mvf(24) <= fit.mvf(1e6) <= fit.total * (1 + 1e-12)
        assert fit.detection_rate(5.5) == pytest.approx(fit.intensity(5.5) / (fit.total - fit.mvf(5.5)), rel=1e-5)


def test_loglik_is_poissons(fit):
    expected = np.diff(fit.fitted, prepend=0)
    assert fit.loglik == pytest.approx(stats.poisson.logpmf(fit.data.counts, expected).sum(), abs=1e-5)


def test_no_worse_than_the_truth(fit):
    expected = np.diff(truth(fit.model.name, TIMES), prepend=0)
    assert fit.loglik >= stats.poisson.logpmf(fit.data.counts, expected).sum()


@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_the_time_unit_does_not_matter(fit, unit):
    scaled = psrgm.fit(sample(fit.model.name, unit), fit.model.name)
    assert scaled.fitted == pytest.approx(fit.fitted, rel=1e-3, abs=1e-3)


@every_model
@pytest.mark.parametrize("method", ["mle", "lse"])
def test_recovers_a_simulated_curve(name, method):
    data = sample(name)
    many = np.random.default_rng(0).poisson(np.diff(truth(name, TIMES), prepend=0) * 1e4)
    fit = psrgm.fit(psrgm.FailureData.from_counts(many, TIMES, data.effort), name, method)
    assert fit.fitted / 1e4 == pytest.approx(truth(name, TIMES), abs=0.4)


@every_model
def test_finite_at_extreme_parameters(name):
    names, values = psrgm.get_model(name).parameters, PUBLISHED[name][1]
    t = np.array([0, 1e-9, 1, 1e3, 1e9])
    # These have a range with an end other than 0.
    limited = {"tau", "gamma", "eta1", "mu"} | {
        "pareto": {"alpha"},
        "kapur": {"alpha"},
        "vtub": {"a"},
        "hussain": {"alpha", "beta"},
        "power-law": {"b"},
        "chiu-negligence": {"alpha"},
        "two-type-negligence": {"alpha"},
    }.get(name, set())
    for changed in set(names) - limited:
        for factor in (1e-8, 1e8):
            params = {key: value * (factor if key == changed else 1) for key, value in zip(names, values, strict=True)}
            assert np.isfinite(psrgm.mean_value(name, params, t, effort(t))).all(), params


@pytest.mark.parametrize(
    ("name", "params", "rate"),
    [
        ("pham-zhang", {"a": 1, "b": 0.3, "c": 0, "alpha": 0.3, "beta": 0}, 0.3),
        ("roy", {"a": 1, "b": 0.2, "alpha": 1, "beta": 0.2}, 0.2),
    ],
)
def test_equal_rates_are_a_removable_singularity(name, params, rate):
    assert psrgm.mean_value(name, params, TIMES) == pytest.approx(stats.gamma.cdf(TIMES, 2, scale=1 / rate))


@every_model
@pytest.mark.parametrize("counts", [[0] * 8 + [50] + [0] * 8, [40] + [0] * 11, list(range(1, 13)), [0] * 11 + [3]])
def test_awkward_series_give_a_finite_curve(name, counts):
    data = psrgm.FailureData.from_counts(counts, effort=effort(np.arange(1, len(counts) + 1)))
    fit = psrgm.fit(data, name)
    assert np.isfinite([fit.loglik, *fit.mvf([0, 1, 100])]).all()
    assert fit.mvf(data.end) == pytest.approx(data.total, rel=0.02)


def test_roy_flags_its_dip():
    assert "dips below 0" in psrgm.fit(psrgm.load_dataset("telecom"), "roy", "lse").status


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(psrgm.DataError, match="Did you mean 'weibull'"):
        psrgm.get_model("weibul")
