"""The corrected curve over the data that it was fitted to."""

from collections.abc import Callable

import numpy as np

from ..._support.types import Array
from ..plain import Plain
from ..stages import stage_inputs

_LEAST_GAIN = 1e-6
_SHARES = (1.0, 0.5, 0.25, 0.125, 0.0)  # of a correction, tried in turn: keeping the curve from falling has a cost


class InSample:
    """It starts as the plain model's. A correction is given at the ends of the periods."""

    def __init__(self, plain: Plain, bounded: Callable[[Array, int], Array]) -> None:
        self._plain, self._bounded = plain, bounded
        self._at_periods = plain.mvf(plain.periods.times)
        self.fitted = plain.mvf(plain.data.times) if plain.data.exact else self._at_periods
        self.mse = [self._mse(self.fitted)]

    def left(self) -> tuple[Array, Array]:
        """A later stage's inputs, and the residuals that it is to learn."""
        periods = self._plain.periods
        residuals = periods.cumulative - self._at_periods
        return stage_inputs(periods.times / periods.end, residuals), residuals

    def towards(self, one_period_ahead: Array) -> Array:
        """The correction that goes as far as helps towards the failures before each period plus its forecast."""
        correction = np.append(0, self._plain.periods.cumulative[:-1]) + one_period_ahead - self._at_periods
        return self.best_step(correction) * correction

    def move_towards(self, one_period_ahead: Array) -> None:
        self.add(self.towards(one_period_ahead))

    def add(self, correction: Array) -> None:
        self.fitted, self._at_periods = self._with(correction)
        self.mse.append(self._mse(self.fitted))

    def gains_by(self, correction: Array) -> bool:
        return self._mse(self._with(correction)[0]) < self.mse[-1] * (1 - _LEAST_GAIN)

    def best_step(self, correction: Array) -> float:
        change = self._at_data(correction)
        size = float(change @ change)
        return float(np.clip(change @ (self._plain.data.cumulative - self.fitted) / size, 0, 1)) if size > 0 else 0.0

    def _with(self, correction: Array) -> tuple[Array, Array]:
        """The curve at the data's times and at the periods' ends, with as much of it as does not raise the MSE."""
        total = self._plain.data.total
        for share in _SHARES:
            fitted = self._bounded(self.fitted + self._at_data(share * correction), total)
            if self._mse(fitted) <= self.mse[-1]:
                return fitted, self._bounded(self._at_periods + share * correction, total)
        return self.fitted, self._at_periods

    def _at_data(self, correction: Array) -> Array:
        data, periods = self._plain.data, self._plain.periods
        if not data.exact:
            return correction
        return np.interp(data.times, np.append(0.0, periods.times), np.append(0.0, correction))

    def _mse(self, fitted: Array) -> float:
        errors = fitted - self._plain.data.cumulative
        return float(errors @ errors) / max(len(errors) - self._plain.free_parameters, 1)
