"""Forecasts from many past origins of one history, with what then happened."""

from dataclasses import dataclass

import numpy as np

import psrgm

from .._forecasting.corrector import Corrector
from .._forecasting.corrector.corrector import REACH
from .._forecasting.corrector.inputs import Inputs, evidence, looking_ahead
from .._forecasting.kinds import kind_of
from .._forecasting.plain import MIN_PERIODS, Plain, recent_rate
from .._forecasting.validation import tenth
from .._support.types import Array

HORIZONS = np.array([0.06, 0.13, 0.25, 0.45, 0.7, 1.0, REACH])
CUTS = tuple(np.arange(2, 19) / 20)
# Every third origin is forecast by one of these alone too, so that the corrector serves any mean value function.
_ALONE = ("goel-okumoto", "delayed-s", "weibull", "musa-okumoto", "goel-okumoto")
_LEAST_FAILURES = 3


@dataclass(frozen=True, eq=False, repr=False)
class Rehearsal:
    """`hpeiam.rehearse` makes them. Arrays are (forecast, horizon), or have one column."""

    kind: str | None
    inputs: Inputs
    recent: Array
    start: Array
    """The log of the multiplier on the recent rate by the corrector to be refined; 0 without one."""
    horizons: Array
    """In histories. They stop rising where the series ends."""
    outcome: Array
    """Failures from the origin to the horizon."""
    repeated: Array
    """The same by repeating the last tenth's rate, whose error puts all series on one scale."""
    alone: Array
    """1 where a single model forecasts, and 0 for the ensemble."""
    gated: Array
    """1 where a gate could be met and broken: growth is evident, and failures still come."""

    def __repr__(self) -> str:
        return f"<Rehearsal of {len(self.recent)} forecasts>"


def rehearsal_of(
    history: psrgm.FailureData, told: str | None, start: Corrector | None = None, cuts: tuple[float, ...] = CUTS
) -> Rehearsal | None:
    """None if no origin has enough before it."""
    series, kind = history.grouped(int(np.clip(history.total, 10, 100))), kind_of(history, told)
    origins = np.unique((np.array(cuts) * len(series) + 0.5 + 1e-9).astype(int))
    origins = origins[(origins > MIN_PERIODS) & (origins < len(series))]
    rows = []
    for number, seen in enumerate(origins[series.cumulative[origins - 1] >= _LEAST_FAILURES], history.total):
        for model in ["auto", _ALONE[number % len(_ALONE)]] if number % 3 == 0 else ["auto"]:
            rows.append(_forecast(series, Plain.fit(series.head(seen), model), kind, start))
    if not rows:
        return None
    inputs, columns = (
        {name: np.vstack([row[name] for row in part]) for name in part[0]} for part in zip(*rows, strict=True)
    )
    return Rehearsal(kind, inputs, **columns)


def _forecast(
    series: psrgm.FailureData, plain: Plain, kind: str | None, start: Corrector | None
) -> tuple[Inputs, dict[str, Array]]:
    past, window = plain.periods, min(tenth(len(series)), len(plain.periods))
    ahead = series.times[len(past) :] / past.end - 1
    last = np.abs(ahead[:, None] - HORIZONS).argmin(axis=0)
    edges = np.append(0.0, ahead[last])
    situation, modelled, middles = looking_ahead(plain, kind, edges)
    inputs = situation.at(modelled, middles) | {"evidence": evidence(plain)}
    used, so_far = np.diff(edges) > 0, np.zeros(len(middles))
    if start is not None:
        so_far[used] = np.log(np.maximum(start.rates(plain, kind, np.unique(edges)), 1e-6) / situation.recent[0])
    return inputs, {
        "recent": situation.recent,
        "start": so_far,
        "horizons": edges[1:],
        "outcome": (series.cumulative[len(past) + last] - past.total).astype(float),
        "repeated": recent_rate(past, window) * past.end * edges[1:],
        "alone": np.array([float(len(plain.fits) == 1)]),
        "gated": (inputs["evidence"] > 0.5) * float(past.counts[-window:].sum() >= _LEAST_FAILURES),
    }
