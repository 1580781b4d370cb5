"""What was added to a model, in sentences and tables."""

from collections.abc import Iterator, Mapping
from numbers import Real

import numpy as np
import pandas as pd

from .._curves.curve import Curve
from .._curves.effects import coefficient_name, usual_period
from .._data import Array, FailureData, counted
from .._errors import DataError
from .._estimation.additions import MIN_FAILURES, check_present
from .._estimation.request import Settings
from .._views.phrases import number

_NO_INTERVAL = 10.0  # a standard error of the log factor beyond which an interval says nothing
_EFFECTS = ["coefficient", "standard_error", "step", "factor", "lower", "upper", "text"]


def addition_notes(curve: Curve, data: FailureData, settings: Settings) -> Iterator[str]:
    for name in settings.covariates or ():
        if coefficient_name(name) not in curve.added_params:
            yield f"This data cannot estimate the covariate {name}, so it was left out."
    if curve.change is None:
        if settings.change_point is not None:
            yield "This data cannot estimate the change point, so it was left out."
    elif (later := data.counts[data.times > curve.change.time].sum()) < MIN_FAILURES:
        yield f"The new pace rests on {counted(later, 'failure')} after the change point, so it is very uncertain."


def effects_table(
    curve: Curve, data: FailureData, errors: Mapping[str, float], width: float, level: float
) -> pd.DataFrame:
    """`width` is the interval's half-width in standard errors."""
    rows = {}
    for name, coefficient in (curve.covariates.coefficients if curve.covariates else {}).items():
        error, step = errors.get(coefficient_name(name), np.nan), _round_step(data.covariates[name])
        error = error if error * step < _NO_INTERVAL else np.nan
        with np.errstate(over="ignore"):
            factor, lower, upper = np.exp(step * (coefficient + width * error * np.array([0, -1, 1])))
        more = (
            f"One more unit of {name} in a period finds"
            if step == 1
            else f"{number(step)} more units of {name} in a period find"
        )
        doubt = "no interval: the data does not pin it down"
        if np.isfinite(error):
            doubt = f"{level * 100:g}% interval {_times(lower)} to {_times(upper)}"
            doubt += ", so it may have no effect" if lower <= 1 <= upper else ""
        rows[name] = (
            coefficient,
            error,
            step,
            factor,
            lower,
            upper,
            f"{more} {_times(factor)} times the failures ({doubt}).",
        )
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="covariate"), _EFFECTS)


def yields_table(curve: Curve, data: FailureData, effects: pd.DataFrame, costs: Mapping[str, float]) -> pd.DataFrame:
    assert curve.covariates is not None
    check_present(data, costs)
    for name, cost in costs.items():
        if not isinstance(cost, Real) or not 0 < float(cost) < np.inf:
            raise DataError(f"The cost of {name!r} is {cost!r}. Give what one unit of it costs, above 0.")
    if costs and (missing := [name for name in effects.index if name not in costs]):
        raise DataError(f"There is no cost for {missing[0]!r}. Give one for each of: {', '.join(effects.index)}.")
    left = max(curve.total - curve.mvf(data.end), 1e-300)
    hazard = -np.log1p(-min(curve.between(data.end, data.end + usual_period(data)) / left, 1 - 1e-16))
    # A whole unit of a small covariate, such as coverage, lies far outside the data: a smaller step is scaled up.
    step = effects.step.clip(upper=1)
    table = pd.DataFrame({"level": curve.covariates.coming(data)[:, 0]}, effects.index)
    for column, factor in (("failures_per_unit", effects.factor), ("lower", effects.lower), ("upper", effects.upper)):
        table[column] = left * (np.expm1(-hazard) - np.expm1(-hazard * factor ** (step / effects.step))) / step
    table["cost"] = [float(costs.get(name, np.nan)) for name in table.index]
    table["failures_per_cost"] = table.failures_per_unit / table.cost
    table["text"] = [_yield_sentence(str(name), row, step[name]) for name, row in table.iterrows()]
    return table


def _yield_sentence(name: str, row: pd.Series, step: float) -> str:
    found, lower, upper = (step * row[column] for column in ("failures_per_unit", "lower", "upper"))
    more = "One more unit" if step == 1 else f"Another {number(step)}"
    interval = f" ({number(lower, 2)} to {number(upper, 2)})" if np.isfinite(lower) else ""
    priced = f", or {number(row.failures_per_cost, 2)} per unit of cost" if np.isfinite(row.cost) else ""
    outcome = f"finds {number(found, 2)} more failures{interval}{priced}"
    return f"{more} of {name} next period, on top of {number(row.level)}, {outcome}."


def _round_step(values: Array) -> float:
    """A round number near the covariate's usual variation; 1 for a switch."""
    if np.isin(values, (0, 1)).all():
        return 1.0
    spread = values.std()
    steps = 10.0 ** np.floor(np.log10(spread)) * np.array([1, 2, 5, 10])
    return float(steps[np.abs(np.log(steps / spread)).argmin()])


def _times(factor: float) -> str:
    return number(factor, 3 if 0.95 < factor < 1.15 else 2)
