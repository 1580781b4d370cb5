"""What is to be fitted, checked against the data."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._curves.effects import CHANGE_TIME, PACE, coefficient_name
from .._curves.faults import no_total
from .._data import Array, FailureData
from .._errors import DataError
from .._models.base import Model, get_model
from .._models.custom import Bounds, CustomModel, Initial, custom_model
from .additions import change_times, usable_covariates
from .cuckoo import GENERATIONS

METHODS = ("mle", "lse", "cuckoo")
ModelLike = str | Model | Callable[..., Any]


@dataclass(frozen=True)
class Settings:
    """The keyword options of `psrgm.fit` that a refit repeats."""

    first_period: int = 1
    half_life: float | None = None
    seed: int = 0
    generations: int = GENERATIONS
    covariates: list[str] | None = None
    change_point: float | str | None = None
    """A time, or "auto"."""

    def to_dict(self) -> dict[str, Any]:
        unused = [name for name in ("covariates", "change_point") if getattr(self, name) is None]
        return {name: value for name, value in vars(self).items() if name not in unused}


class Problem(NamedTuple):
    data: FailureData
    model: Model
    method: str
    weights: Array
    covariates: tuple[str, ...]
    change_times: Array
    """The candidates: none, the one given, or those to search."""

    @property
    def extended(self) -> bool:
        return bool(self.covariates or len(self.change_times))


def pose(data: FailureData, model: Model, method: str, settings: Settings, lenient: bool = False) -> Problem:
    """If `lenient`, a covariate or a change point that this data cannot estimate is left out and not refused."""
    _check_kind(data, model, method, settings)
    weights = _weights(data, settings.first_period, settings.half_life)
    first = settings.first_period - 1
    covariates = usable_covariates(data, settings.covariates, first, lenient) if settings.covariates else ()
    times = change_times(data, settings.change_point, first, lenient)
    added = [*map(coefficient_name, covariates), *([PACE, CHANGE_TIME] if len(times) else [])]
    if clash := set(added) & set(model.parameters):
        raise DataError(f"{model.name} has a parameter named {min(clash)}, which the fit needs. Rename it.")
    _check_enough(data, model, weights, len(added) - (len(times) > 0 and settings.change_point != "auto"))
    return Problem(data, model, method, weights, covariates, times)


def check_method(method: str) -> None:
    if method not in METHODS:
        raise DataError(f"There is no method {method!r}. Choose one of: {', '.join(METHODS)}.")


def check_request(data: FailureData, method: str) -> None:
    if not isinstance(data, FailureData):
        raise DataError(
            f"Expected FailureData, not {type(data).__name__}. Use psrgm.read or psrgm.FailureData.from_counts."
        )
    check_method(method)
    if data.total == 0:
        raise DataError("The data has no failures, so there is no curve to fit. Come back after the first failures.")
    if data.end == 0:
        raise DataError(
            "Every failure is at time 0, so there is no curve to fit. Observe for longer.", code="too-little-data"
        )


def resolve(model: ModelLike, data: FailureData, bounds: Bounds | None = None, initial: Initial | None = None) -> Model:
    if isinstance(model, CustomModel):
        # Its search ranges follow the data's size, so they are worked out again.
        function = model.formula.function  # type: ignore[attr-defined]
        return custom_model(function, data, bounds or model.bounds, initial or model.initial or None)
    if callable(model):
        return custom_model(model, data, bounds, initial)
    if bounds is not None or initial is not None:
        raise DataError("bounds and initial apply to your own function. A catalogue model needs neither.")
    if not isinstance(model, str | Model):
        raise DataError(f"A model is a catalogue name or a function m(t, ...), not {type(model).__name__}.")
    return get_model(model) if isinstance(model, str) else model


def _check_kind(data: FailureData, model: Model, method: str, settings: Settings) -> None:
    if model.needs_times and not data.exact:
        raise DataError(
            f"{model.name} describes the gaps between failures, so it needs exact failure times, not counts per "
            "period. Give the time of each failure, or choose a model for counts, such as goel-okumoto."
        )
    if model.needs_times and method != "mle":
        raise DataError(f"{model.name} is fitted by maximum likelihood only. Use the method 'mle'.")
    if settings.covariates and data.exact:
        raise DataError("Covariates have one value per period, and this data is exact times. Give counts per period.")
    if settings.covariates and not (model.custom or model.has_total):
        raise no_total(model.name)


def _weights(data: FailureData, first_period: int, half_life: float | None) -> Array:
    if first_period == 1 and half_life is None:
        return np.ones(len(data))
    if data.exact:
        raise DataError("Discounting applies to periods. Count the failure times first, with data.grouped(periods).")
    if not 1 <= first_period <= len(data):
        raise DataError(f"first_period is {first_period}, but the periods run from 1 to {len(data)}.")
    if half_life is not None and not half_life > 0:
        raise DataError(f"half_life is {half_life}. Give a share of the time observed, above 0, such as 0.25.")
    weights = 0.5 ** ((1 - data.times / data.end) / (half_life or np.inf))
    weights[: math.ceil(first_period) - 1] = 0
    return weights


def _check_enough(data: FailureData, model: Model, weights: Array, added: int) -> None:
    used = int(np.count_nonzero(weights))
    free = model.free_parameters + added
    if used <= free:
        raise DataError(
            f"Too few {'failures' if data.exact else 'periods'}: {model.name} has {free} parameters "
            f"{'with what was added to it, ' if added else ''}and needs at least {free + 1}, not {used}. "
            "Collect more data or choose a simpler model.",
            code="too-little-data",
        )
    if not weights @ data.counts > 0:
        raise DataError("The periods left after discounting have no failures. Start from an earlier period.")
    if model.needs_effort and (data.effort is None or data.effort[0] == 0):
        raise DataError(f"{model.name} needs effort above 0 from the first period on. Add an effort column.")
