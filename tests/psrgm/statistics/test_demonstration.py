"""The demonstration chart, against Musa's figures and by simulation."""

import json
from math import log

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

import psrgm
from psrgm import FailureData, demonstrate

times, counts = FailureData.from_times, FailureData.from_counts


@pytest.mark.parametrize(
    ("failures", "end", "verdict"),
    [
        ([], 2.196, "continue"),
        ([], 2.198, "accept"),
        ([1], 2.889, "continue"),
        ([1], 2.891, "accept"),
        ([0.1, 0.2, 0.3], 0.3, "continue"),
        ([0.1, 0.2, 0.3, 0.574], 0.574, "reject"),
        ([0.1, 0.2, 0.3, 0.576], 0.576, "continue"),
    ],
)
def test_musas_boundaries(failures, end, verdict):
    assert demonstrate(times(failures, end), 1).verdict == verdict
    assert demonstrate(counts([len(failures)], [end * 50]), mtbf=50).verdict == verdict


def test_the_accept_line_is_met_between_failures_but_only_at_a_periods_end():
    assert demonstrate(times([1], 10), 1).first_crossing == pytest.approx(log(18))
    assert demonstrate(counts([1, 0, 0, 0]), 1).first_crossing == 3
    assert demonstrate(counts([1]), 1).first_crossing is None


def test_a_pass_does_not_outlive_later_failures():
    chart = demonstrate(counts([0, 0, 0, 12]), 1)
    assert (chart.verdict, chart.first_verdict, chart.first_crossing) == ("reject", "accept", 3)
    assert "since left" in chart.text


def test_a_pass_that_rests_on_old_quiet_says_so():
    chart = demonstrate(counts([0] * 30 + [6]), 1)
    assert chart.verdict == "accept"
    assert "after time 30 would on their own be rejected" in chart.summary()


@given(st.lists(st.integers(0, 9), min_size=1, max_size=12), st.floats(0.05, 5), st.floats(1.1, 4), st.floats(1, 3))
def test_further_testing_and_the_best_objective_just_accept(found, objective, discrimination, dispersion):
    def chart(data, rate):
        return demonstrate(data, rate, discrimination=discrimination, consumer_risk=0.05, dispersion=dispersion)

    data = counts(found)
    now = chart(data, objective)
    assert chart(data, now.best_objective).verdict == "accept" != chart(data, now.best_objective * 0.999).verdict
    if now.verdict != "accept":
        enough, short = (counts([data.total], [data.end + now.further_testing * share]) for share in (1, 0.99))
        assert chart(enough, objective).verdict == "accept" != chart(short, objective).verdict


def wrong_verdicts(draw, **options):
    """The shares rejected at the objective and accepted at twice it, when the test stops at the first boundary."""
    random = np.random.default_rng(0)
    return [
        np.mean([demonstrate(draw(random, rate), 1, **options).first_verdict == wrong for _ in range(1500)])
        for rate, wrong in ((1, "reject"), (2, "accept"))
    ]


def test_both_risks_hold_for_exact_times():
    supplier, consumer = wrong_verdicts(
        lambda random, rate: times(random.exponential(1 / rate, 150).cumsum()), supplier_risk=0.05, consumer_risk=0.2
    )
    assert 0.025 < supplier < 0.06
    assert 0.17 < consumer < 0.23


def test_both_risks_hold_for_counts():
    assert all(0.03 < risk < 0.1 for risk in wrong_verdicts(lambda random, rate: counts(random.poisson(rate, 80))))


def test_bursts_raise_both_risks_until_allowed_for():
    def bursty(random, rate):
        return counts(random.negative_binomial(rate / 2, 1 / 3, 200))

    assert min(wrong_verdicts(bursty)) > 0.15
    assert max(wrong_verdicts(bursty, dispersion=3)) < 0.11
    random = np.random.default_rng(1)
    assert "in bursts" in demonstrate(bursty(random, 1), 1).summary()
    assert "in bursts" not in demonstrate(counts(random.poisson(1, 200)), 1).summary()


@pytest.mark.parametrize("data", [psrgm.load_dataset("ntds"), counts([0, 0]), times([], 5), times([0, 0, 1], 4)])
def test_views(data):
    chart = demonstrate(data, 0.1)
    labels = [text.get_text() for text in chart.plot(Figure().add_subplot()).get_legend().get_texts()]
    assert labels[:3] == ["reject", "continue", "accept"]
    assert json.loads(json.dumps(chart.to_dict(), allow_nan=False))["verdict"] == chart.to_frame().region.iloc[-1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "either objective"),
        ({"objective": 1, "mtbf": 1}, "either objective"),
        ({"objective": 0}, "objective is 0"),
        ({"mtbf": np.nan}, "mtbf is nan"),
        ({"objective": 1, "discrimination": 1}, "above 1"),
        ({"objective": 1, "consumer_risk": 10}, "consumer_risk is 10"),
        ({"objective": 1, "consumer_risk": 0.5, "supplier_risk": 0.5}, "add up"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(psrgm.DataError, match=message):
        demonstrate(counts([1]), **options)
