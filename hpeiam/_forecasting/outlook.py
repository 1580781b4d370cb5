"""The failures to come, as a curve from the end of the data to far beyond any horizon."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

import psrgm

from .._support.types import Array
from .corrector import Corrector
from .corrector.nets import Curve
from .distribution import Distribution, Scenarios
from .plain import Plain

_SILENCE_GRID = 0.05 * np.expm1(0.05 * np.arange(384))  # in histories, up to 10⁷
_MAX_ADJUSTMENT = 2.0
_NO_VARIANCE = 1e-6  # a negative binomial needs some
_NEAR = 0.5  # histories. So far ahead the lower bound holds on textbook processes too, and no later one is below it


@dataclass(frozen=True, eq=False)
class Outlook:
    """Its arrays are on the working clock, and its methods take the data's own time."""

    plain: Plain
    kind: str | None
    lengths: Array
    """Working time since the end of the data, from 0."""
    members: Array
    """Each member's expected new failures up to each length."""
    coming: Distribution
    """Of the new failures up to each length."""
    validated: float
    """How far ahead the corrector was trained, as a multiple of the time observed."""
    clock: psrgm.WorkingClock
    corrected: bool = True
    allows_for_model: bool = True
    """Whether `fewest_remaining` allows that the plain model may be right."""

    @classmethod
    def of_each(cls, series: Sequence[tuple[Plain, str | None]], corrector: Corrector) -> list["Outlook"]:
        """Of each plain model and its kind of project."""
        cases = [(plain, kind, corrector.forecaster.edges(plain)) for plain, kind in series]
        forecaster = corrector.forecaster
        outlooks = [
            cls.of(plain, kind, edges, curve, forecaster.clock(plain), corrector.horizon)
            for (plain, kind, edges), curve in zip(cases, corrector.curves(cases), strict=True)
        ]
        return [replace(outlook, allows_for_model=forecaster.allows_for_model) for outlook in outlooks]

    @classmethod
    def of(
        cls, plain: Plain, kind: str | None, edges: Array, curve: Curve, clock: psrgm.WorkingClock, validated: float
    ) -> "Outlook":
        """From a curve that is given at each of `edges[1:]`, in histories ahead."""
        members = np.hstack([np.zeros((len(curve.members), 1)), curve.members])
        lengths = edges * clock.working(plain.data.end)
        return cls(plain, kind, lengths, members, curve.coming.from_zero(), validated, clock)

    @classmethod
    def after_silence(cls, plain: Plain, kind: str | None) -> "Outlook":
        """With no failure so far: a steady rate, of which nothing is known but that it let the silence happen."""
        # A flat prior gives 1, which holds for releases. Elsewhere real silences end sooner, and in bursts.
        doubt, grid = 1.0 if kind == "release" else 2.0, _SILENCE_GRID
        coming = Distribution(doubt * grid, np.full(len(grid), doubt))
        return cls(plain, kind, grid * plain.paced.data.end, np.empty((0, len(grid))), coming, 1.0, plain.clock)

    def at_steady_rate(self, rate: float) -> "Outlook":
        """Poisson failures at that `rate` for each unit of working time, in place of the forecast."""
        lengths = self.lengths[[0, -1]]
        coming = Distribution(rate * lengths, np.full(2, _NO_VARIANCE))
        return replace(self, lengths=lengths, members=np.empty((0, 2)), coming=coming, corrected=True)

    @property
    def basis(self) -> Plain:
        """The plain model on this forecast's clock."""
        return self.plain if self.clock.is_even else self.plain.paced

    def base(self, lengths: Array) -> Array:
        """The plain model's new failures within those lengths of time."""
        return self.basis.new_failures(self.clock.ahead(lengths))

    def uncorrected(self) -> "Outlook":
        """The plain model's forecast, with the spread learned for the corrected one."""
        mean = np.maximum.accumulate(self.basis.new_failures(self.lengths))
        return replace(self, coming=self.coming.with_mean(mean), corrected=False)

    def adjusted(self, extra: Array) -> "Outlook":
        """With `extra` failures in each of the first periods, but no period more than doubled or halved."""
        ends = self.plain.step * np.arange(len(extra) + 1)
        expected = np.maximum(np.diff(self.at(ends).mean), 1e-100)
        factors = np.append(np.clip(1 + extra / expected, 1 / _MAX_ADJUSTMENT, _MAX_ADJUSTMENT), 1.0)
        finer = self._through(self.clock.ahead(ends))
        period = np.searchsorted(self.clock.ahead(ends[1:]), (finer.lengths[:-1] + finer.lengths[1:]) / 2)
        mean = np.append(0.0, np.cumsum(np.diff(finer.mean) * factors[period]))
        return replace(finer, coming=finer.coming.with_mean(mean))

    def _through(self, more: Array) -> "Outlook":
        """The same curve, given at `more` lengths too."""
        lengths = _merged(self.lengths, more, self.plain.data.end)
        members = np.array([np.interp(lengths, self.lengths, member) for member in self.members])
        return replace(self, lengths=lengths, members=members, coming=self.coming.interpolated(lengths, self.lengths))

    def at(self, lengths: ArrayLike) -> Distribution:
        """Of the new failures within those lengths of time."""
        spans = np.asarray(lengths, dtype=float)
        if self.corrected:
            return self.coming.interpolated(self.clock.ahead(spans), self.lengths)
        mean = np.maximum.accumulate(self.base(spans.ravel())).reshape(spans.shape)[()]
        # Scenarios are read off where their mean is the model's, which keeps them in step with it between lengths.
        in_step = isinstance(self.coming, Scenarios)
        wanted, known = (mean, self.mean) if in_step else (self.clock.ahead(spans), self.lengths)
        return replace(self.coming.interpolated(wanted, known), mean=mean)

    @property
    def mean(self) -> Array:
        return np.asarray(self.coming.mean)

    def fewest_remaining(self, chance: float) -> float:
        """The failures still to come are fewer than this with at most that chance.

        Real campaigns trail off more slowly than any curve, and the corrector expects that. A process that does
        follow its curve ends sooner, so the bound is the lower of the corrected and the plain model's.
        """
        corrected = float(self.at(self.lengths[-1]).quantile(chance))
        if not self.allows_for_model:
            return corrected
        by_model = float(self.uncorrected().at(self.lengths[-1]).quantile(chance))
        soon = float(self.at(_NEAR * self.plain.data.end).quantile(chance))
        return min(corrected, max(by_model, soon))

    def is_far(self, length: float) -> bool:
        """Whether a forecast that long is beyond what was validated."""
        return length > self.validated * self.plain.data.end * (1 + 1e-9)

    @property
    def rates(self) -> Array:
        """Expected failures per unit of time, from each length to the next."""
        return np.diff(self.mean) / np.diff(self.lengths)

    def rate_quantiles(self, level: float, stretches: int) -> Array:
        """Of the first so many of `rates`."""
        steps = self.coming.interpolated(self.lengths[: stretches + 1], self.lengths).steps()
        return np.asarray(replace(steps, mean=self.rates[:stretches]).rate_quantile(level))

    def following(self, planned: Plain) -> "Outlook":
        """Under a test plan, which is at each moment as far on as the recent pace would be at some other."""
        lengths = _merged(self.lengths, planned.step * np.arange(planned.planned_periods + 1), planned.data.end)
        reach = self._reaching(planned.new_failures(lengths), self.plain.new_failures(self.lengths))
        members = np.array([np.interp(reach, self.lengths, member) for member in self.members])
        return replace(self, plain=planned, lengths=lengths, members=members, coming=self.at(reach))

    def at_usual_pace(self, lengths: Array, effort: Array) -> Array:
        """How long the recent pace would take to get as far as the planned cumulative `effort` gets in `lengths`."""
        fit, end = self.plain.fits[0], self.plain.data.end
        return self._reaching(fit.mvf(end + lengths, effort) - fit.mvf(end), fit.mvf(end + self.lengths) - fit.mvf(end))

    def _reaching(self, planned: Array, usual: Array) -> Array:
        """The lengths at which the model's `usual` failures, given at `self.lengths`, reach the `planned` ones."""
        usual, first = np.unique(np.maximum.accumulate(usual), return_index=True)
        return np.maximum.accumulate(np.interp(planned, usual, self.lengths[first]))


def _merged(lengths: Array, more: ArrayLike, history: float) -> Array:
    both: Array = np.union1d(lengths, more)
    return both[np.diff(both, prepend=-np.inf) > 1e-9 * history]
