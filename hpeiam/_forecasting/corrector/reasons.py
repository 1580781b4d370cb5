"""The rules' forecast as steps, each with its reason in words."""

import numpy as np
from numpy.typing import NDArray

import anfis

from ..._support.types import Array
from .nets import Inputs, Step, held_inputs

_KINDS = {"test": "test campaigns", "release": "releases", "ongoing": "ongoing products", None: "projects"}
_TRENDS = {  # by whether the rate has fallen so far, and whether that lowers the forecast
    (True, True): "failures have been thinning out",
    (True, False): "the fall so far is mostly that of a busy start",
    (False, True): "failures lie late in the history, and such a rise seldom lasts",
    (False, False): "failures have been coming later rather than earlier",
}


def reasons(
    net: anfis.Snapshot,
    inputs: Inputs,
    kind: str | None,
    held: NDArray[np.intp],
    at_recent_rate: Array,
    log_multiplier: Array,
    pull: Array,
) -> list[Step]:
    """The arrays have a value for each stretch ahead. `held` gives the stretch whose inputs the rules read for it."""
    parts = {name: values[held] for name, values in _terms(net, inputs).items()}

    def part(*names: str) -> Array:
        return sum((parts[name] for name in names if name in parts), np.zeros(len(held)))

    last, longer = part("last_rate"), part("longer_rate", "whole_rate", "best_rate")
    trend, bursts, model = part("lateness", "first_rate"), part("past_bursts", "gaps"), part("model_rate")
    usual = log_multiplier - last - longer - trend - bursts - model
    expected = (np.exp(np.cumsum([last, longer, trend, bursts, usual, model + pull], axis=0)) @ at_recent_rate).tolist()
    by_model = "the failures follow the growth model closely, so it counts"
    if np.abs(pull) @ at_recent_rate > np.abs(model) @ at_recent_rate:
        by_model = f"the growth model that you named expects {'more' if expected[5] > expected[4] else 'fewer'}"
    words = [
        f"the very last days or periods were {'busier' if inputs['last_rate'].item() > 0 else 'quieter'}",
        f"other stretches of the past show a {'higher' if expected[1] > expected[0] else 'lower'} rate",
        _TRENDS[bool(inputs["lateness"].item() < 0), expected[2] < expected[1]],
        "failures came in bursts, with gaps between",
        f"what {_KINDS[kind]} of this size usually do next",
        by_model,
    ]
    return list(zip(words, expected, strict=True))


def _terms(net: anfis.Snapshot, inputs: Inputs) -> dict[str, Array]:
    """What each input adds to the output, at each time ahead."""
    rows = held_inputs(net, inputs)[0]
    slopes = net.strengths(rows) @ np.array([rule.coefficients[:-1] for rule in net.system().rules])
    return dict(zip(net.input_names, (slopes * rows).T, strict=True))
