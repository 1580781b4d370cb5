from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hpeiam
import psrgm

FOUND = [30, 24, 20, 15, 13, 9, 8, 6, 4, 4, 3, 2]
CLOSED = [5, 12, 15, 16, 14, 13, 10, 9, 8, 6, 5, 4]


@pytest.fixture(scope="module")
def results():
    """By (whether it shows growth, whether it is in doubt)."""
    sources = {False: psrgm.Source(), True: psrgm.Source(doubts=("Pages are missing.",))}
    found = {True: FOUND, False: [14] * 12}
    return {
        (growing, doubted): hpeiam.fit(
            psrgm.FailureData.from_counts(counts, closures=psrgm.Closures.from_counts(counts, CLOSED), source=source)
        )
        for growing, counts in found.items()
        for doubted, source in sources.items()
    }


limits = st.integers(0, 150)


@given(st.booleans(), st.booleans(), limits, st.none() | limits, st.floats(0.05, 0.99), st.booleans(), st.booleans())
def test_a_gate_is_met_only_on_the_odds_and_the_evidence(
    results, growing, doubted, failures, bugs, confidence, require_growth, trust_data
):
    result = results[growing, doubted]
    gate = result.gate(4, failures, confidence, max_open=bugs, require_growth=require_growth, trust_data=trust_data)
    evidence = (growing or not require_growth) and (trust_data or not doubted)
    assert bool(gate) == (evidence and gate.probability >= confidence)
    assert not (evidence and gate.verdict == "cannot-tell")
    assert (gate.verdict == "not-met") == (gate.probability < confidence)


def test_a_plainly_exceeded_limit_is_not_met_on_any_evidence(results):
    for result in results.values():
        assert result.gate(8, 0).verdict == result.gate(1, max_open=0).verdict == "not-met"


def test_the_confidence_holds_for_both_limits_together(results):
    result = results[True, False]
    failures, bugs = (int(table(4, 0.8).upper.iloc[-1]) for table in (result.forecast, result.backlog))
    both = result.gate(4, failures, max_open=bugs)
    alone = [result.gate(4, failures), result.gate(4, max_open=bugs)]
    assert all(alone)
    assert list(both.chances.values()) == [gate.probability for gate in alone]
    assert sum(both.chances.values()) - 1 <= both.probability < min(both.chances.values())
    assert not result.gate(4, failures, min(both.chances.values()), max_open=bugs)


def test_the_odds_after_a_silence_are_true_on_average():
    """Rates drawn from a flat prior; of the projects silent for 10 weeks, how many have at most 1 failure in 5 more?"""
    random = np.random.default_rng(0)
    rates = random.uniform(0, 2, 400_000)
    silent = rates[random.poisson(10 * rates) == 0]
    gate = hpeiam.fit(psrgm.FailureData.from_counts([0] * 10), kind="release").gate(5, 1, 0.8)
    assert gate.verdict == "met"
    assert gate.probability == pytest.approx(np.mean(random.poisson(5 * silent) <= 1), abs=0.01)


def test_a_silence_in_doubt_passes_no_gate():
    data = psrgm.FailureData.from_counts([0] * 10, source=psrgm.Source(doubts=("Pages are missing.",)))
    assert hpeiam.fit(data).gate(1, 5).verdict == "cannot-tell"


def test_fitting_warns_of_a_doubt(results):
    with pytest.warns(hpeiam.ForecastWarning, match="Pages are missing"):
        hpeiam.fit(results[True, True].data, "goel-okumoto")


def test_doubts_need_no_fit():
    data = psrgm.FailureData.from_counts([8, 9, 7, 8, 10, 7, 8, 9, 6, 8, 9, 7, 8, 9, 1, 0])
    data = replace(data, source=psrgm.Source(doubts=("Pages are missing.",)))
    assert hpeiam.doubts(data) == hpeiam.fit(data).doubts
    assert len(hpeiam.doubts(data)) == 2


def test_a_gate_needs_a_limit(result):
    with pytest.raises(ValueError, match="needs a limit"):
        result.gate(4)


@pytest.mark.parametrize(
    ("kind", "level", "said"), [("test", 0.6, True), ("test", 0.9, False), ("release", 0.6, False)]
)
def test_middling_odds_on_a_test_campaign_come_with_a_caveat(kind, level, said):
    result = hpeiam.fit(psrgm.FailureData.from_counts(FOUND), kind=kind)
    gate = result.gate(4, int(result.distribution(4).quantile(level)), level)
    assert gate
    assert ("too good" in gate.text) == said
