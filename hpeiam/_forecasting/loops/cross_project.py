"""The loop with a corrector that has learned from other projects."""

from collections.abc import Sequence
from functools import cached_property
from typing import Self

import numpy as np

from ..._support.types import Array
from ..corrector import Corrector
from ..corrector.nets import Step
from ..outlook import Outlook
from ..plain import Plain, Plan
from ..settings import Settings
from ..stages import Stage, roll_forward, train_stage
from .base import TRIES, Loop
from .in_sample import InSample


class CrossProjectLoop(Loop):
    """Iteration 1 adds the corrector, and each later one a `Stage` on the residuals of the cumulative failures."""

    def __init__(self, plain: Plain, settings: Settings, corrector: Corrector) -> None:
        super().__init__(plain, settings)
        self._corrector = corrector
        self._tried = 0
        self._last_residuals: list[float] = []
        self._in_sample: InSample | None = None
        self._corrected: Outlook | None = None

    @classmethod
    def forecast_together(cls, loops: Sequence[Self]) -> None:
        fitted = [loop for loop in loops if loop.plain.fits]
        outlooks = Outlook.of_each([(loop.plain, loop.kind) for loop in fitted], loops[0]._corrector)
        for loop, outlook in zip(fitted, outlooks, strict=True):
            loop._corrected = outlook

    @property
    def in_sample(self) -> InSample:
        """A forecast by the first iteration does not need it, so it waits until it is asked for."""
        if self._in_sample is None:
            self._in_sample = InSample(self.plain, self._corrector.forecaster.bounded)
        if self.iterations and len(self._in_sample.mse) == 1:
            self._in_sample.move_towards(self.one_period_ahead)
        return self._in_sample

    @cached_property
    def one_period_ahead(self) -> Array:
        later = self._corrector.one_period_ahead(self.plain, self.kind)
        return np.append(self.plain.mvf(self.plain.periods.times[:1]), later)

    def replay(self, iterations: int, stages: Sequence[Stage]) -> None:
        self.iterations = min(iterations, 1)
        for stage in stages:
            self._add_stage(stage)

    def under(self, plan: Plan) -> Self:
        twin = super().under(plan)
        twin._corrected = None
        return twin

    def worth_validating(self, most: int) -> int:
        return self._corrector.forecaster.worth_validating(self.plain, self.kind, most)

    def reasons(self, reach: float, median: float) -> list[Step]:
        return self._corrector.forecaster.reasons(self.plain, self.kind, reach, median)

    def rules(self) -> list[list[str]]:
        return [self._corrector.rules(), *(stage.net.rules(3) for stage in self.stages)][: self.iterations]

    def _advance(self) -> bool:
        if self.iterations == 0:
            self.iterations = 1
            return True
        inputs, residuals = self.in_sample.left()
        for _ in range(TRIES):
            net = train_stage(inputs, residuals, self._tried, self.settings.anfis, self.settings.seed)
            self._tried += 1
            correction = net.predict(inputs)
            step = self.in_sample.best_step(correction)
            if self.in_sample.gains_by(step * correction):
                self._add_stage(Stage(net, step))
                return True
        return False

    def _add_stage(self, stage: Stage) -> None:
        inputs, residuals = self.in_sample.left()
        self._last_residuals.append(float(residuals[-1]))
        self.stages.append(stage)
        self.in_sample.add(stage.step * stage.net.predict(inputs))
        self.iterations += 1

    def _outlooks(self, counts: Sequence[int]) -> list[Outlook]:
        corrected = self._corrected or Outlook.of_each([(self.plain, self.kind)], self._corrector)[0]
        extras = roll_forward(self.stages[: max(max(counts) - 1, 0)], self._last_residuals, self.plain.near_steps)

        def after(count: int) -> Outlook:
            if count == 0:
                return corrected.uncorrected()
            stages = min(count - 1, len(extras))
            return corrected.adjusted(extras[stages - 1]) if stages else corrected

        return [after(count) for count in counts]
