"""The failures to come by the model and its residuals: the rate, and how far from it they may lie."""

from dataclasses import dataclass

import numpy as np

from ..._support.types import Array
from ..corrector.inputs import Situation
from ..corrector.nets import Curve, Step
from ..corrector.past import REACH, Past, middles, stretch_edges
from ..corrector.scenarios import CHANCES, SCORES, scenarios
from ..distribution import Scenarios
from ..persistence import Record, damped_rates
from ..plain import Plain
from ..track import thinning

# The spread of the rate's log is e^_SPREAD · misfit^_BY_MISFIT · time^_BY_TIME. These and _RELAPSE maximise the
# likelihood of what came next in 658 real series and 90 simulated ones, none of them bundled.
_SPREAD, _BY_MISFIT, _BY_TIME = 0.72, 0.72, 0.36
_RELAPSE = 0.38  # of the whole history's rate, on which busy scenarios build even where the model has next to none
_UPPER_MARGIN = np.log(1.1)  # as for the default corrector: freak outcomes are mostly high


@dataclass(frozen=True, eq=False)
class Future:
    """Time is measured in histories, and rates in failures per history."""

    edges: Array
    rates: Array
    """(member, stretch): the model's, before any stage multiplies them."""
    shares: Array
    failures: float
    misfit: float
    """The root mean square of the smoothed residuals."""
    followed: float

    @classmethod
    def of(cls, plain: Plain, record: Record) -> "Future":
        edges, followed = stretch_edges(plain), Situation.of(Past.of(plain, None)).followed.item()
        weights = np.diff(record.positions, prepend=0)
        misfit = float(np.sqrt(weights @ record.smoothed_residuals(record.expected) ** 2))
        rates = damped_rates(plain, edges, record.scale, followed)
        return cls(edges, rates, plain.paced.shares, plain.data.total, misfit, followed)

    def curve(self, level: float) -> Curve:
        """`level` is the log of the stages' factor on the rates."""
        times, widths = middles(self.edges), np.diff(self.edges)
        median = np.exp(level) * self.shares @ self.rates
        misfit = self.misfit + 1 / np.sqrt(self.failures)
        spread = _SPREAD + _BY_MISFIT * np.log(misfit) + _BY_TIME * np.log(np.minimum(times, REACH) + 0.05)
        multipliers, _, variance = scenarios(np.zeros(len(times)), spread, spread + _UPPER_MARGIN)
        relapse = _RELAPSE * (1 - self.followed) * self.failures * thinning(times)
        each = median * multipliers.T + relapse * np.where(SCORES[:, None] > 0, multipliers.T - 1, 0)
        coming = Scenarios.of(CHANCES, np.cumsum(each * widths, axis=1), float(variance))
        members = np.cumsum(self.rates * widths, axis=1)
        return Curve(members * coming.mean / (self.shares @ members), coming)

    def reasons(self, level: float, reach: float) -> list[Step]:
        rates, widths = self.shares @ self.rates, np.diff(np.minimum(self.edges, reach))
        ahead = float(rates @ widths)
        return [
            ("the model's present rate, kept up", rates[0] * reach),
            (f"the model's rate {'rises' if ahead > rates[0] * reach else 'falls'}", ahead),
            (f"the last periods were {'busier' if level > 0 else 'quieter'} than the model", ahead * np.exp(level)),
        ]
