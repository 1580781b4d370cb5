"""How busy each day of the week is."""

from __future__ import annotations

import numpy as np

from .._data import Array
from .diary import Diary, moving_sum, without_bulk

_LEAST_DAYS = 14  # in a single week, a quiet weekday cannot be told from a trend
_PRIOR = 0.5  # Jeffreys's: each weekday starts with half a burst of failures at the even rate


def learned_weekdays(diary: Diary) -> Array:
    """Each weekday's failures over those of the weeks around it, drawn towards even. Monday is first."""
    seen, found = diary.seen * ~diary.off, diary.found * ~diary.off
    if seen.sum() < _LEAST_DAYS or found.sum() == 0:
        return np.ones(7)
    size = np.flatnonzero(seen)[-1] + 1
    weekday, seen, found = diary.weekday[:size], seen[:size], without_bulk(found[:size], 7)
    even = seen * moving_sum(found, 7) / np.maximum(moving_sum(seen, 7), 1e-9)
    failures, due = np.bincount(weekday, found, 7), np.bincount(weekday, even, 7)
    expected = even * (failures / np.maximum(due, 1e-9))[weekday]
    burst = max(float(((found - expected) ** 2).sum() / found.sum()), 1.0)  # so many failures say as much as one
    weights: Array = (failures + _PRIOR * burst) / (due + _PRIOR * burst)
    # What chance alone would give is taken off, as in James and Stein's estimator.
    unevenness = float(due @ (weights - 1) ** 2) / burst
    return 1 + (weights - 1) * max(1 - 4 / max(unevenness, 1e-9), 0.0)
