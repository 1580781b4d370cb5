"""The loop run to its end on one series, and how much of it the forecast uses."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .._support.types import Array
from .loops import Loop, start_loop
from .outlook import Outlook
from .plain import Plain, Plan
from .settings import Settings
from .track import rising
from .validation import mean_errors, validated_pick, validation_errors

AUTO_ITERATIONS = 3
AUTO_WITH_TOLERANCE = 50


@dataclass(frozen=True, eq=False)
class Run:
    loop: Loop
    stop_reason: str
    forecast_iterations: int
    known_errors: Array | None = None
    """The validation errors, if they were saved or the pick needed them all."""

    @classmethod
    def of(cls, plain: Plain, settings: Settings) -> "Run":
        loop = start_loop(plain, settings)
        if settings.validated_only:
            most = loop.worth_validating(AUTO_ITERATIONS) if plain.fits else 0
            used, errors = validated_pick(plain, settings, most) if most else (1, None)
            loop.run(used)
            reason = "iterations" if loop.iterations == AUTO_ITERATIONS else "no-gain"
            return cls(loop, reason, loop.iterations, None if errors is None else errors[: loop.iterations + 1])
        most = AUTO_WITH_TOLERANCE if settings.iterations == "auto" else int(settings.iterations)
        reason = loop.run(most, settings.tolerance)
        if settings.own_residuals:
            return cls(loop, reason, loop.iterations)
        return cls(loop, reason, *validated_pick(plain, settings, loop.iterations))

    @classmethod
    def of_each(cls, plains: Sequence[Plain], settings: Settings) -> list["Run"]:
        """`of`, with the forecasts made at once."""
        runs = [cls.of(plain, settings) for plain in plains]
        if runs:
            runs[0].loop.forecast_together([run.loop for run in runs])
        return runs

    def under(self, plan: Plan) -> "Run":
        return replace(self, loop=self.loop.under(plan))

    @property
    def plain(self) -> Plain:
        return self.loop.plain

    @property
    def settings(self) -> Settings:
        return self.loop.settings

    @cached_property
    def validation_errors(self) -> Array:
        """One for each iteration count. They cost a refit at each origin, so they wait until they are asked for."""
        if self.known_errors is not None:
            return self.known_errors
        return mean_errors(validation_errors(self.plain, self.settings, self.loop.iterations))

    @cached_property
    def outlook(self) -> Outlook:
        return self.loop.outlooks([self.forecast_iterations])[0]

    def mvf(self, times: Array) -> Array:
        """Cumulative failures: as fitted up to the end of the data, and then the total plus the median."""
        data = self.plain.data
        if self.loop.iterations == 0 and self.plain.fits:
            return self.plain.mvf(times)
        curve = np.interp(times, np.append(0.0, data.times), np.append(0.0, rising(self.loop.fitted, data.total)))
        ahead, places = np.unique(times[times > data.end] - data.end, return_inverse=True)
        if len(ahead):
            curve[times > data.end] = data.total + np.maximum.accumulate(self.outlook.at(ahead).median)[places]
        return curve
