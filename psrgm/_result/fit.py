"""The result of fitting one model."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import gammaln, ndtri, xlogy

from .._curves.curve import Curve
from .._curves.faults import check_curve
from .._data import Array, FailureData
from .._errors import DataError
from .._estimation.estimate import Estimate, Settings, estimate
from .._models.base import Model
from .._statistics.criteria import criteria, relative_errors
from .._views.plots import plot_curve
from .._views.text import as_html, as_text, fit_lines
from .records import from_record, to_record

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A model fitted to data. `psrgm.fit` makes one."""

    data: FailureData
    _curve: Curve
    params: dict[str, float]
    method: str
    status: str
    """Starts with "converged", "at a bound", "no finite optimum", "no unique optimum", "not converged" or "given"."""
    _runaway: bool = False
    settings: dict[str, Any] = field(default_factory=dict)
    """The keyword options of `psrgm.fit` that `refit` repeats."""
    _errors: Callable[[], dict[str, float]] | None = None

    def __repr__(self) -> str:
        params = ", ".join(f"{name}={value:.6g}" for name, value in self.params.items())
        return f"<Fit {self.model.name}({params}): {self.status}>"

    @property
    def model(self) -> Model:
        return self._curve.model

    def mvf(self, t: ArrayLike, effort: ArrayLike | None = None) -> Any:
        """Expected cumulative failures. A two-dimensional model takes the cumulative `effort` at those times,
        by default as observed and then at the recent pace."""
        return self._curve.mvf(t, effort)

    def between(self, start: ArrayLike, stop: ArrayLike) -> Any:
        """Expected failures from `start` to `stop`, precise even far in the tail."""
        return self._curve.between(start, stop)

    def intensity(self, t: ArrayLike) -> Any:
        """Expected failures per unit of time."""
        return self._curve.intensity(t)

    def detection_rate(self, t: ArrayLike) -> Any:
        """Intensity per fault still left; 0 for a model with no total."""
        return self._curve.detection_rate(t)

    def reliability(self, x: ArrayLike, t: ArrayLike | None = None) -> Any:
        """R(x | t): the chance of no failure in the `x` time units after `t`, by default the end of the data."""
        start = self.data.end if t is None else t
        if (np.asarray(x) < 0).any():
            raise DataError("A mission time cannot be negative.")
        return np.exp(-np.maximum(self.between(start, np.add(start, x)), 0))

    @cached_property
    def total(self) -> float:
        """The failures expected if testing never stopped; infinity when that is unbounded."""
        return np.inf if self._runaway else self._curve.total

    @cached_property
    def fitted(self) -> Array:
        """m(t) at the data's times."""
        return self.mvf(self.data.times)

    @cached_property
    def expected(self) -> Array:
        """Expected failures in each period; m(0) counts in the first."""
        times = self.data.times
        return np.append(self.mvf(times[0]), self.between(times[:-1], times[1:]))

    @cached_property
    def loglik(self) -> float:
        """The full NHPP log-likelihood, with the −log y! terms for counts."""
        data = self.data
        with np.errstate(all="ignore"):
            if data.exact:
                rates = self.intensity(data.times)
                if data.times[0] == 0:
                    rates[data.times == 0] = self.between(0.0, data.resolution) / data.resolution
                value = np.log(rates).sum() - self.mvf(data.end)
            else:
                value = (xlogy(data.counts, self.expected) - self.expected - gammaln(data.counts + 1)).sum()
        return -np.inf if np.isnan(value) else float(value)

    @cached_property
    def criteria(self) -> dict[str, float]:
        """Every criterion, counting only the parameters that the data can identify."""
        free = self.model.free_parameters
        return {
            "loglik": self.loglik,
            "aic": 2 * free - 2 * self.loglik,
            "bic": float(free * np.log(len(self.data)) - 2 * self.loglik),
            **criteria(self.data.cumulative, self.fitted, free),
        }

    @property
    def relative_errors(self) -> Array:
        return relative_errors(self.data.cumulative, self.fitted)

    @cached_property
    def standard_errors(self) -> dict[str, float]:
        """Of each parameter and the "total", assuming Poisson counts. NaN where none exists."""
        return self._errors() if self._errors else dict.fromkeys([*self.params, "total"], np.nan)

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Estimates, standard errors and Wald intervals, on the log scale for a quantity that must be positive."""
        if not 0 < level < 1:
            raise DataError(f"level is {level}. Give a probability between 0 and 1, such as 0.95.")
        table = pd.DataFrame({"estimate": {**self.params, "total": self.total}, "standard_error": self.standard_errors})
        signed = {axis.parameter for axis in self.model.axes if "−" in "".join(axis.ends) or "-" in axis.ends[0]}
        margin = ndtri((1 + level) / 2) * table.standard_error
        for column, side in (("lower", -margin), ("upper", margin)):
            with np.errstate(all="ignore"):
                on_log = table.estimate * np.exp(side / table.estimate)
            table[column] = on_log.where(~table.index.isin(signed), table.estimate + side)
        return table.rename_axis("parameter")

    def refit(self, data: FailureData) -> Fit:
        """The same model and settings on other data."""
        method = "mle" if self.method == "given" else self.method
        return Fit(data, *estimate(data, self.model, method, Settings(**self.settings)))

    def check(self, times: ArrayLike) -> None:
        """Raise DataError if a user's function is not finite or falls at these rising times."""
        if self.model.custom:
            check_curve(self.model.name, self.mvf, np.asarray(times, dtype=float))

    def _lines(self) -> list[str]:
        notes = [f"Note: {self.model.note}."] if self.model.note else []
        return fit_lines(self.model.name, self.method, self.data, self.status, notes, self.criteria)

    def summary(self) -> str:
        return as_text(self._lines(), self.intervals())

    def plot(self, ax: Axes | None = None) -> Axes:
        """The observed and the fitted cumulative failures."""
        return plot_curve(ax, self.data, self.mvf, self.model.name)

    def _repr_html_(self) -> str:
        return as_html(self._lines(), self.intervals())

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON, without the data. A user's function is recorded by name and by its values."""
        held = Estimate(self._curve, self.params, self.method, self.status, self._runaway, self.settings)
        return to_record(held, self.data)

    @classmethod
    def from_dict(cls, record: dict[str, Any], data: FailureData, function: Callable[..., Any] | None = None) -> Fit:
        """The fit that `to_dict` recorded on `data`. A user's own `function` must be handed in again."""
        return cls(data, *from_record(record, data, function))
