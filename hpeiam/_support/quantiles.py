"""Quantiles of a count whose cdf is known."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .types import Array


def least_reaching(cdf: Callable[[Array], Any], level: float | Array, mean: Any, deviation: Any) -> Any:
    """The least count whose cdf reaches `level`. Cantelli's inequality brackets it, and bisection finds it."""
    high = np.ceil(mean + deviation * np.sqrt(level / (1 - level))) + 1
    low = np.maximum(np.floor(mean - deviation * np.sqrt((1 - level) / level)) - 2, -1)
    for _ in range(int(min(np.log2(np.max(high - low)), 60)) + 1):
        middle = np.floor((low + high) / 2)
        reached = cdf(middle) >= level
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    return high[()]
