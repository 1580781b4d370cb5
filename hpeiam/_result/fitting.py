"""The two ways to a result, fitting and loading; and the questions that may need none."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import psrgm

from .._decisions.cautions import data_doubts
from .._decisions.evidence import Evidence
from .._decisions.gate import Gate, Limits
from .._decisions.judging import judge
from .._forecasting.plain import Plain, check_data, in_periods
from .._forecasting.run import Run
from .._forecasting.settings import CorrectorChoice, Settings
from .._support.checks import one_of
from .._support.files import PathLike
from .._support.horizons import Horizon
from .._support.types import ChangePoint, Covariates, ModelChoice
from .._support.warning import warn
from .._support.wording import Sentence
from .correction import Correction
from .storage import load_run

_METHODS = ("mle", "lse", "cuckoo")


def fit(
    data: psrgm.FailureData,
    model: ModelChoice = "auto",
    iterations: int | str = "auto",
    tolerance: float | None = None,
    seed: int = 0,
    *,
    corrector: CorrectorChoice = None,
    anfis: Mapping[str, Any] | None = None,
    method: str = "mle",
    periods: int | None = None,
    kind: str | None = None,
    covariates: Covariates = None,
    change_point: ChangePoint = None,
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
        corrector: By default the first stage is one that has learned from other projects. "residuals" learns every
            stage from this series alone, as the paper does. Or your own first stage, from `hpeiam.train`, or its file.
        anfis: Settings of the stages that are trained: n_mfs, mf, init, radius, trainer, epochs, ridge, step_size,
            optimizer.
        method: How the plain model is fitted, as in `psrgm.fit`.
        periods: How many equal periods exact failure times are counted into.
        kind: "test" (a fixed program under test), "release" (reports against one version) or "ongoing" (a product
            still being developed). Not told, it is inferred for a tracker export, and otherwise the forecast allows
            for all three.
        covariates: Which of `data.covariates` drive the failures. `Correction.under` then takes a test plan.
        change_point: Let the pace change once: at a time, on a date, or where it fits best ("auto").
    """
    settings = Settings.of(
        model,
        iterations,
        tolerance,
        seed,
        corrector=corrector,
        anfis=anfis,
        method=method,
        periods=periods,
        kind=kind,
        covariates=covariates,
        change_point=change_point,
    )
    return fit_with(data, settings)


def fit_with(data: psrgm.FailureData, settings: Settings) -> Correction:
    result = Correction(Run.of(settings.fit_plain(data), settings))
    warn((*result.doubts, *result.warnings), stacklevel=3)
    return result


def checked_settings(**options: Any) -> Settings:
    """The arguments of `fit`, with even those checked that only fitting would try: a gate may need no fit."""
    settings = Settings.of(**options)
    if isinstance(settings.model, str) and settings.model != "auto":
        psrgm.get_model(settings.model)
    one_of(settings.method, "method", _METHODS)
    return settings


def check_change_point(settings: Settings, *series: object) -> None:
    """The same for the one argument that needs the data: a word that is no time or date may be a period's label."""
    change = settings.change_point
    if not isinstance(change, str) or change == "auto" or any(map(str.isdigit, change)):
        return
    labels = (label.casefold() for data in series if isinstance(data, psrgm.FailureData) for label in data.labels)
    if change.strip(" .").casefold() not in labels:
        raise ValueError(f"The change point is {change!r}. Give 'auto', a time, a period's label, or a date.")


def judged(data: psrgm.FailureData, horizon: Horizon | None, limits: Limits, fitted: Callable[[], Correction]) -> Gate:
    """The gate on data that is `fitted` only if the horizon lies ahead."""

    def evidence() -> Evidence:
        result = fitted()
        result._warn(horizon)
        return result._evidence

    if not isinstance(data, psrgm.FailureData):
        check_data(data)
    return judge(data, horizon, limits, evidence)


def gate(
    data: psrgm.FailureData,
    horizon: Horizon,
    max_failures: int | None = None,
    confidence: float = 0.9,
    *,
    max_open: int | None = None,
    require_growth: bool = True,
    trust_data: bool = False,
    max_age: str | None = None,
    **options: Any,
) -> Gate:
    """`Correction.gate`, with the `options` of `fit`. Today's count, at a horizon of 0, needs only the statuses."""
    limits = Limits(max_failures, max_open, confidence, require_growth, trust_data, max_age)
    settings = checked_settings(**options)
    check_change_point(settings, data)
    return judged(data, horizon, limits, partial(fit_with, data, settings))


def doubts(data: psrgm.FailureData) -> tuple[Sentence, ...]:
    """Why the data is known or likely to be incomplete, and what to do: `Correction.doubts`, with nothing fitted."""
    if not isinstance(data, psrgm.FailureData):
        check_data(data)
    return tuple(map(Sentence.of, data_doubts(Plain(data, in_periods(data), ()))))


def load(path: PathLike, model: Callable[..., Any] | None = None) -> Correction:
    """A saved result. If it was made with your own function, hand that in again as `model`."""
    return Correction(load_run(path, model))
