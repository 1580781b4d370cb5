"""Rolling-origin validation of the iteration count."""

from collections.abc import Iterator

import numpy as np

from psrgm import DataError

from .._support.types import Array
from .loops import start_loop
from .plain import Plain
from .settings import Settings

CUTS = (0.5, 0.6, 0.7, 0.8, 0.9)
_LEAST_ORIGINS = 4
_LEAST_GAIN = 0.25


def tenth(periods: int) -> int:
    return max(1, int(0.1 * periods + 0.5))


def origins_of(periods: int) -> list[int]:
    return sorted({rows for cut in CUTS if (rows := int(cut * periods + 0.5)) < periods})


def validation_errors(plain: Plain, settings: Settings, iterations: int) -> Array:
    """(origin, iteration count): the absolute error of the median for the next tenth, all refitted at each origin."""
    return np.array(list(_errors_by_origin(plain, settings, iterations)), dtype=float).reshape(-1, iterations + 1)


def mean_errors(errors: Array) -> Array:
    return errors.mean(axis=0) if len(errors) else np.full(errors.shape[1], np.nan)


def validated_pick(plain: Plain, settings: Settings, iterations: int) -> tuple[int, Array | None]:
    """`pick`, stopping at the origin that settles it; and the mean errors, if it took every origin."""
    if iterations == 0:
        return 0, None
    errors = np.empty((0, iterations + 1))
    for row in _errors_by_origin(plain, settings, iterations):
        errors = np.vstack([errors, row])
        if not (settings.own_residuals or _always_ahead(errors).any()):
            return 1, None
    return pick(errors, plain, settings), mean_errors(errors)


def _errors_by_origin(plain: Plain, settings: Settings, iterations: int) -> Iterator[list[float]]:
    periods = plain.periods
    origins = origins_of(len(periods)) if plain.fits else []
    for rows, past in zip(origins, plain.before_each(origins), strict=True):
        if isinstance(past, DataError):
            continue  # too little data that early
        loop = start_loop(past, settings)
        loop.run(iterations)
        last = min(rows + tenth(len(periods)), len(periods)) - 1
        length, outcome = periods.times[last] - periods.times[rows - 1], periods.counts[rows : last + 1].sum()
        yield [abs(outlook.at(length).median - outcome) for outlook in loop.outlooks(range(iterations + 1))]


def _always_ahead(errors: Array) -> np.ndarray:
    return np.asarray((errors < errors[:, [1]]).all(axis=0))


def pick(errors: Array, plain: Plain, settings: Settings) -> int:
    """The iteration count to forecast with.

    One series says little, and the first stage has the evidence of many projects behind it. So another count must
    beat it at every origin, and by a quarter on average. A plain model whose rate runs away is never picked.
    On the series' own residuals every stage is of one sort, so among the counts from 1 the lowest error wins.
    """
    if errors.shape[1] == 1:
        return 0
    if len(errors) < _LEAST_ORIGINS:
        return 1
    mean = errors.mean(axis=0)
    better = _always_ahead(errors) & (mean < (1 - _LEAST_GAIN) * mean[1])
    if settings.own_residuals:
        better[1:] = True
    better[0] &= not plain.runs_away
    return int(np.where(better, mean, np.inf).argmin()) if better.any() else 1
