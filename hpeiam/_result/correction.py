"""The result of `hpeiam.fit`."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

import psrgm

from .._decisions import answers as _decisions
from .._decisions.answers import Answer, Gate
from .._decisions.cautions import ForecastWarning, data_warnings, horizon_warning
from .._decisions.growth import Growth, assess_growth
from .._forecasting.corrector import Corrector
from .._forecasting.distribution import Distribution
from .._forecasting.loop import Loop
from .._forecasting.outlook import Outlook
from .._forecasting.plain import default_horizon, member_name
from .._support.checks import amount, probability, whole
from .._support.files import PathLike
from .._support.types import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Correction:
    """A corrected growth model. Horizons count periods of length `period`; other times are in the data's unit."""

    _loop: Loop
    stop_reason: str
    """"tolerance", "iterations" or "no-gain"."""
    _validation_errors: tuple[float, ...]
    forecast_iterations: int
    """How many iterations the forecast uses: those that validation supports. `fitted` uses them all."""
    tolerance: float | None
    _asked_iterations: int | str

    def __repr__(self) -> str:
        return f"<Correction of {self.model}: {self.iterations} iterations, stopped on {self.stop_reason}>"

    @property
    def data(self) -> psrgm.FailureData:
        return self._loop.plain.data

    @property
    def periods(self) -> psrgm.FailureData:
        """The counts that were corrected: `data`, or its exact times grouped into equal periods."""
        return self._loop.plain.periods

    @property
    def period(self) -> float:
        """The length of one forecast period."""
        return self._loop.plain.step

    @property
    def default_horizon(self) -> int:
        """A quarter of the periods observed."""
        return default_horizon(len(self.periods))

    @property
    def model(self) -> str:
        return self._loop.plain.name

    @property
    def fits(self) -> tuple[psrgm.Fit, ...]:
        """The plain model's fit, or the ensemble's."""
        return self._loop.plain.fits

    @property
    def corrector(self) -> Corrector:
        return self._loop.corrector

    @property
    def iterations(self) -> int:
        return self._loop.iterations

    @property
    def fitted(self) -> Array:
        """Corrected cumulative failures at `data.times`, each from the failures before its period."""
        return self._loop.fitted.copy()

    @property
    def plain_fitted(self) -> Array:
        """The same by the uncorrected model."""
        return self._loop.plain.mvf(self.data.times)

    @property
    def history(self) -> pd.DataFrame:
        """Row 0 is the plain model, then one row per iteration. NaN where the data is too short to validate."""
        table = pd.DataFrame({"mse": self._loop.mse, "validation_error": self._validation_errors})
        return table.rename_axis("iteration")

    @cached_property
    def growth(self) -> Growth:
        """Whether reliability growth is `evident`, and the `reason`."""
        return assess_growth(self._loop.plain)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return data_warnings(self._loop.plain, self.growth)

    def warnings_for(self, horizon: float) -> tuple[str, ...]:
        """`warnings`, and one more if the horizon is beyond what was validated."""
        late = horizon_warning(horizon * self.period, self.data.end, self.corrector.horizon)
        return (*self.warnings, late) if late else self.warnings

    @property
    def _options(self) -> dict[str, Any]:
        """The arguments of `hpeiam.fit` that would make this result again."""
        loop, method = self._loop, self.fits[0].method
        return {
            "model": "auto" if len(self.fits) > 1 else self.fits[0],
            "iterations": self._asked_iterations,
            "tolerance": self.tolerance,
            "seed": loop.seed,
            "corrector": loop.corrector,
            "anfis": loop.settings,
            "method": "mle" if method == "given" else method,
        }

    @cached_property
    def _outlook(self) -> Outlook:
        return self._loop.outlooks(self.forecast_iterations)[-1]

    def _lengths(self, periods: Array) -> Array:
        lengths = periods * self.period
        for fit in self.fits:
            fit.check(self.data.end + np.append(0.0, lengths))
        return lengths

    def _warn_if_far(self, horizon: float) -> None:
        for message in self.warnings_for(horizon)[len(self.warnings) :]:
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
        rows = self.default_horizon if horizon is None else whole(horizon, "horizon", 1, psrgm.MAX_PERIODS)
        level = probability(level, "level")
        lengths = self._lengths(np.arange(1.0, rows + 1))
        reach = lengths if effort is None else self._outlook.at_usual_pace(lengths, self._planned(effort, rows))
        coming = self._outlook.at(reach)
        lower, upper = coming.interval(level)
        figures = {"mean": coming.mean, "median": coming.median, "lower": lower, "upper": upper}
        figures |= {"cumulative": self.data.total + coming.mean, "base": self._loop.plain.new_failures(reach)}
        # Failures already counted cannot go away, though a widening distribution may suggest a lower quantile.
        table = pd.DataFrame({"time": self.data.end + lengths, **figures}).cummax()
        if self.data.calendar is not None:
            table["date"] = table.time.map(self.data.calendar.day)
        return table

    def _planned(self, effort: ArrayLike, rows: int) -> Array:
        if not self.fits[0].model.needs_effort or self.data.effort is None:
            raise ValueError(
                f"{self.model} does not use effort. Choose dhaka-1 or dhaka-2, or run it on data.on_effort()."
            )
        plan = np.asarray(effort, dtype=float)
        if plan.shape not in ((), (1,), (rows,)) or not (np.isfinite(plan) & (plan >= 0)).all():
            raise ValueError(f"The planned effort must be one number of 0 or more, or one for each of {rows} periods.")
        return self.data.effort[-1] + np.cumsum(np.broadcast_to(plan, rows))

    def distribution(self, horizon: float) -> Distribution:
        """Of the new failures in the next `horizon` periods."""
        length = self._lengths(np.array([amount(horizon, "horizon")]))[0]
        self._warn_if_far(horizon)
        return self._outlook.at(length)

    def probability_at_most(self, failures: int, horizon: float) -> float:
        """The chance of at most that many new failures in the next `horizon` periods."""
        return float(self.distribution(horizon).cdf(whole(failures, "failures")))

    def reliability(self, mission: float) -> float:
        """The chance of no failure in the next `mission` units of time."""
        return self.probability_at_most(0, amount(mission, "mission") / self.period)

    def members(self, horizon: int | None = None) -> pd.DataFrame:
        """Each member's share, and its new failures within the horizon before and after the first correction."""
        length = self.period * (self.default_horizon if horizon is None else whole(horizon, "horizon", 1))
        end, outlook = self.data.end, self._outlook
        table = {
            "share": outlook.plain.shares,
            "base": [fit.between(end, end + length) for fit in self.fits],
            "mean": [np.interp(length, outlook.lengths, member) for member in outlook.members],
            "total": [fit.total for fit in self.fits],
            "status": [fit.status for fit in self.fits],
        }
        return pd.DataFrame(table, index=pd.Index(map(member_name, self.fits), name="model"))

    def disagreement(self, horizon: int | None = None) -> float:
        """The standard deviation of the members' corrected forecasts, relative to their mean."""
        members = self.members(horizon)
        mean = members["share"] @ members["mean"]
        return float(np.sqrt(members["share"] @ (members["mean"] / mean - 1) ** 2))

    def rules(self) -> dict[int, list[str]]:
        """The fuzzy rules of each iteration."""
        stages = [self.corrector.rules(), *(stage.net.rules(3) for stage in self._loop.stages)]
        return dict(enumerate(stages[: self.iterations], 1))

    def remaining(self, level: float = 0.9) -> Answer:
        """The failures still to come if testing never stopped."""
        return _decisions.remaining(self, probability(level, "level"))

    def failure_rate(self, level: float = 0.9) -> Answer:
        """Failures per unit of time, now."""
        return _decisions.failure_rate(self, probability(level, "level"))

    def mtbf(self, level: float = 0.9) -> Answer:
        """The mean time between failures, now."""
        return _decisions.mtbf(self, probability(level, "level"))

    def time_to_rate(self, target: float, confidence: float = 0.9) -> Answer:
        """The further testing after which the rate is at most `target` failures per unit of time."""
        return _decisions.time_to_rate(self, amount(target, "target"), probability(confidence, "confidence"))

    def release_time(self, test_cost: float, fix_cost: float, field_cost: float) -> Answer:
        """The further testing with the least expected cost, given the costs of a unit of time of testing, of a fix
        before release and of a fix after it."""
        costs = amount(test_cost, "test_cost"), amount(fix_cost, "fix_cost"), amount(field_cost, "field_cost")
        return _decisions.release_time(self, *costs)

    def gate(self, horizon: int, max_failures: int, confidence: float = 0.9) -> Gate:
        """Will there be at most `max_failures` in the next `horizon` periods, with that confidence?"""
        horizon = whole(horizon, "horizon", 1, psrgm.MAX_PERIODS)
        return _decisions.gate(
            self, horizon, whole(max_failures, "max_failures"), probability(confidence, "confidence")
        )

    def save(self, path: PathLike) -> None:
        """Write versioned JSON that `hpeiam.load` reads back to identical forecasts."""
        from .storage import save

        save(self, path)

    def summary(self, horizon: int | None = None, level: float = 0.9) -> str:
        from .._views.sentences import summary

        return summary(self, horizon, level)

    def plot(
        self, ax: Axes | None = None, *, horizon: int | None = None, level: float = 0.9, kind: str = "cumulative"
    ) -> Axes:
        """The data, the plain and corrected curves and the forecast: "cumulative", "periods" or "iterations"."""
        from .._views.plots import plot_correction

        return plot_correction(self, ax, horizon, level, kind)

    def _repr_html_(self) -> str:
        from .._report import notebook_html

        return notebook_html(self.summary(), self._table(None, 0.9).set_index("time"))
