"""`hpeiam.fit`: the plain model, the loop, and the validation that decides what the forecast uses."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

import psrgm

from .._decisions.cautions import ForecastWarning
from .._forecasting.corrector import Corrector, choose_corrector
from .._forecasting.loop import Loop
from .._forecasting.plain import MIN_PERIODS, Plain
from .._forecasting.stages import check_settings
from .._forecasting.validation import pick, validation_errors
from .._support.checks import amount, whole
from .._support.files import PathLike
from .._support.types import ModelChoice
from .correction import Correction

MAX_ITERATIONS = 500
AUTO_ITERATIONS = 3
_AUTO_WITH_TOLERANCE = 50


def fit(
    data: psrgm.FailureData,
    model: ModelChoice = "auto",
    iterations: int | str = "auto",
    tolerance: float | None = None,
    seed: int = 0,
    *,
    corrector: Corrector | PathLike | None = None,
    anfis: Mapping[str, Any] | None = None,
    method: str = "mle",
    periods: int | None = None,
) -> Correction:
    """Fit a growth model and correct it, until the MSE is within `tolerance` or `iterations` stages are added.

    Args:
        data: The failures so far.
        model: "auto" (an ensemble), a catalogue name, a function m(t, *parameters) to fit, a function m(t) that is
            fitted already, or a `psrgm.Fit`.
        iterations: The most stages to add; 0 is the plain model. "auto" takes what validation picks, or with a
            tolerance as many as it needs, up to 50.
        tolerance: The MSE of `fitted` at which to stop.
        seed: For the stages' clustering, if `anfis` asks for it.
        corrector: Your own first stage, from `hpeiam.train`, or its file.
        anfis: Settings of the later stages: n_mfs, mf, init, radius, trainer, epochs, ridge, step_size, optimizer.
        method: How the plain model is fitted, as in `psrgm.fit`.
        periods: How many equal periods exact failure times are counted into.
    """
    result = correct(data, model, iterations, tolerance, seed, corrector, anfis, method, periods)
    for message in result.warnings:
        warnings.warn(message, ForecastWarning, stacklevel=2)
    return result


def correct(
    data: psrgm.FailureData,
    model: ModelChoice = "auto",
    iterations: int | str = "auto",
    tolerance: float | None = None,
    seed: int = 0,
    corrector: Corrector | PathLike | None = None,
    anfis: Mapping[str, Any] | None = None,
    method: str = "mle",
    periods: int | None = None,
    pick_only: bool = False,
) -> Correction:
    """`fit` without issuing its warnings, for callers that fit many times or show the warnings themselves."""
    check_options(iterations, tolerance, seed)
    if periods is not None:
        periods = whole(periods, "periods", MIN_PERIODS, psrgm.MAX_PERIODS)
        if not data.exact:
            raise ValueError("periods applies to exact failure times, and this data is counted in periods already.")
    settings = check_settings(anfis)
    plain = Plain.fit(data, model, method, periods)
    return correct_plain(plain, iterations, tolerance, int(seed), choose_corrector(corrector), settings, pick_only)


def check_options(iterations: int | str, tolerance: float | None, seed: int) -> None:
    if iterations != "auto":
        whole(iterations, 'iterations, unless "auto",', 0, MAX_ITERATIONS)
    if tolerance is not None:
        amount(tolerance, "tolerance")
    whole(seed, "seed", 0, 2**31)


def correct_plain(
    plain: Plain,
    iterations: int | str,
    tolerance: float | None,
    seed: int,
    corrector: Corrector,
    settings: Mapping[str, Any],
    pick_only: bool,
) -> Correction:
    """`pick_only` gives the same forecast sooner, but leaves the history's validation errors incomplete."""
    loop = Loop(plain, corrector, settings, seed)
    if iterations == "auto" and tolerance is None:
        errors = validation_errors(plain, corrector, settings, seed, AUTO_ITERATIONS, pick_only)
        loop.run(pick(errors, plain))
        reason = "iterations" if loop.iterations == AUTO_ITERATIONS else "no-gain"
        errors = errors[:, : loop.iterations + 1]
        used = loop.iterations
    else:
        reason = loop.run(_AUTO_WITH_TOLERANCE if iterations == "auto" else int(iterations), tolerance)
        errors = validation_errors(plain, corrector, settings, seed, loop.iterations, pick_only)
        used = pick(errors, plain)
    mean_errors = errors.mean(axis=0) if len(errors) else np.full(loop.iterations + 1, np.nan)
    return Correction(loop, reason, tuple(mean_errors), used, tolerance, iterations)
