"""The search space of one model on one series, and the model's curves at many points of it at once."""

from functools import cache
from typing import NamedTuple

import numpy as np

from .._curves.curve import MAX_HAZARD, Curve, effort_at
from .._curves.effects import Change
from .._curves.gaps import curve_type
from .._data import Array, FailureData
from .._models.base import Axis, Bounded, Extent, Model, Value
from .._models.custom import CustomModel, typical_sizes


class Clock(NamedTuple):
    """Times as a formula takes them."""

    t: Array
    extra: dict[str, Array]
    side: Array
    """The times that decide which side of a change point each of `t` is on."""


class Space:
    """A point has one number per axis, asinh(coordinate / knee); arrays of points are (count, axes)."""

    def __init__(self, model: Model, data: FailureData, added: tuple[Axis, ...] = ()) -> None:
        self.model, self.data, self.axes = model, data, model.axes + added
        self.knees = np.array([axis.knee for axis in self.axes])
        self.low, self.high = self.to_points(np.array([axis.limits for axis in self.axes]).reshape(-1, 2).T)
        self.start_box = self.to_points(np.array([axis.starts for axis in self.axes]).reshape(-1, 2).T)
        # Measured against the failures' own time scale, a long quiet tail does not skew the coordinates.
        middles = data.times if data.exact else data.times - data.widths / 2
        self.reference = min(data.end, 2 * float(middles @ data.counts) / data.total) or data.end
        self.time_unit = 1.0 if model.custom else data.end / len(data) if model.in_periods else self.reference
        effort = float(effort_at(data, np.array(self.reference))) if model.needs_effort else 0.0
        total = data.total
        self.extent = Extent(1.0 if model.linear else float(total), self.reference / self.time_unit, effort, total)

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

    def clock(self, t: Array, side: Array | None = None) -> Clock:
        extra = {"effort": effort_at(self.data, t)} if self.model.needs_effort else {}
        scaled = t / self.time_unit
        return Clock(scaled, extra, scaled if side is None else side / self.time_unit)

    def _coordinates(self, points: Array) -> Array:
        """Of the model's own axes, as columns."""
        return (self.knees * np.sinh(points)).T[:, :, None]

    def values(self, points: Array) -> tuple[Value, ...]:
        """The formula's parameters, at scale 1 if the model is linear."""
        return self.model.unpack(self.extent, *self._coordinates(points))

    def change(self, points: Array) -> Change | None:
        """The change point of each point, on the formula's clock."""
        return None

    def evaluate(self, points: Array, clock: Clock) -> Bounded | Array:
        """One curve per point."""
        values, change = self.values(points), self.change(points)
        t = clock.t if change is None else change.warp(clock.t, clock.side)
        if self.model.custom:
            return self._evaluate_smooth(t, values, len(points))
        outcome = self.model.formula(t, *values, **clock.extra)
        if isinstance(outcome, Bounded):
            return Bounded(outcome.total, np.minimum(outcome.hazard, MAX_HAZARD))
        return outcome

    def _evaluate_smooth(self, t: Array, values: tuple[Value, ...], count: int) -> Array:
        """NaN where a user's formula has lost its digits, as 1 − exp(−bt) does at tiny b: rounding would be fitted."""
        probes = 0.3719 * self.reference * np.array([1, 1 + 1e-9, 1 + 1e-4])
        t = np.concatenate([t, probes if t.ndim == 1 else np.tile(probes, (count, 1))], axis=-1)
        curves = np.broadcast_to(self.model.formula(t, *values), (count, t.shape[-1]))
        here, near, further = curves[:, -3:].T
        slope = (further - here) * 1e-5
        rough = np.abs(near - here - slope) > 0.2 * np.abs(slope) + 1e-13 * np.abs(here)
        return np.where(rough[:, None], np.nan, curves[:, :-3])

    def _values_at(self, point: Array, scale: float, time: float) -> tuple[float, ...]:
        extent = self.extent._replace(scale=scale * self.extent.scale, time=time)
        values: tuple[Value, ...] = self.model.unpack(extent, *self._coordinates(point[None])[:, 0])
        return tuple(np.asarray(value).item() for value in values)

    def curve(self, point: Array, scale: float) -> Curve:
        values = self._values_at(point, scale, self.extent.time)
        return curve_type(self.model)(self.model, values, self.time_unit, self.data)

    def params(self, point: Array, scale: float) -> dict[str, float]:
        """The published parameters, in the data's own time unit."""
        time = self.extent.time if self.model.in_periods else self.reference
        return dict(zip(self.model.parameters, self._values_at(point, scale, time), strict=True))


@cache
def _even_spread(count: int, dimensions: int) -> Array:
    """The additive golden-ratio sequence in the unit cube. scipy's Sobol would add 0.5 s to the import."""
    ratio = 2.0
    for _ in range(40):
        ratio = (1 + ratio) ** (1 / (dimensions + 1))
    return (0.5 + np.arange(count)[:, None] / ratio ** np.arange(1, dimensions + 1)) % 1
