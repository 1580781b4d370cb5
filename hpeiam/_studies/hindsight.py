"""A past forecast beside what then happened."""

import numpy as np

import psrgm

from .._decisions.answers import Answer
from .._result.correction import Correction
from .._support.checks import probability
from .._support.horizons import Horizon
from .._support.phrases import count, duration, failures, until
from .._support.warning import quietly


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
    end = min(data.end + result.periods_ahead(horizon) * result.period, later.end)
    rows = int(np.searchsorted(later.times, end * (1 + 1e-9), side="right"))
    length = (end if later.exact or rows == 0 else float(later.times[rows - 1])) - data.end
    if length <= 0 or (rows == 0 and not later.exact):
        return Answer("cannot-tell", "Nothing is known yet of what followed.")
    outcome = int(later.counts[:rows].sum()) - data.total
    with quietly():
        coming = result.distribution(length / result.period)
    lower, upper = map(float, coming.interval(level))
    span = f"{duration(data, length).removeprefix('1 ')} that followed{until(data, length)}"
    text = (
        f"The {span} brought {failures(outcome)}. The forecast was {count(coming.median)}, "
        f"with a {level * 100:g}% interval of {count(lower)} to {count(upper)}."
    )
    return Answer("answered", text, outcome, lower, upper, median=float(coming.median))
