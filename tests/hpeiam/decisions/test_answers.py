import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import hpeiam
import psrgm

counts = psrgm.FailureData.from_counts


@given(st.floats(1e-3, 1e7), st.floats(1e-5, 10), st.sampled_from([0.005, 0.05, 0.5, 0.95]))
def test_the_distribution_is_scipys_negative_binomial(mean, variance, level):
    ours, theirs = hpeiam.Distribution(mean, variance), stats.nbinom(1 / variance, 1 / (1 + variance * mean))
    assert ours.quantile(level) == pytest.approx(theirs.ppf(level), rel=1e-6)
    assert ours.cdf(int(mean)) == pytest.approx(theirs.cdf(int(mean)), abs=1e-8)


@pytest.fixture(scope="module")
def exponential():
    """Uncorrected, so that every answer has a closed form."""
    result = hpeiam.fit(psrgm.load_dataset("ds1"), "goel-okumoto", 0)
    return result, *result.fits[0].params.values()


def test_answers_match_goel_okumotos_closed_forms(exponential):
    result, a, b = exponential
    rate = a * b * np.exp(-17 * b)
    assert result.remaining().value == pytest.approx(a - 138, rel=1e-4)
    assert result.failure_rate().value == pytest.approx(rate, rel=0.01)
    assert result.mtbf().value == pytest.approx(1 / rate, rel=0.01)
    # Okumoto and Goel's optimum: where the intensity equals test cost / (field cost - fix cost).
    assert result.release_time(100, 50, 1050).value == pytest.approx(np.log(rate * 10) / b, rel=0.03)


def test_time_to_a_rate_grows_with_the_confidence(exponential):
    result, a, b = exponential
    at_the_mean = np.log(a * b / 0.5) / b - 17
    assert result.time_to_rate(0.5, 0.3).value < at_the_mean < result.time_to_rate(0.5, 0.9).value
    assert result.time_to_rate(100).value == 0


def test_probabilities_agree_with_the_forecast(result):
    upper = int(result.forecast(4, 0.8).upper.iloc[-1])
    assert result.probability_at_most(upper - 1, 4) < 0.9 <= result.probability_at_most(upper, 4)
    assert [result.gate(4, k).verdict for k in (upper - 1, upper)] == ["not-met", "met"]
    assert (
        result.reliability(2) == result.probability_at_most(0, 2) < result.reliability(1) < result.reliability(0) == 1
    )


def test_what_cannot_happen_is_said(result, ds1):
    assert result.time_to_rate(0).status == result.release_time(0, 1, 10).status == "never"
    assert result.release_time(10, 5, 1).value == 0
    assert hpeiam.fit(ds1, "musa-okumoto").remaining().status == "unbounded"
    assert hpeiam.fit(ds1, "power-law").time_to_rate(0.001).status == "never"


@pytest.mark.parametrize(
    "data",
    [counts([5] * 20), psrgm.load_dataset("ds2"), counts([90, 70, 50, 30, 20, 10, 5, 3, 1, 1, 2, 9, 20, 35, 45])],
)
def test_without_growth_it_cannot_tell(data):
    result = hpeiam.fit(data)
    answers = [result.remaining(), result.time_to_rate(1), result.release_time(1, 1, 9)]
    assert {answer.status for answer in answers} == {result.gate(3, 10_000).verdict} == {"cannot-tell"}
    assert result.growth.reason in answers[0].text


def test_scatter_alone_seldom_passes_for_growth():
    random = np.random.default_rng(0)
    series = (counts(random.negative_binomial(2, 0.1, 25)) for _ in range(60))
    assert sum(hpeiam.fit(data, "goel-okumoto", 0).growth.evident for data in series) <= 6


def test_growth_after_a_ramp_up_is_seen():
    assert hpeiam.fit(counts([1, 3, 8, 15, 24, 30, 30, 24, 15, 8, 3, 1])).growth.evident


def test_after_a_silence_the_rate_is_bounded_by_its_length():
    # No failure in time T bounds the rate by -ln(1 - confidence) / T.
    result = hpeiam.fit(counts([0] * 10), kind="release")
    assert result.time_to_rate(0.1).value == pytest.approx(np.log(10) / 0.1 - 10)
    assert result.time_to_rate(1).value == 0


def test_a_short_mtbf_is_said_in_a_shorter_unit():
    mtbf = hpeiam.fit(counts([60, 62, 58, 61, 59, 60], unit="month"), kind="ongoing").mtbf()
    assert f"about {mtbf.value * 730.5:.3g} hours" in mtbf.text


def test_the_next_failure_comes_when_the_reliability_falls_to_a_half():
    result = hpeiam.fit(psrgm.load_dataset("ntds"), "geometric")
    wait = result.next_failure(0.8)
    assert [result.reliability(time) for time in (wait.lower, wait.value)] == pytest.approx([0.9, 0.5], abs=1e-3)
