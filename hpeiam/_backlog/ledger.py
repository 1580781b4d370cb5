"""How many bugs of each age could have been closed in each past step, and how many were."""

from dataclasses import dataclass, replace

import numpy as np

import psrgm

from .._support.phrases import DAYS_IN
from .._support.types import Array
from .history import closures_of

BANDS = np.append(0, 2 ** np.arange(24))
"""The first age of each band. A bug's age is 0 in the step of its creation."""
_MAX_STEPS = 400


@dataclass(frozen=True, eq=False)
class Ledger:
    """Steps are equal on the working clock (days where bugs have dates, else periods), and the last ends with the data.

    Only a bug's state at the end of a step is used, so it does not matter whether a tracker records days or seconds.
    """

    step: float
    ageing: float
    """Where the data is silent, the hazard of being closed falls as this power of a bug's age."""
    at_risk: Array
    """Steps by bands."""
    closed: Array
    ages: Array
    """The ages that the bugs open now have in the coming step."""
    still_open: Array
    """How many there are of each of those ages."""

    @classmethod
    def of(
        cls, data: psrgm.FailureData, period: float, ageing: float = 1.0, *, clock: psrgm.WorkingClock | None = None
    ) -> "Ledger":
        closures = closures_of(data)
        unit = data.calendar.unit if closures.aged and data.calendar is not None else None
        if clock is None or clock.is_even:
            finest = 1 / round(DAYS_IN[unit]) if unit else period
        else:
            finest = np.median(clock.cycle[clock.cycle >= 1 - 1e-9]) / DAYS_IN[unit] if unit else period
            data, closures = _on_working_time(data, closures, clock)
        step = min(finest * np.ceil(data.end / finest / _MAX_STEPS - 1e-9), data.end)
        steps = int(data.end / step + 1e-6)
        edges = np.maximum(data.end - step * np.arange(steps, -1, -1), 0)
        tally = _by_true_age(data, closures, edges) if closures.aged else _by_likely_age(data, closures, edges, ageing)
        return cls(step, ageing, *tally)


def _on_working_time(
    data: psrgm.FailureData, closures: psrgm.Closures, clock: psrgm.WorkingClock
) -> tuple[psrgm.FailureData, psrgm.Closures]:
    # The clock starts with the data. Bugs from before then keep the age that they had.
    created, resolved = (clock.working(times) + np.minimum(times, 0) for times in (closures.created, closures.resolved))
    moved = replace(data, times=clock.working(data.times), end=float(clock.working(data.end)))
    return moved, psrgm.Closures(created, resolved, closures.counts, closures.aged)


def _by_true_age(data: psrgm.FailureData, closures: psrgm.Closures, edges: Array) -> tuple[Array, Array, Array, Array]:
    steps, step, counts = len(edges) - 1, edges[-1] - edges[-2], closures.counts
    born, left = (
        steps - 1 - np.floor(np.clip((data.end - times) / step + 1e-9, -1, BANDS[-1])).astype(np.int64)
        for times in (closures.created, closures.resolved)
    )
    seen = left >= 0
    born, left, counts = born[seen], left[seen], counts[seen]
    at_risk, closed = np.zeros((2, steps, len(BANDS)))
    for band, (youngest, beyond) in enumerate(zip(BANDS, [*BANDS[1:], 2 * BANDS[-1]], strict=True)):
        reached = born + youngest <= left
        born_here, left_here, bugs = born[reached], left[reached], counts[reached]
        first = np.clip(born_here + youngest, 0, steps)
        after = np.clip(np.minimum(born_here + beyond, left_here + 1), 0, steps)
        moves = np.bincount(first, bugs, steps + 1) - np.bincount(after, bugs, steps + 1)
        at_risk[:, band] = np.cumsum(moves)[:-1]
        closed[:, band] = np.bincount(left_here, bugs * (left_here < born_here + beyond), steps + 1)[:-1]
    ages, cohort = np.unique(steps - born[left == steps], return_inverse=True)
    return at_risk, closed, ages.astype(float), np.bincount(cohort, counts[left == steps]).astype(float)


def _by_likely_age(
    data: psrgm.FailureData, closures: psrgm.Closures, edges: Array, ageing: float
) -> tuple[Array, Array, Array, Array]:
    """A table of counts does not say which bugs were closed: each step's closures are shared out by age."""
    known = np.unique(np.concatenate([[0.0], data.times, [data.end]]))
    gone = np.interp(edges, known, closures.closed_by(known))
    found = np.interp(edges, known, closures.open_at(known) + closures.closed_by(known))
    steps = len(edges) - 1
    by_age = np.zeros(steps + 1)
    at_risk, closed = np.zeros((2, steps, len(BANDS)))
    ages = np.arange(steps + 1)
    band, appeal = np.searchsorted(BANDS, ages, side="right") - 1, (ages + 1.0) ** -ageing
    by_age[0] = found[0] - gone[0]
    for row, (arrivals, departures) in enumerate(zip(np.diff(found), np.diff(gone), strict=True)):
        by_age = np.append(arrivals, by_age[:-1])
        leaving = _share_out(departures, by_age, appeal)
        at_risk[row], closed[row] = (np.bincount(band, bugs, len(BANDS)) for bugs in (by_age, leaving))
        by_age = by_age - leaving
    return at_risk, closed, np.arange(1.0, steps + 2), by_age


def _share_out(departures: float, bugs: Array, appeal: Array) -> Array:
    """How many of each age leave, if their hazards are in proportion to `appeal` and `departures` leave in all."""
    if departures >= bugs.sum() * (1 - 1e-12):
        return bugs
    pace = 0.0
    for _ in range(100):  # Newton's method, which cannot overshoot a concave function from below
        leaving = -bugs * np.expm1(-pace * appeal)
        missing = departures - leaving.sum()
        if missing <= 1e-12 * departures:
            break
        pace += missing / ((bugs - leaving) @ appeal)
    return leaving
