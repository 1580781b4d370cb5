"""Fitting a model to data."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._curves.curve import Curve
from .._curves.faults import check_curve, check_fitted
from .._data import Array, FailureData
from .._models.base import Model
from .cuckoo import cuckoo_search
from .descent import descend
from .diagnosis import diagnose, snap_to_limits
from .extended_search import solve_changed, solve_unchanged
from .objectives import Objective, objective
from .request import Problem, Settings, check_request, pose, resolve
from .space import Space
from .uncertainty import added_errors, standard_errors


class Estimate(NamedTuple):
    """What a `Fit` holds besides its data, in its order."""

    curve: Curve
    params: dict[str, float]
    method: str
    status: str
    unbounded: bool
    settings: dict[str, Any]
    errors: Callable[[], dict[str, float]] | None = None


def estimate(data: FailureData, model: Model, method: str, settings: Settings, lenient: bool = False) -> Estimate:
    problem = pose(data, model, method, settings, lenient)
    extended = bool(problem.covariates or len(problem.change_times))
    if not model.parameters and not extended:
        curve = Curve(model, (), 1.0, data)
        check_curve(model.name, curve.mvf, data.times)
        return Estimate(curve, {}, "given", "given: fitted elsewhere", False, settings.to_dict())
    with np.errstate(all="ignore"):
        target, point, settled = _optimise(problem, settings, extended)
        _, loss, scales = target.evaluate(point[None])
        scale, space = float(scales[0]), target.space
        curve = space.curve(point, scale if np.isfinite(loss[0]) else 1.0)
        if model.custom or not np.isfinite(loss[0]):
            check_fitted(curve, data, bool(np.isfinite(loss[0])))
        status, unbounded, regular = diagnose(target, point, curve, settled)
        if not model.custom and model.may_fall and curve.intensity(0.0) < 0:
            status += "; the curve dips below 0 at first"
        errors = partial(standard_errors if regular else added_errors, target, point, scale)
        params = space.params(point, scale)
    return Estimate(
        curve, params, method, status, unbounded, settings.to_dict(), errors if regular or extended else None
    )


def reestimate(data: FailureData, model: Model, method: str, settings: dict[str, Any]) -> Estimate:
    """A fit's model and settings on other data."""
    method = "mle" if method == "given" else method
    check_request(data, method)
    return estimate(data, resolve(model, data), method, Settings(**settings), lenient=True)


def _optimise(problem: Problem, settings: Settings, extended: bool) -> tuple[Objective, Array, bool]:
    if problem.method == "cuckoo" and not extended:
        plain = objective(Space(problem.model, problem.data), problem.data, problem.method, problem.weights)
        return _by_cuckoo(plain, settings)
    found = solve_unchanged(problem)
    if len(problem.change_times):
        found = solve_changed(problem, found)
    if problem.method == "cuckoo":  # at the change point that least squares found
        return _by_cuckoo(found.objective, settings)
    first = 0 if problem.model.custom else len(problem.model.axes)
    return found.objective, snap_to_limits(found.objective, found.point, first), found.settled


def _by_cuckoo(target: Objective, settings: Settings) -> tuple[Objective, Array, bool]:
    if not target.space.axes:
        return target, np.empty(0), True
    point = cuckoo_search(target, settings.seed, settings.generations)
    # The polish only judges the nest; the answer stays cuckoo search's own.
    polished = descend(target, point[None], 30, 1e-8).loss[0]
    return target, point, bool(target.evaluate(point[None]).loss[0] <= polished * 1.005 + 1e-9)
