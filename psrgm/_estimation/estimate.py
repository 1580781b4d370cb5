"""Fitting a model to data."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._curves.curve import Curve
from .._curves.faults import check_curve, check_fitted
from .._data import Array, FailureData
from .._errors import DataError
from .._models.base import Model, get_model
from .._models.custom import Bounds, CustomModel, Initial, custom_model
from .cuckoo import GENERATIONS, cuckoo_search
from .descent import descend
from .diagnosis import diagnose, snap_to_limits
from .objectives import Objective, objective
from .search import search
from .space import Space
from .uncertainty import standard_errors

METHODS = ("mle", "lse", "cuckoo")
ModelLike = str | Model | Callable[..., Any]


@dataclass(frozen=True)
class Settings:
    """The keyword options of `psrgm.fit` that a refit repeats."""

    first_period: int = 1
    half_life: float | None = None
    seed: int = 0
    generations: int = GENERATIONS


class Estimate(NamedTuple):
    """What a `Fit` holds besides its data, in its order."""

    curve: Curve
    params: dict[str, float]
    method: str
    status: str
    unbounded: bool
    settings: dict[str, Any]
    errors: Callable[[], dict[str, float]] | None = None


def estimate(
    data: FailureData,
    model: ModelLike,
    method: str,
    settings: Settings,
    bounds: Bounds | None = None,
    initial: Initial | None = None,
) -> Estimate:
    check_request(data, method)
    resolved = resolve(model, data, bounds, initial)
    weights = _weights(data, settings.first_period, settings.half_life)
    _check_enough(data, resolved, weights)
    if not resolved.parameters:
        curve = Curve(resolved, (), 1.0, data)
        check_curve(resolved.name, curve.mvf, data.times)
        return Estimate(curve, {}, "given", "given: fitted elsewhere", False, dict(vars(settings)))
    with np.errstate(all="ignore"):
        space = Space(resolved, data)
        target = objective(space, data, method, weights)
        point, settled = _optimise(target, method, weights, settings.seed, settings.generations)
        _, loss, scales = target.evaluate(point[None])
        scale = float(scales[0])
        curve = space.curve(point, scale if np.isfinite(loss[0]) else 1.0)
        if resolved.custom or not np.isfinite(loss[0]):
            check_fitted(curve, data, bool(np.isfinite(loss[0])))
        status, unbounded, regular = diagnose(target, point, curve, settled)
        if not resolved.custom and resolved.may_fall and curve.intensity(0.0) < 0:
            status += "; the curve dips below 0 at first"
        errors = partial(standard_errors, target, point, scale) if regular else None
        return Estimate(curve, space.params(point, scale), method, status, unbounded, dict(vars(settings)), errors)


def check_request(data: FailureData, method: str) -> None:
    if not isinstance(data, FailureData):
        raise DataError(
            f"Expected FailureData, not {type(data).__name__}. Use psrgm.read or psrgm.FailureData.from_counts."
        )
    if method not in METHODS:
        raise DataError(f"There is no method {method!r}. Choose one of: {', '.join(METHODS)}.")
    if data.total == 0:
        raise DataError("The data has no failures, so there is no curve to fit. Come back after the first failures.")


def resolve(model: ModelLike, data: FailureData, bounds: Bounds | None = None, initial: Initial | None = None) -> Model:
    if isinstance(model, CustomModel):
        # Its search ranges follow the data's size, so they are worked out again.
        function = model.formula.function  # type: ignore[attr-defined]
        return custom_model(function, data, bounds or model.bounds, initial or model.initial or None)
    if callable(model):
        return custom_model(model, data, bounds, initial)
    if bounds is not None or initial is not None:
        raise DataError("bounds and initial apply to your own function. A catalogue model needs neither.")
    if not isinstance(model, str | Model):
        raise DataError(f"A model is a catalogue name or a function m(t, ...), not {type(model).__name__}.")
    return get_model(model) if isinstance(model, str) else model


def _optimise(target: Objective, method: str, weights: Array | None, seed: int, generations: int) -> tuple[Array, bool]:
    if len(target.space.knees) == 0:
        return np.empty(0), True
    if method == "cuckoo":
        point = cuckoo_search(target, seed, generations)
        # The polish only judges the nest; the answer stays cuckoo search's own.
        polished = descend(target, point[None], 30, 1e-8).loss[0]
        return point, bool(target.evaluate(point[None]).loss[0] <= polished * 1.005 + 1e-9)
    found = search(target, method, weights)
    point = snap_to_limits(target, found.points[0]) if target.space.model.custom else found.points[0]
    return point, bool(found.settled[0])


def _weights(data: FailureData, first_period: int, half_life: float | None) -> Array | None:
    if first_period == 1 and half_life is None:
        return None
    if data.exact:
        raise DataError("Discounting applies to periods. Count the failure times first, with data.grouped(periods).")
    if not 1 <= first_period <= len(data):
        raise DataError(f"first_period is {first_period}, but the periods run from 1 to {len(data)}.")
    if half_life is not None and not half_life > 0:
        raise DataError(f"half_life is {half_life}. Give a share of the time observed, above 0, such as 0.25.")
    weights: ArrayLike = 0.5 ** ((1 - data.times / data.end) / (half_life or np.inf))
    return np.where(np.arange(1, len(data) + 1) >= first_period, weights, 0.0)


def _check_enough(data: FailureData, model: Model, weights: Array | None) -> None:
    used = len(data) if weights is None else int(np.count_nonzero(weights))
    if used <= model.free_parameters:
        raise DataError(
            f"Too few {'failures' if data.exact else 'periods'}: {model.name} has {model.free_parameters} parameters "
            f"and needs at least {model.free_parameters + 1}, not {used}. Collect more data or choose a simpler model."
        )
    if weights is not None and not weights @ data.counts > 0:
        raise DataError("The periods left after discounting have no failures. Start from an earlier period.")
    if model.needs_effort and (data.effort is None or data.effort[0] == 0):
        raise DataError(f"{model.name} needs effort above 0 from the first period on. Add an effort column.")
