"""A trained network on named inputs."""

import numpy as np

import anfis

from ..._support.types import Array
from .inputs import Inputs


def held_inputs(net: anfis.Snapshot, inputs: Inputs) -> Array:
    """The net's inputs, held inside the range it was trained on: its rules say nothing of what lies beyond."""
    return np.stack(np.broadcast_arrays(*(inputs[name] for name in net.input_names)), axis=-1).clip(*net.input_ranges.T)


def evaluate(net: anfis.Snapshot, inputs: Inputs) -> Array:
    table = held_inputs(net, inputs)
    return net.predict(table.reshape(-1, net.n_inputs)).reshape(table.shape[:-1])
