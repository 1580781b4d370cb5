"""How a model that was named draws the forecast towards its own."""

import numpy as np

from ..._support.types import Array
from ..persistence import Record, damped_rates, lasting
from ..plain import Plain
from .scenarios import SCORES

_SHARE = 1 / 3  # of the way from the rules' rate to the model's, on the log scale
_WIDEST_GAP = np.log(3)  # a model that lies further off counts as hardly further than this
_KEPT_SCORE = 1.0  # on the side away from the model, scenarios beyond this normal score stay where the rules put them


def pull_of_model(plain: Plain, edges: Array, rates: Array, followed: float) -> Array:
    """The log of a factor on the rules' `rates` between `edges`. The ensemble, which nobody named, has none."""
    if len(plain.fits) > 1:
        return np.zeros(len(rates))
    record = Record.of(plain, plain.finest, plain.finest.times)
    level = lasting(record.smoothed_residuals(record.expected)[-1])
    gap = level + np.log(damped_rates(plain, edges, record.scale, followed)[0] / rates)
    # The limit is approached and never reached, so that two models that lie far off still differ.
    return _SHARE * gap / np.hypot(1, gap / _WIDEST_GAP)


def by_scenario(pull: Array) -> Array:
    """(time, scenario): all of the pull for the median and the tail on the model's side, and less for the other."""
    return pull[:, None] * np.clip(1 + np.sign(pull)[:, None] * SCORES / _KEPT_SCORE, 0, 1)
