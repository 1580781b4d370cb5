"""Draw failure data from a model."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from .._curves.curve import Curve, draw_times
from .._curves.effects import Change
from .._curves.faults import check_curve
from .._curves.gaps import GapCurve, curve_type
from .._data import Array, FailureData
from .._errors import DataError
from .._estimation.request import ModelLike, resolve
from .._result.fit import Fit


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
    """One history: counts in the periods that end at `times`, or exact failure times up to `end`.

    `model` is a `Fit`, or a model with its `params`. A two-dimensional model needs `times` and the cumulative `effort`.
    """
    if (times is None) == (end is None):
        raise DataError("Give either times (period ends, for counts) or end (for exact failure times).")
    ends = np.ravel(np.asarray(end if times is None else times))
    frame = FailureData.from_counts(np.zeros(len(ends)), ends, effort)
    curve = model if isinstance(model, Fit) else _curve(model, params or {}, frame)
    random = np.random.default_rng(seed)
    if curve.model.needs_times:
        drawn = _unconditioned(curve).draw_times(frame.end, random)
        if end is None:
            return FailureData.from_counts(np.diff(np.searchsorted(drawn, ends, side="right"), prepend=0), ends, effort)
    else:
        check_curve(curve.model.name, curve.mvf, frame.times if end is None else np.linspace(0, end, 257)[1:])
        expected = curve.mvf(frame.times, frame.effort)
        if end is None:
            counts = random.poisson(np.diff(expected, prepend=0).clip(min=0))
            return FailureData.from_counts(counts, ends, effort, covariates=_covariates(curve, frame))
        drawn = draw_times(curve.mvf, expected[0], end, random)
    if len(drawn) == 0:
        raise DataError(f"No failure was drawn before end={end:g}. Simulate for longer, or pass times= for counts.")
    return FailureData.from_times(drawn, end)


def _unconditioned(model: Fit | Curve) -> Curve:
    """A model of the gaps that has seen no failures."""
    if isinstance(model, Curve):
        return model
    change = Change(model.change_point.time, model.change_point.pace) if model.change_point else None
    return GapCurve(model.model, tuple(model.params[name] for name in model.model.parameters), change=change)


def _covariates(model: Fit | Curve, frame: FailureData) -> dict[str, Array]:
    """A history in the fit's own periods has its covariates too, so that it can be refitted."""
    if isinstance(model, Fit) and np.array_equal(frame.times, model.data.times[: len(frame)]):
        return {name: model.data.covariates[name][: len(frame)] for name in model.covariates}
    return {}


def _curve(model: ModelLike, params: Mapping[str, float], frame: FailureData) -> Curve:
    resolved = resolve(model, frame, initial=params if callable(model) and params else None)
    if set(params) != set(resolved.parameters):
        raise DataError(f"{resolved.name} takes the parameters {', '.join(resolved.parameters)}. Give each a value.")
    values = tuple(float(params[name]) for name in resolved.parameters)
    return curve_type(resolved)(
        resolved, values, 1.0, frame if resolved.needs_effort and frame.effort is not None else None
    )
