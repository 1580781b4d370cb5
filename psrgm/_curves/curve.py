"""A model with its parameters set."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._data import Array, FailureData
from .._errors import DataError
from .._models.base import Bounded, Model

# Relative half-width of the central difference that gives an intensity; its error is near 1e-9.
STEP = 3e-5
MAX_HAZARD = 1e200


def recent_pace(data: FailureData) -> float:
    """Effort per unit of time over the last fifth of the periods (at least three)."""
    assert data.effort is not None
    back = min(len(data), max(3, len(data) // 5)) + 1
    times, effort = np.append(0.0, data.times), np.append(0.0, data.effort)
    return float((effort[-1] - effort[-back]) / (times[-1] - times[-back]))


def effort_at(data: FailureData, t: Array) -> Array:
    """Cumulative effort: as observed within the data, and at the recent pace after it."""
    assert data.effort is not None
    observed = np.interp(t, np.append(0.0, data.times), np.append(0.0, data.effort))
    return observed + recent_pace(data) * np.maximum(t - data.end, 0)


@dataclass(frozen=True)
class Curve:
    """`values` are the formula's parameters for time counted in `time_unit`s.

    Published parameters can overflow in the user's unit (t^c at t = 1e9), so curves are never computed from them.
    """

    model: Model
    values: tuple[float, ...]
    time_unit: float = 1.0
    data: FailureData | None = None
    """Supplies the effort of a two-dimensional model."""

    def _formula(self, t: Array, effort: ArrayLike | None = None) -> Bounded | Array:
        if not (t >= 0).all():
            raise DataError(f"A model is defined from time 0 on, not at t = {t[~(t >= 0)][0]:g}.")
        extra = {}
        if self.model.needs_effort:
            if effort is None and self.data is None:
                raise DataError(f"The model {self.model.name} needs the cumulative effort. Pass effort=.")
            extra["effort"] = effort_at(self.data, t) if effort is None and self.data else np.ravel(np.array(effort))
        with np.errstate(all="ignore"):
            outcome = self.model.formula(t / self.time_unit, *map(np.float64, self.values), **extra)
        if isinstance(outcome, Bounded):
            return Bounded(outcome.total, np.minimum(outcome.hazard, MAX_HAZARD))
        return outcome

    def mvf(self, t: ArrayLike, effort: ArrayLike | None = None) -> Any:
        outcome = self._formula(_flat(t), effort)
        return _like(t, outcome.total * -np.expm1(-outcome.hazard) if isinstance(outcome, Bounded) else outcome)

    def between(self, start: ArrayLike, stop: ArrayLike) -> Any:
        """m(stop) − m(start), without the cancellation of a plain difference."""
        start, stop = np.broadcast_arrays(start, stop)
        before, after = self._formula(_flat(start)), self._formula(_flat(stop))
        if isinstance(before, Bounded) and isinstance(after, Bounded):
            return _like(stop, before.total * np.exp(-before.hazard) * -np.expm1(before.hazard - after.hazard))
        with np.errstate(invalid="ignore"):
            return _like(stop, np.subtract(after, before))

    def _around(self, t: Array) -> tuple[Array, Array]:
        return t * (1 - STEP), np.where(t > 0, t * (1 + STEP), 1e-9 * (self.data.end if self.data else 1.0))

    def intensity(self, t: ArrayLike) -> Any:
        low, high = self._around(_flat(t))
        return _like(t, self.between(low, high) / (high - low))

    def detection_rate(self, t: ArrayLike) -> Any:
        low, high = self._around(_flat(t))
        before, after = self._formula(low), self._formula(high)
        if isinstance(before, Bounded) and isinstance(after, Bounded):
            return _like(t, (after.hazard - before.hazard) / (high - low))
        with np.errstate(all="ignore"):
            return self.intensity(t) / np.float64(self.total - self.mvf(t))

    @property
    def total(self) -> float:
        scale = self.data.end if self.data else 1.0
        if not self.model.custom:
            outcome = self._formula(np.array([scale]), [1.0])
            return float(outcome.total) if isinstance(outcome, Bounded) else np.inf
        # A user's formula has a total if it levels off; the nearer pair serves one that overflows far out.
        for near, far in ((1e9, 1e12), (1e2, 1e3), (10.0, 30.0)):
            values = self.mvf(scale * np.array([near, far]))
            if np.isfinite(values).all():
                return float(values[1]) if abs(values[1] - values[0]) <= 1e-4 * values[1] else np.inf
        return np.inf


def _flat(t: ArrayLike) -> Array:
    return np.ravel(np.asarray(t, dtype=np.float64))


def _like(t: ArrayLike, values: Array) -> Any:
    return float(values[0]) if np.ndim(t) == 0 else np.array(values).reshape(np.shape(t))
