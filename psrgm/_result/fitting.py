"""Fit one model."""

from .._data import FailureData
from .._estimation.additions import ChangeRequest, CovariateNames, change_request, covariate_names
from .._estimation.cuckoo import GENERATIONS
from .._estimation.estimate import estimate
from .._estimation.request import ModelLike, Settings, check_request, resolve
from .._models.custom import Bounds, Initial
from .fit import Fit


def fit(
    data: FailureData,
    model: ModelLike = "goel-okumoto",
    method: str = "mle",
    *,
    bounds: Bounds | None = None,
    initial: Initial | None = None,
    first_period: int = 1,
    half_life: float | None = None,
    seed: int = 0,
    generations: int = GENERATIONS,
    covariates: CovariateNames = None,
    change_point: ChangeRequest = None,
) -> Fit:
    """Fit a catalogue model, or any function m(t, *parameters). A function m(t) is taken as fitted already.

    `method` is "mle" (maximum likelihood), "lse" (least squares) or "cuckoo" (least squares by cuckoo search, with
    `seed` and `generations`). `bounds` and `initial` apply to your own function. Old periods can be discounted:
    those before `first_period` wholly, or all by half for every `half_life`, a share of the time observed.

    `covariates` names some of `data.covariates`, which then multiply the hazard of a model with a total.
    `change_point` lets the pace change once: at a time, on a date, or where it fits best ("auto").
    """
    check_request(data, method)
    added = covariate_names(data, covariates) or None, change_request(data, change_point)
    settings = Settings(first_period, half_life, seed, generations, *added)
    return Fit(data, *estimate(data, resolve(model, data, bounds, initial), method, settings))
