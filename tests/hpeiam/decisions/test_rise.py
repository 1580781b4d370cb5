"""A sudden rise at the very end."""

import numpy as np
import pandas as pd
import pytest

import hpeiam
import psrgm

counts = psrgm.FailureData.from_counts
FALLING = np.round(560 * 0.925 ** np.arange(23)).astype(int).tolist()  # the last is 101


def codes(gate):
    return [finding.code for finding in gate.findings]


@pytest.mark.parametrize("model", ["auto", "goel-okumoto"])
@pytest.mark.parametrize("rise", [[202], [190, 185]])
def test_a_limit_that_would_fail_were_the_rise_to_last_cannot_be_told(model, rise):
    result = hpeiam.fit(counts(FALLING + rise), model, kind="release")
    limit = int(result.distribution(4).quantile(0.9))
    gate = result.gate(4, limit)
    assert limit < 4 * min(rise)
    assert (gate.verdict, codes(gate)[-1]) == ("cannot-tell", "sudden-rise")
    assert result.gate(4, limit, trust_data=True)


def test_a_limit_that_would_hold_all_the_same_is_met():
    # Poisson's 90% point for a mean of 202 is 220.
    result = hpeiam.fit(counts([*FALLING, 202]), kind="release")
    assert [result.gate(1, limit).verdict for limit in (217, 223)] == ["cannot-tell", "met"]


def test_odds_that_fail_are_not_met():
    assert hpeiam.gate(counts([*FALLING, 202]), 1, 60, kind="release").verdict == "not-met"


@pytest.mark.parametrize("last", [93, 110])
def test_a_week_like_those_before_is_no_rise(last):
    result = hpeiam.fit(counts([*FALLING, last]), kind="release")
    assert result.gate(4, int(result.distribution(4).quantile(0.9)))


@pytest.mark.parametrize("period", ["day", "week", "month"])
def test_it_is_the_last_week_of_an_export_whatever_the_period(period):
    days = pd.date_range("2025-03-03", periods=24 * 7)
    found = np.random.default_rng(0).poisson(np.repeat([*FALLING, 202], 7) / 7)
    data = psrgm.read(pd.DataFrame({"created": days.repeat(found)}), period=period, until=days[-1].date())
    gate = hpeiam.gate(data, "1w", 180, kind="release")
    assert gate.verdict == "cannot-tell"
    assert f"{found[-7:].sum()} failures in the last" in gate.text


def test_a_limit_on_open_bugs_is_tried_at_the_new_rate_too():
    days = pd.date_range("2025-03-03", periods=24 * 7)
    created = days.repeat(np.repeat(np.array([*FALLING, 202]) // 7, 7))
    resolved = pd.Series(created + pd.Timedelta(days=10))
    rows = pd.DataFrame({"created": created, "resolved": resolved.where(resolved <= days[-1])})
    result = hpeiam.fit(psrgm.read(rows, until=days[-1].date()), kind="release")
    assert "sudden-rise" in codes(result.gate("4w", max_open=240))  # 28 a day for ten days would be 280
    assert result.gate("4w", max_open=500)


def test_more_failures_from_more_testing_are_no_rise():
    hours = np.append(np.resize([9.0, 11, 10], 23), 22)
    data = counts(np.round(56 * hours * 0.925 ** np.arange(24)), covariates={"hours": hours})
    planned = hpeiam.fit(data, "goel-okumoto", kind="test", covariates=["hours"]).under({"hours": 10})
    assert planned.gate(1, 180)
    assert "sudden-rise" in codes(hpeiam.gate(data, 1, 215, kind="test"))


def test_chance_alone_seldom_raises_it():
    random, doubted = np.random.default_rng(0), []
    for _ in range(40):
        rates = 30 * np.exp(-np.arange(20) / 12) * random.gamma(4, 1 / 4, 20)
        result = hpeiam.fit(counts(random.poisson(rates)), kind="release")
        doubted.append("sudden-rise" in codes(result.gate(4, int(result.distribution(4).quantile(0.9)))))
    assert np.mean(doubted) <= 0.1
