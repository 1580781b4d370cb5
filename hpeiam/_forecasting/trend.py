"""Laplace's test on the later stretches of a series, for the evidence of growth and as the corrector's input."""

import numpy as np
from scipy.special import ndtri

import psrgm

STRETCHES = {1.0: "the whole series", 3 / 4: "its last three quarters", 1 / 2: "its second half"}
# Three stretches are tried for growth, so each is held to a third of a 5% one-sided risk.
CRITICAL = float(ndtri(1 - 0.05 / len(STRETCHES)))


def laplace_factor(periods: psrgm.FailureData, share: float) -> float:
    """Of the last `share` of the periods, three at least. Below 0 the rate falls."""
    first = max(min(int(len(periods) * (1 - share)), len(periods) - 3), 0)
    later = psrgm.FailureData.from_counts(periods.counts[first:], np.cumsum(periods.widths[first:]))
    return psrgm.laplace_test(later).statistic
