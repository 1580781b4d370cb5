"""Kolmogorov's test that values are uniform between 0 and 1."""

from typing import NamedTuple

import numpy as np
from scipy.special import smirnov, smirnovi

from .._data import Array


class Uniformity(NamedTuple):
    distance: float
    p_value: float
    widest: tuple[float, float]
    """The value at which the distance is reached, and the share of values up to it."""
    critical: float
    """The distance at which p is 0.05."""


def uniformity(values: Array) -> Uniformity:
    """p is twice the exact one-sided one: right to three decimals below 0.2, and a little high above."""
    size = len(values)
    corners, shares = np.repeat(np.sort(values), 2), (np.arange(1, 2 * size + 1) // 2) / size
    widest = np.abs(shares - corners).argmax()
    distance = float(abs(shares[widest] - corners[widest]))
    p_value = min(1.0, 2 * float(smirnov(size, distance)))
    return Uniformity(distance, p_value, (corners[widest], shares[widest]), float(smirnovi(size, 0.025)))
