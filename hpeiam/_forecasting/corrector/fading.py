"""How the rate goes on beyond the time for which the rules were trained."""

import numpy as np

from ..._support.types import Array
from ..track import stray_rates
from .inputs import Situation
from .past import trained
from .scenarios import SCORES

_WEARING = 0.5  # histories, in the median scenario. It was set on releases that have gone quiet


def model_shapes(situation: Situation, modelled: Array, times: Array) -> Array:
    """(origin, time): the log of the model's rate, with the stray failures that outlast it."""
    rates = situation.tamed(modelled, times) + stray_rates(times)
    return (situation.credit[..., None] * np.log(rates)).sum(0)


def fading(shape: Array, times: Array, kind: str | None, reached: float) -> Array:
    """(scenario, time): 1 as far as the rules reach, where they gave the log rate `reached`.

    Beyond, an ongoing product's rate stays level. Any other falls as the model's does, and what it has over the
    model's wears off: soon in a slack scenario, and hardly at all in a busy one.
    """
    if kind == "ongoing":
        return np.ones((len(SCORES), len(times)))
    last = trained(times) - 1
    beyond, excess = (times - times[last]).clip(min=0), max(reached - shape[last], 0)
    worn = -np.expm1(-beyond / (_WEARING * np.exp(SCORES[:, None])))
    return np.exp(np.minimum(shape - shape[last], 0) * (beyond > 0) - excess * worn)
