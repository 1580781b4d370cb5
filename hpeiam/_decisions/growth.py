"""Do the data show reliability growth? Without it no release question has an answer."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

import psrgm

from .._forecasting.plain import Plain
from .._forecasting.track import neighbour_scatter

# Three stretches are tried for growth, so each is held to a third of a 5% one-sided risk.
_CRITICAL = float(ndtri(1 - 0.05 / 3))


class Growth(NamedTuple):
    evident: bool
    reason: str


def assess_growth(plain: Plain) -> Growth:
    """Laplace's test, widened for over-dispersion, on the whole series or (after a ramp-up) its later part."""
    if not plain.fits:
        return Growth(False, "there has been no failure at all")
    periods, scatter = plain.periods, np.sqrt(_dispersion(plain))

    def factor(share: float) -> float:
        first = min(int(len(periods) * (1 - share)), len(periods) - 3)
        later = psrgm.FailureData.from_counts(periods.counts[first:], np.cumsum(periods.widths[first:]))
        return psrgm.laplace_test(later).statistic / scatter

    if factor(1 / 3) > 3 or factor(1 / 2) > 3:
        return Growth(False, "failures have lately become more frequent")
    for share, stretch in ((1, "the whole series"), (3 / 4, "its last three quarters"), (1 / 2, "its second half")):
        if factor(share) < -_CRITICAL:
            return Growth(True, f"failures become less frequent over {stretch}")
    if factor(1) > _CRITICAL:
        return Growth(False, "failures are becoming more frequent")
    return Growth(False, "the failure rate shows no clear fall")


def _dispersion(plain: Plain) -> float:
    """Variance over mean, between neighbouring periods or around the best curve: a trend inflates the larger."""
    counts, neighbours = plain.periods.counts, neighbour_scatter(plain.periods)[-1]
    freedom = max(len(counts) - plain.free_parameters, 1)
    around = min(((counts - t.expected) ** 2 / np.maximum(t.expected, 0.1)).sum() / freedom for t in plain.tracks)
    return max(1.0, min(float(neighbours), float(around)))
