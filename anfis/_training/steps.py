"""Ways to move a vector of values downhill: Jang's rule, or a torch optimiser."""

import math
from collections.abc import Callable

import torch

from anfis._checks import Floats

OptimizerFactory = Callable[[list[torch.Tensor]], torch.optim.Optimizer]
LossAndGradient = Callable[[], tuple[float, Floats]]

_FOUR_FALLS = [True] * 4
_TWO_SWINGS = [False, True] * 2
_SPRINT = 1.5
_FLAT = 1e-14  # a gradient this short is rounding, and normalising it would give a random direction


class JangStep:
    """A step of set length against the gradient: 10% longer after four falls, 10% shorter after two swings.

    That takes hundreds of epochs to cross a range. So while `is_far` has held and the loss has fallen at every step
    from the first, each step is also half as long again as the last.
    """

    def __init__(self, values: Floats, size: float, is_far: Callable[[], bool] | None = None) -> None:
        self._values = values
        self.size = self._first_size = size
        self._is_far = is_far
        self._loss: float | None = None
        self._falls: list[bool] = []

    def __call__(self, evaluate: LossAndGradient) -> None:
        loss, gradient = evaluate()
        if self._loss is not None:
            self._falls = [*self._falls[-3:], loss < self._loss]
            if self._is_far and self._falls[-1] and self._is_far():
                self.size *= _SPRINT
            elif self._is_far:  # the last step may have overshot
                self.size, self._is_far = max(self._first_size, self.size / _SPRINT**2), None
        self._loss = loss
        if self._falls in (_FOUR_FALLS, _TWO_SWINGS):
            self.size *= 1.1 if self._falls == _FOUR_FALLS else 0.9
            self._falls = []
        length = math.sqrt(gradient @ gradient)
        if length > _FLAT:
            self._values -= self.size / length * gradient


class TorchStep:
    """A torch optimiser on a tensor that shares the values' memory."""

    def __init__(self, values: Floats, factory: OptimizerFactory) -> None:
        self._tensor = torch.from_numpy(values).requires_grad_()
        self._optimizer = factory([self._tensor])

    @property
    def size(self) -> float:
        return float(self._optimizer.param_groups[0].get("lr", math.nan))

    def __call__(self, evaluate: LossAndGradient) -> None:
        def closure() -> float:
            loss, gradient = evaluate()
            self._tensor.grad = torch.tensor(gradient)
            return loss

        self._optimizer.step(closure)
