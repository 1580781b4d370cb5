"""Laplace's test on the later stretches of a series, for the evidence of growth and as the corrector's input."""

import numpy as np
from scipy.special import ndtri

from .._support.types import Array

STRETCHES = {1.0: "the whole series", 3 / 4: "its last three quarters", 1 / 2: "its second half"}
# Three stretches are tried for growth, so each is held to a third of a 5% one-sided risk.
CRITICAL = float(ndtri(1 - 0.05 / len(STRETCHES)))


def laplace_factor(counts: Array, widths: Array, share: float) -> float:
    """Of the last `share` of the periods, three at least. Below 0 the rate falls."""
    first = max(min(int(len(counts) * (1 - share)), len(counts) - 3), 0)
    counts, widths = counts[first:], widths[first:] / widths[first:].sum()
    variance = counts.sum() * (1 - (widths**3).sum()) / 12
    return float(counts @ (np.cumsum(widths) - widths / 2 - 0.5) / np.sqrt(variance)) if variance > 0 else 0.0
