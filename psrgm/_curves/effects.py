"""What can be added to any curve: a change of pace, and covariates by proportional hazards."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .._data import Array, FailureData
from .._models.base import Value

PACE, CHANGE_TIME = "change_pace", "change_time"
Plan = Mapping[str, float | list[float]]


def coefficient_name(covariate: str) -> str:
    return f"beta_{covariate}"


class Change(NamedTuple):
    """After `time`, the model's clock runs at `pace` times its speed."""

    time: Value
    pace: Value

    def warp(self, t: Array, side: Array | None = None) -> Array:
        """The model's clock. `side` picks the branch, so that a slope is never taken across the corner."""
        return np.where((t if side is None else side) > self.time, self.time + self.pace * (t - self.time), t)

    def unwarp(self, t: Array) -> Array:
        return Change(self.time, 1 / self.pace).warp(t)

    def speed(self, t: Array) -> Array:
        return np.where(t > self.time, self.pace, 1.0)


@dataclass(frozen=True)
class Covariates:
    """Each period's hazard is multiplied by exp(Σ coefficient · covariate)."""

    coefficients: Mapping[str, float]
    plan: Plan = field(default_factory=dict)

    def coming(self, data: FailureData) -> Array:
        """(covariates, planned periods + 1): the last column holds for ever."""
        plans = [self.plan.get(name, []) for name in self.coefficients]
        periods = max(len(plan) if isinstance(plan, list) else 0 for plan in plans)
        levels = np.empty((len(plans), periods + 1))
        for row, name, plan in zip(levels, self.coefficients, plans, strict=True):
            row[:] = recent_level(data.covariates[name]) if isinstance(plan, list) else plan
            if isinstance(plan, list):
                row[: len(plan)] = plan
        return levels

    def observed(self, data: FailureData) -> Array:
        return np.array([data.covariates[name] for name in self.coefficients])

    def steps(self, data: FailureData) -> tuple[Array, Array]:
        """The ends of the observed and the planned periods, and the multiplier in each and after the last."""
        coming = self.coming(data)
        ends = np.append(data.times, data.end + usual_period(data) * np.arange(1, coming.shape[1]))
        logs = np.array(list(self.coefficients.values())) @ np.hstack([self.observed(data), coming])
        return ends, np.exp(logs.clip(-700, 700))


def weigh_hazard(hazard: Array, multipliers: Array) -> Array:
    """A cumulative hazard at period ends, with each period's part multiplied. H(0) counts in the first period."""
    parts = hazard.copy()
    parts[..., 1:] -= hazard[..., :-1]
    return np.cumsum(parts * multipliers, axis=-1)


def usual_period(data: FailureData) -> float:
    return float(np.median(data.widths))


def recent_periods(periods: int) -> int:
    """The last fifth, and at least three."""
    return min(periods, max(3, periods // 5))


def recent_level(values: Array) -> float:
    """The recent mean. A covariate that never falls is a running total or a switch, and stays where it is."""
    return float(values[-1] if (np.diff(values) >= 0).all() else values[-recent_periods(len(values)) :].mean())
