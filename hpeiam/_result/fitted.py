"""The half of a `Correction` that describes the fit, and looks no further ahead than its curve."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd
from numpy.typing import ArrayLike

import psrgm

from .._decisions import cautions
from .._forecasting.corrector import Corrector
from .._forecasting.plain import default_horizon
from .._forecasting.residuals import ResidualCorrector
from .._forecasting.run import Run
from .._forecasting.settings import Settings
from .._support.checks import moments
from .._support.types import Array


@dataclass(frozen=True, eq=False, repr=False)
class Fitted:
    _run: Run

    @property
    def settings(self) -> Settings:
        """The arguments that it was made with."""
        return self._run.settings

    @property
    def kind(self) -> str | None:
        """The kind of project that the forecast is for: as told, as inferred from an export, or None."""
        return self._run.loop.kind

    @property
    def stop_reason(self) -> str:
        """ "tolerance", "iterations" or "no-gain"."""
        return self._run.stop_reason

    @property
    def forecast_iterations(self) -> int:
        """How many iterations the forecast uses: those that validation supports, or all with "residuals"."""
        return self._run.forecast_iterations

    @property
    def tolerance(self) -> float | None:
        return self.settings.tolerance

    @property
    def data(self) -> psrgm.FailureData:
        return self._run.plain.data

    @property
    def periods(self) -> psrgm.FailureData:
        """The counts that were corrected: `data`, or its exact times grouped into equal periods."""
        return self._run.plain.periods

    @property
    def period(self) -> float:
        """The length of one forecast period."""
        return self._run.plain.step

    @property
    def default_horizon(self) -> int:
        """A quarter of the periods observed."""
        return default_horizon(len(self.periods))

    @property
    def model(self) -> str:
        return self._run.plain.name

    @property
    def fits(self) -> tuple[psrgm.Fit, ...]:
        """The plain model's fit, or the ensemble's."""
        return self._run.plain.fits

    @property
    def leading_fit(self) -> psrgm.Fit | None:
        """The one of `fits` with the largest share. It speaks for them on covariates and a change point."""
        return cautions.leading_fit(self._run.plain)

    @property
    def corrector(self) -> Corrector | ResidualCorrector:
        return self.settings.corrector

    @property
    def iterations(self) -> int:
        return self._run.loop.iterations

    @property
    def fitted(self) -> Array:
        """Corrected cumulative failures at `data.times`, each from the failures before its period."""
        return self._run.loop.fitted.copy()

    @property
    def plain_fitted(self) -> Array:
        """The same by the uncorrected model."""
        return self._run.plain.mvf(self.data.times)

    def mvf(self, times: ArrayLike) -> Array:
        """The corrected cumulative failures at any times, which never fall.

        Up to the end of the data they follow `fitted`. After it they are the failures so far plus the median
        forecast. With no iterations this is the plain model's curve.
        """
        wanted = moments(times)
        return self._run.mvf(wanted.ravel()).reshape(wanted.shape)[()]

    @property
    def history(self) -> pd.DataFrame:
        """Row 0 is the plain model, then one row per iteration. NaN where the data is too short to validate."""
        table = pd.DataFrame({"mse": self._run.loop.mse, "validation_error": self._run.validation_errors})
        return table.rename_axis("iteration")
