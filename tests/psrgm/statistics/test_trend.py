"""Trend tests."""

import numpy as np
import pytest
from scipy import stats

import psrgm
from psrgm import FailureData


def test_laplace_for_counts_is_kanouns_formula():
    counts = psrgm.load_dataset("ds1").counts
    k, total = len(counts), counts.sum()
    expected = (np.arange(k) @ counts - (k - 1) / 2 * total) / np.sqrt((k**2 - 1) / 12 * total)
    trend = psrgm.laplace_test(FailureData.from_counts(counts))
    assert (trend.statistic, trend.direction) == (pytest.approx(expected), "growth")
    assert trend.p_value == pytest.approx(2 * stats.norm.cdf(expected))


@pytest.mark.parametrize(("end", "used"), [(None, [1, 2, 4]), (30, [1, 2, 4, 10])])
def test_laplace_for_times(end, used):
    span = end or 10
    expected = (np.mean(used) - span / 2) / (span / np.sqrt(12 * len(used)))
    assert psrgm.laplace_test(FailureData.from_times([1, 2, 4, 10], end)).statistic == pytest.approx(expected)


@pytest.mark.parametrize("test", [psrgm.laplace_test, psrgm.running_average])
@pytest.mark.parametrize(
    ("data", "direction", "words"),
    [
        (FailureData.from_counts([20, 15, 9, 5, 2, 1]), "growth", "less frequent"),
        (FailureData.from_counts([1, 2, 5, 9, 15, 20]), "decay", "more frequent"),
        (FailureData.from_counts([10, 30, 20, 40], [1, 4, 6, 10]), "none", "no clear trend"),
        (FailureData.from_times(np.arange(1, 21) ** 3), "growth", "less frequent"),
    ],
)
def test_verdicts(test, data, direction, words):
    trend = test(data)
    assert trend.direction == direction
    assert words in trend.verdict
