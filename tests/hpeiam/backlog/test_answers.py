import numpy as np
import pytest
from scipy import stats

from hpeiam._backlog import clearing, needed_rate


@pytest.fixture(scope="module")
def data(tracked, lives):
    return tracked(*lives(40, lambda rng, size: rng.exponential(20, size)))


@pytest.mark.parametrize("limit", [600, 100, 20])
def test_the_backlog_clears_in_the_first_period_whose_gate_is_met(data, steady, limit):
    backlog = steady(data, 0)
    found = clearing(backlog, limit, 0.7)
    met = backlog.at(np.arange(1.0, 401)).cdf(limit) >= 0.7
    assert found.length == (met.argmax() + 1 if met.any() else None)
    assert found.lapse is None


def test_a_growing_backlog_never_clears(data, steady):
    backlog = steady(data, 80)
    found = clearing(backlog, backlog.open_now - 50)
    assert (found.length, found.lapse, found.searched) == (None, None, 400)
    assert found.best_chance < 0.1


def test_a_limit_that_holds_now_can_lapse(data, steady):
    backlog = steady(data, 80)
    limit = backlog.open_now + 400
    found = clearing(backlog, limit)
    assert found.length == 0
    assert backlog.probability_at_most(limit, found.lapse) < 0.9 <= backlog.probability_at_most(limit, found.lapse - 1)


def test_the_needed_rate_closes_the_excess_and_the_arrivals(data, steady):
    backlog = steady(data, 30, doubt=0.1)
    needed = needed_rate(backlog, 100, 10)
    arrivals = stats.nbinom(10, 10 / 310)
    assert needed.rate == pytest.approx((backlog.open_now + arrivals.ppf(0.9) - 100) / 10)
    assert needed.even_odds == pytest.approx((backlog.open_now + arrivals.median() - 100) / 10)
    assert needed.forecast == pytest.approx(backlog.open_now / 20, rel=0.2)
    assert needed.chance < 0.01
    assert needed_rate(backlog, 5000, 10).rate == 0


def test_a_deadline_must_lie_ahead(data, steady):
    with pytest.raises(ValueError, match="Give a later one"):
        needed_rate(steady(data, 30), 100, 0)
