"""Is the software getting more reliable at all?"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtr, ndtri

from .._data import Array, FailureData
from .._errors import DataError
from .._views.phrases import chance

Direction = Literal["growth", "none", "decay"]
_VERDICTS: dict[Direction, str] = {
    "growth": "Failures are becoming less frequent: reliability is growing",
    "none": "There is no clear trend in how often failures occur",
    "decay": "Failures are becoming more frequent: reliability is falling",
}


@dataclass(frozen=True, eq=False)
class Trend:
    """A trend test. `values` is its statistic using only the data up to each of `times`."""

    test: str
    statistic: float
    p_value: float
    """Two-sided; NaN for the running average, which is descriptive."""
    direction: Direction
    verdict: str
    times: Array
    values: Array


def laplace_test(data: FailureData, level: float = 0.95) -> Trend:
    """Compare the mean failure time with the middle of the time observed. Below 0 is growth."""
    if not 0 < level < 1:
        raise DataError(f"level is {level}. Give a probability between 0 and 1, such as 0.95.")
    times, seen = data.times, data.cumulative.astype(float)
    with np.errstate(all="ignore"):
        if data.exact:
            # A failure that ends the observation says nothing about trend; a failure-free tail does.
            sums, seen = np.append(0.0, np.cumsum(times)), np.append(0.0, seen)
            times = np.append(times, data.end)
            values = (sums / times - seen / 2) / np.sqrt(seen / 12)
            if data.end == data.times[-1]:
                times, values = times[:-1], values[:-1]
        else:
            widths = data.widths / data.end
            ends = np.cumsum(widths)
            variance = (ends**2 - np.cumsum(widths**3) / ends) / 12
            values = (np.cumsum(data.counts * (ends - widths / 2)) - seen * ends / 2) / np.sqrt(seen * variance)
            values[0] = 0
    values = np.where(np.isfinite(values), values, 0.0)
    statistic, critical = float(values[-1]), ndtri((1 + level) / 2)
    direction: Direction = "growth" if statistic < -critical else "decay" if statistic > critical else "none"
    p_value = float(2 * ndtr(-abs(statistic)))
    verdict = f"{_VERDICTS[direction]} (Laplace factor {statistic:.2f}, {chance(p_value)})."
    return Trend("laplace", statistic, p_value, direction, verdict, times, values)


def running_average(data: FailureData) -> Trend:
    """The mean failure rate so far, or for exact times the mean time between failures so far.

    `statistic` is its relative change over the second half; within 10% counts as no trend.
    """
    times, seen = data.times, data.cumulative.astype(float)
    if data.exact and data.end > times[-1]:
        times, seen = np.append(times, data.end), np.append(seen, seen[-1])
    values = times / seen if data.exact else seen / times
    middle, last = values[(len(values) - 1) // 2], values[-1]
    change = float(last / middle - 1) if middle > 0 else np.inf if last > 0 else 0.0
    improving = change > 0 if data.exact else change < 0
    direction: Direction = "none" if abs(change) <= 0.1 else "growth" if improving else "decay"
    what = "time between failures" if data.exact else "failure rate"
    verdict = f"{_VERDICTS[direction]} (the average {what} went from {middle:.3g} at halfway to {last:.3g})."
    return Trend("running average", change, np.nan, direction, verdict, times, values)
