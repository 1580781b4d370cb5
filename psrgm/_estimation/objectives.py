"""What the estimators minimise, in the form Gauss-Newton and Fisher scoring share."""

from typing import NamedTuple, Protocol

import numpy as np

from .._curves.curve import mean
from .._curves.gaps import hazard_at_failure, hazard_over
from .._data import Array, FailureData
from .._models.base import Bounded
from .space import Space

_TINY = 1e-300
# An intensity is the mean rate in this relative window around a failure. Narrower, and rounding would swamp its slope.
_WINDOW = 3e-4
# A curve that has found less than this share of its total cannot be scaled to the data without overflow.
_LEAST_SHARE = 1e-200


class Evaluation(NamedTuple):
    """One row per point: the terms the loss is a sum over, the loss, and the linear scale used."""

    terms: Array
    loss: Array
    scale: Array


class Objective(Protocol):
    space: Space
    size: int
    """The number of times the curve is evaluated at."""
    coarseness: float
    """How many times more rounding its terms carry than a plain formula does."""

    def evaluate(self, points: Array, scale: Array | None = None) -> Evaluation:
        """With no `scale`, a linear model takes the best one for each point."""

    def derivatives(self, terms: Array) -> tuple[Array, Array]:
        """The loss's slope and (expected) curvature in each term."""


def _log_increments(before: Array, after: Array, total: Array | None, may_fall: bool) -> Array:
    """log(m(after) − m(before)), from hazards if there is a `total` and from m itself if not."""
    step = after - before
    logs = np.log(np.maximum(step if total is None else -np.expm1(-step), _TINY))
    if total is not None:
        logs = np.maximum(logs - before, -1e9) + np.log(total)
    return np.where(step < -1e-11 * np.abs(after), np.nan, logs) if may_fall else logs


def _scale(space: Space, given: Array | None, numerator: Array | float, denominator: Array) -> Array:
    if given is not None:
        return given
    if not space.model.linear:
        return np.ones(len(denominator))
    return np.where(denominator > _LEAST_SHARE, numerator / denominator, np.nan)


def _finite(loss: Array) -> Array:
    return np.where(np.isfinite(loss), loss, np.inf)


class CountLikelihood:
    """Half the Poisson deviance of the counts. The terms are the logs of the expected counts."""

    coarseness = 1.0

    def __init__(self, space: Space, data: FailureData, weights: Array | None = None) -> None:
        self.space, self.clock, self.size = space, space.clock(data.times), len(data)
        self.weights = np.ones(len(data)) if weights is None else weights
        self.weighted = self.weights * data.counts
        self.found = float(self.weighted.sum())
        self.log_counts = np.log(np.maximum(data.counts, 1))

    def evaluate(self, points: Array, scale: Array | None = None) -> Evaluation:
        outcome = self.space.evaluate(points, self.clock)
        total, after = outcome if isinstance(outcome, Bounded) else (None, outcome)
        before = np.zeros(after.shape)  # so m(0) counts in the first period
        before[:, 1:] = after[:, :-1]
        terms = _log_increments(before, after, total, self.space.model.may_fall)
        expected = np.exp(terms) @ self.weights
        scale = _scale(self.space, scale, self.found, expected)
        terms += np.log(scale)[:, None]
        loss = scale * expected - self.found - (terms - self.log_counts) @ self.weighted
        return Evaluation(terms, _finite(loss), scale)

    def derivatives(self, terms: Array) -> tuple[Array, Array]:
        expected = np.exp(terms) * self.weights
        # Expected information vanishes where a poor start predicts nothing, so failures seen there stand in.
        return expected - self.weighted, np.maximum(expected, 0.1 * self.weighted)


class TimeLikelihood:
    """The negative log-likelihood of exact times. The terms are the log intensities, then m(end)."""

    coarseness = 10.0

    def __init__(self, space: Space, data: FailureData) -> None:
        times, ties = np.unique(data.times, return_counts=True)
        low, high = times * (1 - _WINDOW), times * (1 + _WINDOW)
        if times[0] == 0:
            # Many intensities are 0 or infinite at 0, so such a failure is placed within the clock's resolution.
            high[0] = data.resolution
        self.space, self.ties, self.found = space, ties.astype(float), float(data.total)
        self.clock = space.clock(np.concatenate([low, high, [data.end]]), np.concatenate([times, times, [data.end]]))
        self.size = 2 * len(times) + 1
        self.log_widths = np.log((high - low) / data.end * self.found)
        self.slope, self.curvature = np.append(-self.ties, 1.0), np.append(self.ties, 0.0)

    def evaluate(self, points: Array, scale: Array | None = None) -> Evaluation:
        outcome = self.space.evaluate(points, self.clock)
        total, values = outcome if isinstance(outcome, Bounded) else (None, outcome)
        count = len(self.ties)
        terms = np.empty((len(points), count + 1))
        logs = _log_increments(values[:, :count], values[:, count:-1], total, self.space.model.may_fall)
        if self.space.model.may_fall:
            # A dip between failures would buy intensity for free.
            rising = values[:, np.r_[:count, -1]]
            logs[(np.diff(rising, prepend=0) < -1e-9 * np.abs(rising[:, -1:])).any(axis=1)] = np.nan
        expected = mean(values[:, -1:] if total is None else Bounded(total, values[:, -1:]))[:, 0]
        scale = _scale(self.space, scale, self.found, expected)
        terms[:, :-1] = logs + np.log(scale)[:, None] - self.log_widths
        terms[:, -1] = scale * expected - self.found
        return Evaluation(terms, _finite(terms @ self.slope), scale)

    def derivatives(self, terms: Array) -> tuple[Array, Array]:
        return self.slope, self.curvature


class GapLikelihood:
    """The same for a model of the gaps. The terms are the log hazards at the failures, then the hazard's integral."""

    coarseness = 1.0

    def __init__(self, space: Space, data: FailureData) -> None:
        self.space, self.clock, self.size = space, space.clock(np.r_[0, data.times, data.end]), len(data) + 2
        self.resolution = data.resolution / space.time_unit
        self.found, self.numbers = float(data.total), np.arange(1.0, len(data) + 2)
        self.slope, self.curvature = np.append(-np.ones(len(data)), 1.0), np.append(np.ones(len(data)), 0.0)

    def evaluate(self, points: Array, scale: Array | None = None) -> Evaluation:
        t, change = self.clock.t, self.space.change(points)
        gap = self.space.model.formula(self.numbers, *self.space.values(points))
        lengths = np.diff(t if change is None else change.warp(t))
        hazards = hazard_at_failure(gap, lengths, self.resolution) * (1.0 if change is None else change.speed(t[1:]))
        expected = hazard_over(gap, lengths).sum(axis=1)
        scale = _scale(self.space, scale, self.found, expected)
        terms = np.log(hazards * (scale / self.found)[:, None])
        terms[:, -1] = scale * expected - self.found
        return Evaluation(terms, _finite(terms @ self.slope), scale)

    def derivatives(self, terms: Array) -> tuple[Array, Array]:
        return self.slope, self.curvature


class SquaredError:
    """Half the sum of squared errors of the cumulative counts. The terms are those errors."""

    coarseness = 1.0

    def __init__(self, space: Space, data: FailureData, weights: Array | None = None) -> None:
        self.space, self.clock, self.size = space, space.clock(data.times), len(data)
        self.weights = np.ones(len(data)) if weights is None else weights
        self.observed = data.cumulative.astype(float)

    def evaluate(self, points: Array, scale: Array | None = None) -> Evaluation:
        curves = mean(self.space.evaluate(points, self.clock))
        last = curves[:, -1]
        shapes = curves / last[:, None] if self.space.model.linear else curves
        scale = _scale(self.space, scale, shapes @ (self.weights * self.observed) / (shapes**2 @ self.weights), last)
        terms = scale[:, None] * curves - self.observed
        loss = np.where(scale > 0, terms**2 @ self.weights / 2, np.inf)
        return Evaluation(terms, _finite(loss), scale)

    def derivatives(self, terms: Array) -> tuple[Array, Array]:
        return terms * self.weights, self.weights


def objective(space: Space, data: FailureData, method: str, weights: Array | None = None) -> Objective:
    if method != "mle":
        return SquaredError(space, data, weights)
    if space.model.needs_times:
        return GapLikelihood(space, data)
    return TimeLikelihood(space, data) if data.exact else CountLikelihood(space, data, weights)


def coarse_objective(space: Space, method: str, weights: Array | None, periods: int) -> Objective:
    """The objective on the data pooled into about that many periods: a cheap stand-in with the same basins."""
    data = space.data
    # Periods end at equal steps of time and at equal steps of failures, so that a burst keeps its shape.
    levels = np.linspace(0, 1, periods // 2 + 1)[1:]
    rows = np.union1d(
        np.searchsorted(data.times, levels * data.times[-1]), np.searchsorted(data.cumulative, levels * data.total)
    )
    rows = np.unique(np.searchsorted(data.times, data.times[np.append(rows, 0)], side="right") - 1)
    rows = rows[data.times[rows] > 0]
    times, cumulative = data.times[rows], data.cumulative[rows]
    sizes = np.diff(rows, prepend=-1)
    pooled = sizes * 1.0 if weights is None else np.diff(np.cumsum(weights)[rows], prepend=0)
    if method == "mle" and (len(rows) == 0 or data.end > times[-1]):
        times, cumulative = np.append(times, data.end), np.append(cumulative, data.total)
    coarse = FailureData(times, np.diff(cumulative, prepend=0), float(times[-1]))
    if method == "mle":
        return CountLikelihood(space, coarse, None if weights is None else pooled / sizes)
    return SquaredError(space, coarse, pooled)
