"""Drawing data from a model."""

import numpy as np
import pytest
from scipy import stats

import psrgm


def test_simulated_times_follow_the_model():
    data = psrgm.simulate("goel-okumoto", {"a": 3000, "b": 0.2}, end=10)
    assert stats.kstest(data.times, stats.truncexpon(2, scale=5).cdf).pvalue > 0.01
    assert data.total == pytest.approx(3000 * (1 - np.exp(-2)), rel=0.06)


def test_simulated_counts_are_poisson_and_seeded():
    def draw(seed):
        return psrgm.simulate(lambda t, rate: rate * t, {"rate": 7}, times=np.arange(1, 4001), seed=seed).counts

    assert (draw(0).mean(), draw(0).var()) == pytest.approx((7, 7), rel=0.07)
    assert draw(0).tolist() == draw(0).tolist() != draw(1).tolist()
