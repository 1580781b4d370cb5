"""How would the forecast have done on this project's own past?"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy.special import pdtr, pdtrc

import psrgm

from .._backlog import Backlog, no_closures
from .._forecasting.kinds import kind_of
from .._forecasting.plain import MIN_PERIODS, Plain
from .._forecasting.run import Run
from .._forecasting.settings import CorrectorChoice, Settings
from .._forecasting.validation import tenth
from .._support.checks import one_of, probability, whole
from .._support.horizons import Ahead, Horizon
from .._support.parallel import Progress, spread_batches
from .._support.phrases import counted, number, plural
from .._support.types import ChangePoint, Covariates, ModelChoice
from .._views.sentences import kind_note

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DEFAULT_ORIGINS = 10
_FORECASTS = {"corrected": "median", "plain": "base", "recent rate": "recent"}


@dataclass(frozen=True, eq=False, repr=False)
class Backtest:
    data: psrgm.FailureData
    horizon: int
    level: float
    rows: pd.DataFrame
    """One row per origin: the outcome and the three forecasts of it, and `total`, the failures then expected by
    the end of the data. With closures, the columns that start with `open_` say the same of the open bugs."""
    notes: tuple[str, ...]
    kind: str | None = None
    """The kind of project that was forecast for."""
    kind_note: str = ""
    """The same in words, with how to change it."""
    asked: str = ""
    """The horizon in words, if it was given with a unit."""

    def __repr__(self) -> str:
        return f"<Backtest from {len(self.rows)} origins>"

    @property
    def table(self) -> pd.DataFrame:
        """Mean absolute error, the same relative to the recent rate's, mean error, and the interval's coverage.

        The plain model and the recent rate get Poisson intervals.
        """
        rows, tail = self.rows, (1 - self.level) / 2
        errors = pd.DataFrame({name: rows[column] - rows.actual for name, column in _FORECASTS.items()})
        coverage = {"corrected": rows.actual.between(rows.lower, rows.upper).mean()}
        for name in ("plain", "recent rate"):
            mean = rows[_FORECASTS[name]]
            at_least = np.where(rows.actual > 0, pdtrc(np.maximum(rows.actual - 1, 0), mean), 1.0)
            coverage[name] = np.mean((pdtr(rows.actual, mean) >= tail) & (at_least > tail))
        error = errors.abs().mean()
        relative = error / (error["recent rate"] or np.nan)
        table = pd.DataFrame({"error": error, "relative_error": relative, "bias": errors.mean(), "coverage": coverage})
        return table.rename_axis("forecast")

    @property
    def backlog(self) -> pd.DataFrame | None:
        """The same for the bugs open at the horizon, beside "no change". None if the data has no closures."""
        if "open_actual" not in (rows := self.rows):
            return None
        errors = pd.DataFrame({"forecast": rows.open_median, "no change": rows.open_then}).sub(rows.open_actual, axis=0)
        error = errors.abs().mean()
        table = {"error": error, "relative_error": error / (error["no change"] or np.nan), "bias": errors.mean()}
        coverage = rows.open_actual.between(rows.open_lower, rows.open_upper).mean()
        return pd.DataFrame(table).assign(coverage=[coverage, np.nan]).rename_axis("open bugs")

    @property
    def text(self) -> str:
        """How the forecasts did, in words."""
        error, rows = self.table["error"], self.rows

        def held(coverage: float) -> str:
            return (
                f"{self.level * 100:g}% interval held {round(coverage * len(rows))} of {counted(len(rows), 'outcome')}"
            )

        ahead = self.asked or counted(self.horizon, "period")
        sentences = [
            f"From {counted(len(rows), 'origin')}, {ahead} ahead, the corrected forecast was "
            f"off by {plural(number(error['corrected']), 'failure')} on average, the plain model by "
            f"{number(error['plain'])} and the recent rate by {number(error['recent rate'])}. "
            f"The {held(self.table.coverage['corrected'])}."
        ]
        if (backlog := self.backlog) is not None:
            sentences.append(
                f"The forecast of open bugs was off by {number(backlog.error['forecast'])}, and assuming no change by "
                f"{number(backlog.error['no change'])}; its {held(backlog.coverage['forecast'])}."
            )
        return " ".join([*sentences, *self.notes])

    def summary(self) -> str:
        return f"{self.text}\nKind: {self.kind_note}"

    def plot(self, ax: Axes | None = None, *, kind: str = "errors") -> Axes:
        """Forecasts against outcomes ("errors", "backlog"), or how the estimate moved as data came in ("estimates")."""
        from .._views.study_plots import plot_backlog_backtest, plot_backtest, plot_estimates

        if one_of(kind, "plot", ("errors", "estimates", "backlog")) == "estimates":
            return plot_estimates(self.data, self.rows, self.level, ax)
        if kind == "backlog" and self.backlog is None:
            raise no_closures()
        draw = plot_backtest if kind == "errors" else plot_backlog_backtest
        return draw(self.data, self.rows, self.horizon, self.level, ax)

    def _repr_html_(self) -> str:
        from .._views.markup import notebook_html

        return notebook_html(self.summary(), self.table)


def backtest(
    data: psrgm.FailureData,
    model: ModelChoice = "auto",
    iterations: int | str = "auto",
    tolerance: float | None = None,
    seed: int = 0,
    *,
    horizon: Horizon | None = None,
    origins: int | Sequence[int] = _DEFAULT_ORIGINS,
    level: float = 0.9,
    corrector: CorrectorChoice = None,
    anfis: Mapping[str, Any] | None = None,
    method: str = "mle",
    kind: str | None = None,
    covariates: Covariates = None,
    change_point: ChangePoint = None,
    known_plan: bool = False,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Backtest:
    """Forecast `horizon` periods (by default a tenth of the series) from past origins, refitting everything at each.

    `origins` is how many to spread over the last 60% of the series, or the numbers of periods seen at each.
    A date as the horizon looks as far ahead as that is from the end of the data. A date or a span such as "4w" is
    taken in whole periods.
    With `known_plan` each forecast is given the covariates that followed, as if they had been planned.
    The other arguments are those of `hpeiam.fit`.
    """
    settings = Settings.of(
        model,
        iterations,
        tolerance,
        seed,
        corrector=corrector,
        anfis=anfis,
        method=method,
        kind=kind,
        covariates=covariates,
        change_point=change_point,
    )
    return backtest_with(
        data,
        settings,
        known_plan=known_plan,
        horizon=horizon,
        origins=origins,
        level=level,
        jobs=jobs,
        progress=progress,
    )


def backtest_with(
    data: psrgm.FailureData,
    settings: Settings,
    *,
    known_plan: bool = False,
    horizon: Horizon | None = None,
    origins: int | Sequence[int] = _DEFAULT_ORIGINS,
    level: float = 0.9,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Backtest:
    level = probability(level, "level")
    plain = settings.fit_plain(data)
    if known_plan and not any(fit.covariates for fit in plain.fits):
        raise ValueError("A known plan needs covariates. Name them with covariates= (--covariates).")
    size = len(plain.periods)
    ahead = Ahead.of(data, plain.step, tenth(size) if horizon is None else horizon)
    horizon = max(round(ahead.periods), 1) if ahead.asked else math.ceil(ahead.periods)
    last = size - horizon
    if last < MIN_PERIODS:
        raise psrgm.DataError(
            f"Too few periods to backtest: {size}, where {MIN_PERIODS} and the horizon of {horizon} are needed. "
            "Collect more data or shorten the horizon."
        )
    if isinstance(origins, int | np.integer):
        first = min(max(MIN_PERIODS, round(0.4 * size)), last)
        seen = np.unique(np.linspace(last, first, min(whole(origins, "origins", 1), size)).round().astype(int)).tolist()
    else:
        seen = sorted({whole(rows, "an origin", MIN_PERIODS, last) for rows in origins})
    work = partial(_from_origins, plain, horizon, level, settings, known_plan)
    outcomes = spread_batches(work, seen, settings.batches, jobs, progress)
    rows = [outcome for outcome in outcomes if isinstance(outcome, dict)]
    reasons = [outcome for outcome in outcomes if isinstance(outcome, str)]
    if not rows:
        raise psrgm.DataError(f"No origin could be forecast from. {reasons[-1] if reasons else 'Give at least one.'}")
    notes = [f"{len(reasons)} of the origins had too little data. {reasons[-1]}"] if reasons else []
    asked = ahead.asked
    if asked and horizon != ahead.periods:
        asked = Ahead(data, plain.step, horizon).words
        notes.append(f"Outcomes are counted in whole periods, and that is the nearest to {ahead.asked}.")
    if known_plan:
        notes.append("Each forecast was given the covariates that followed, as if they had been planned.")
    if plain.fitted_elsewhere:
        notes.append("The curve was fitted elsewhere, perhaps on these outcomes, so the errors are optimistic.")
    table, kind = pd.DataFrame(rows).set_index("origin"), kind_of(data, settings.kind)
    return Backtest(data, horizon, level, table, tuple(notes), kind, kind_note([kind], settings), asked)


def _at_recent_rate(periods: psrgm.FailureData, clock: psrgm.WorkingClock, window: int, length: float) -> float:
    """The failures within `length`, at the rate per working time of the last `window` periods that had any work."""
    worked = np.diff(clock.working(periods.times), prepend=0)
    first = np.flatnonzero(worked > 1e-9 * periods.end)[-window:][0]
    return float(periods.counts[first:].sum() / worked[first:].sum() * clock.ahead(length))


def _from_origins(
    plain: Plain, horizon: int, level: float, settings: Settings, known_plan: bool, origins: Sequence[int]
) -> list[dict[str, Any] | str]:
    pasts = plain.before_each(origins)
    runs = iter(Run.of_each([past for past in pasts if isinstance(past, Plain)], settings))
    return [
        _from_origin(plain, next(runs), horizon, level, known_plan) if isinstance(past, Plain) else str(past)
        for past in pasts
    ]


def _from_origin(plain: Plain, run: Run, horizon: int, level: float, known_plan: bool) -> dict[str, Any]:
    rows = len(run.plain.periods)
    if known_plan:
        run = run.under({name: plain.data.covariates[name][rows:] for name in run.plain.fits[0].settings["covariates"]})
    past, outlook = run.plain, run.outlook
    periods, origin = plain.periods, past.data.end
    length = periods.times[rows + horizon - 1] - origin
    coming, to_end = outlook.at(length), outlook.at(periods.end - origin)
    lower, upper = coming.interval(level)
    least, most = to_end.interval(level)
    row = {
        "origin": rows,
        "time": origin,
        "actual": int(periods.counts[rows : rows + horizon].sum()),
        "mean": coming.mean,
        "median": coming.median,
        "lower": lower,
        "upper": upper,
        "base": outlook.base(np.array([length]))[0],
        "recent": _at_recent_rate(past.periods, outlook.clock, min(rows, tenth(len(periods))), length),
        "total": past.data.total + to_end.median,
        "total_lower": past.data.total + least,
        "total_upper": past.data.total + most,
    }
    if periods.closures is None:
        return row
    backlog = Backlog.of(past.data, outlook.at, past.step, past.clock)
    left = backlog.at(length)
    row |= {
        "open_then": backlog.open_now,
        "open_actual": int(periods.closures.open_at(periods.times[rows + horizon - 1])),
    }
    return row | dict(
        zip(("open_median", "open_lower", "open_upper"), (left.median, *left.interval(level)), strict=True)
    )
