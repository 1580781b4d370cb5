"""The bugs open at any time ahead."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

import psrgm

from .._support.types import Array
from .closing import Closing, likeliest_ledger
from .history import with_dates
from .ledger import Ledger
from .open_bugs import SCORES, OpenBugs

Parts = tuple[tuple[float, Any, Any], ...]
Arrivals = Callable[[Array], Any]
"""From rising lengths of time ahead to the `Distribution` of the bugs found within each."""

# New bugs are grouped by the steps from their arrival to the time asked about: singly at first, then ever coarser.
_LAGS = np.unique(np.append(0, np.round(1.15 ** np.arange(116))))
_ROWS_AT_ONCE = 64
# A table's rows are worked out singly at first, then 6% apart. Those between lie on a line, in working time.
_ROWS = np.unique(np.append(np.arange(64), np.round(64 * 1.06 ** np.arange(128)))).astype(int)
# A mixture of many parts is pooled at these cumulative chances. Gates look at the upper tail, so it is cut finer.
_POOLS = (0.3, 0.75, 0.95)


@dataclass(frozen=True, eq=False)
class Backlog:
    """Lengths are times since the end of the data, in the data's unit. Bugs age and are closed on `clock`."""

    data: psrgm.FailureData
    arrivals: Arrivals
    period: float
    ledger: Ledger
    closing: Closing
    clock: psrgm.WorkingClock

    @classmethod
    def of(
        cls, data: psrgm.FailureData, arrivals: Arrivals, period: float, clock: psrgm.WorkingClock | None = None
    ) -> "Backlog":
        """Raises a `DataError` that says what to export if the data has no closures."""
        clock = clock.for_closures() if clock else psrgm.WorkingClock.even(data)
        ledger = likeliest_ledger(data, period, clock)
        return cls(data, arrivals, period, ledger, Closing.of(ledger), clock)

    @property
    def open_now(self) -> int:
        return round(self.ledger.still_open.sum())

    def at(self, lengths: ArrayLike) -> OpenBugs:
        """Of the bugs open after each length of time."""
        spans = np.asarray(self.clock.ahead(lengths))
        batches = np.split(spans.ravel(), range(_ROWS_AT_ONCE, spans.size, _ROWS_AT_ONCE))
        cumulants, chances = zip(*map(self._cumulants, batches), strict=True)
        mean, variance, third = np.concatenate(cumulants, axis=1).reshape(3, *spans.shape, -1, len(SCORES))
        return OpenBugs.matching(mean, variance, third, chances[0])

    def probability_at_most(self, bugs: int, length: float) -> float:
        return float(self.at(length).cdf(bugs))

    def table(self, periods: float, level: float = 0.9) -> pd.DataFrame:
        """One row per coming period: the bugs open at its end. A fraction makes the last period shorter."""
        lengths = self.period * np.minimum(np.arange(1.0, np.ceil(periods) + 1), periods)
        known = np.append(_ROWS[len(lengths) - 1 > _ROWS], len(lengths) - 1)
        table = self.rows(lengths[known], level)
        if len(known) < len(lengths):
            worked = self.clock.ahead(lengths)
            table = pd.DataFrame({name: np.interp(worked, worked[known], column) for name, column in table.items()})
            table = table.round({"median": 0, "lower": 0, "upper": 0})
        table.insert(0, "time", self.data.end + lengths)
        return with_dates(table, self.data)

    def rows(self, lengths: ArrayLike, level: float) -> pd.DataFrame:
        coming = self.at(lengths)
        lower, upper = coming.interval(level)
        return pd.DataFrame({"mean": coming.mean, "median": coming.median, "lower": lower, "upper": upper})

    def _cumulants(self, lengths: Array) -> tuple[Array, Array]:
        """The first three of the open bugs, by working time, part of the arrivals and pace; and each part's chance."""
        ledger, cumulative = self.ledger, self.closing.cumulative
        ahead = lengths[:, None] / ledger.step
        old, old_hazards = ledger.still_open, cumulative(ledger.ages + ahead) - cumulative(ledger.ages)
        lags = np.minimum(_LAGS, ahead)
        chances, new, deviations = self._arriving((ahead - lags) * ledger.step)
        new_hazards = cumulative((lags[:, :-1] + lags[:, 1:] + np.minimum(np.diff(lags), 1)) / 2)
        expected = (chances[:, None] * new).sum(axis=1)
        closures = -(old * np.expm1(-old_hazards)).sum(axis=-1) - (expected * np.expm1(-new_hazards)).sum(axis=-1)
        paces, sweeps = (values[..., None] for values in self.closing.scenarios(closures, ahead[:, 0]))

        # Each bug open now stays open or not, independently within a scenario.
        stays = np.exp(-paces * old_hazards[:, None] - sweeps)
        varies = old * stays * (1 - stays)
        of_old = [terms.sum(axis=-1)[:, None] for terms in (old * stays, varies, varies * (1 - 2 * stays))]
        # Closing some of a negative binomial leaves a negative binomial, whose rate and its deviation shrink alike.
        present = (lags[:, None, :-1] + lags[:, None, 1:]) / 2 / np.maximum(ahead[:, None], 1e-300)
        stays = np.exp(-paces * new_hazards[:, None] - sweeps * present)[:, None]
        staying, deviation = ((amounts[:, :, None] * stays).sum(axis=-1) for amounts in (new, deviations))
        excess = deviation**2 / np.maximum(staying, 1e-100)
        return np.add(of_old, [staying, staying * (1 + excess), staying * (1 + excess) * (1 + 2 * excess)]), chances

    def _arriving(self, edges: Array) -> tuple[Array, Array, Array]:
        """For each negative binomial in the arrivals' mixture: its chance, and what the time between each row's
        falling `edges` adds to the mean and to the standard deviation of its rate."""
        lengths, place = np.unique(edges, return_inverse=True)
        found, place = self.arrivals(self.clock.lengths(lengths)), place.reshape(edges.shape)
        parts = _pooled(found.parts or ((1.0, 1.0, found.relative_variance),))
        means = np.array([found.mean * multiple for _, multiple, _ in parts])
        deviations = np.array([found.mean * multiple * np.sqrt(doubt) for _, multiple, doubt in parts])
        new, doubtful = (np.maximum(-np.diff(totals[:, place]), 0).swapaxes(0, 1) for totals in (means, deviations))
        return np.array([chance for chance, _, _ in parts]), new, doubtful


def _pooled(parts: Parts) -> Parts:
    """Neighbouring parts as one negative binomial each, with their mean and variance."""
    if len(parts) <= len(_POOLS) + 1:
        return parts
    chances, multiples, doubts = (np.array(values) for values in zip(*parts, strict=True))
    pool = np.searchsorted(_POOLS, np.cumsum(chances) - chances / 2)
    weights = chances * (pool == np.unique(pool)[:, None])
    totals = weights.sum(axis=1)
    means, squares = (weights @ values / totals[:, None] for values in (multiples, multiples**2 * (1 + doubts)))
    return tuple(zip(totals, means, (squares / np.maximum(means**2, 1e-300) - 1).clip(min=0), strict=True))
