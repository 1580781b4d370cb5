"""A last week that holds far more failures than had been forecast for it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import pdtrc

import psrgm

from .._forecasting.plain import MIN_PERIODS, Plain
from .._forecasting.run import Run
from .._forecasting.settings import Settings

_CHANCE = 0.02  # of so many failures or more
_LEAST_RATIO = 1.5  # to the median: where failures are many, a slight excess can be unlikely and yet be no rise
_FEWEST = 4
_WEEK = {"day": 7.0, "week": 1.0}


class Rise(NamedTuple):
    seen: int
    forecast: float
    length: float
    """Of the working time that it took."""


def sudden_rise(plain: Plain, kind: str | None, matters: Callable[[float], bool]) -> Rise | None:
    """In the last week, or else the last two. Longer periods take the weeks' place.

    `matters` is asked first about their failures per unit of working time, since the rest costs a fit.
    """
    rows = plain.paced.periods if plain.data.exact else plain.paced.data
    week = max(plain.corrector_period, _WEEK.get(plain.data.unit, 0.0))
    for span in (week, 2 * week):
        before = int(np.abs(rows.times[:-1] - (rows.end - span)).argmin()) + 1 if len(rows) > 1 else 0
        if before < MIN_PERIODS:
            return None
        past = psrgm.FailureData.from_counts(rows.counts[:before], rows.times[:before])
        seen, length = rows.total - past.total, rows.end - past.end
        if seen < _FEWEST or not matters(seen / length) or _is_explained_by_effort(plain, seen, length):
            continue
        # By the default forecast, so that it depends on neither the model nor the corrector.
        coming = Run.of(Plain.fit(past, "auto"), Settings(kind=kind)).outlook.at(length)
        if 1 - coming.cdf(seen - 1) <= _CHANCE and seen >= _LEAST_RATIO * coming.median:
            return Rise(seen, float(coming.median), length)
    return None


def _is_explained_by_effort(plain: Plain, seen: int, length: float) -> bool:
    """A model with covariates or effort expects more failures of a week with more testing."""
    if not any(fit.covariates or fit.model.needs_effort for fit in plain.fits):
        return False
    start, end = plain.mvf(plain.data.end - np.array([length, 0.0]))
    return bool(pdtrc(seen - 1, end - start) > _CHANCE)
