"""The failures to come, as a curve from the end of the data to far beyond any horizon."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from .._support.types import Array
from .corrector import Corrector
from .distribution import Distribution
from .plain import Plain

# Fixed, so that a forecast for a period does not depend on the horizon asked for. It reaches 10⁷ histories.
_GRID = 0.05 * np.expm1(0.05 * np.arange(384))
_MAX_ADJUSTMENT = 2.0


def near_steps(plain: Plain) -> int:
    """The periods ahead that the later stages may adjust."""
    return min(12, len(plain.periods) // 5 + 1)


@dataclass(frozen=True, eq=False)
class Outlook:
    plain: Plain
    kind: str | None
    lengths: Array
    """Times since the end of the data, from 0."""
    members: Array
    """Each member's expected new failures up to each length."""
    coming: Distribution
    """Of the new failures up to each length."""
    validated: float
    """How far ahead the corrector was trained, as a multiple of the time observed."""
    corrected: bool = True

    @classmethod
    def of(cls, plain: Plain, corrector: Corrector, kind: str | None) -> "Outlook":
        end = plain.data.end
        lengths: Array = np.union1d(_GRID * end, plain.step * np.arange(1, near_steps(plain) + 1))
        lengths = lengths[np.diff(lengths, prepend=-end) > 1e-9 * end]
        members, coming = corrector.curve(plain, kind, lengths / end)
        coming = coming.interpolated(lengths, lengths[1:])
        coming = replace(coming, mean=np.where(lengths > 0, coming.mean, 0.0))
        return cls(plain, kind, lengths, np.pad(members, ((0, 0), (1, 0))), coming, corrector.horizon)

    @classmethod
    def after_silence(cls, plain: Plain, kind: str | None) -> "Outlook":
        """With no failure so far: a steady rate, of which nothing is known but that it let the silence happen."""
        # A flat prior gives 1, which holds for releases. Elsewhere real silences end sooner, and in bursts.
        doubt = 1.0 if kind == "release" else 2.0
        coming = Distribution(doubt * _GRID, np.full(len(_GRID), doubt))
        return cls(plain, kind, _GRID * plain.data.end, np.empty((0, len(_GRID))), coming, 1.0)

    def uncorrected(self) -> "Outlook":
        """The plain model's forecast, with the spread learned for the corrected one."""
        mean = np.maximum.accumulate(self.plain.new_failures(self.lengths))
        return replace(self, coming=replace(self.coming, mean=mean), corrected=False)

    def adjusted(self, extra: Array) -> "Outlook":
        """With `extra` failures in each of the first periods, but no period more than doubled or halved."""
        ends = self.plain.step * np.arange(len(extra) + 1)
        expected = np.maximum(np.diff(self.at(ends).mean), 1e-100)
        factors = np.append(np.clip(1 + extra / expected, 1 / _MAX_ADJUSTMENT, _MAX_ADJUSTMENT), 1.0)
        period = np.searchsorted(ends[1:], (self.lengths[:-1] + self.lengths[1:]) / 2)
        mean = np.append(0.0, np.cumsum(np.diff(self.mean) * factors[period]))
        return replace(self, coming=replace(self.coming, mean=mean))

    def at(self, lengths: ArrayLike) -> Distribution:
        """Of the new failures within those lengths of time."""
        spans = np.asarray(lengths, dtype=float)
        coming = self.coming.interpolated(spans, self.lengths)
        if self.corrected:
            return coming
        return replace(
            coming, mean=np.maximum.accumulate(self.plain.new_failures(spans.ravel())).reshape(spans.shape)[()]
        )

    @property
    def mean(self) -> Array:
        return np.asarray(self.coming.mean)

    def is_far(self, length: float) -> bool:
        """Whether a forecast that long is beyond what was validated."""
        return length > self.validated * self.plain.data.end * (1 + 1e-9)

    @property
    def rates(self) -> Array:
        """Expected failures per unit of time, from each length to the next."""
        return np.diff(self.mean) / np.diff(self.lengths)

    def rate_quantiles(self, level: float, stretches: int) -> Array:
        """Of the first so many of `rates`."""
        return np.asarray(
            replace(self.at(self.lengths[1 : stretches + 1]), mean=self.rates[:stretches]).rate_quantile(level)
        )

    def following(self, planned: Plain) -> "Outlook":
        """Under a test plan, which is at each moment as far on as the recent pace would be at some other."""
        lengths: Array = np.union1d(self.lengths, planned.step * np.arange(planned.planned_periods + 1))
        lengths = lengths[np.diff(lengths, prepend=-np.inf) > 1e-9 * planned.data.end]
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
