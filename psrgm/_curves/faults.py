"""Whether a curve is a mean value function at all."""

from collections.abc import Callable

import numpy as np

from .._data import Array, FailureData
from .._errors import DataError
from .curve import Curve


def _find_fault(values: Array, times: Array) -> str | None:
    """Why the curve is no mean value function at those times, if it is not."""
    if not np.isfinite(values).all():
        first = int(np.isfinite(values).argmin())
        return f"returns {'NaN' if np.isnan(values[first]) else 'infinity'} at t = {times[first]:g}"
    slack = 1e-7 * np.abs(values).max()
    if (falls := np.diff(values) < -slack).any():
        first = int(falls.argmax())
        before, after = (f"{values[i]:.6g} at t = {times[i]:g}" for i in (first, first + 1))
        return f"falls from {before} to {after}"
    if values[0] < -slack:
        return f"is negative ({values[0]:.6g}) at t = {times[0]:g}"
    return None


def check_fitted(curve: Curve, data: FailureData, feasible: bool) -> None:
    if curve.covariates and not np.isfinite(curve.total):
        raise no_total(curve.model.name)
    fault = _find_fault(curve.mvf(data.times), data.times)
    first, last = curve.mvf([data.times[0], data.end])
    # The best that a falling formula can do is to stay level.
    if not fault and data.counts[data.times > data.times[0]].any() and last - first <= 1e-6 * abs(last):
        fault = "falls or stays level at all the parameters tried"
    if fault or not feasible:
        raise _refusal(curve.model.name, fault or "cannot produce these failures at any parameters tried")


def no_total(name: str) -> DataError:
    return DataError(
        f"Covariates need a model with a total, and {name} does not level off. Choose one such as goel-okumoto."
    )


def _refusal(name: str, fault: str) -> DataError:
    return DataError(
        f"The model {name} {fault}. A mean value function is finite, at least 0 and never falls: "
        "check the formula, or give its parameters bounds and starting values (they are positive by default)."
    )


def check_curve(name: str, mvf: Callable[[Array], Array], times: Array) -> None:
    if fault := _find_fault(mvf(times), times):
        raise _refusal(name, fault)
