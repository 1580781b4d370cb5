"""Jang's two trainers."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import torch

from anfis._checks import (
    Data,
    Floats,
    as_targets,
    as_weights,
    check_order,
    named_table,
    one_of,
    positive_number,
    whole_number,
)
from anfis._network.module import ANFIS
from anfis._snapshot.snapshot import Snapshot
from anfis._training.objective import Objective
from anfis._training.problem import Point, Problem
from anfis._training.steps import JangStep, OptimizerFactory, TorchStep

StopReason = Literal["epochs", "goal", "patience", "diverged"]

_EPOCHS_PER_RIDGE = 10  # better premises need less ridge, but choosing one costs several epochs


@dataclass(frozen=True, eq=False)
class History:
    """What a training run did. Entry 0 of each array is before the first step, entry k after k steps.

    Attributes:
        train_rmse: The weighted root mean squared error, in the output's units, over all outputs.
        validation_rmse: The same on the validation data, or None without any.
        step_size: The length of Jang's step, or the optimiser's learning rate.
        best_epoch: The entry whose values the network was left with.
        stop_reason: "epochs", "goal", "patience" or "diverged".
        ridge: The ridge at the best epoch, which tells what "auto" chose. With several outputs, an array.
    """

    train_rmse: Floats
    validation_rmse: Floats | None
    step_size: Floats
    best_epoch: int
    stop_reason: StopReason
    ridge: Any


def train(
    net: ANFIS,
    x: Data,
    y: Data,
    *,
    trainer: str = "hybrid",
    epochs: int = 100,
    ridge: float | Literal["auto"] = "auto",
    sample_weight: Data | None = None,
    step_size: float = 0.01,
    optimizer: OptimizerFactory | None = None,
    error_goal: float | None = None,
    validation_data: tuple[Data, ...] | None = None,
    patience: int | None = None,
) -> History:
    """Train `net` in place from its present values, and leave it at its best epoch.

    The best epoch has the lowest validation error, or without validation data the lowest loss. An epoch that
    meets `error_goal` ends the run, and is the one kept unless validation prefers another.

    Args:
        net: The network.
        x: (rows, inputs).
        y: (rows,), or (rows, outputs).
        trainer: "hybrid" solves the consequents by least squares and moves the premises down the gradient.
            "backprop" moves both down the gradient.
        epochs: The most steps to take. With "hybrid", 0 only solves the consequents.
        ridge: The weight of the penalty on the consequents, beside the mean squared error in scaled units.
            "auto" chooses it by generalised cross-validation every 10 epochs, and is 0 with "backprop".
        sample_weight: One weight for each row; only their ratios matter.
        step_size: The first step's length under Jang's rule.
        optimizer: Replaces Jang's rule. Called with a list of tensors, it returns a torch optimiser:
            `torch.optim.Adam`, or `functools.partial(torch.optim.Adam, lr=0.01)`.
        error_goal: Stop once the training RMSE is this or less.
        validation_data: `(x, y)` or `(x, y, sample_weight)`, on which every epoch is scored.
        patience: Stop after this many epochs without a new best.
    """
    one_of(trainer, "trainer", ("hybrid", "backprop"))
    if optimizer is not None and not callable(optimizer):
        raise ValueError(f"optimizer must be a class or function such as torch.optim.Adam, got {optimizer!r}")
    epochs, step_size = whole_number(epochs, "epochs", 0), positive_number(step_size, "step_size")
    goal = -1.0 if error_goal is None else positive_number(error_goal, "error_goal", or_zero=True)
    wait = math.inf if patience is None else whole_number(patience, "patience", 1)
    fixed_ridge = None if ridge == "auto" else positive_number(ridge, 'ridge, unless "auto",', or_zero=True)
    start = net.snapshot()
    objective = _objective(start, x, y, sample_weight, "")
    validation = None if validation_data is None else _validation_objective(start, validation_data)

    problem = Problem(start, objective, trainer == "hybrid", fixed_ridge)
    step = (
        JangStep(problem.values, step_size, problem.is_far)
        if optimizer is None
        else TorchStep(problem.values, optimizer)
    )
    with np.errstate(all="ignore"):  # a step that overflows ends the run as "diverged"
        best, history = _run(problem, step, validation, epochs, goal, wait)
    with torch.no_grad():
        net.premises.copy_(torch.from_numpy(best.premises))
        net.consequents.copy_(torch.from_numpy(best.consequents).reshape(net.consequents.shape))
    return history


def _run(
    problem: Problem, step: JangStep | TorchStep, validation: Objective | None, epochs: int, goal: float, wait: float
) -> tuple[Point, History]:
    rows: list[tuple[float, float, float]] = []
    best, best_epoch, least_checked = None, 0, math.inf
    steps = epochs if problem.values.size else 0
    reason: StopReason = "epochs"
    for epoch in range(steps + 1):
        if epoch:
            step(problem.loss_and_gradient)
        if epoch % _EPOCHS_PER_RIDGE == 0:
            problem.tune_ridge(premises_move=steps > 0)
        point = problem.point()
        if not problem.is_sound(point):
            reason = "diverged"
            break
        rmse = problem.objective.rmse(point.error)
        checked = validation.error(point.premises, point.consequents) if validation else point.error
        rows.append((rmse, validation.rmse(checked) if validation else math.nan, step.size))
        if best is None or (
            checked.sum() < least_checked  # in scaled units, so that no output's units decide
            if validation
            else rmse <= goal or point.loss(point.ridge) < best.loss(point.ridge)
        ):
            best, best_epoch, least_checked = point, epoch, checked.sum()
        if rmse <= goal or epoch - best_epoch >= wait:
            reason = "goal" if rmse <= goal else "patience"
            break
    if best is None:
        raise ValueError(
            "the error is not finite before the first step: the network holds NaN, or the data lie enormously far "
            "outside its ranges. Build a new one with ANFIS.from_data(x, y)"
        )
    train_rmse, validation_rmse, sizes = np.array(rows).T
    ridge = best.ridge if len(best.ridge) > 1 else float(best.ridge[0])
    return best, History(train_rmse, validation_rmse if validation else None, sizes, best_epoch, reason, ridge)


def _objective(net: Snapshot, x: Data, y: Data, sample_weight: Data | None, label: str) -> Objective:
    table = named_table(x, f"{label}x", net.input_names)
    check_order(y, f"{label}y", net.output_names)
    target, weight = as_targets(y, f"{label}y", len(table), net.n_outputs), as_weights(sample_weight, len(table))
    kept = slice(None) if weight.all() else weight > 0
    return Objective(net, table[kept], target[kept], weight[kept])


def _validation_objective(net: Snapshot, data: tuple[Data, ...]) -> Objective:
    if not isinstance(data, tuple | list) or len(data) not in (2, 3):
        raise ValueError("validation_data must be (x, y) or (x, y, sample_weight)")
    return _objective(net, data[0], data[1], data[2] if len(data) == 3 else None, "validation ")
