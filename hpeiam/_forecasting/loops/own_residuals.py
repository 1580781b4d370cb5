"""The loop on the series' own residuals: the paper's Algorithm 1, without look-ahead."""

from collections.abc import Sequence
from typing import Self

from ..._support.types import Array
from ..corrector.nets import Step
from ..outlook import Outlook
from ..plain import Plain
from ..residuals import Chain, Future, ResidualCorrector
from ..settings import Settings
from ..stages import Stage
from ..track import rising
from .base import TRIES, Loop
from .in_sample import InSample


class ResidualLoop(Loop):
    """Each iteration is a `Stage` on what the earlier ones left of the failures in each period."""

    def __init__(self, plain: Plain, settings: Settings) -> None:
        super().__init__(plain, settings)
        self._tried = 0
        self._chain = Chain.of(plain)
        self._in_sample = InSample(plain, rising)

    @classmethod
    def forecast_together(cls, loops: Sequence[Self]) -> None:
        """They share no rules, so nothing is gained."""

    @property
    def in_sample(self) -> InSample:
        return self._in_sample

    @property
    def one_period_ahead(self) -> Array:
        return self._chain.expected

    def replay(self, iterations: int, stages: Sequence[Stage]) -> None:
        for stage in stages:
            self._add_stage(stage, self._chain.after(stage))

    def worth_validating(self, most: int) -> int:
        return most

    def reasons(self, reach: float, median: float) -> list[Step]:
        return Future.of(self.plain, self._chain.record).reasons(self._chain.levels[1], reach)

    def rules(self) -> list[list[str]]:
        return [stage.net.rules(3) for stage in self.stages]

    def _advance(self) -> bool:
        for _ in range(TRIES):
            stage = self._chain.next_stage(self._tried, self.settings.anfis, self.settings.seed)
            self._tried += 1
            longer = self._chain.after(stage)
            # The first is always taken, since it also carries what is known of all series into the forecast.
            if self.iterations == 0 or self._in_sample.gains_by(self._in_sample.towards(longer.expected)):
                self._add_stage(stage, longer)
                return True
        return False

    def _add_stage(self, stage: Stage, longer: Chain) -> None:
        self.stages.append(stage)
        self._chain = longer
        self._in_sample.move_towards(longer.expected)
        self.iterations += 1

    def _outlooks(self, counts: Sequence[int]) -> list[Outlook]:
        future, levels = Future.of(self.plain, self._chain.record), self._chain.levels

        def after(count: int) -> Outlook:
            curve = future.curve(levels[min(count, self.iterations)])
            outlook = Outlook.of(
                self.plain, self.kind, future.edges, curve, self.plain.clock, ResidualCorrector.horizon
            )
            return outlook if count else outlook.uncorrected()

        return [after(count) for count in counts]
