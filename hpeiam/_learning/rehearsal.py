"""Forecasts from many past origins of one history, with what then happened."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import psrgm

from .._forecasting.corrector import Corrector
from .._forecasting.corrector.inputs import Situation
from .._forecasting.corrector.nets import Inputs
from .._forecasting.corrector.past import LONGEST_WEEKS, REACH, Past, middles, modelled_ahead
from .._forecasting.kinds import kind_of
from .._forecasting.plain import ENSEMBLE, MIN_PERIODS, Plain, fit_plains
from .._support.types import Array

Row = tuple[Inputs, dict[str, Array]]
_CUTS = tuple(np.arange(2, 19) / 20)
_FEW, _FEW_CUTS = (2, 5), (0.3, 0.55, 0.8)  # fewer failures than real histories have at their first cuts
_HORIZONS = 8
# Every fourth origin is forecast by one of these alone, so that the corrector serves any mean value function.
_MODELS = [
    name for alone in ("goel-okumoto", "weibull", "delayed-s", "musa-okumoto") for name in ["auto"] * 3 + [alone]
]
_YOUNG_WEEKS = 3 * 1.25 ** np.arange(30)  # a dated history is also forecast at these ages, before its first cut
_TEST_WEIGHT = 2.5  # test campaigns are few, but each is a project of its own, where the others share their bugs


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
    """The same by keeping up the recent rate."""
    alone: Array
    """1 where a single model forecasts, and 0 for the ensemble."""
    gated: Array
    """1 where the rate has been falling. Training does not use it, but released programs may read it."""
    weight: float = 1.0
    """How many histories it counts as."""

    @classmethod
    def of(cls, kind: str | None, rows: Sequence[Row], weight: float = 1.0) -> "Rehearsal":
        inputs, columns = (
            {name: np.vstack([row[name] for row in part]) for name in part[0]} for part in zip(*rows, strict=True)
        )
        return cls(kind, inputs, **columns, weight=weight)

    def __repr__(self) -> str:
        return f"<Rehearsal of {len(self.recent)} forecasts>"


def rehearsal_of(history: psrgm.FailureData, told: str | None, start: Corrector | None = None) -> Rehearsal | None:
    """None if no origin has enough before it."""
    series, kind = history.grouped(int(np.clip(history.total, 10, 100))), kind_of(history, told)
    origins, weight = origins_at(series, _CUTS), _TEST_WEIGHT if kind == "test" else 1.0
    if series.days is not None:
        week = Plain(series, series, ()).corrector_period
        young = np.searchsorted(series.times, _YOUNG_WEEKS * week)
        origins = np.append(young[young < origins[0]], origins)
        weight *= max(1.0, series.end / week / LONGEST_WEEKS)  # a long history counts as several
    rows = forecasts(series, kind, origins, _MODELS, start)
    if rows and start is None:
        # One component or one priority has a few of a project's failures, and no such series is among the histories.
        random = np.random.default_rng(history.total)
        share = min(np.exp(random.uniform(*np.log(_FEW))) / series.total, 1)
        few = psrgm.FailureData.from_counts(random.binomial(series.counts, share), series.times)
        rows += forecasts(few, kind, origins_at(few, _FEW_CUTS), ["auto"], least_failures=1)
    return Rehearsal.of(kind, rows, weight) if rows else None


def origins_at(series: psrgm.FailureData, cuts: Sequence[float]) -> NDArray[np.intp]:
    return (np.array(cuts) * len(series) + 0.5 + 1e-9).astype(np.intp)


def forecasts(
    series: psrgm.FailureData,
    kind: str | None,
    origins: NDArray[np.intp],
    models: Sequence[str],
    start: Corrector | None = None,
    least_failures: int = 3,
) -> list[Row]:
    """From those origins that have enough before them. The `models` take turns."""
    origins = np.unique(origins[(origins > MIN_PERIODS) & (origins < len(series))])
    origins = origins[series.cumulative[origins - 1] >= least_failures]
    chosen, rows = np.array(models)[(series.total + np.arange(len(origins))) % len(models)], []
    for model in dict.fromkeys(chosen.tolist()):
        pasts = [series.head(seen) for seen in origins[chosen == model]]
        plains = fit_plains(pasts, model, ensemble=ENSEMBLE if start is None else start.ensemble)
        rows += [_forecast(series, plain, kind, start) for plain in plains if isinstance(plain, Plain)]
    return rows


def _forecast(series: psrgm.FailureData, plain: Plain, kind: str | None, start: Corrector | None) -> Row:
    past = plain.periods
    last = len(past) - 1 + _periods_ahead(len(past), len(series))
    edges = np.append(0.0, plain.clock.ahead(series.times[last] - past.end) / plain.paced.data.end)
    situation = Situation.of(Past.of(plain, kind))
    inputs = situation.at(modelled_ahead(plain, edges), middles(edges))
    used, so_far = np.diff(edges) > 0, np.zeros(_HORIZONS)
    if start is not None and used.any():
        so_far[used] = np.log(np.maximum(start.rates(plain, kind, np.unique(edges)), 1e-6) / situation.recent[0])
    return inputs, {
        "recent": situation.recent,
        "start": so_far,
        "horizons": edges[1:],
        "outcome": (series.cumulative[last] - past.total).astype(float),
        "repeated": situation.recent * edges[1:],
        "alone": np.array([float(len(plain.fits) == 1)]),
        "gated": (inputs["lateness"] < 0).astype(float),
    }


def _periods_ahead(seen: int, size: int) -> NDArray[np.intp]:
    """Evenly spread on a log scale, from 4% of the history (one to five periods) to the rules' reach."""
    spread = np.geomspace(np.clip(0.04 * seen, 1, 5), REACH * seen, _HORIZONS)
    return np.minimum(spread.round().astype(np.intp), size - seen)
