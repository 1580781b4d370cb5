"""All that a decision may ask of one fitted series."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

import psrgm

from .._backlog import Backlog
from .._forecasting.outlook import Outlook
from .._forecasting.run import Run
from . import cautions
from .growth import Growth, assess_growth


@dataclass(frozen=True, eq=False)
class Evidence:
    run: Run
    data: psrgm.FailureData
    """The run's own, or a reading of it with the same failures and other closures."""
    steady_rate: float | None = None
    """Failures per unit of working time, to be taken in place of the forecast."""
    refits: Callable[[], Iterable[Run]] = tuple
    """Runs on its other readings, where many series have theirs fitted at once."""

    @cached_property
    def outlook(self) -> Outlook:
        return self.run.outlook if self.steady_rate is None else self.run.outlook.at_steady_rate(self.steady_rate)

    @cached_property
    def growth(self) -> Growth:
        return assess_growth(self.run.plain)

    @cached_property
    def doubts(self) -> tuple[psrgm.Finding, ...]:
        return cautions.data_doubts(self.run.plain)

    @cached_property
    def backlog(self) -> Backlog:
        plain = self.run.plain
        return Backlog.of(self.data, self.outlook.at, plain.step, plain.clock)

    def on(self, reading: psrgm.FailureData) -> "Evidence":
        """The same model and settings on another reading of the data. They are fitted again if its failures differ."""
        if same_failures(reading, self.data):
            return Evidence(self.run, reading)
        for refit in self.refits():
            if same_failures(reading, refit.plain.data):
                return Evidence(refit, reading)
        settings, fits = self.run.settings, self.run.plain.fits
        if isinstance(settings.model, psrgm.Fit):
            settings = replace(settings, model=settings.model.refit(reading))
        run = Run.of(settings.fit_plain(reading), settings)
        return Evidence(run.under(fits[0].plan) if fits and fits[0].plan else run, reading)


def same_failures(one: psrgm.FailureData, other: psrgm.FailureData) -> bool:
    return one.end == other.end and np.array_equal(one.times, other.times) and np.array_equal(one.counts, other.counts)
