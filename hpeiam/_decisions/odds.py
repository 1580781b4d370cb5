"""The chance that each limit holds, on one reading of the data."""

from collections.abc import Mapping
from dataclasses import dataclass

import psrgm

from .._backlog import open_today
from .._support.horizons import Ahead, Horizon
from .evidence import Evidence
from .gate import Limits, joint_chance
from .later import chance_given, later_failures, open_chance_given


@dataclass(frozen=True, eq=False)
class Odds:
    data: psrgm.FailureData
    chances: Mapping[str, float]
    """By the limit's name."""
    ahead: Ahead | None = None
    """None for today's count."""
    evidence: Evidence | None = None
    """None if nothing was forecast."""
    seen: int = 0
    """The failures within the horizon that the source already holds."""
    lowered: bool = False
    """Whether what the source holds after its end made a chance smaller."""

    @property
    def probability(self) -> float:
        return joint_chance(self.chances.values())


def counted_odds(data: psrgm.FailureData, max_open: int) -> Odds:
    return Odds(data, {"max_open": float(open_today(data) <= max_open)})


def forecast_odds(evidence: Evidence, horizon: Horizon, limits: Limits) -> Odds:
    data, plain, outlook = evidence.data, evidence.run.plain, evidence.outlook
    ahead = Ahead.of(data, plain.step, horizon)
    length = plain.lengths(ahead.periods)[0]
    seen, covered = later_failures(data, length)
    forecast, given = {}, {}
    if limits.max_failures is not None:
        forecast["max_failures"] = float(outlook.at(length).cdf(limits.max_failures))
        given["max_failures"] = chance_given(outlook, length, limits.max_failures, seen, covered) if seen else 1.0
    if limits.max_open is not None:
        forecast["max_open"] = evidence.backlog.probability_at_most(limits.max_open, length)
        given["max_open"] = open_chance_given(evidence.backlog, length, limits.max_open, covered)
    chances = {name: min(forecast[name], given[name]) for name in forecast}
    return Odds(data, chances, ahead, evidence, seen, chances != forecast)
