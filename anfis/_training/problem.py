"""The loss that training lowers, as a function of one vector."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from anfis._checks import Floats
from anfis._snapshot.snapshot import Snapshot
from anfis._training.least_squares import LeastSquares, penalty_and_gradient
from anfis._training.noise import Noise, neighbour_noise
from anfis._training.objective import Objective

_MOST_RIDGE_IN_MISFIT = 1e-3  # leaves the rules different enough for the premises to learn


class Point(NamedTuple):
    """A network and its loss. `error`, `penalty` and `ridge` have one value for each output."""

    premises: Floats
    consequents: Floats
    error: Floats
    penalty: Floats
    ridge: Floats
    gradient: Floats

    def loss(self, ridge: Floats) -> float:
        return sum((self.error + ridge * self.penalty).tolist())


class Problem:
    """The loss as a function of `values`: the premises, followed under backpropagation by the consequents."""

    def __init__(self, net: Snapshot, objective: Objective, hybrid: bool, ridge: float | None) -> None:
        self.objective = objective
        self._solver = LeastSquares(objective) if hybrid else None
        self._layout = net.wiring.layout
        self._split = net.premises.size
        self.values = net.premises.copy() if hybrid else np.concatenate([net.premises, net.consequents.ravel()])
        self._ridge = np.full(net.n_outputs, ridge or 0.0)
        self._tunes_ridge = ridge is None
        self._misfits = np.zeros(net.n_outputs, dtype=bool)
        self._latest: tuple[bytes, Point] | None = None

    def tune_ridge(self, premises_move: bool) -> None:
        """Choose an automatic ridge for the present premises."""
        if self._solver and self._tunes_ridge:
            ridge, error = self._solver.choose_ridge(self.values)
            if premises_move:
                self._misfits = error > self._noise.misfit
            self._ridge = np.where(self._misfits, ridge.clip(None, _MOST_RIDGE_IN_MISFIT), ridge)
            self._latest = None

    def is_far(self) -> bool:
        """Whether the automatic ridge found the premises at fault, and the error is still above the noise."""
        return bool(self._misfits.any() and (self.point().error > self._noise.bound)[self._misfits].any())

    def point(self) -> Point:
        key = self.values.tobytes()
        if self._latest is None or self._latest[0] != key:
            self._latest = key, self._evaluate(self.values.copy())
        return self._latest[1]

    def loss_and_gradient(self) -> tuple[float, Floats]:
        point = self.point()
        return point.loss(point.ridge), point.gradient

    def is_sound(self, point: Point) -> bool:
        return math.isfinite(point.loss(point.ridge)) and self._layout.is_sound(point.premises)

    @cached_property
    def _noise(self) -> Noise:
        return neighbour_noise(self.objective)

    def _evaluate(self, values: Floats) -> Point:
        premises = values[: self._split]
        if self._solver:
            consequents = self._solver.solve(premises, self._ridge)
        else:
            consequents = values[self._split :].reshape(len(self._ridge), self.objective.n_rules, -1)
        error, gradient, by_consequents = self.objective.error_and_gradients(premises, consequents)
        penalty, by_penalty = penalty_and_gradient(consequents, self.objective.mean_target)
        if not self._solver:
            gradient = np.concatenate([gradient, (by_consequents + self._ridge[:, None, None] * by_penalty).ravel()])
        return Point(premises, consequents, error, penalty, self._ridge, gradient)
