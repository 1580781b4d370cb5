"""Draw failure data from a model."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from .._curves.curve import Curve
from .._curves.faults import check_curve
from .._data import Array, FailureData
from .._errors import DataError
from .._estimation.estimate import ModelLike, resolve
from .._result.fit import Fit

_MAX_TIMES = 5_000_000


def mean_value(
    model: ModelLike, params: Mapping[str, float], t: ArrayLike, effort: ArrayLike | None = None
) -> Array | float:
    """m(t) at parameters of your own, such as a paper's."""
    return _curve(model, params, FailureData.from_counts([1])).mvf(t, effort)


def simulate(
    model: ModelLike | Fit,
    params: Mapping[str, float] | None = None,
    *,
    times: ArrayLike | None = None,
    end: float | None = None,
    effort: ArrayLike | None = None,
    seed: int | np.random.Generator = 0,
) -> FailureData:
    """One history of the NHPP: counts in the periods that end at `times`, or exact failure times up to `end`.

    `model` is a `Fit`, or a model with its `params`. A two-dimensional model needs `times` and the cumulative `effort`.
    """
    if (times is None) == (end is None):
        raise DataError("Give either times (period ends, for counts) or end (for exact failure times).")
    ends = np.ravel(np.asarray(end if times is None else times))
    frame = FailureData.from_counts(np.zeros(len(ends)), ends, effort)
    curve = model if isinstance(model, Fit) else _curve(model, params or {}, frame)
    check_curve(curve.model.name, curve.mvf, frame.times if end is None else np.linspace(0, end, 257)[1:])
    random, expected = np.random.default_rng(seed), curve.mvf(frame.times, frame.effort)
    if end is None:
        return FailureData.from_counts(random.poisson(np.diff(expected, prepend=0).clip(min=0)), ends, effort)
    if expected[0] > _MAX_TIMES:
        raise DataError(f"About {expected[0]:.3g} failures are too many to time one by one. Pass times= for counts.")
    levels = np.sort(random.uniform(0, expected[0], random.poisson(expected[0])))
    if len(levels) == 0:
        raise DataError(f"No failure was drawn before end={end:g}. Simulate for longer, or pass times= for counts.")
    low, high = np.zeros(len(levels)), np.full(len(levels), float(end))
    for _ in range(60):  # bisection inverts any curve, for all failures at once
        middle = (low + high) / 2
        reached = curve.mvf(middle) >= levels
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    return FailureData.from_times(np.sort(low), end)


def _curve(model: ModelLike, params: Mapping[str, float], frame: FailureData) -> Curve:
    resolved = resolve(model, frame, initial=params if callable(model) and params else None)
    if set(params) != set(resolved.parameters):
        raise DataError(f"{resolved.name} takes the parameters {', '.join(resolved.parameters)}. Give each a value.")
    values = tuple(float(params[name]) for name in resolved.parameters)
    return Curve(resolved, values, 1.0, frame if frame.effort is not None else None)
