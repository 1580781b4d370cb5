"""The search space of one model on one series, and the model's curves at many points of it at once."""

from functools import cache

import numpy as np

from .._curves.curve import MAX_HAZARD, Curve, effort_at
from .._data import Array, FailureData
from .._models.base import Bounded, Extent, Model, Value
from .._models.custom import CustomModel, typical_sizes


class Space:
    """A point has one number per axis, asinh(coordinate / knee); arrays of points are (count, axes)."""

    def __init__(self, model: Model, data: FailureData) -> None:
        self.model, self.data = model, data
        self.knees = np.array([axis.knee for axis in model.axes])
        self.low, self.high = self.to_points(np.array([axis.limits for axis in model.axes]).reshape(-1, 2).T)
        self.start_box = self.to_points(np.array([axis.starts for axis in model.axes]).reshape(-1, 2).T)
        # Measured against the failures' own time scale, a long quiet tail does not skew the coordinates.
        middles = data.times if data.exact else data.times - data.widths / 2
        self.reference = min(data.end, 2 * float(middles @ data.counts) / data.total) or data.end
        self.time_unit = 1.0 if model.custom else data.end / len(data) if model.in_periods else self.reference
        effort = float(effort_at(data, np.array(self.reference))) if model.needs_effort else 0.0
        self.extent = Extent(1.0 if model.linear else float(data.total), self.reference / self.time_unit, effort)

    def to_points(self, coordinates: Array) -> Array:
        return np.arcsinh(coordinates / self.knees)

    def starts(self, count: int) -> Array:
        low, high = self.start_box
        spread = _even_spread(count, len(low))
        points = low + spread * (high - low)
        if isinstance(self.model, CustomModel):
            # Nothing is known of a user's parameter, so most starts go near the sizes it is likely to have.
            sizes = typical_sizes(self.data)
            which, offset = np.divmod(spread[count // 4 :] * len(sizes), 1)
            signs = np.where((self.low < 0) & (spread[: len(which), ::-1] < 0.5), -1, 1)
            likely = self.to_points(signs * sizes[which.astype(int)] * 30 ** (2 * offset - 1))
            inside = (likely > self.low) & (likely < self.high)
            points[count // 4 :] = np.where(inside, likely, points[count // 4 :])
            for column, axis in enumerate(self.model.axes):
                if (given := (self.model.initial or {}).get(axis.parameter)) is not None:
                    points[: 1 + count // 16, column] = np.arcsinh(given / axis.knee)
                    points[1 : 1 + count // 16, column] += spread[: count // 16, column] - 0.5
        return np.clip(points, self.low, self.high)

    def clock(self, t: Array) -> tuple[Array, dict[str, Array]]:
        """Times as the formula takes them."""
        return t / self.time_unit, {"effort": effort_at(self.data, t)} if self.model.needs_effort else {}

    def evaluate(self, points: Array, clock: tuple[Array, dict[str, Array]]) -> Bounded | Array:
        """One curve per point, at scale 1 if the model is linear."""
        coordinates = (self.knees * np.sinh(points)).T[:, :, None]
        values = self.model.unpack(self.extent, *coordinates)
        if self.model.custom:
            return self._evaluate_smooth(clock[0], values, len(points))
        outcome = self.model.formula(clock[0], *values, **clock[1])
        if isinstance(outcome, Bounded):
            return Bounded(outcome.total, np.minimum(outcome.hazard, MAX_HAZARD))
        return outcome

    def _evaluate_smooth(self, t: Array, values: tuple[Value, ...], count: int) -> Array:
        """NaN where a user's formula has lost its digits, as 1 − exp(−bt) does at tiny b: rounding would be fitted."""
        probes = 0.3719 * self.reference * np.array([1, 1 + 1e-9, 1 + 1e-4])
        curves = np.broadcast_to(self.model.formula(np.append(t, probes), *values), (count, len(t) + 3))
        here, near, further = curves[:, -3:].T
        slope = (further - here) * 1e-5
        rough = np.abs(near - here - slope) > 0.2 * np.abs(slope) + 1e-13 * np.abs(here)
        return np.where(rough[:, None], np.nan, curves[:, :-3])

    def _values(self, point: Array, scale: float, time: float) -> tuple[float, ...]:
        extent = Extent(scale * self.extent.scale, time, self.extent.effort)
        values: tuple[Value, ...] = self.model.unpack(extent, *(self.knees * np.sinh(point))[:, None])
        return tuple(np.asarray(value).item() for value in values)

    def curve(self, point: Array, scale: float) -> Curve:
        return Curve(self.model, self._values(point, scale, self.extent.time), self.time_unit, self.data)

    def params(self, point: Array, scale: float) -> dict[str, float]:
        """The published parameters, in the data's own time unit."""
        time = self.extent.time if self.model.in_periods else self.reference
        return dict(zip(self.model.parameters, self._values(point, scale, time), strict=True))


@cache
def _even_spread(count: int, dimensions: int) -> Array:
    """The additive golden-ratio sequence in the unit cube. scipy's Sobol would add 0.5 s to the import."""
    ratio = 2.0
    for _ in range(40):
        ratio = (1 + ratio) ** (1 / (dimensions + 1))
    return (0.5 + np.arange(count)[:, None] / ratio ** np.arange(1, dimensions + 1)) % 1
