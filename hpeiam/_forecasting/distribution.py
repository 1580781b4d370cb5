"""The predictive distribution of a number of failures."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, gammainc, gammaincinv

from .._support.quantiles import least_reaching
from .._support.types import Array


@dataclass(frozen=True, eq=False)
class Distribution:
    """Poisson failures around a rate that is itself uncertain: a negative binomial, or a mixture of several.

    Fields may be arrays.
    """

    mean: Any
    relative_variance: Any
    """Of the rate: the variance of the count is mean + relative_variance · mean²."""
    parts: tuple[tuple[float, Any, Any], ...] = ()
    """Of a mixture: each part's chance, its mean as a multiple of the whole's, and its relative variance."""

    @classmethod
    def mixture(cls, parts: Sequence[tuple[float, Any, Any]]) -> Self:
        """From each part's chance, mean and relative variance."""
        mean = sum(chance * own for chance, own, _ in parts)
        return cls._of_multiples(mean, tuple((chance, own / mean, variance) for chance, own, variance in parts))

    @classmethod
    def _of_multiples(cls, mean: Any, parts: tuple[tuple[float, Any, Any], ...]) -> Self:
        return cls(mean, sum(chance * multiple**2 * (1 + variance) for chance, multiple, variance in parts) - 1, parts)

    def interpolated(self, wanted: ArrayLike, known: Array) -> Self:
        """Between the places `known`, at which its arrays are given."""

        def at(values: Array) -> Any:
            return np.interp(np.asarray(wanted, dtype=float), known, values)

        if not self.parts:
            return type(self)(at(self.mean), at(self.relative_variance))
        return self._of_multiples(at(self.mean), tuple((chance, at(m), at(v)) for chance, m, v in self.parts))

    def cdf(self, failures: ArrayLike) -> Any:
        """The probability of at most that many failures."""
        failures = np.floor(failures)
        size = np.maximum(failures, 0) + 1
        within = sum(chance * betainc(1 / v, size, 1 / (1 + v * mean)) for chance, mean, v in self._each())
        return np.where(failures < 0, 0.0, np.minimum(within, 1))[()]

    def quantile(self, level: float | Array) -> Any:
        """The least number of failures whose cdf reaches `level`."""
        deviation = np.sqrt(self.mean + self.relative_variance * self.mean**2)
        return least_reaching(self.cdf, level, self.mean, deviation)

    def interval(self, level: float = 0.9) -> tuple[Any, Any]:
        return self.quantile((1 - level) / 2), self.quantile((1 + level) / 2)

    @property
    def median(self) -> Any:
        return self.quantile(0.5)

    def rate_quantile(self, level: float) -> Any:
        """Of the uncertain rate alone, without Poisson's scatter around it."""
        each = np.array([mean * v * gammaincinv(1 / v, level) for _, mean, v in self._each()])
        low, high = each.min(axis=0).clip(min=1e-300), each.max(axis=0).clip(min=1e-300)
        for _ in range(40 if self.parts else 0):
            middle = np.sqrt(low) * np.sqrt(high)
            below = sum(
                chance * gammainc(1 / v, middle / np.maximum(v * mean, 1e-300)) for chance, mean, v in self._each()
            )
            low, high = np.where(below < level, middle, low), np.where(below < level, high, middle)
        return high[()]

    def _each(self) -> list[tuple[float, Any, Any]]:
        parts = self.parts or ((1.0, 1.0, self.relative_variance),)
        return [(chance, self.mean * multiple, variance) for chance, multiple, variance in parts]
