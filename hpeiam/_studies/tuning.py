"""Fit and forecast error against the number of iterations."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

import psrgm

from .._forecasting.loops import start_loop
from .._forecasting.settings import MAX_ITERATIONS, CorrectorChoice, Settings
from .._forecasting.validation import pick, validation_errors
from .._support.checks import whole
from .._support.phrases import counted, number
from .._support.types import ChangePoint, Covariates, ModelChoice
from .._views.sentences import kind_note

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Tuning:
    table: pd.DataFrame
    """iterations, n_mfs (if tuned), mse, validation_error, and whether the row is the pick."""
    iterations: int
    n_mfs: int | None
    kind: str | None = None
    """The kind of project that was forecast for."""
    kind_note: str = ""
    """The same in words, with how to change it."""
    own_residuals: bool = False
    """Whether the corrector was "residuals"."""

    def __repr__(self) -> str:
        return f"<Tuning: {counted(self.iterations, 'iteration')}>"

    @property
    def text(self) -> str:
        """The pick, and why."""
        chosen = self.table[self.table.pick].iloc[0]
        sets = "" if self.n_mfs is None else f" with {counted(self.n_mfs, 'membership function')}"
        if self.own_residuals and self.iterations:
            why = "No other count from 1 on has a lower validation error."
        elif self.iterations == 1:
            why = "No other count beats it at every origin and by a quarter on average."
        else:
            why = "It beats one iteration at every origin, and by over a quarter on average."
        return (
            f"Pick: {counted(self.iterations, 'iteration')}{sets} "
            f"(validation error {number(chosen.validation_error)}, fit MSE {number(chosen.mse)}). {why}"
        )

    def summary(self) -> str:
        return f"{self.text}\nKind: {self.kind_note}"

    def plot(self, ax: Axes | None = None) -> Axes:
        from .._views.study_plots import plot_iterations

        return plot_iterations(self.table, self.iterations, ax)

    def _repr_html_(self) -> str:
        from .._views.markup import notebook_html

        return notebook_html(self.summary(), self.table.set_index("iterations"))


def tune(
    data: psrgm.FailureData,
    model: ModelChoice = "auto",
    iterations: int = 10,
    seed: int = 0,
    *,
    n_mfs: Sequence[int] | None = None,
    corrector: CorrectorChoice = None,
    anfis: Mapping[str, Any] | None = None,
    method: str = "mle",
    kind: str | None = None,
    covariates: Covariates = None,
    change_point: ChangePoint = None,
) -> Tuning:
    """Try 0 to `iterations` stages, for each of `n_mfs` if given, and pick as `iterations="auto"` does."""
    settings = Settings.of(
        model,
        seed=seed,
        corrector=corrector,
        anfis=anfis,
        method=method,
        kind=kind,
        covariates=covariates,
        change_point=change_point,
    )
    return tune_with(data, settings, whole(iterations, "iterations", 1, MAX_ITERATIONS), n_mfs)


def tune_with(data: psrgm.FailureData, settings: Settings, most: int, n_mfs: Sequence[int] | None = None) -> Tuning:
    plain = settings.fit_plain(data)
    if not plain.fits:
        raise psrgm.DataError(
            "There has been no failure, so there is nothing to tune. A forecast or a gate needs none."
        )
    tables, errors = [], []
    for sets in [whole(value, "n_mfs", 1, 20) for value in n_mfs] if n_mfs else [None]:
        varied = {} if sets is None else {"n_mfs": sets}
        loop = start_loop(plain, replace(settings, anfis={**settings.anfis, **varied}))
        loop.run(most)
        errors.append(validation_errors(plain, loop.settings, loop.iterations))
        tables.append(pd.DataFrame({"iterations": range(len(loop.mse)), **varied, "mse": loop.mse}))
    if len(errors[0]) == 0:
        raise psrgm.DataError("The series is too short to validate on. Collect more data, or keep one iteration.")
    every = np.hstack(errors)
    table = pd.concat(tables, ignore_index=True).assign(validation_error=every.mean(axis=0))
    # What does not depend on n_mfs competes once: the plain model, and a first stage learned from other projects.
    shared = 1 if settings.own_residuals else 2
    entrants = table.index[(table.iterations >= shared) | (table.index < shared)]
    chosen = entrants[pick(every[:, entrants], plain, settings)]
    table["pick"] = table.index == chosen
    picked = int(table.iterations[chosen]), int(table.n_mfs[chosen]) if n_mfs else None
    return Tuning(table, *picked, loop.kind, kind_note([loop.kind], settings), settings.own_residuals)
