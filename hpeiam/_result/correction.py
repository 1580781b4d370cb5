"""The result of `hpeiam.fit`."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

import psrgm

from .._decisions import answers
from .._decisions.answers import Answer
from .._decisions.cautions import data_warnings, horizon_warnings
from .._decisions.gate import Gate, gate
from .._decisions.growth import Growth, assess_growth
from .._decisions.remaining import remaining
from .._forecasting.corrector import Corrector
from .._forecasting.distribution import Distribution
from .._forecasting.plain import default_horizon
from .._forecasting.run import Run
from .._forecasting.settings import Settings
from .._forecasting.table import disagreement, forecast_table, members_table, period_table
from .._support.checks import amount, one_of, probability, whole
from .._support.files import PathLike
from .._support.types import Array
from .._support.warning import ForecastWarning
from .._views import sentences
from .storage import save_run

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Correction:
    """A corrected growth model. Horizons count periods of length `period`; other times are in the data's unit."""

    _run: Run

    def __repr__(self) -> str:
        return f"<Correction of {self.model}: {self.iterations} iterations, stopped on {self.stop_reason}>"

    @property
    def settings(self) -> Settings:
        """The arguments that it was made with."""
        return self._run.settings

    @property
    def kind(self) -> str | None:
        """The kind of project that the forecast is for: as told, as inferred from an export, or None."""
        return self._run.loop.kind

    @property
    def stop_reason(self) -> str:
        """ "tolerance", "iterations" or "no-gain"."""
        return self._run.stop_reason

    @property
    def forecast_iterations(self) -> int:
        """How many iterations the forecast uses: those that validation supports. `fitted` uses them all."""
        return self._run.forecast_iterations

    @property
    def tolerance(self) -> float | None:
        return self.settings.tolerance

    @property
    def data(self) -> psrgm.FailureData:
        return self._run.plain.data

    @property
    def periods(self) -> psrgm.FailureData:
        """The counts that were corrected: `data`, or its exact times grouped into equal periods."""
        return self._run.plain.periods

    @property
    def period(self) -> float:
        """The length of one forecast period."""
        return self._run.plain.step

    @property
    def default_horizon(self) -> int:
        """A quarter of the periods observed."""
        return default_horizon(len(self.periods))

    @property
    def model(self) -> str:
        return self._run.plain.name

    @property
    def fits(self) -> tuple[psrgm.Fit, ...]:
        """The plain model's fit, or the ensemble's."""
        return self._run.plain.fits

    @property
    def corrector(self) -> Corrector:
        return self.settings.corrector

    @property
    def iterations(self) -> int:
        return self._run.loop.iterations

    @property
    def fitted(self) -> Array:
        """Corrected cumulative failures at `data.times`, each from the failures before its period."""
        return self._run.loop.fitted.copy()

    @property
    def plain_fitted(self) -> Array:
        """The same by the uncorrected model."""
        return self._run.plain.mvf(self.data.times)

    @property
    def history(self) -> pd.DataFrame:
        """Row 0 is the plain model, then one row per iteration. NaN where the data is too short to validate."""
        table = pd.DataFrame({"mse": self._run.loop.mse, "validation_error": self._run.validation_errors})
        return table.rename_axis("iteration")

    @cached_property
    def growth(self) -> Growth:
        """Whether reliability growth is `evident`, and the `reason`."""
        return assess_growth(self._run.plain)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return data_warnings(self._run.plain, self.growth)

    def warnings_for(self, horizon: float) -> tuple[str, ...]:
        """`warnings`, and one more if the horizon is beyond what was validated."""
        return self.warnings + horizon_warnings(self._run.outlook, horizon * self.period)

    def _warn_if_far(self, horizon: float) -> None:
        for message in horizon_warnings(self._run.outlook, horizon * self.period):
            warnings.warn(message, ForecastWarning, stacklevel=3)

    def forecast(
        self, horizon: int | None = None, level: float = 0.9, *, effort: ArrayLike | None = None
    ) -> pd.DataFrame:
        """One row per future period: the new failures from the end of the data up to its `time`.

        A two-dimensional model takes the `effort` planned per period (one number, or one per period); the default
        is the recent pace.
        """
        table = self._table(horizon, level, effort)
        self._warn_if_far(len(table))
        return table

    def _table(self, horizon: int | None, level: float, effort: ArrayLike | None = None) -> pd.DataFrame:
        return forecast_table(self._run.outlook, self._rows(horizon), probability(level, "level"), effort)

    def _rows(self, horizon: int | None) -> int:
        return self.default_horizon if horizon is None else whole(horizon, "horizon", 1, psrgm.MAX_PERIODS)

    def distribution(self, horizon: float) -> Distribution:
        """Of the new failures in the next `horizon` periods."""
        length = self._run.plain.lengths(amount(horizon, "horizon"))[0]
        self._warn_if_far(horizon)
        return self._run.outlook.at(length)

    def probability_at_most(self, failures: int, horizon: float) -> float:
        """The chance of at most that many new failures in the next `horizon` periods."""
        return float(self.distribution(horizon).cdf(whole(failures, "failures")))

    def reliability(self, mission: float) -> float:
        """The chance of no failure in the next `mission` units of time."""
        return self.probability_at_most(0, amount(mission, "mission") / self.period)

    def members(self, horizon: int | None = None) -> pd.DataFrame:
        """Each member's share, and its new failures within the horizon before and after the first correction."""
        return members_table(self._run.outlook, self.period * self._rows(horizon))

    def disagreement(self, horizon: int | None = None) -> float:
        """The standard deviation of the members' corrected forecasts, relative to their mean."""
        return disagreement(self.members(horizon))

    def rules(self) -> dict[int, list[str]]:
        """The fuzzy rules of each iteration."""
        stages = [self.corrector.rules(), *(stage.net.rules(3) for stage in self._run.loop.stages)]
        return dict(enumerate(stages[: self.iterations], 1))

    def remaining(self, level: float = 0.9) -> Answer:
        """The failures still to come if testing never stopped."""
        return remaining(self._run.outlook, self.growth, probability(level, "level"))

    def failure_rate(self, level: float = 0.9) -> Answer:
        """Failures per unit of time, now."""
        return answers.failure_rate(self._run.outlook, probability(level, "level"))

    def mtbf(self, level: float = 0.9) -> Answer:
        """The mean time between failures, now."""
        return answers.mtbf(self._run.outlook, probability(level, "level"))

    def time_to_rate(self, target: float, confidence: float = 0.9) -> Answer:
        """The further testing after which the rate is at most `target` failures per unit of time."""
        return answers.time_to_rate(
            self._run.outlook, self.growth, amount(target, "target"), probability(confidence, "confidence")
        )

    def release_time(self, test_cost: float, fix_cost: float, field_cost: float) -> Answer:
        """The further testing with the least expected cost, given the costs of a unit of time of testing, of a fix
        before release and of a fix after it."""
        costs = amount(test_cost, "test_cost"), amount(fix_cost, "fix_cost"), amount(field_cost, "field_cost")
        return answers.release_time(self._run.outlook, self.growth, *costs)

    def gate(self, horizon: int, max_failures: int, confidence: float = 0.9) -> Gate:
        """Will there be at most `max_failures` in the next `horizon` periods, with that confidence?"""
        horizon = whole(horizon, "horizon", 1, psrgm.MAX_PERIODS)
        limit = whole(max_failures, "max_failures")
        return gate(self._run.outlook, self.growth, horizon, limit, probability(confidence, "confidence"))

    def save(self, path: PathLike) -> None:
        """Write versioned JSON that `hpeiam.load` reads back to identical forecasts."""
        save_run(self._run, path)

    def headline(self, horizon: int | None = None, level: float = 0.9, *, effort: ArrayLike | None = None) -> str:
        """The forecast in one sentence."""
        return sentences.headline(self.data, self.period, self._table(horizon, level, effort), level)

    def facts(self, horizon: int | None = None) -> list[tuple[str, str]]:
        """Labelled lines on how the result came about."""
        grouping = [sentences.grouping_line(self.periods, self.period)] if self.data.exact else []
        if len(self.fits) > 1:
            members = self.members(horizon)
            model = sentences.ensemble_line(members, disagreement(members))
        else:
            model = sentences.model_line(self.fits[0]) if self.fits else "none, as there has been no failure"
        stopped = self.stop_reason, self.forecast_iterations, self.tolerance, self.settings.validated_only
        return [
            ("Data", sentences.data_line(self.data)),
            *(("Note", note) for note in (*self.data.source.notes, *grouping)),
            ("Kind", sentences.kind_line(self.kind, told=self.settings.kind is not None)),
            ("Model", model),
            ("Iterations", sentences.iterations_line(self._run.loop.mse, *stopped)),
        ]

    def summary(self, horizon: int | None = None, level: float = 0.9) -> str:
        lines = [f"{label}: {text}" for label, text in self.facts(horizon)]
        lines += [self.headline(horizon, level), self.remaining(level).text, self.failure_rate(level).text]
        return "\n".join([*lines, *(f"Warning: {warning}" for warning in self.warnings_for(self._rows(horizon)))])

    def plot(
        self,
        ax: Axes | None = None,
        *,
        horizon: int | None = None,
        level: float = 0.9,
        kind: str = "cumulative",
        effort: ArrayLike | None = None,
    ) -> Axes:
        """The data, the plain and corrected curves and the forecast: "cumulative", "periods" or "iterations"."""
        from .._views import plots

        if one_of(kind, "plot", ("cumulative", "periods", "iterations")) == "iterations":
            return plots.plot_iterations(
                self.history.rename_axis("iterations").reset_index(), self.forecast_iterations, ax
            )
        table = self._table(horizon, level, effort)
        if kind == "cumulative":
            half = self._table(horizon, 0.5, effort)
            return plots.plot_cumulative(self.data, (self.fitted, self.plain_fitted), table, half, level, ax)
        corrected = self._run.loop.one_period_ahead() if self.iterations else None
        plain = np.diff(self._run.plain.mvf(self.periods.times), prepend=0)
        steps = period_table(self._run.outlook, table, level)
        return plots.plot_periods(self.periods, (corrected, plain), steps, level, ax)

    def _repr_html_(self) -> str:
        from .._views.markup import notebook_html

        return notebook_html(self.summary(), self._table(None, 0.9).set_index("time"))
