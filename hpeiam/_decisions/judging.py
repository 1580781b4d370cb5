"""The one place where a gate is decided. `reasons` puts the outcome into words."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

import psrgm

from .._backlog import closures_of
from .._forecasting.plain import in_periods
from .._support.horizons import Ahead, Horizon, is_today
from . import reasons
from .age import check_dated, too_old
from .cautions import source_doubts
from .evidence import Evidence
from .gate import Gate, Limits, joint_chance
from .growth import needs_growth
from .later import has_stored_end, later_failures
from .odds import Odds, counted_odds, forecast_odds
from .rise import sudden_rise

TOO_LITTLE_DATA = "too-little-data"
_LIMITS = {"failures": "max_failures", "open": "max_open"}


def judge(data: psrgm.FailureData, horizon: Horizon | None, limits: Limits, fit: Callable[[], Evidence]) -> Gate:
    """Odds that fail are not met. Odds that pass are met, unless something stands in the way of believing them.

    `fit` is called only if the horizon lies ahead.
    """
    horizon = limits.checked_horizon(horizon)
    check_dated(data, limits.max_age)
    if limits.max_open is not None and not is_today(horizon):
        closures_of(data)  # refused before a fit could complain of something else
    try:
        odds = _odds(data, horizon, limits, fit)
    except psrgm.DataError as error:
        if error.code != TOO_LITTLE_DATA:
            raise
        return _without_forecast(data, horizon, limits, error)
    if odds.probability < limits.confidence:
        return reasons.not_met(odds, limits)
    obstacles = _obstacles(odds, horizon, limits)
    guesses = _failing_guesses(odds, horizon, limits, obstacles)
    if obstacles or guesses or too_old(data, limits.max_age):
        return reasons.cannot_tell(odds, limits, obstacles, guesses)
    return reasons.met(odds, limits, doubted=bool(_doubts(odds)), lacks_growth=_lacks_growth(odds, limits))


def _odds(data: psrgm.FailureData, horizon: Horizon, limits: Limits, fit: Callable[[], Evidence]) -> Odds:
    if limits.max_open is not None and is_today(horizon):
        return counted_odds(data, limits.max_open)
    return forecast_odds(fit(), horizon, limits)


def _without_forecast(data: psrgm.FailureData, horizon: Horizon, limits: Limits, error: psrgm.DataError) -> Gate:
    """The rows after the data's end may have broken the limit all the same."""
    ahead = Ahead.of(data, float(np.median(in_periods(data).widths)), horizon)
    seen, _ = later_failures(data, ahead.length)
    if limits.max_failures is not None and seen > limits.max_failures:
        return reasons.not_met(Odds(data, {"max_failures": 0.0}, ahead, seen=seen), limits)
    return reasons.too_little_data(data, limits, error)


def _obstacles(odds: Odds, horizon: Horizon, limits: Limits) -> list[psrgm.Finding]:
    """Why odds that pass are not to be believed, on the data as it was read."""
    found = [] if limits.trust_data else [*_doubts(odds), *_failing_rise(odds, horizon, limits)]
    if odds.evidence is not None and limits.require_growth and _lacks_growth(odds, limits):
        found.append(reasons.no_growth(odds.evidence.growth))
    return found


def _doubts(odds: Odds) -> tuple[psrgm.Finding, ...]:
    """Today's count forecasts nothing, so only the doubts about the export bear on it."""
    return source_doubts(odds.data) if odds.evidence is None else odds.evidence.doubts


def _failing_rise(odds: Odds, horizon: Horizon, limits: Limits) -> list[psrgm.Finding]:
    """A sudden rise at the very end, if the limits would not hold were it to last."""
    if (evidence := odds.evidence) is None:
        return []

    def fails_at(rate: float) -> bool:
        return forecast_odds(replace(evidence, steady_rate=rate), horizon, limits).probability < limits.confidence

    rise = sudden_rise(evidence.run.plain, evidence.run.loop.kind, fails_at)
    return [] if rise is None else [reasons.sudden_rise(rise, odds.data)]


def _lacks_growth(odds: Odds, limits: Limits) -> bool:
    """A backlog can shrink while bugs arrive steadily, so only a limit on failures needs any."""
    if odds.evidence is None or limits.max_failures is None:
        return False
    return not odds.evidence.growth.evident and needs_growth(odds.evidence.run.plain)


def _failing_guesses(odds: Odds, horizon: Horizon, limits: Limits, known: list[psrgm.Finding]) -> list[psrgm.Finding]:
    """The reader's guesses that the pass rests on. The `known` obstacles are there without any, and so blame none."""
    codes = {finding.code for finding in known}

    @cache
    def evidence_on(data: psrgm.FailureData) -> Evidence:
        assert odds.evidence is not None  # every reading has the one horizon
        return odds.evidence.on(data)

    def chance_on(data: psrgm.FailureData, name: str) -> float:
        """It counts as 0 if the reading cannot be forecast, or could not be believed."""
        alone = limits.only([name])
        try:
            worse = _odds(data, horizon, alone, partial(evidence_on, data))
        except ValueError:  # such as too little data, or a horizon's date that its later end has passed
            return 0.0
        obstacles = _obstacles(worse, horizon, alone)
        return 0.0 if any(finding.code not in codes for finding in obstacles) else worse.probability

    blamed: list[psrgm.Finding] = []
    for reading in odds.data.worse_readings(later_bugs=has_stored_end(odds.data)):
        if set(reading.findings) & set(blamed):
            continue
        affected = {_LIMITS[limit]: data for limit, data in reading.data.items()}
        chances = (chance_on(affected[name], name) if name in affected else odds.chances[name] for name in limits.names)
        if joint_chance(chances) < limits.confidence:
            blamed += reading.findings
    return blamed
