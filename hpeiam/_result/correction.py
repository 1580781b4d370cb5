"""The result of `hpeiam.fit`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd
from numpy.typing import ArrayLike

import psrgm

from .._backlog import history
from .._decisions import answers, cautions, open_bugs
from .._decisions.answers import Answer
from .._decisions.evidence import Evidence
from .._decisions.gate import Gate, Limits
from .._decisions.growth import Growth
from .._decisions.judging import judge
from .._decisions.remaining import remaining
from .._forecasting.distribution import Distribution
from .._forecasting.explanation import explanation
from .._forecasting.plain import Plan
from .._forecasting.run import Run
from .._forecasting.table import disagreement, forecast_table, members_table
from .._support.checks import amount, one_of, probability, whole
from .._support.files import PathLike
from .._support.horizons import Ahead, Horizon, is_today, near_horizon
from .._support.warning import warn
from .._support.wording import Sentence
from .._views import sentences
from .facts import facts_of
from .fitted import Fitted
from .storage import save_run

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NOTHING_TO_WEIGH = "There has been no failure, so nothing shows what each activity finds. Leave out plans and costs."


@dataclass(frozen=True, eq=False, repr=False)
class Correction(Fitted):
    """A corrected growth model.

    A horizon is a span such as "4w", a date, or a number of periods. Other times are in the data's unit.
    """

    _refits: Callable[[], Iterable[Run]] = field(default=tuple, kw_only=True)

    def __repr__(self) -> str:
        return f"<Correction of {self.model}: {self.iterations} iterations, stopped on {self.stop_reason}>"

    @property
    def near_horizon(self) -> Horizon:
        """`default_horizon` with a unit, such as "5w", and three months at most."""
        return near_horizon(self._ahead(None))

    @cached_property
    def _evidence(self) -> Evidence:
        return Evidence(self._run, self.data, refits=self._refits)

    @property
    def growth(self) -> Growth:
        """Whether reliability growth is `evident`, and the `reason`."""
        return self._evidence.growth

    @cached_property
    def doubts(self) -> tuple[Sentence, ...]:
        """Why the data is known or likely to be incomplete, and what to do. With any, no gate is met on trust."""
        return tuple(map(Sentence.of, self._evidence.doubts))

    @cached_property
    def warnings(self) -> tuple[Sentence, ...]:
        return tuple(map(Sentence.of, cautions.data_warnings(self._run.plain, self.growth)))

    def warnings_for(self, horizon: Horizon | None, *, level: float = 0.9) -> tuple[Sentence, ...]:
        """`warnings`, and those about the question: a horizon or level beyond what was validated, or a loose one."""
        return self.warnings + self._about(horizon, level)

    def periods_ahead(self, horizon: Horizon | None = None) -> float:
        """A horizon as a number of periods, which for a span or a date need not be whole."""
        return self._ahead(horizon).periods

    def _ahead(self, horizon: Horizon | None) -> Ahead:
        return Ahead.of(self.data, self.period, self.default_horizon if horizon is None else horizon)

    def _any_periods(self, horizon: Horizon | None) -> float:
        if isinstance(horizon, str | date | None):
            return 0 if is_today(horizon) else self.periods_ahead(horizon)
        return amount(horizon, "horizon")

    def _about(self, horizon: Horizon | None, level: float = 0.9) -> tuple[Sentence, ...]:
        ahead = Ahead(self.data, self.period, self._any_periods(horizon))
        found = cautions.question_warnings(self._run, horizon, ahead, probability(level, "level"))
        return tuple(map(Sentence.of, found))

    def _warn(self, horizon: Horizon | None, level: float = 0.9) -> None:
        warn(self._about(horizon, level), stacklevel=3)

    def forecast(
        self, horizon: Horizon | None = None, level: float = 0.9, *, effort: ArrayLike | None = None
    ) -> pd.DataFrame:
        """One row per future period: the new failures from the end of the data up to its `time`.

        A two-dimensional model takes the `effort` planned per period (one number, or one per period); the default
        is the recent pace.
        """
        table = forecast_table(self._run.outlook, self.periods_ahead(horizon), probability(level, "level"), effort)
        self._warn(horizon, level)
        return table

    def distribution(self, horizon: Horizon) -> Distribution:
        """Of the new failures within the horizon."""
        self._warn(horizon)
        return self._run.outlook.at(self._run.plain.lengths(self._any_periods(horizon))[0])

    def probability_at_most(self, failures: int, horizon: Horizon) -> float:
        """The chance of at most that many new failures within the horizon."""
        return float(self.distribution(horizon).cdf(whole(failures, "failures")))

    def reliability(self, mission: Horizon) -> float:
        """The chance of no failure within a span, by a date, or in the next so many units of time."""
        if isinstance(mission, str | date):
            return self.probability_at_most(0, mission)
        return self.probability_at_most(0, amount(mission, "mission") / self.period)

    def explain(self, horizon: Horizon | None = None) -> pd.DataFrame:
        """Why the forecast is what it is: at most eight steps, from the recent rate to the median.

        Each has a `reason`, and a `factor` that turns the `failures` of the step before into its own.
        """
        return explanation(self._run, self._run.plain.lengths(self.periods_ahead(horizon))[0])

    def members(self, horizon: Horizon | None = None) -> pd.DataFrame:
        """Each member's share, and its new failures within the horizon before and after the first correction."""
        return members_table(self._run.outlook, self.period * self.periods_ahead(horizon))

    def disagreement(self, horizon: Horizon | None = None) -> float:
        """The standard deviation of the members' corrected forecasts, relative to their mean."""
        return disagreement(self.members(horizon))

    def under(self, plan: Plan) -> Correction:
        """The same result with planned covariates: for each, one number for good, or one for each coming period."""
        if not self.fits:
            raise psrgm.DataError(_NOTHING_TO_WEIGH)
        run = self._run.under(plan)
        warn(cautions.plan_warnings(run.plain))
        return Correction(run)

    def yields(self, costs: Mapping[str, float] | None = None) -> pd.DataFrame:
        """`psrgm.Fit.yields` of the leading plain model: what one more unit of each covariate finds, and per cost."""
        if self.leading_fit is None:
            raise psrgm.DataError(_NOTHING_TO_WEIGH)
        return self.leading_fit.yields(costs)

    def rules(self) -> dict[int, list[str]]:
        """The fuzzy rules of each iteration."""
        return dict(enumerate(self._run.loop.rules(), 1))

    def remaining(self, level: float = 0.9) -> Answer:
        """The failures still to come if testing never stopped."""
        return remaining(self._run.outlook, self.growth, probability(level, "level"))

    def failure_rate(self, level: float = 0.9) -> Answer:
        """Failures per unit of time, now."""
        return answers.failure_rate(self._run.outlook, probability(level, "level"))

    def mtbf(self, level: float = 0.9) -> Answer:
        """The mean time between failures, now."""
        return answers.mtbf(self._run.outlook, probability(level, "level"))

    def next_failure(self, level: float = 0.9) -> Answer:
        """The median time from the end of the data to the next failure."""
        return answers.next_failure(self._run.outlook, probability(level, "level"))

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

    def backlog(self, horizon: Horizon | None = None, level: float = 0.9) -> pd.DataFrame:
        """One row per future period: the bugs open at its `time`. The data must say when bugs were closed."""
        table = self._evidence.backlog.table(self.periods_ahead(horizon), probability(level, "level"))
        self._warn(horizon, level)
        return table

    def backlog_history(self) -> pd.DataFrame:
        """One row per past period: the bugs `found` and `closed` in it, and those `open` at its end."""
        return history(self.periods)

    def time_to_backlog(self, max_open: int, confidence: float = 0.9) -> Answer:
        """How long until at most `max_open` bugs are open, at the present pace of closing."""
        goal = whole(max_open, "max_open"), probability(confidence, "confidence")
        return open_bugs.time_to_backlog(self._evidence.backlog, self._run.outlook, *goal)

    def closing_rate(self, max_open: int, horizon: Horizon | None = None, confidence: float = 0.9) -> Answer:
        """The bugs to close per unit of time, so that at most `max_open` are open at the horizon."""
        goal = whole(max_open, "max_open"), self._ahead(horizon), probability(confidence, "confidence")
        return open_bugs.closing_rate(self._evidence.backlog, self._run.outlook, *goal)

    def gate(
        self,
        horizon: Horizon,
        max_failures: int | None = None,
        confidence: float = 0.9,
        *,
        max_open: int | None = None,
        require_growth: bool = True,
        trust_data: bool = False,
        max_age: str | None = None,
    ) -> Gate:
        """Will there be at most `max_failures` within the horizon, and at most `max_open` bugs open at its end?

        Odds that fail are "not-met". Odds that pass are "cannot-tell" while there are `doubts` (but for `trust_data`),
        no growth (but for `require_growth=False`), a guess that they rest on, or data older than `max_age`, such as
        "3d". A horizon of 0 is today's count.
        """
        limits = Limits(max_failures, max_open, confidence, require_growth, trust_data, max_age)
        outcome = judge(self.data, horizon, limits, lambda: self._evidence)
        if not is_today(horizon):
            self._warn(horizon)
        return outcome

    def save(self, path: PathLike) -> None:
        """Write versioned JSON that `hpeiam.load` reads back to identical forecasts."""
        save_run(self._run, path)

    def headline(self, horizon: Horizon | None = None, level: float = 0.9, *, effort: ArrayLike | None = None) -> str:
        """The forecast in one sentence."""
        ahead = self._ahead(horizon)
        table = forecast_table(self._run.outlook, ahead.periods, probability(level, "level"), effort)
        return sentences.headline(ahead, table, level)

    def backlog_headline(self, horizon: Horizon | None = None, level: float = 0.9) -> str:
        """The bugs open now and at the horizon, in words."""
        ahead = self._ahead(horizon)
        last = self._evidence.backlog.rows([ahead.length], probability(level, "level")).iloc[0]
        return sentences.backlog_headline(ahead, self._evidence.backlog.open_now, last, level)

    def facts(self, horizon: Horizon | None = None) -> list[tuple[str, str]]:
        """Labelled lines on how the result came about."""
        return facts_of(self._run, self.doubts, self.periods_ahead(horizon))

    def summary(self, horizon: Horizon | None = None, level: float = 0.9) -> str:
        lines = [*sentences.python_lines(self.facts(horizon)), self.headline(horizon, level)]
        lines += [] if self.data.closures is None else [self.backlog_headline(horizon, level)]
        lines += [self.remaining(level).text, self.failure_rate(level).text]
        lines += sentences.python_lines(("Warning", text) for text in self.warnings_for(horizon, level=level))
        return "\n".join(lines)

    def plot(
        self,
        ax: Axes | None = None,
        *,
        horizon: Horizon | None = None,
        level: float = 0.9,
        kind: str = "cumulative",
        effort: ArrayLike | None = None,
        later: psrgm.FailureData | None = None,
    ) -> Axes:
        """The failures ("cumulative", "periods", "explain"), the open bugs ("backlog", "closures") or "iterations".

        `later` is the same series observed for longer, to draw what then happened over the forecast.
        """
        from . import drawing

        run, ahead, level = self._run, self.periods_ahead(horizon), probability(level, "level")
        plots = {
            "cumulative": lambda: drawing.cumulative(run, ahead, level, effort, later, ax),
            "periods": lambda: drawing.periods(run, ahead, level, effort, later, ax),
            "explain": lambda: drawing.explanation(self.explain(horizon), ax),
            "backlog": lambda: drawing.backlog(run, self._evidence.backlog, ahead, level, later, ax),
            "closures": lambda: drawing.flow(run, ax),
            "iterations": lambda: drawing.iterations(self.history, self.forecast_iterations, ax),
        }
        return plots[one_of(kind, "plot", list(plots))]()

    def _repr_html_(self) -> str:
        from .._views.markup import notebook_html

        table = forecast_table(self._run.outlook, self.default_horizon, 0.9)
        return notebook_html(self.summary(), table.set_index("time"))
