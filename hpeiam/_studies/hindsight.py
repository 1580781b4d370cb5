"""A past forecast beside what then happened."""

import numpy as np

import psrgm

from .._decisions.answers import Answer
from .._result.correction import Correction
from .._support.checks import probability
from .._support.horizons import Ahead, Horizon
from .._support.phrases import count, duration, failures, until
from .._support.warning import quietly


def _known_by(data: psrgm.FailureData, end: float) -> tuple[float, int]:
    """The latest time up to `end` at which the total is known, and that total."""
    reach = end * (1 + 1e-9)
    if data.days is not None and data.calendar is not None and not data.exact:
        days = np.arange((np.datetime64(data.calendar.day(end)) - np.datetime64(data.days.first)).astype(int) + 1)
        ends = data.calendar.clock(np.datetime64(data.days.first) + days + 1).clip(max=data.end)
        whole_days = int(np.searchsorted(ends, reach, side="right"))
        found = int(data.days.counts[data.days.offsets < whole_days].sum())
        return float(ends[whole_days - 1]) if whole_days else 0.0, found
    rows = int(np.searchsorted(data.times, reach, side="right"))
    return end if data.exact else float(data.times[rows - 1]) if rows else 0.0, int(data.counts[:rows].sum())


def hindsight(
    result: Correction, later: psrgm.FailureData, horizon: Horizon | None = None, level: float = 0.9
) -> Answer:
    """`value` is the failures that followed, over as much of the horizon as `later` covers; the rest is the forecast.

    `later` is the result's series, observed for longer.
    """
    data, level = result.data, probability(level, "level")
    shared = max(len(data) - 1, 0)  # the last period may have been unfinished
    if later.exact != data.exact or not np.array_equal(later.counts[:shared], data.counts[:shared]):
        raise psrgm.DataError("The later data does not begin as the result's does. Read it with the same options.")
    ahead = Ahead.of(data, result.period, result.default_horizon if horizon is None else horizon)
    end, found = _known_by(later, min(data.end + ahead.length, later.end))
    length, outcome = end - data.end, found - data.total
    if length <= 1e-9 * data.end:
        return Answer("cannot-tell", "Nothing is known yet of what followed.")
    with quietly():
        coming = result.distribution(length / result.period)
    lower, upper = map(float, coming.interval(level))
    lasting = ahead.words if np.isclose(length, ahead.length) else duration(data, length)
    span = f"{lasting.removeprefix('1 ')} that followed{until(data, length)}"
    text = (
        f"The {span} brought {failures(outcome)}. The forecast was {count(coming.median)}, "
        f"with a {level * 100:g}% interval of {count(lower)} to {count(upper)}."
    )
    return Answer("answered", text, outcome, lower, upper, median=float(coming.median))
