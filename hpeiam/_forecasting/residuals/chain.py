"""Stages in a row, each of which multiplies what the earlier ones expect of a period."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._support.types import Array
from ..persistence import ADDED_FAILURES, Record, lasting
from ..plain import Plain
from ..stages import Stage, train_network

GLOSSARY = {
    "position": "the period's place in the history: 1 at the end of the data, and 1.1 for the future",
    "earlier_residual": "log of the failures just before the period, over those that the earlier iterations expected",
}
_FUTURE = 1.1  # the position of every coming period
_PRIOR_WEIGHT = 3.0  # of "a residual lasts" at that position, beside 1 for all the past periods together
_MOST_POSITION_SETS = 40
_RELATIVE_ERRORS = (-1.0, 3.0)  # a burst in a period that was expected to be empty must not decide a rule
_WIDEST_STEP = 1.0  # in one iteration, no forecast changes by more than a factor of e
_TRAINING = {"epochs": 5, "ridge": 1e-2}


@dataclass(frozen=True, eq=False)
class Chain:
    record: Record
    expected: Array
    """The failures in each past period, from the model and the failures before it."""
    levels: tuple[float, ...]
    """After each number of stages, from 0: the log of the factor on the model's coming failures."""

    @classmethod
    def of(cls, plain: Plain) -> "Chain":
        record = Record.of(plain, plain.periods, plain.clock.working(plain.periods.times))
        return cls(record, record.expected, (0.0,))

    def next_stage(self, number: int, settings: Mapping[str, Any], seed: int) -> Stage:
        """One step of a Poisson regression by weighted least squares. `number` counts the networks tried so far."""
        inputs, weights = self._inputs(), self.expected + ADDED_FAILURES
        errors = ((self.record.counts - self.expected) / weights).clip(*_RELATIVE_ERRORS)
        weights = weights / weights.sum()
        # The prior is three made-up rows in the future. Each stage adds less of it, so that the sum has a limit.
        size = max(np.sqrt(weights @ inputs[:-1, 1] ** 2), abs(inputs[-1, 1]), 1e-3)
        residuals = np.array([-size, 0.0, size])
        net = train_network(
            np.vstack([inputs[:-1], np.column_stack([np.full(3, _FUTURE), residuals])]),
            np.append(errors, lasting(residuals) / len(self.levels) ** 2),
            (*GLOSSARY, "log_multiplier"),
            2 + number % (min(_MOST_POSITION_SETS, len(inputs)) - 1),
            {**_TRAINING, **settings},
            seed + number,
            np.append(weights, np.full(3, _PRIOR_WEIGHT / 3)),
        )
        return Stage(net, 1.0)

    def after(self, stage: Stage) -> "Chain":
        steps = stage.net.predict(self._inputs()).clip(-_WIDEST_STEP, _WIDEST_STEP)
        expected = (self.expected + ADDED_FAILURES) * np.exp(steps[:-1]) - ADDED_FAILURES
        return Chain(self.record, expected.clip(min=0), (*self.levels, self.levels[-1] + float(steps[-1])))

    def _inputs(self) -> Array:
        """A row for each past period, and one for the future. None holds its own period's failures."""
        earlier = np.append(0.0, self.record.smoothed_residuals(self.expected))
        return np.column_stack([np.append(self.record.positions, _FUTURE), earlier])
