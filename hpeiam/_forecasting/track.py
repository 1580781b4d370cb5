"""A model's record against the data."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

import psrgm

from .._support.types import Array

MAX_RISE = 2.0  # how far above its present rate a model is believed
MODEL_FLOOR = 0.5  # Jeffreys's half failure, for a model whose rate has vanished
_STRAYS = 2.5  # stray failures thin out by this power of the age, as on releases that have gone quiet
_ALTERNATING = 0.6  # the least negative correlation of neighbours that counts
_BLOCKS = 12


@dataclass(frozen=True)
class Track:
    """Entry i of each array uses the failures of periods 0..i only."""

    expected: Array
    """The model's failures in each period."""
    misfit: Array
    """Scatter around the model, as a multiple of Poisson scatter."""

    @classmethod
    def of(cls, fit: psrgm.Fit, periods: psrgm.FailureData) -> "Track":
        times = periods.times
        own = fit.expected if fit.data is periods else np.append(fit.mvf(times[0]), fit.between(times[:-1], times[1:]))
        expected = np.maximum(own, 0)
        return cls(expected, running_misfit(periods.counts.astype(float), expected))


def remembered(periods: psrgm.FailureData, expected: Array, half_life: float) -> Array:
    """Rows: the failures seen, the failures expected and the time up to each period, each fading with age.

    The half-life and the time are in shares of the whole history.
    """
    ends = periods.times / periods.end
    return faded_sums(ends, np.stack([periods.counts, expected, np.diff(ends, prepend=0.0)]), half_life)


def faded_sums(ends: Array, values: Array, half_life: float) -> Array:
    """Of each row of `values` up to each period. What a period holds is spread evenly over it, and fades with age."""
    decay = np.log(2) / half_life
    spans, growth = np.maximum(decay * np.diff(ends, prepend=0.0), 1e-300), np.exp(decay * ends)
    return np.cumsum(values * growth * -np.expm1(-spans) / spans, axis=1) / growth


def rising(cumulative: Array, total: int) -> Array:
    """A curve of cumulative failures, kept from falling: also to the `total`, from which the forecast goes on."""
    return np.maximum.accumulate(cumulative).clip(0, total)


def alternates(counts: np.ndarray, expected: Array) -> bool:
    """Whether busy and quiet periods take turns, by more than chance."""
    residuals = np.sqrt(counts) - np.sqrt(expected.clip(min=0))
    residuals -= residuals.mean()
    least = max(_ALTERNATING, 2.5 / np.sqrt(len(residuals)))
    return bool(residuals[1:] @ residuals[:-1] < -least * (residuals @ residuals))


def neighbour_scatter(periods: psrgm.FailureData) -> Array:
    """Variance over mean up to each period, from the differences between neighbours; at least Poisson's 1."""
    counts, widths = periods.counts.astype(float), periods.widths
    pair, part = counts[1:] + counts[:-1], widths[1:] / (widths[1:] + widths[:-1])
    seen, poisson = np.cumsum((counts[1:] - pair * part) ** 2), np.cumsum(pair * part * (1 - part))
    return np.append(1.0, np.maximum((seen + 0.5) / (poisson + 0.5), 1))


@lru_cache(256)
def _block_bounds(periods: int) -> np.ndarray:
    return np.unique(np.round(np.linspace(0, periods, _BLOCKS + 1)).astype(int))


def running_misfit(counts: Array, expected: Array) -> Array:
    """Pearson's statistic per block of periods, so that slow drift counts; a block enters once it is complete."""
    bounds = _block_bounds(len(counts))
    seen, fitted = np.add.reduceat(counts, bounds[:-1]), np.add.reduceat(expected, bounds[:-1])
    weights = 2 ** (bounds[1:] / len(counts) / 0.5 - 2)
    terms = np.zeros((2, len(counts)))
    terms[:, bounds[1:] - 1] = weights * (seen - fitted) ** 2 / ((seen + fitted) / 2 + 0.5), weights
    return (np.cumsum(terms[0]) + 1) / (np.cumsum(terms[1]) + 1)


def runs_away(fit: psrgm.Fit, track: Track, periods: psrgm.FailureData) -> bool:
    """Whether the model's rate rises beyond what the corrector would let through."""
    (seen, expected, _), (_, lately, time) = (remembered(periods, track.expected, age)[:, -1] for age in (0.25, 0.03))
    now = (seen + 1) / (expected + 1) * lately / time
    return bool(model_rates(fit, periods.end, np.array([0.0, 1.0, 10.0])).max() > MAX_RISE * now)


def model_rates(fit: psrgm.Fit, end: float, edges: Array) -> Array:
    """The model's mean rate between edges, which count from the end of the data."""
    failures = fit.between(end * (1 + edges[:-1]), end * (1 + edges[1:]))
    # A user's formula may break down far out; forecasts check the stretch that they report.
    return np.minimum(np.fmax(failures, 0), 1e100) / np.maximum(edges[1:] - edges[:-1], 1e-100)


def thinning(times: Array) -> Array:
    """The share of a rate of stray failures that is left, so many histories after the end of the data."""
    return 1 / (1 + times) ** _STRAYS


def stray_rates(times: Array) -> Array:
    """The failures per history that go on after a model's have ceased."""
    return MODEL_FLOOR * thinning(times)


def shares(tracks: list[Track]) -> Array:
    """An ensemble's weights: near equal on noisy data, and with the best-fitting member on clean data."""
    closeness = np.array([1 / track.misfit[-1] for track in tracks])
    return closeness / closeness.sum()
