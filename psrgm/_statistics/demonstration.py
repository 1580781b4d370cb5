"""Musa's reliability demonstration chart: Wald's sequential test of a failure rate."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd

from .._data import Array, FailureData, counted
from .._errors import DataError
from .._views.phrases import moment, number
from .._views.plots import plot_regions
from .._views.text import as_html
from .dispersion import neighbour_dispersion

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Verdict = Literal["accept", "reject", "continue"]
_ROUNDING = 1e-9  # so that testing for exactly `further_testing` more accepts


@dataclass(frozen=True, eq=False, repr=False)
class Demonstration:
    """Where the data stands on the chart. `psrgm.demonstrate` makes one."""

    data: FailureData
    objective: float
    """Failures per unit of the data's time."""
    discrimination: float
    supplier_risk: float
    consumer_risk: float
    dispersion: float

    def __repr__(self) -> str:
        return f"<Demonstration {self.verdict}: objective {self.objective:.6g}, {self.data.describe()}>"

    # Both boundaries are lines in failures against time: a common slope, and a height at time 0.
    @property
    def _slope(self) -> float:
        return float((self.discrimination - 1) * self.objective / np.log(self.discrimination))

    @property
    def _accept(self) -> float:
        return self._height(self.consumer_risk / (1 - self.supplier_risk))

    @property
    def _reject(self) -> float:
        return self._height((1 - self.consumer_risk) / self.supplier_risk)

    def _height(self, likelihood_ratio: float) -> float:
        return float(self.dispersion * np.log(likelihood_ratio) / np.log(self.discrimination))

    @cached_property
    def _path(self) -> tuple[Array, Array]:
        """Each time at which the count is known, the end included, and the count then."""
        data = self.data
        times, seen = np.append(data.times, data.end), np.append(data.cumulative, data.total).astype(float)
        last_of_ties = np.diff(times, append=np.inf) > 0
        return times[last_of_ties], seen[last_of_ties]

    def _regions(self, times: Array, seen: Array) -> np.ndarray:
        excess = seen - self._slope * times
        sides = [excess <= self._accept + _ROUNDING, excess >= self._reject - _ROUNDING]
        return np.select(sides, ["accept", "reject"], "continue")

    @cached_property
    def verdict(self) -> Verdict:
        """Where all the data stands now, whatever it crossed before: a pass does not outlive later failures."""
        return self._regions(*self._path)[-1].item()

    @cached_property
    def _first(self) -> tuple[Verdict, float | None]:
        times, seen = self._path
        regions = self._regions(times, seen)
        if self.data.exact:
            # The accept line is met in the quiet between failures; counts are known at period ends only.
            before = np.append(0.0, seen[:-1])
            quiet = self._regions(times, before) == "accept"
            regions = np.where(quiet, "accept", regions)
            times = np.where(quiet, np.minimum((before - self._accept) / self._slope, times), times)
        crossed = np.flatnonzero(regions != "continue")
        return (regions[crossed[0]].item(), float(times[crossed[0]])) if len(crossed) else ("continue", None)

    @property
    def first_verdict(self) -> Verdict:
        """What a test that stopped at the first boundary would have said."""
        return self._first[0]

    @property
    def first_crossing(self) -> float | None:
        """When that boundary was reached; None if neither was."""
        return self._first[1]

    @property
    def further_testing(self) -> float:
        """How much more time with no failure would accept; 0 once accepted."""
        return 0.0 if self.verdict == "accept" else (self.data.total - self._accept) / self._slope - self.data.end

    @property
    def best_objective(self) -> float:
        """The lowest failure rate objective that this data accepts, at the same discrimination and risks."""
        return self.objective * (self.data.total - self._accept) / (self._slope * self.data.end)

    @cached_property
    def cautions(self) -> tuple[str, ...]:
        """Sentences on why the stated risks may not hold for this data."""
        data, found = self.data, list(self.data.source.doubts)
        if (scatter := neighbour_dispersion(data)) > 1.5 * self.dispersion:
            found.append(
                f"The failures come in bursts, with {scatter:.1f} times the variance of a steady random stream, so "
                f"both risks are higher than stated. A dispersion of {scatter:.1f} allows for that."
            )
        times, seen = self._path
        excess = seen - self._slope * times
        if self.verdict == "accept" and excess[-1] - excess.min() >= self._reject:
            found.append(
                f"The failures after {moment(data, times[excess.argmin()])} would on their own be rejected: the pass "
                "rests on the time before. If the software or its use changed then, demonstrate from there."
            )
        return tuple(found)

    @property
    def text(self) -> str:
        """The verdict and its grounds."""
        data = self.data
        seen, objective = f"{counted(data.total, 'failure')} in {data.span(data.end)}", self._rate(self.objective)
        worse = f"{self.discrimination:g} times the objective of {objective}"
        sentences = [
            {
                "accept": f"Accept: with {seen}, a rate of {worse} is ruled out, "
                f"at a consumer's risk of {self.consumer_risk * 100:g}%.",
                "reject": f"Reject: with {seen}, the objective of {objective} is not met, "
                f"at a supplier's risk of {self.supplier_risk * 100:g}%.",
                "continue": f"Continue: with {seen}, the objective of {objective} is neither shown nor ruled out.",
            }[self.verdict]
        ]
        if self.first_crossing is not None:
            since = "." if self.first_verdict == self.verdict else ", but the data has since left that region."
            when = moment(data, self.first_crossing)
            sentences.append(f"The {self.first_verdict} boundary was first crossed at {when}{since}")
        if self.verdict != "accept":
            sentences.append(f"Another {data.span(self.further_testing)} with no failure would accept.")
        return " ".join([*sentences, f"The best objective demonstrated so far is {self._rate(self.best_objective)}."])

    def _rate(self, rate: float) -> str:
        return f"{number(rate)} per {self.data.unit or 'time unit'} (MTBF {number(1 / rate)})"

    def summary(self) -> str:
        return "\n".join([self.text, *self.cautions])

    def _repr_html_(self) -> str:
        return as_html([self.text, *self.cautions])

    def to_frame(self) -> pd.DataFrame:
        """The path: the failures by each time, the counts that would accept and reject then, and the region."""
        times, seen = self._path
        return pd.DataFrame(
            {
                "time": times,
                "failures": seen.astype(np.int64),
                "accept_at_most": self._accept + self._slope * times,
                "reject_at_least": self._reject + self._slope * times,
                "region": self._regions(times, seen),
            }
        )

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON, without the data."""
        names = ["verdict", "text", "objective", "discrimination", "supplier_risk", "consumer_risk", "dispersion"]
        names += ["first_verdict", "first_crossing", "further_testing", "best_objective"]
        rest = {"failures": self.data.total, "time": self.data.end, "cautions": list(self.cautions)}
        return {name: getattr(self, name) for name in names} | rest

    def plot(self, ax: Axes | None = None) -> Axes:
        """The failures over the accept, continue and reject regions."""
        first = np.nan if self.first_crossing is None else self.first_crossing
        return plot_regions(ax, self.data, self._slope, self._accept, self._reject, first)


def demonstrate(
    data: FailureData,
    objective: float | None = None,
    *,
    mtbf: float | None = None,
    discrimination: float = 2.0,
    supplier_risk: float = 0.1,
    consumer_risk: float = 0.1,
    dispersion: float = 1.0,
) -> Demonstration:
    """Test a steady failure rate against `objective` (failures per unit of the data's time), or 1 / `mtbf`.

    `supplier_risk` is the chance of rejecting software that just meets the objective, and `consumer_risk` that of
    accepting software `discrimination` times worse. `dispersion` is the counts' variance over their mean.
    """
    if not isinstance(data, FailureData):
        raise DataError(f"Expected FailureData, not {type(data).__name__}. Use psrgm.read or psrgm.FailureData.")
    if (objective is None) == (mtbf is None):
        raise DataError("Give either objective (failures per unit of time) or mtbf (time per failure): one of the two.")
    if mtbf is None:
        rate = _within("objective", objective, 0, np.inf, "failures per unit of time, above 0")
    else:
        rate = 1 / _within("mtbf", mtbf, 0, np.inf, "the mean time between failures, above 0")
    risk = "a probability between 0 and 1, such as 0.1"
    chart = Demonstration(
        data,
        rate,
        _within("discrimination", discrimination, 1, np.inf, "a factor above 1, such as 2"),
        _within("supplier_risk", supplier_risk, 0, 1, risk),
        _within("consumer_risk", consumer_risk, 0, 1, risk),
        _within("dispersion", dispersion, 1 - _ROUNDING, np.inf, "the variance over the mean, 1 or more"),
    )
    if supplier_risk + consumer_risk >= 1:
        raise DataError("The two risks add up to 1 or more, which tossing a coin achieves. Give smaller ones.")
    return chart


def _within(name: str, value: object, low: float, high: float, wanted: str) -> float:
    if not isinstance(value, Real) or not low < float(value) < high:
        raise DataError(f"{name} is {value!r}. Give {wanted}.")
    return float(value)
