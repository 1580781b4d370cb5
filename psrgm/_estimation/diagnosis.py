"""What kind of optimum a search ended at, in words."""

from typing import NamedTuple

import numpy as np

from .._curves.curve import Curve
from .._data import Array
from .descent import descend, linearise
from .objectives import Objective

# A total this many times the failures seen is the optimiser running off to infinity; less will do on an open bound.
_RUNAWAY = 1e4


class Diagnosis(NamedTuple):
    status: str
    unbounded: bool
    regular: bool
    """Standard errors make sense for the parameters that are not on a bound."""


def snap_to_limits(objective: Objective, point: Array, first: int) -> Array:
    """Move each axis from `first` on to its limit if the fit is the same there: a search stalls on such a plateau."""
    space = objective.space
    for axis in range(first, len(point)):
        trials = np.tile(point, (3, 1))
        trials[1:, axis] = space.low[axis], space.high[axis]
        loss = objective.evaluate(trials).loss
        same = np.abs(loss[1:] - loss[0]) <= 1e-8 * (1 + abs(loss[0]))
        if same.sum() == 1:
            point = trials[1 + same.argmax()]
    return point


def diagnose(objective: Objective, point: Array, curve: Curve, settled: bool) -> Diagnosis:
    space = objective.space
    on_limit = np.stack([point <= space.low, point >= space.high], axis=1)
    axes = space.axes
    reached = [f"{axes[i].parameter} {axes[i].ends[end]}" for i, end in np.argwhere(on_limit)]
    total = curve.total
    places = ", ".join(dict.fromkeys(reached))
    runaway = np.isfinite(total) and total > _RUNAWAY * space.data.total / (100 if "→" in places else 1)
    if runaway:
        return Diagnosis("no finite optimum: the curve converges, but the total is unbounded", True, False)
    if "→" in places:
        ending = "" if np.isfinite(total) else "; the total is unbounded"
        return Diagnosis(f"no finite optimum: the curve converges at the bound {places}{ending}", False, False)
    if not settled:
        return Diagnosis("not converged: the search ran out of iterations while still improving", False, False)
    if reached:
        return Diagnosis(f"at a bound: {places}", False, True)
    if len(point) > 1 and _is_flat(objective, point):
        # A coefficient that is running off stalls well short of its limit, once the periods it empties are empty.
        for axis, value in list(zip(axes, space.knees * np.sinh(point), strict=True))[len(space.model.axes) :]:
            if axis.limits[0] < 0 and abs(value) > axis.limits[1] / 2:
                place = f"{axis.parameter} {axis.ends[int(value > 0)]}"
                return Diagnosis(f"no finite optimum: the curve converges at the bound {place}", False, False)
        return Diagnosis("no unique optimum: other parameters give the same curve", False, False)
    return Diagnosis("converged", False, True)


def _is_flat(objective: Objective, point: Array) -> bool:
    """Whether a search started well along the flattest direction finds an equal fit without coming back."""
    terms, loss, jacobian = linearise(objective, point[None])
    information = np.nan_to_num((jacobian[0] * objective.derivatives(terms)[1]) @ jacobian[0].T)
    stiffness, directions = np.linalg.eigh(information)
    if stiffness[0] > 1e-7 * stiffness[-1]:
        return False
    starts = np.clip(point + np.outer([-0.5, 0.5], directions[:, 0]), objective.space.low, objective.space.high)
    ends, losses, _ = descend(objective, starts, 10, 1e-10)
    return bool(((np.abs(ends - point).max(axis=1) > 0.15) & (losses <= loss + 1e-7 * (1 + abs(loss)))).any())
