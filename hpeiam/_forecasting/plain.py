"""The uncorrected model: one fit, or the ensemble."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

import psrgm

from .._support.types import Array, ModelChoice
from .track import Track, runs_away, shares

Plan: TypeAlias = Mapping[str, ArrayLike] | pd.DataFrame
MIN_PERIODS = 4
MAX_GROUPS = 40  # periods that exact failure times are counted into, unless asked otherwise
Ensemble: TypeAlias = tuple[tuple[str, float | None], ...]
# (model, half-life of its data). Every member has a light tail, so that a total exists when the data show one.
ENSEMBLE: Ensemble = (("weibull", None), ("goel-okumoto", 0.25), ("delayed-s", 0.2))
_WEEKS_IN = {"day": 1 / 7, "week": 1.0, "month": 365.25 / 12 / 7}


@dataclass(frozen=True, eq=False)
class Plain:
    data: psrgm.FailureData
    periods: psrgm.FailureData
    """The data as counts per period, which is what the correction works on."""
    fits: tuple[psrgm.Fit, ...]
    """Empty if there has been no failure, and so no curve to fit."""
    paced_fits: tuple[psrgm.Fit, ...] | None = None
    """The fits of `paced`, if they were saved or made with others at once."""

    @classmethod
    def fit(
        cls,
        data: psrgm.FailureData,
        model: ModelChoice,
        method: str = "mle",
        periods: int | None = None,
        ensemble: Ensemble = ENSEMBLE,
        **additions: Any,
    ) -> "Plain":
        """`additions` are the covariates and the change point, as `psrgm.fit` takes them."""
        if not isinstance(data, psrgm.FailureData) or data.total:
            check_data(data)
        if periods is not None and not data.exact:
            raise ValueError("periods applies to exact failure times, and this data is counted in periods already.")
        grouped = in_periods(data, periods)
        if data.total == 0:
            return cls(data, grouped, ())
        if isinstance(model, psrgm.Fit):
            if not (np.array_equal(model.data.times, data.times) and np.array_equal(model.data.counts, data.counts)):
                raise ValueError("That Fit was made on other data. Pass fit.refit(data), or fit.mvf to keep its curve.")
            if asked := [name for name, value in additions.items() if value is not None and name not in model.settings]:
                raise ValueError(f"That Fit was made without {asked[0]}. Give it to psrgm.fit, or name the model.")
            return cls(data, grouped, (model,))
        if model != "auto":
            return cls(data, grouped, (psrgm.fit(data, model, method, **additions),))
        return cls(
            data, grouped, tuple(psrgm.fit(grouped, name, method, half_life=age, **additions) for name, age in ensemble)
        )

    def before_each(self, origins: Sequence[int]) -> list["Plain | psrgm.DataError"]:
        """Refitted to the first so many periods alone, all at once. An error stands for an origin that is too early."""
        found: dict[int, Plain | psrgm.DataError] = {}
        for rows in origins:
            try:
                found[rows] = self._unfitted_before(rows)
            except psrgm.DataError as error:
                found[rows] = error
        blanks = {rows: blank for rows, blank in found.items() if isinstance(blank, Plain)}
        refits = [fit.refit_many(blank.data for blank in blanks.values()) for fit in self.fits]
        for (rows, blank), *fits in zip(blanks.items(), *refits, strict=True):
            errors = [fit for fit in fits if isinstance(fit, psrgm.DataError)]
            found[rows] = errors[0] if errors else replace(blank, fits=tuple(fits))
        return [found[rows] for rows in origins]

    def _unfitted_before(self, rows: int) -> "Plain":
        data = periods = self.periods.head(rows)
        if periods.total and self.fits[0].data.exact:
            seen = slice(periods.total)
            data = replace(periods, times=self.data.times[seen], counts=self.data.counts[seen], exact=True)
        if self.fits:
            check_data(data)
        return Plain(data, periods, ())

    @cached_property
    def clock(self) -> psrgm.WorkingClock:
        """Covariates and effort say themselves how much work a period had, so with them time runs evenly."""
        measured = any(fit.covariates or fit.model.needs_effort for fit in self.fits)
        return psrgm.WorkingClock.even(self.data) if measured else psrgm.WorkingClock.of(self.data)

    @cached_property
    def paced(self) -> "Plain":
        """The same on the working clock, in periods that do not depend on how it is shown. Forecasts come from this."""
        if self.clock.is_even:
            return self
        data = self.clock.periods()
        periods = data.grouped(len(self.periods))
        moved = self.paced_fits or tuple(_moved(fit, data if fit.data.exact else periods) for fit in self.fits)
        return Plain(data, periods, moved)

    @property
    def by_day(self) -> bool:
        """Whether the forecast is made from the failures of each day."""
        return self.data.days is not None and not (self.clock.is_even or self.data.exact)

    @cached_property
    def finest(self) -> psrgm.FailureData:
        """The counts that the corrector reads: by working day, where the days are known."""
        return self.clock.finest() if self.by_day else self.paced.periods

    @property
    def corrector_period(self) -> float:
        """What the corrector takes for a period: a week where the days are known, and otherwise the usual one."""
        calendar = self.data.calendar
        return 1 / _WEEKS_IN[calendar.unit] if self.by_day and calendar else self.paced.step

    @property
    def near_steps(self) -> int:
        """The periods ahead that the later stages may adjust."""
        return min(12, len(self.periods) // 5 + 1)

    def under(self, plan: Plan) -> "Plain":
        """With planned covariates. An empty plan keeps them at their recent level."""
        return replace(self, fits=tuple(fit.under(plan, warn=False) for fit in self.fits))

    @property
    def planned_periods(self) -> int:
        """How many coming periods the plan spells out; 0 without one."""
        return max((np.size(values) for fit in self.fits for values in fit.plan.values()), default=0)

    @property
    def name(self) -> str:
        return "auto" if len(self.fits) > 1 else self.fits[0].model.name if self.fits else "none"

    @property
    def fitted_elsewhere(self) -> bool:
        return any(fit.method == "given" for fit in self.fits)

    @property
    def free_parameters(self) -> int:
        return max((fit.free_parameters for fit in self.fits), default=0)

    @cached_property
    def step(self) -> float:
        """The length of a future period: the usual one, whatever an unfinished last period was."""
        return float(np.median(self.periods.widths))

    @cached_property
    def tracks(self) -> list[Track]:
        return [Track.of(fit, self.periods) for fit in self.fits]

    @cached_property
    def shares(self) -> Array:
        return shares(self.tracks)

    @property
    def runs_away(self) -> bool:
        rising = [runs_away(fit, track, self.periods) for fit, track in zip(self.fits, self.tracks, strict=True)]
        return bool(self.shares @ rising >= 0.5)

    def lengths(self, periods: ArrayLike) -> Array:
        """So many coming periods as lengths of time. DataError if a user's function breaks down within them."""
        lengths = np.atleast_1d(np.asarray(periods, dtype=float)) * self.step
        for fit in self.fits:
            fit.check(self.data.end + np.append(0.0, lengths))
        return lengths

    def mvf(self, times: Array) -> Array:
        return self.shares @ np.reshape([fit.mvf(times) for fit in self.fits], (len(self.fits), len(times)))

    def new_failures(self, lengths: Array) -> Array:
        """From the end of the data on. The ensemble takes its weighted median, which one rising member cannot drag."""
        if not self.fits:
            return np.zeros(len(lengths))
        end = self.data.end
        each = np.array([fit.between(end, end + lengths) for fit in self.fits])
        each = np.nan_to_num(each, nan=0.0).clip(0, 1e100)
        order = np.argsort(each, axis=0)
        middle = (np.cumsum(self.shares[order], axis=0) >= 0.5).argmax(axis=0)
        return np.take_along_axis(each, order, axis=0)[middle, np.arange(len(lengths))]


def fit_plains(
    series: Sequence[psrgm.FailureData], model: str, method: str = "mle", ensemble: Ensemble = ENSEMBLE
) -> list[Plain | psrgm.DataError]:
    """`Plain.fit` of "auto" or a catalogue model to many series at once, with its error in the place of one that
    cannot be fitted. Their fits on the working clock are made at once too."""
    members = ensemble if model == "auto" else ((model, None),)
    blanks = [Plain(data, in_periods(data), ()) for data in series]
    each = [own for blank in blanks for own in dict.fromkeys([blank, blank.paced])]
    fitted = [own.periods if model == "auto" else own.data for own in each]
    found = zip(*(psrgm.fit_many(fitted, name, method, half_life=age) for name, age in members), strict=True)
    fits: dict[Plain, tuple[Any, ...]] = dict(zip(each, found, strict=True))

    def plain_of(blank: Plain) -> Plain | psrgm.DataError:
        if all(len(own.data) >= MIN_PERIODS and all(map(_is_fit, fits[own])) for own in (blank, blank.paced)):
            plain = Plain(blank.data, blank.periods, fits[blank], fits[blank.paced])
            vars(plain)["clock"] = blank.clock  # the same, and costly to learn again
            return plain
        try:
            return Plain.fit(blank.data, model, method, ensemble=ensemble)
        except psrgm.DataError as error:
            return error

    return [plain_of(blank) for blank in blanks]


def _is_fit(outcome: object) -> bool:
    """Whether `Plain.fit` and `Plain.paced` would have made the same."""
    if not isinstance(outcome, psrgm.Fit):
        return False
    return not outcome.model.needs_effort and len(outcome.data) > outcome.free_parameters


def _moved(fit: psrgm.Fit, data: psrgm.FailureData) -> psrgm.Fit:
    """Refitted, unless something ties it to the periods that it was fitted on, or the new ones are too few."""
    tied = fit.method == "given" or fit.change_point is not None or fit.settings.get("first_period", 1) > 1
    return fit.held_on(data) if tied or len(data) <= fit.free_parameters else fit.refit(data)


def in_periods(data: psrgm.FailureData, periods: int | None = None) -> psrgm.FailureData:
    """Exact failure times are counted into that many periods, by default about one for each."""
    return data.grouped(periods or int(np.clip(data.total, 10, MAX_GROUPS)))


def default_horizon(periods: float) -> int:
    return max(3, round(periods / 4))


def member_name(fit: psrgm.Fit) -> str:
    return f"{fit.model.name} (recent)" if fit.settings.get("half_life") else fit.model.name


def check_data(data: psrgm.FailureData) -> None:
    if not isinstance(data, psrgm.FailureData):
        raise psrgm.DataError(
            f"Expected FailureData, not {type(data).__name__}. Use psrgm.read or psrgm.FailureData.from_counts."
        )
    if data.total == 0:
        raise psrgm.DataError("The data has no failures, so there is no curve to fit. Come back after some.")
    # A few failures and then a silence are counted into periods like any others.
    if len(data) < MIN_PERIODS and not (data.exact and data.end >= 2 * data.times[-1]):
        rows = "failures" if data.exact else "periods"
        raise psrgm.DataError(
            f"Too few {rows}: a forecast needs at least {MIN_PERIODS}, not {len(data)}. "
            f"Collect more data{'' if data.exact else ', or count in shorter periods'}.",
            code="too-little-data",
        )
