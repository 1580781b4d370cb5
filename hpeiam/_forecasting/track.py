"""A model's record against the data, summed up as the corrector's unit-free inputs.

Time is measured in histories: 1 is the time observed so far. Rates are failures per history.
"""

from dataclasses import dataclass

import numpy as np

import psrgm

from .._support.types import Array

RATE_INPUTS = ("recent_excess", "lasting_excess", "model_slope", "centre", "noise", "drift")
SPREAD_INPUTS = ("horizon", "noise", "model_slope")
INPUTS = (*RATE_INPUTS, "horizon")

_RECENT, _MIDDLE, _LASTING, _OVERALL = 0.03, 0.06, 0.12, 0.25  # half-lives of the memories
_BLOCKS = 12
_MAX_RISE = 2.0
# Real projects get stray failures long after a model's rate has vanished.
_STRAY_RATE = 2.0
_SLOPE_FLOOR = 1.0  # rates well below one failure per history all look alike


@dataclass(frozen=True)
class Track:
    """Entry i of each array uses the failures of periods 0..i only."""

    expected: Array
    """The model's failures in each period."""
    level: Array
    """What the model is multiplied by before anything else, so that the inputs do not depend on its scale."""
    recent_excess: Array
    lasting_excess: Array
    rate_now: Array
    rate_lately: Array
    centre: Array
    """The mean failure time as a share of the time observed: 0.5 for a steady rate, less after a peak."""
    misfit: Array
    """Scatter around the model, as a multiple of Poisson scatter."""
    noise: Array
    """Log of the relative variance that this scatter leaves in the present rate."""
    drift: Array
    """Log of the misfit over the scatter between neighbouring periods: high when residuals persist."""

    @classmethod
    def of(cls, fit: psrgm.Fit, periods: psrgm.FailureData) -> "Track":
        ends, counts = periods.times / periods.end, periods.counts.astype(float)
        widths = np.diff(ends, prepend=0.0)
        expected = np.append(fit.mvf(periods.times[0]), fit.between(periods.times[:-1], periods.times[1:])).clip(min=0)

        def remembered(half_life: float) -> Array:
            """Rows: the failures seen, the failures expected and the time, each fading with age."""
            decay = np.log(2) / half_life
            growth = np.exp(decay * ends)
            spans = np.maximum(decay * widths, 1e-300)
            return np.cumsum(np.stack([counts, expected, widths]) * growth * -np.expm1(-spans) / spans, axis=1) / growth

        recent, middle, lasting, overall = map(remembered, (_RECENT, _MIDDLE, _LASTING, _OVERALL))
        level = (overall[0] + 1) / (overall[1] + 1)
        for memory in (recent, middle, lasting):
            memory[1] *= level
        misfit = _misfit(counts, expected)
        return cls(
            expected=expected,
            level=level,
            recent_excess=np.log((recent[0] + 1) / (recent[1] + 1)),
            lasting_excess=np.log((lasting[0] + 1) / (lasting[1] + 1)),
            rate_now=recent[1] / recent[2],
            rate_lately=middle[1] / middle[2],
            centre=(np.cumsum(counts * (ends - widths / 2)) / ends + 0.5) / (np.cumsum(counts) + 1),
            misfit=misfit,
            noise=np.log(misfit / (lasting[0] + 1)),
            drift=np.log(misfit / neighbour_scatter(periods)),
        )

    def inputs(self, origin: int | slice, model_rate: Array, horizon: Array) -> tuple[Array, dict[str, Array]]:
        """The rate to be multiplied, and the inputs by name, `horizon` after the end of the period `origin`."""
        rate = np.minimum(self.level[origin] * model_rate, _MAX_RISE * self.rate_now[origin])
        columns = {
            "recent_excess": self.recent_excess[origin],
            "lasting_excess": self.lasting_excess[origin],
            "model_slope": np.log((rate + _SLOPE_FLOOR) / (self.rate_lately[origin] + _SLOPE_FLOOR)),
            "horizon": np.log(horizon + 0.05),
            "centre": self.centre[origin],
            "noise": self.noise[origin],
            "drift": self.drift[origin],
        }
        rate = rate + _STRAY_RATE / (1 + horizon) ** 3
        return rate, {name: np.broadcast_to(column, rate.shape) for name, column in columns.items()}


def neighbour_scatter(periods: psrgm.FailureData) -> Array:
    """Variance over mean up to each period, from the differences between neighbours; at least Poisson's 1."""
    counts, widths = periods.counts.astype(float), periods.widths
    pair, part = counts[1:] + counts[:-1], widths[1:] / (widths[1:] + widths[:-1])
    seen, poisson = np.cumsum((counts[1:] - pair * part) ** 2), np.cumsum(pair * part * (1 - part))
    return np.append(1.0, np.maximum((seen + 0.5) / (poisson + 0.5), 1))


def _misfit(counts: Array, expected: Array) -> Array:
    """Pearson's statistic per block of periods, so that slow drift counts; a block enters once it is complete."""
    bounds = np.unique(np.round(np.linspace(0, len(counts), _BLOCKS + 1)).astype(int))
    seen, fitted = np.add.reduceat(counts, bounds[:-1]), np.add.reduceat(expected, bounds[:-1])
    weights = 2 ** (bounds[1:] / len(counts) / 0.5 - 2)
    terms = np.zeros((2, len(counts)))
    terms[:, bounds[1:] - 1] = weights * (seen - fitted) ** 2 / ((seen + fitted) / 2 + 0.5), weights
    return (np.cumsum(terms[0]) + 1) / (np.cumsum(terms[1]) + 1)


def stacked_inputs(
    tracks: list[Track], origin: int | slice, rates: list[Array], horizon: Array
) -> tuple[Array, dict[str, Array]]:
    """`Track.inputs` for several models, one row each."""
    each = [track.inputs(origin, rate, horizon) for track, rate in zip(tracks, rates, strict=True)]
    return np.array([rate for rate, _ in each]), {name: np.array([row[name] for _, row in each]) for name in INPUTS}


def runs_away(fit: psrgm.Fit, track: Track, end: float) -> bool:
    """Whether the model's rate rises beyond what the corrector would let through."""
    return bool(model_rates(fit, end, np.array([0.0, 1.0, 10.0])).max() > _MAX_RISE * track.rate_now[-1])


def model_rates(fit: psrgm.Fit, end: float, edges: Array) -> Array:
    """The model's mean rate between edges, which count from the end of the data."""
    failures = fit.between(end * (1 + edges[:-1]), end * (1 + edges[1:]))
    # A user's formula may break down far out; forecasts check the stretch that they report.
    return np.nan_to_num(failures, nan=0.0).clip(0, 1e100) / np.maximum(np.diff(edges), 1e-100)


def shares(tracks: list[Track]) -> Array:
    """An ensemble's weights: near equal on noisy data, and with the best-fitting member on clean data."""
    closeness = np.array([1 / track.misfit[-1] for track in tracks])
    return closeness / closeness.sum()
