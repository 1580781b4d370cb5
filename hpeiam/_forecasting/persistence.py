"""What a model's own residuals say of its future, before anything is learned from them.

One short series cannot teach how long a residual lasts, so that is taken as known. The constants were set on 61 test
campaigns, none of them bundled. Time is measured in histories, and rates in failures per history.
"""

from dataclasses import dataclass

import numpy as np

import psrgm

from .._support.types import Array
from .plain import Plain
from .track import MAX_RISE, faded_sums, model_rates, stray_rates

HALF_LIFE = 0.03
ADDED_FAILURES = 0.5  # to those seen and to those expected, so that an empty period has a ratio
_QUIET_LASTS, _BUSY_LASTS = 0.7, 0.3  # of a residual's log: a lull goes on more often than a burst does
_FALL_KEPT, _RISE_KEPT = 0.7, 0.3  # of the log of the model's change of rate: curves bend more than campaigns do


@dataclass(frozen=True, eq=False)
class Record:
    """The failures in each past period, beside those that the model expected."""

    positions: Array
    """The working time up to each period's end."""
    counts: Array
    expected: Array
    scale: float
    """What brought a curve that was fitted elsewhere to the level of the data; 1 for any other."""

    @classmethod
    def of(cls, plain: Plain, rows: psrgm.FailureData, working_times: Array) -> "Record":
        expected = np.diff(plain.paced.mvf(working_times), prepend=0).clip(min=0)
        scale = float((rows.total + 1) / (expected.sum() + 1)) if plain.fitted_elsewhere else 1.0
        return cls(working_times / working_times[-1], rows.counts.astype(float), scale * expected, scale)

    def smoothed_residuals(self, expected: Array) -> Array:
        """After each period: the log of the recent failures over those `expected`."""
        seen, fitted = faded_sums(self.positions, np.stack([self.counts, expected]), HALF_LIFE) + ADDED_FAILURES
        return np.log(seen / fitted)


def lasting(residuals: Array) -> Array:
    """The part of a smoothed residual that goes on."""
    return np.where(residuals < 0, _QUIET_LASTS, _BUSY_LASTS) * residuals


def damped_rates(plain: Plain, edges: Array, scale: float, followed: float) -> Array:
    """(member, stretch): the model's rates between `edges`, which start at the present one and change less.

    `followed`, from 0 to 1, says how closely the failures have followed the model. At 1 nothing is damped.
    """
    paced, times = plain.paced, (edges[1:] + edges[:-1]) / 2
    rates = scale * np.array([model_rates(fit, paced.data.end, edges) for fit in paced.fits]).clip(min=1e-300)
    change = np.log(rates) - np.log(rates[:, :1])
    damped = np.where(change < 0, _FALL_KEPT * change, np.minimum(_RISE_KEPT * change, np.log(MAX_RISE)))
    believed = np.minimum(change, 2 * np.log1p(times))  # no rate rises faster than the square of its age
    return rates[:, :1] * np.exp(damped + followed * (believed - damped)) + stray_rates(times)
