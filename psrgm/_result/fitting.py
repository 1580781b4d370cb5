"""Fit one model."""

from .._data import FailureData
from .._estimation.cuckoo import GENERATIONS
from .._estimation.estimate import ModelLike, Settings, estimate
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
) -> Fit:
    """Fit a catalogue model, or any function m(t, *parameters). A function m(t) is taken as fitted already.

    `method` is "mle" (maximum likelihood), "lse" (least squares) or "cuckoo" (least squares by cuckoo search, with
    `seed` and `generations`). `bounds` and `initial` apply to your own function. Old periods can be discounted:
    those before `first_period` wholly, or all by half for every `half_life`, a share of the time observed.
    """
    settings = Settings(first_period, half_life, seed, generations)
    return Fit(data, *estimate(data, model, method, settings, bounds, initial))
