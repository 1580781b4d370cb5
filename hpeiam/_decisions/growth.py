"""Do the data show reliability growth? Without it no release question has an answer.

This runs on the working clock and uses no fitted curve, so it depends on neither the period nor the model.
"""

from collections.abc import Iterator
from dataclasses import replace
from enum import Enum
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

import psrgm

from .._forecasting.plain import MIN_PERIODS, Plain
from .._forecasting.trend import laplace_factor
from .._support.phrases import count, duration
from .silence import Silence, scatter, silences


class Growth(NamedTuple):
    evident: bool
    reason: str


class Trend(Enum):
    """What the failure rate does."""

    FALLS = Growth(True, "failures become less frequent over the whole series")
    FALLS_IN_THREE_QUARTERS = Growth(True, "failures become less frequent over its last three quarters")
    FALLS_IN_SECOND_HALF = Growth(True, "failures become less frequent over its second half")
    FELL_JUST_NOW = Growth(False, "the fall is too recent to tell from a pause")
    FLAT = Growth(False, "the failure rate shows no clear fall")
    ROSE = Growth(False, "the failure rate rose earlier, and no lasting fall shows yet")
    RISES = Growth(False, "failures are becoming more frequent")
    NO_FAILURES = Growth(False, "there has been no failure at all")

    @property
    def falls(self) -> bool:
        return self.value.evident


_STRETCHES = {1.0: Trend.FALLS, 3 / 4: Trend.FALLS_IN_THREE_QUARTERS, 1 / 2: Trend.FALLS_IN_SECOND_HALF}
# Three stretches are tried, so each is held to a third of a 5% one-sided risk.
_CRITICAL = float(ndtri(1 - 0.05 / len(_STRETCHES)))
# With fewer, the test would miss a tenfold fall of the rate four times in five.
_FEWEST_FAILURES = 6
_RECENT_PERIODS = 8


def assess_growth(plain: Plain) -> Growth:
    """Laplace's test, widened for over-dispersion, on the whole series or (after a ramp-up) its later part."""
    periods = plain.paced.periods
    if periods.total == 0:
        return Trend.NO_FAILURES.value
    trend = _trend(periods)
    if not trend.falls:
        trend = _growth_before_the_quiet(periods) or trend
    return trend.value


def needs_growth(plain: Plain) -> bool:
    """Not where nothing could be seen to fall: the failures are very few, or there has long been none."""
    periods = plain.paced.periods
    if not periods.counts[periods.times > periods.end / 2].any():
        return False
    return periods.total >= _FEWEST_FAILURES or _laplace(periods) in (Trend.ROSE, Trend.RISES)


def sudden_silence(plain: Plain) -> psrgm.Finding | None:
    """A doubt, if the failures all but stop at the very end of a series that showed no growth until then."""
    periods = plain.paced.periods
    silence = _sudden(periods)
    if silence is None or _growth_before_the_quiet(periods):
        return None
    start, stop = periods.times[[silence.first - 1, silence.last]]
    lasting = duration(plain.data, float(f"{stop - start:.3g}"))
    what = f"There is a sudden silence just before the end: {count(silence.seen)} in {lasting}"
    if stop == periods.end:
        what = f"The fall in failures rests on a sudden silence at the very end: {count(silence.seen)} in the last "
        what += lasting.removeprefix("1 ")
    span = _span_to_exclude(plain, silence)
    advice = "add {}" if span else "take those rows out with {}"
    remedy = psrgm.Remedy(
        f"If that was a holiday or a pause in testing, or the data stops early, {advice}.",
        psrgm.Setting("exclude", span),
    )
    return psrgm.Finding("sudden-silence", f"{what}, where about {count(silence.due)} were due.", remedy, is_doubt=True)


def _span_to_exclude(plain: Plain, silence: Silence) -> str | None:
    data, periods = plain.data, plain.paced.periods
    if data.unit == "effort unit":  # its periods are no longer the file's rows
        return None
    if plain.clock.is_even or data.calendar is None:
        return periods.span_of(silence.first, silence.last)
    start, stop = plain.clock.shown(periods.times[[silence.first - 1, silence.last]])
    if silence.last == len(periods) - 1:
        stop = data.end if data.exact else data.calendar.time(data.calendar.day(data.end))
    return data.calendar.span(start, stop)


def _trend(periods: psrgm.FailureData) -> Trend:
    trend = _laplace(periods)
    # What would be doubted if the recent periods were empty is no evidence, or more reports could lift the doubt.
    emptied = replace(periods, counts=periods.counts * (np.arange(len(periods)) < _settled(periods)))
    if trend.falls and any(_silences_without_growth(emptied)) and not _sudden(periods):
        return Trend.FELL_JUST_NOW
    return trend


def _growth_before_the_quiet(periods: psrgm.FailureData) -> Trend | None:
    """Growth that was evident, and in no doubt, at some time since the last failure. More quiet cannot undo it."""
    if periods.total < _FEWEST_FAILURES:
        return None
    last_busy = max(int(np.flatnonzero(periods.counts)[-1]) + 1, MIN_PERIODS)
    for rows in range(len(periods) - 1, last_busy - 1, -1):
        then = periods.head(rows)
        if (trend := _trend(then)).falls and not _sudden(then):
            return trend
    return None


def _settled(periods: psrgm.FailureData) -> int:
    """How many periods come before the recent ones, whose failures must only ever count against growth."""
    return max(len(periods) - 3, min(len(periods) - 1, MIN_PERIODS), 1)


def _silences_without_growth(periods: psrgm.FailureData) -> Iterator[Silence]:
    """The silences with no growth in the settled periods before them."""
    return (s for s in silences(periods) if not _laplace(periods.head(min(s.first, _settled(periods)))).falls)


def _sudden(periods: psrgm.FailureData) -> Silence | None:
    return next((s for s in _silences_without_growth(periods) if not _laplace(periods.head(s.first)).falls), None)


def _laplace(periods: psrgm.FailureData) -> Trend:
    widening = np.sqrt(scatter(periods)[[_settled(periods) - 1, max(len(periods) - 2, 0)]].max())

    def factor(share: float) -> float:
        return laplace_factor(periods, share) / widening

    if factor(1 / 3) > 3 or factor(1 / 2) > 3:
        return _kind_of_rise(periods)
    for share, trend in _STRETCHES.items():
        if factor(share) < -_CRITICAL:
            return trend
    return _kind_of_rise(periods) if factor(1) > _CRITICAL else Trend.FLAT


def _kind_of_rise(periods: psrgm.FailureData) -> Trend:
    """It still rises only if the recent periods lean upwards by a standard error, and the last three do not dip."""
    counts, widths = periods.counts[-_RECENT_PERIODS:], periods.widths[-_RECENT_PERIODS:]
    leans_up = laplace_factor(periods, len(counts) / len(periods)) > 1
    holds_up = counts[-3:].sum() / widths[-3:].sum() >= counts.sum() / widths.sum()
    return Trend.RISES if leans_up and holds_up else Trend.ROSE
