"""Test plans: the covariates of the coming periods."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._curves.effects import Covariates, Plan
from .._data import MAX_PERIODS, FailureData
from .._errors import DataError
from .._estimation.additions import check_present
from .._views.phrases import number


class PlanWarning(UserWarning):
    """A plan asks about testing that the data has not seen."""


def checked_plan(plan: Mapping[str, Any] | pd.DataFrame, data: FailureData) -> Plan:
    if not isinstance(plan, Mapping | pd.DataFrame):
        raise DataError(f"A plan maps each covariate to a number or a list of numbers, not {type(plan).__name__}.")
    check_present(data, map(str, plan))
    checked = {}
    for name, given in plan.items():
        try:
            values = np.array(given, dtype=float)
        except (TypeError, ValueError):
            values = np.array(np.nan)
        if values.ndim > 1 or not 0 < values.size <= MAX_PERIODS or not np.isfinite(values).all():
            raise DataError(f"The plan for {name!r} must be one finite number, or one for each coming period.")
        checked[str(name)] = values.tolist()
    return checked


def plan_warnings(covariates: Covariates, data: FailureData) -> tuple[str, ...]:
    found, outside = [], False
    for name, planned in covariates.plan.items():
        seen, values = data.covariates[name], np.ravel(planned)
        excess = np.maximum(seen.min() - values, values - seen.max())
        if name not in covariates.coefficients:
            found.append(f"The fit does not use {name}, so planning it changes nothing.")
        elif excess.max() > 0:
            outside = True
            found.append(
                f"The plan sets {name} to {number(values[excess.argmax()])}, outside the {number(seen.min())} to "
                f"{number(seen.max())} observed. The forecast extrapolates, and may be far off."
            )
    if covariates.plan and not outside and len(covariates.coefficients) > 1 and _is_new_mix(covariates, data):
        found.append(
            f"The plan's mix of {', '.join(covariates.coefficients)} is unlike that of any period observed, though "
            "each is within its range. The forecast extrapolates, and may be far off."
        )
    return tuple(found)


def _is_new_mix(covariates: Covariates, data: FailureData) -> bool:
    """Whether a planned period is further from the centre than any observed one, given how they vary together."""
    observed = covariates.observed(data)
    scaled = (np.hstack([observed, covariates.coming(data)]).T - observed.mean(axis=1)) / np.ptp(observed, axis=1)
    distances = ((scaled @ np.linalg.pinv(scaled[: len(data)])) ** 2).sum(axis=1)
    return bool(distances[len(data) :].max() > distances[: len(data)].max() * (1 + 1e-9))
