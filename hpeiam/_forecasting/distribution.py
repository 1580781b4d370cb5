"""The predictive distribution of a number of failures."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, gammaincinv

from .._support.types import Array


@dataclass(frozen=True, eq=False)
class Distribution:
    """Negative binomial: Poisson failures around a rate that is itself uncertain. Fields may be arrays."""

    mean: Any
    relative_variance: Any
    """Of the rate: the variance of the count is mean + relative_variance · mean²."""

    def cdf(self, failures: ArrayLike) -> Any:
        """The probability of at most that many failures."""
        failures = np.floor(failures)
        chance = betainc(1 / self.relative_variance, np.maximum(failures, 0) + 1, self._success)
        return np.where(failures < 0, 0.0, chance)[()]

    def quantile(self, level: float) -> Any:
        """The least number of failures whose cdf reaches `level`."""
        deviation = np.sqrt(self.mean + self.relative_variance * self.mean**2)
        # Cantelli's inequality brackets it; bisection then needs no more than the cdf.
        high = np.ceil(self.mean + deviation * np.sqrt(level / (1 - level)))
        low = np.maximum(np.floor(self.mean - deviation * np.sqrt((1 - level) / level)) - 1, -1)
        for _ in range(int(min(np.log2(np.max(high - low)), 60)) + 2):
            middle = np.floor((low + high) / 2)
            reached = self.cdf(middle) >= level
            low, high = np.where(reached, low, middle), np.where(reached, middle, high)
        return high[()]

    def interval(self, level: float = 0.9) -> tuple[Any, Any]:
        return self.quantile((1 - level) / 2), self.quantile((1 + level) / 2)

    @property
    def median(self) -> Any:
        return self.quantile(0.5)

    @property
    def _success(self) -> Any:
        return 1 / (1 + self.relative_variance * self.mean)


def rate_quantile(mean: Array, relative_variance: Array, level: float) -> Array:
    """Of the gamma-distributed rate behind that distribution."""
    return mean * relative_variance * gammaincinv(1 / relative_variance, level)


def pool(shares: Any, means: Any, variances: Any, axis: int) -> tuple[Any, Any]:
    """An ensemble's mean and relative variance: its members' own doubt plus their disagreement.

    Training passes tensors and forecasting arrays, so that both use the one formula.
    """
    mean = (shares * means).sum(axis)
    disagreement = ((shares * means**2).sum(axis) - mean**2) / (mean**2 + 1e-12)
    return mean, (shares * variances).sum(axis) + abs(disagreement)
