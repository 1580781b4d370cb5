"""What a reader of a forecast should be told."""

import numpy as np

import psrgm

from .._forecasting.outlook import Outlook
from .._forecasting.plain import Plain
from .growth import Growth, sudden_silence

_FEW_PERIODS = 10
_FEW_FAILURES = 15
_BURST = 0.6


def leading_fit(plain: Plain) -> psrgm.Fit | None:
    return plain.fits[int(plain.shares.argmax())] if plain.fits else None


def plan_warnings(plain: Plain) -> tuple[str, ...]:
    leader = leading_fit(plain)
    return () if leader is None else leader.plan_warnings


def data_doubts(plain: Plain) -> tuple[str, ...]:
    """Why the data is known or likely to be incomplete, and what to do."""
    silence = sudden_silence(plain)
    return (*plain.data.source.doubts, *([silence] if silence else []))


def data_warnings(plain: Plain, growth: Growth) -> tuple[str, ...]:
    periods = plain.periods
    if periods.total == 0:
        return (
            "No failure so far. The odds rest on the length of that silence alone, and assume that testing went on.",
        )
    first, last = np.flatnonzero(periods.counts)[[0, -1]]
    found = []
    if not growth.evident:
        found.append(f"No evidence of reliability growth: {growth.reason}. Do not count on the failures drying up.")
    if len(periods) < _FEW_PERIODS or periods.total < _FEW_FAILURES:
        found.append(f"Little data (under {_FEW_PERIODS} periods or {_FEW_FAILURES} failures): the forecast is rough.")
    if periods.counts.max() > _BURST * periods.total:
        found.append(
            "Most failures fall in a single period. No growth model describes a burst: check for a bulk import."
        )
    if periods.times[last] < 0.5 * periods.end:
        found.append("No failure in the second half of the data. The forecast assumes that testing went on.")
    if first > 0 and periods.times[first - 1] > 0.25 * periods.end:
        found.append("No failure in the first quarter of the data. If testing began later, start the data there.")
    if plain.fitted_elsewhere:
        found.append("The curve was fitted elsewhere and cannot be refitted, so its validation errors are optimistic.")
    return (*found, *plan_warnings(plain))


def horizon_warnings(outlook: Outlook, length: float) -> tuple[str, ...]:
    if not outlook.is_far(length):
        return ()
    return (
        f"The horizon is beyond what was validated, {outlook.validated:g} times the time observed. "
        "Treat the later part as extrapolation.",
    )
