"""What the loop does whichever corrector it runs."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from copy import copy
from typing import Self

from ..._support.types import Array
from ..corrector.nets import Step
from ..kinds import kind_of
from ..outlook import Outlook
from ..plain import Plain, Plan
from ..settings import Settings
from ..stages import Stage
from .in_sample import InSample

TRIES = 3  # networks of different shapes, before the loop gives up


class Loop(ABC):
    """Iteration 0 is the plain model."""

    def __init__(self, plain: Plain, settings: Settings) -> None:
        self.plain, self.settings = plain, settings
        self.kind = kind_of(plain.data, settings.kind)
        self.iterations = 0
        self.stages: list[Stage] = []

    @property
    def fitted(self) -> Array:
        return self.in_sample.fitted

    @property
    def mse(self) -> list[float]:
        return self.in_sample.mse

    def run(self, iterations: int, tolerance: float | None = None) -> str:
        """Iterate, and say why it stopped."""
        while tolerance is None or self.mse[-1] > tolerance:
            if self.iterations >= iterations:
                return "iterations"
            if not self.plain.fits or not self._advance():
                return "no-gain"
        return "tolerance"

    def under(self, plan: Plan) -> Self:
        """The same past, with other covariates to come."""
        twin = copy(self)
        twin.plain = self.plain.under(plan)
        return twin

    def outlooks(self, counts: Sequence[int]) -> list[Outlook]:
        """The forecast after each of those numbers of iterations. Past the loop's end it stays as it was."""
        if not self.plain.fits:
            return [Outlook.after_silence(self.plain, self.kind)] * len(counts)
        if self.plain.planned_periods:
            return [outlook.following(self.plain) for outlook in self.under({}).outlooks(counts)]
        return self._outlooks(counts)

    @classmethod
    @abstractmethod
    def forecast_together(cls, loops: Sequence[Self]) -> None:
        """Do for many at once whatever is faster that way."""

    @property
    @abstractmethod
    def in_sample(self) -> InSample: ...

    @property
    @abstractmethod
    def one_period_ahead(self) -> Array:
        """The corrected forecast for each past period, from the failures before it."""

    @abstractmethod
    def replay(self, iterations: int, stages: Sequence[Stage]) -> None:
        """Apply stages that were trained before."""

    @abstractmethod
    def worth_validating(self, most: int) -> int:
        """The most iterations that could beat one in validation; 0 if none could."""

    @abstractmethod
    def reasons(self, reach: float, median: float) -> list[Step]:
        """The steps from the recent rate to the first iteration's `median` for so many histories ahead."""

    @abstractmethod
    def rules(self) -> list[list[str]]:
        """The fuzzy rules of each iteration."""

    @abstractmethod
    def _advance(self) -> bool:
        """Add one iteration. False, with nothing changed, if no new stage lowers the MSE."""

    @abstractmethod
    def _outlooks(self, counts: Sequence[int]) -> list[Outlook]: ...
