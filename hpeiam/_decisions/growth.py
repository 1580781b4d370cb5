"""Do the data show reliability growth? Without it no release question has an answer."""

from typing import NamedTuple

import numpy as np
from scipy.special import betainc

import psrgm

from .._forecasting.plain import MIN_PERIODS, Plain
from .._forecasting.track import neighbour_scatter
from .._forecasting.trend import CRITICAL, STRETCHES, laplace_factor
from .._support.phrases import count

_SHORT, _LONG = 0.12, 1 / 3  # the longest of each, as a share of the periods; three periods are always short
# The most that a silence's rate may be of the rate before, and its chance. Releases do end abruptly, so a long one
# must be complete.
_SHORT_SILENCE, _LONG_SILENCE = (0.25, 0.01), (0.0, 1e-6)


class Growth(NamedTuple):
    evident: bool
    reason: str


def assess_growth(plain: Plain) -> Growth:
    """Laplace's test, widened for over-dispersion, on the whole series or (after a ramp-up) its later part."""
    if not plain.fits:
        return Growth(False, "there has been no failure at all")
    return _growth(plain.periods, plain.dispersion)


def _growth(periods: psrgm.FailureData, dispersion: float) -> Growth:
    def factor(share: float) -> float:
        return laplace_factor(periods, share) / np.sqrt(dispersion)

    if factor(1 / 3) > 3 or factor(1 / 2) > 3:
        return Growth(False, "failures have lately become more frequent")
    for share, stretch in STRETCHES.items():
        if factor(share) < -CRITICAL:
            return Growth(True, f"failures become less frequent over {stretch}")
    if factor(1) > CRITICAL:
        return Growth(False, "failures are becoming more frequent")
    return Growth(False, "the failure rate shows no clear fall")


def sudden_silence(plain: Plain) -> str | None:
    """A doubt, if the failures all but stop at the very end of a series that showed no growth until then."""
    periods = plain.periods
    size = len(periods)
    starts = np.arange(max(MIN_PERIODS, size - max(3, int(_LONG * size))), size)
    if periods.total == 0 or len(starts) == 0:
        return None
    seen, times = np.append(0, periods.cumulative), np.append(0.0, periods.times)
    earlier = (starts - np.maximum(MIN_PERIODS, starts // 3)).clip(min=0)
    before, after = seen[starts] - seen[earlier], seen[-1] - seen[starts]
    # A fall that was already under way, however faintly, is carried on: only what lies below it is sudden.
    mean_time = np.cumsum(periods.counts * (periods.times - periods.widths / 2))[starts - 1] / seen[starts].clip(min=1)
    slope = np.minimum(12 * (mean_time / times[starts] - 0.5) / times[starts], 0)
    due = (times[-1] - times[starts]) * np.exp(slope * (times[-1] - times[earlier]) / 2)
    part = due / (due + times[starts] - times[earlier])
    scatter = neighbour_scatter(periods)[starts - 1]
    # The binomial chance that so few fall in the last part, with each burst counted as one failure.
    chance = betainc(np.maximum(before, 1e-9) / scatter, after / scatter + 1, 1 - part)
    short = size - starts <= max(3, int(_SHORT * size))
    silent, least = np.where(short[:, None], _SHORT_SILENCE, _LONG_SILENCE).T
    chance[(after * (1 - part) > silent * before * part) | (chance > least)] = 1
    best = int(chance.argmin())
    if chance[best] == 1 or _growth(periods.head(starts[best]), scatter[best]).evident:
        return None
    first, data = int(starts[best]), plain.data
    if data.calendar is not None:
        span = f"{data.calendar.day(times[first] + 1e-3)}..{data.calendar.day(data.end)}"
    else:
        span = f"{times[first]:g}..{data.end:g}" if data.exact else f"{first + 1}..{size}"
    usual = before[best] * part[best] / (1 - part[best])
    lasting = data.span(float(f"{times[-1] - times[first]:.3g}")).removeprefix("1 ")
    return (
        f"The fall in failures rests on a sudden silence at the very end: {count(after[best])} in the last "
        f"{lasting}, where about {count(usual)} were due. "
        f"If that was a holiday or a pause in testing, or the data stops early, add --exclude {span}."
    )
