"""A last week that holds far more failures than had been forecast for it."""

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

    @property
    def rate(self) -> float:
        return self.seen / self.length


def sudden_rise(plain: Plain, kind: str | None) -> Rise | None:
    """In the last week, or else the last two. Longer periods take the weeks' place."""
    week = max(plain.corrector_period, _WEEK.get(plain.data.unit, 0.0))
    return _rise_within(week, plain, kind) or _rise_within(2 * week, plain, kind)


def _rise_within(span: float, plain: Plain, kind: str | None) -> Rise | None:
    """Beside the default forecast from before it, so that it depends on neither the model nor the corrector."""
    rows = plain.paced.periods if plain.data.exact else plain.paced.data
    if len(rows) <= MIN_PERIODS:
        return None
    before = int(np.abs(rows.times[:-1] - (rows.end - span)).argmin()) + 1
    past = psrgm.FailureData.from_counts(rows.counts[:before], rows.times[:before])
    seen, length = rows.total - past.total, rows.end - past.end
    if before < MIN_PERIODS or seen < _FEWEST or _is_explained_by_effort(plain, seen, length):
        return None
    coming = Run.of(Plain.fit(past, "auto"), Settings(kind=kind)).outlook.at(length)
    is_far_above = 1 - coming.cdf(seen - 1) <= _CHANCE and seen >= _LEAST_RATIO * coming.median
    return Rise(seen, float(coming.median), length) if is_far_above else None


def _is_explained_by_effort(plain: Plain, seen: int, length: float) -> bool:
    """A model with covariates or effort expects more failures of a week with more testing."""
    if not any(fit.covariates or fit.model.needs_effort for fit in plain.fits):
        return False
    start, end = plain.mvf(plain.data.end - np.array([length, 0.0]))
    return bool(pdtrc(seen - 1, end - start) > _CHANCE)
