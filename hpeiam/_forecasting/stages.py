"""The stages that the loop trains: each a new ANFIS on what the stages before it left of one series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

import anfis

from .._support.types import Array

_NAMES = ("position", "previous_residual", "residual")
_SHAPE = ("n_mfs", "mf", "init", "radius")
_TRAINING = ("trainer", "epochs", "ridge", "step_size", "optimizer")
_DEFAULT_TRAINING = {"epochs": 10, "ridge": 1e-3}
_MAX_POSITION_SETS = 12


@dataclass(frozen=True, eq=False)
class Stage:
    net: anfis.Snapshot
    step: float
    """The share of its output that is added, chosen so that the MSE cannot rise."""


def check_stage_settings(settings: Mapping[str, Any] | None) -> dict[str, Any]:
    if unknown := set(settings or {}) - {*_SHAPE, *_TRAINING}:
        raise ValueError(f"There is no ANFIS setting {min(unknown)!r}. Choose from: {', '.join(_SHAPE + _TRAINING)}.")
    return dict(settings or {})


def stage_inputs(positions: Array, residuals: Array) -> Array:
    """Each period's position and the residual of the period before it: never its own."""
    return np.column_stack([positions, np.append(0.0, residuals[:-1])])


def train_stage(inputs: Array, residuals: Array, number: int, settings: Mapping[str, Any], seed: int) -> anfis.Snapshot:
    # One more set along the time axis each time, or a stage would only find what the last one had removed.
    sets = 2 + number % (_MAX_POSITION_SETS - 1)
    return train_network(inputs, residuals, _NAMES, sets, {**_DEFAULT_TRAINING, **settings}, seed + number)


def train_network(
    inputs: Array,
    targets: Array,
    names: Sequence[str],
    position_sets: int,
    settings: Mapping[str, Any],
    seed: int,
    weights: Array | None = None,
) -> anfis.Snapshot:
    """A first-order Sugeno network on the position and a residual. `names` are theirs, and then the output's."""
    sets = [position_sets, 2] if settings.get("init", "grid") == "grid" else min(3, len(targets))
    shape: dict[str, Any] = {"n_mfs": sets} | {key: settings[key] for key in _SHAPE if key in settings}
    net = anfis.ANFIS.from_data(
        inputs, targets, input_names=names[:-1], output_name=names[-1], random_state=seed, **shape
    )
    training = {key: settings[key] for key in _TRAINING if key in settings}
    anfis.train(net, inputs, targets, sample_weight=weights, **training)
    return net.snapshot()


def roll_forward(stages: Sequence[Stage], last_residuals: Sequence[float], steps: int) -> Array:
    """Extra failures in each coming period: row k by the first k + 1 stages, fed their own predictions."""
    count = len(stages)
    residuals = np.tile(np.array(last_residuals[:count])[:, None], count)  # (stage, number of stages used)
    extra = np.zeros((count, steps))
    for step in range(steps if count else 0):
        outputs = np.zeros((count, count))
        for number, stage in enumerate(stages):
            low, high = stage.net.input_ranges.T
            inputs = np.column_stack([np.full(count - number, high[0]), residuals[number, number:]])
            outputs[number, number:] = stage.step * stage.net.predict(inputs.clip(low, high))
        # If the forecast came true, each stage's residual would be what it and the later stages added.
        residuals = np.cumsum(outputs[::-1], axis=0)[::-1]
        extra[:, step] = residuals[0]
    return extra
