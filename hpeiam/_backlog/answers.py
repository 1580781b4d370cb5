"""When the backlog is small enough, and what it would take to get it there."""

from dataclasses import dataclass

import numpy as np

from .forecast import Backlog

# Closing at today's pace for this many times longer than so far is no plan.
_NEVER = 10.0
_PERIODS_TRIED = 200


@dataclass(frozen=True)
class Clearing:
    """Lengths are times since the end of the data, in whole periods."""

    length: float | None
    """When the backlog is first within the limit, with the confidence asked for: 0 if it is now, None if never."""
    lapse: float | None
    """When that confidence is lost again, if it is: new bugs can outrun the closures."""
    best_chance: float
    """The highest chance of being within the limit at the end of a coming period."""
    best_length: float
    searched: float
    """How far "never" reaches."""


@dataclass(frozen=True)
class NeededRate:
    """Rates are bugs closed per unit of time, from now until the deadline."""

    rate: float
    """Enough to meet the limit with the confidence asked for; 0 if no bug need be closed."""
    even_odds: float
    """Enough to meet it half of the time."""
    forecast: float
    """What is expected at the present pace."""
    chance: float
    """Of meeting the limit at the present pace."""


def clearing(backlog: Backlog, max_open: int, confidence: float = 0.9) -> Clearing:
    """When are at most `max_open` bugs open?"""
    period = backlog.period
    last = np.ceil(_NEVER * backlog.data.end / period)
    tried = np.unique(np.round(np.geomspace(1, last, _PERIODS_TRIED)))
    chances = backlog.at(tried * period).cdf(max_open)
    periods, within = np.append(0.0, tried), np.append(backlog.open_now <= max_open, chances >= confidence)

    def turn(index: int) -> float:
        """The first whole period since the one tried before whose verdict is that of this one."""
        low, high = periods[max(index - 1, 0)], periods[index]
        while high - low > 1:
            middle = (low + high) // 2
            same = (backlog.probability_at_most(max_open, middle * period) >= confidence) == within[index]
            low, high = (low, middle) if same else (middle, high)
        return float(high * period)

    first = int(within.argmax())
    lost = first + int(within[first:].argmin())
    return Clearing(
        length=turn(first) if within[first] else None,
        lapse=turn(lost) if lost > first else None,
        best_chance=float(chances.max()),
        best_length=float(tried[chances.argmax()] * period),
        searched=float(last * period),
    )


def needed_rate(backlog: Backlog, max_open: int, length: float, confidence: float = 0.9) -> NeededRate:
    """What rate of closing leaves at most `max_open` bugs open after `length`? Only the arrivals are then in doubt."""
    if not length > 0:
        raise ValueError("The deadline is not after the end of the data. Give a later one.")
    found, left = backlog.arrivals(np.array([float(length)])), backlog.at(length)

    def rate(arrivals: float, remaining: float) -> float:
        return float(max(backlog.open_now + arrivals - remaining, 0) / length)

    return NeededRate(
        rate=rate(found.quantile(confidence)[0], max_open),
        even_odds=rate(found.quantile(0.5)[0], max_open),
        forecast=rate(found.mean[0], left.mean),
        chance=float(left.cdf(max_open)),
    )
