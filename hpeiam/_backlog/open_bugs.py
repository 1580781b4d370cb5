"""The predictive distribution of a number of open bugs."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc

from .._support.quantiles import least_reaching
from .._support.types import Array

SCORES = np.linspace(-4, 4, 41)
"""The scenarios for the pace of closing, as standard normal scores."""
_WEIGHTS = np.exp(-(SCORES**2) / 2) / np.exp(-(SCORES**2) / 2).sum()


@dataclass(frozen=True, eq=False)
class OpenBugs:
    """A mixture over scenarios, which are the fields' last axis.

    In each, the count is `shift` plus a binomial (`dispersion` under 1) or a negative binomial (over 1).
    """

    shift: Array
    rest: Array
    """The mean, less the shift."""
    dispersion: Array
    """The variance over `rest`."""
    weights: Array

    @classmethod
    def matching(cls, mean: Array, variance: Array, third: Array, chances: Array) -> "OpenBugs":
        """With those cumulants for each part of the arrivals, which have those `chances`, and each pace.

        It is exact for a binomial, and for a negative binomial.
        """
        # A huge backlog's scenarios would stand apart as spikes, so each is at least as wide as half the gap.
        variance = np.maximum(variance, np.gradient(mean, axis=-1) ** 2 / 4) + 1e-300
        dispersion = np.maximum((third / variance + 1) / 2, 1e-12)
        shift = np.floor(np.maximum(mean - variance / dispersion, 0) + 1e-9)
        rest = np.maximum(mean - shift, 1e-12)
        dispersion = np.maximum(variance / rest, 1e-12)
        dispersion = np.where(abs(dispersion - 1) < 1e-7, 1 + 1e-7, dispersion)
        weights = np.outer(chances, _WEIGHTS).ravel()
        shape = (*mean.shape[:-2], len(weights))
        return cls(shift.reshape(shape), rest.reshape(shape), dispersion.reshape(shape), weights)

    @property
    def mean(self) -> Any:
        return ((self.shift + self.rest) * self.weights).sum(axis=-1)

    @property
    def median(self) -> Any:
        return self.quantile(0.5)

    def cdf(self, bugs: ArrayLike) -> Any:
        """The probability of at most that many open bugs."""
        above = np.floor(bugs)[..., None] - self.shift
        size, narrow = self.rest / abs(self.dispersion - 1), self.dispersion < 1
        first = np.where(narrow, size - above, size)
        chance = betainc(
            np.maximum(first, 1e-300), np.maximum(above, 0) + 1, np.minimum(self.dispersion, 1 / self.dispersion)
        )
        chance = np.where(above < 0, 0.0, np.where(first <= 0, 1.0, chance))
        return np.minimum((chance * self.weights).sum(axis=-1), 1.0)

    def quantile(self, level: float) -> Any:
        """The least number of open bugs whose cdf reaches `level`."""
        mean = self.mean
        spread = self.rest * self.dispersion + (self.shift + self.rest - mean[..., None]) ** 2
        deviation = np.sqrt((spread * self.weights).sum(axis=-1))
        return least_reaching(self.cdf, level, mean, deviation)

    def interval(self, level: float = 0.9) -> tuple[Any, Any]:
        return self.quantile((1 - level) / 2), self.quantile((1 + level) / 2)
