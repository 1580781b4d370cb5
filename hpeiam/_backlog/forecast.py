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

Arrivals = Callable[[Array], Any]
"""From rising lengths of time ahead to the `Distribution` of the bugs found within each."""

# New bugs are grouped by the steps from their arrival to the time asked about: singly at first, then ever coarser.
_LAGS = np.unique(np.append(0, np.round(1.15 ** np.arange(116))))
_ROWS_AT_ONCE = 64


@dataclass(frozen=True, eq=False)
class Backlog:
    """Lengths are times since the end of the data, in the data's unit."""

    data: psrgm.FailureData
    arrivals: Arrivals
    period: float
    ledger: Ledger
    closing: Closing

    @classmethod
    def of(cls, data: psrgm.FailureData, arrivals: Arrivals, period: float) -> "Backlog":
        """Raises a `DataError` that says what to export if the data has no closures."""
        ledger = likeliest_ledger(data, period)
        return cls(data, arrivals, period, ledger, Closing.of(ledger))

    @property
    def open_now(self) -> int:
        return round(self.ledger.still_open.sum())

    def at(self, lengths: ArrayLike) -> OpenBugs:
        """Of the bugs open after each length of time."""
        spans = np.asarray(lengths, dtype=float)
        parts = np.split(spans.ravel(), range(_ROWS_AT_ONCE, spans.size, _ROWS_AT_ONCE))
        cumulants = np.concatenate([self._cumulants(part) for part in parts], axis=1)
        return OpenBugs.matching(*cumulants.reshape(3, *spans.shape, len(SCORES)))

    def probability_at_most(self, bugs: int, length: float) -> float:
        return float(self.at(length).cdf(bugs))

    def table(self, periods: float, level: float = 0.9) -> pd.DataFrame:
        """One row per coming period: the bugs open at its end. A fraction makes the last period shorter."""
        lengths = self.period * np.minimum(np.arange(1.0, np.ceil(periods) + 1), periods)
        coming = self.at(lengths)
        lower, upper = coming.interval(level)
        figures = {"mean": coming.mean, "median": coming.median, "lower": lower, "upper": upper}
        return with_dates(pd.DataFrame({"time": self.data.end + lengths, **figures}), self.data)

    def _cumulants(self, lengths: Array) -> Array:
        """The first three of the open bugs, by length and scenario."""
        ledger, cumulative = self.ledger, self.closing.cumulative
        ahead = lengths[:, None] / ledger.step
        old, old_hazards = ledger.still_open, cumulative(ledger.ages + ahead) - cumulative(ledger.ages)
        lags = np.minimum(_LAGS, ahead)
        new, doubt = self._arriving((ahead - lags) * ledger.step)
        new_hazards = cumulative((lags[:, :-1] + lags[:, 1:] + np.minimum(np.diff(lags), 1)) / 2)
        closures = -(old * np.expm1(-old_hazards)).sum(axis=-1) - (new * np.expm1(-new_hazards)).sum(axis=-1)
        paces, sweeps = (values[..., None] for values in self.closing.scenarios(closures, ahead[:, 0]))

        # Each bug open now stays open or not, independently within a scenario.
        stays = np.exp(-paces * old_hazards[:, None] - sweeps)
        varies = old * stays * (1 - stays)
        of_old = [terms.sum(axis=-1) for terms in (old * stays, varies, varies * (1 - 2 * stays))]
        # Closing some of a negative binomial leaves a negative binomial, with the same relative variance.
        present = (lags[:, None, :-1] + lags[:, None, 1:]) / 2 / np.maximum(ahead[:, None], 1e-300)
        staying = (new[:, None] * np.exp(-paces * new_hazards[:, None] - sweeps * present)).sum(axis=-1)
        excess = staying * doubt
        return np.add(of_old, [staying, staying * (1 + excess), staying * (1 + excess) * (1 + 2 * excess)])

    def _arriving(self, edges: Array) -> tuple[Array, Array]:
        """The bugs expected between each row's falling `edges`, and the relative variance of the row's total."""
        lengths, place = np.unique(edges, return_inverse=True)
        found, place = self.arrivals(lengths), place.reshape(edges.shape)
        doubt = np.broadcast_to(found.relative_variance, lengths.shape)
        return np.maximum(-np.diff(found.mean[place]), 0), doubt[place[:, :1]]
