"""How much more failures scatter than a Poisson process would have them."""

import numpy as np

from .._data import Array, FailureData

_PER_WINDOW, _SHIFTS = 5, 16


def pearson_dispersion(data: FailureData, expected: Array, parameters: int, first: int = 0) -> tuple[float, int]:
    """The variance over the mean around a fit, and its degrees of freedom. `expected` has one value per row.

    Exact times are counted in windows that expect equally many failures. These overlap, since the luck of where
    fixed edges fall can double the estimate.
    """
    seen, expected, cells = data.counts[first:], expected[first:], len(data) - first
    if data.exact:
        cells = int(np.clip(len(data) // _PER_WINDOW, parameters + 2, 100))
        levels = np.cumsum(expected)
        reached = np.searchsorted(levels, np.linspace(0, levels[-1], cells * _SHIFTS + 1)[1:], side="right")
        seen = reached[_SHIFTS - 1 :] - np.append(0, reached[:-_SHIFTS])
        expected = np.full(len(seen), len(data) / cells)
    freedom = max(cells - parameters, 1)
    # The floor keeps one stray failure, where next to none was expected, from deciding the whole.
    return float(((seen - expected) ** 2 / np.maximum(expected, 0.5)).mean() * cells / freedom), freedom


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
