"""Rolling-origin validation of the iteration count."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from psrgm import DataError

from .._support.types import Array
from .corrector import Corrector
from .loop import Loop
from .plain import Plain

CUTS = (0.5, 0.6, 0.7, 0.8, 0.9)
_LEAST_ORIGINS = 4
_LEAST_GAIN = 0.25


def tenth(periods: int) -> int:
    return max(1, int(0.1 * periods + 0.5))


def origins_of(periods: int) -> list[int]:
    return sorted({rows for cut in CUTS if (rows := int(cut * periods + 0.5)) < periods})


def validation_errors(
    plain: Plain, corrector: Corrector, settings: Mapping[str, Any], seed: int, iterations: int, pick_only: bool = False
) -> Array:
    """(origin, iteration count): the absolute error of the median for the next tenth, all refitted at each origin.

    With `pick_only`, it stops at the origin that settles the pick.
    """
    periods, errors = plain.periods, []
    for rows in origins_of(len(periods)):
        try:
            loop = Loop(plain.before(rows), corrector, settings, seed)
        except DataError:
            continue  # too little data that early
        loop.run(iterations)
        last = min(rows + tenth(len(periods)), len(periods)) - 1
        length, outcome = periods.times[last] - periods.times[rows - 1], periods.counts[rows : last + 1].sum()
        errors.append([abs(outlook.at(length).median - outcome) for outlook in loop.outlooks(iterations)])
        if pick_only and (iterations == 0 or not _always_ahead(np.array(errors)).any()):
            break
    return np.array(errors, dtype=float).reshape(-1, iterations + 1)


def _always_ahead(errors: Array) -> np.ndarray:
    return np.asarray((errors < errors[:, [1]]).all(axis=0))


def pick(errors: Array, plain: Plain) -> int:
    """The iteration count to forecast with.

    One series says little, and the first stage has the evidence of many projects behind it. So another count must
    beat it at every origin, and by a quarter on average. A plain model whose rate runs away is never picked.
    """
    if errors.shape[1] == 1:
        return 0
    if len(errors) < _LEAST_ORIGINS:
        return 1
    mean = errors.mean(axis=0)
    better = _always_ahead(errors) & (mean < (1 - _LEAST_GAIN) * mean[1])
    better[0] &= not plain.runs_away
    return int(np.where(better, mean, np.inf).argmin()) if better.any() else 1
