"""A trained network on named inputs, and what else correctors of every format share."""

from typing import NamedTuple

import numpy as np

import anfis

from ..._support.types import Array
from ..distribution import Distribution

Inputs = dict[str, Array]
Step = tuple[str, float]
"""A reason, and the failures expected once it is allowed for."""
KIND_CODES = {"test": 0.0, "ongoing": 1.0, "release": 2.0, None: 3.0}
LOG_MULTIPLIERS = (-9.0, 4.0)


class Curve(NamedTuple):
    """Up to each of some horizons."""

    members: Array
    """Each member's expected new failures."""
    coming: Distribution


def held_inputs(net: anfis.Snapshot, inputs: Inputs) -> Array:
    """The net's inputs, held inside the range it was trained on: its rules say nothing of what lies beyond."""
    columns = [inputs[name] for name in net.input_names]
    table = np.empty((len(columns), *np.broadcast_shapes(*{np.shape(column) for column in columns})))
    for row, column in enumerate(columns):
        table[row] = column
    return np.moveaxis(table, 0, -1).clip(*net.input_ranges.T)


def evaluate(net: anfis.Snapshot, inputs: Inputs) -> Array:
    table = held_inputs(net, inputs)
    return net.predict(table.reshape(-1, net.n_inputs)).reshape(table.shape[:-1])
