"""How much more failures scatter than a Poisson process would have them."""

import numpy as np

from .._data import Array, FailureData

_PER_BIN = 5


def pearson_dispersion(data: FailureData, expected: Array, parameters: int, first: int = 0) -> tuple[float, int]:
    """The variance over the mean around a fit, and its degrees of freedom. `expected` has one value per row.

    Exact times are counted in bins that expect equally many failures.
    """
    seen, expected = data.counts[first:], expected[first:]
    if data.exact:
        levels, bins = np.cumsum(expected), int(np.clip(len(data) // _PER_BIN, parameters + 2, 40))
        seen = np.bincount(np.minimum(levels / levels[-1] * bins, bins - 1).astype(int), minlength=bins)
        expected = np.full(bins, len(data) / bins)
    freedom = max(len(seen) - parameters, 1)
    # The floor keeps one stray failure, where next to none was expected, from deciding the whole.
    return float(((seen - expected) ** 2 / np.maximum(expected, 0.5)).sum() / freedom), freedom


def neighbour_dispersion(data: FailureData) -> float:
    """The counts' variance over their mean, from neighbouring periods so that a trend adds little. 1 unless clear."""
    periods = data.grouped(int(np.clip(data.total // 3, 1, 50)))
    if len(periods) < 5 or data.total < 10:
        return 1.0
    counts, widths = periods.counts.astype(float), periods.widths
    # Given a pair's sum, its first count is binomial under a steady rate.
    pair, share = counts[:-1] + counts[1:], widths[:-1] / (widths[:-1] + widths[1:])
    ratio = float(((counts[:-1] - pair * share) ** 2 / (share * (1 - share))).sum() / pair.sum())
    return ratio if ratio > 1 + 2 * np.sqrt(3 / min(len(pair), data.total)) else 1.0
