"""Forecasts by a corrector of format 1 or 2. They know nothing of the working clock."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

import anfis
import psrgm

from ...._support.types import Array
from ...distribution import Distribution
from ...plain import Ensemble, Plain
from ...track import alternates
from ..nets import LOG_MULTIPLIERS, Curve, Inputs, Step, evaluate
from . import format1
from .inputs import FLOOR, GLOSSARY, Situation, evidence, for_spread, looking_ahead, with_gaps
from .spread import courses

_ENSEMBLE: Ensemble = (
    ("goel-okumoto", None),
    ("weibull", None),
    ("gamma", None),
    ("inflection-s", None),
    ("truncated-gumbel-max", None),
    ("goel-okumoto", 0.25),
    ("delayed-s", 0.2),
)
_GRID = 0.05 * np.expm1(0.05 * np.arange(384))
_REACH = 1.5  # histories ahead, beyond which no rule was trained
_MOST_ORIGINS = 500


@dataclass(frozen=True)
class Legacy:
    stages: tuple[anfis.Snapshot, ...]
    spreads: tuple[anfis.Snapshot, ...]
    """They give the log of the relative variance of a slack, a usual and a busy course; format 1 has a single one."""

    version: ClassVar[int] = 2
    glossary: ClassVar = format1.GLOSSARY | GLOSSARY
    ensemble: ClassVar = _ENSEMBLE
    allows_for_model: ClassVar[bool] = False
    scenario_spreads: ClassVar[tuple[anfis.Snapshot, ...]] = ()

    @property
    def knows_kinds(self) -> bool:
        return len(self.spreads) > 1

    def unknown_inputs(self) -> set[str]:
        first = {name for net in (self.stages[0], *self.spreads) for name in net.input_names}
        later = {name for net in self.stages[1:] for name in net.input_names}
        return (first - set(GLOSSARY if self.knows_kinds else format1.GLOSSARY)) | (later - set(GLOSSARY))

    def clock(self, plain: Plain) -> psrgm.WorkingClock:
        return psrgm.WorkingClock.even(plain.data)

    def bounded(self, cumulative: Array, total: int) -> Array:
        return np.maximum(cumulative, 0)

    def worth_validating(self, plain: Plain, kind: str | None, most: int) -> int:
        if not self.knows_kinds or alternates(plain.periods.counts[1:], self.one_period_ahead(plain, kind)):
            return most
        return 1 if _is_clean(plain) else 0

    def reasons(self, plain: Plain, kind: str | None, reach: float, median: float) -> list[Step]:
        return [("a corrector of an earlier format, which gives no reasons", median)]

    def edges(self, plain: Plain) -> Array:
        end = plain.data.end
        lengths: Array = np.union1d(_GRID * end, plain.step * np.arange(1, plain.near_steps + 1))
        return lengths[np.diff(lengths, prepend=-end) > 1e-9 * end] / end

    def apply(self, inputs: Inputs) -> tuple[Array, Array]:
        return format1.apply(self.stages[0], self.spreads[len(self.spreads) // 2], inputs)

    def rates(self, plain: Plain, kind: str | None, edges: Array) -> Array:
        if not self.knows_kinds:
            return np.diff(self._curve(plain, kind, edges).coming.mean, prepend=0) / np.diff(edges)
        situation, modelled, middles = looking_ahead(plain, kind, edges)
        return self._staged(situation, situation.at(modelled, middles))[0]

    def curves(self, cases: Sequence[tuple[Plain, str | None, Array]]) -> list[Curve]:
        return [self._curve(*case) for case in cases]

    def _curve(self, plain: Plain, kind: str | None, edges: Array) -> Curve:
        situation, modelled, middles = looking_ahead(plain, kind, edges)
        if not self.knows_kinds:
            rates, variances = format1.ahead(self.stages[0], self.spreads[0], plain, edges)
            factor = self._refinement(plain.shares @ rates, situation, situation.at(modelled, middles))
            members = np.cumsum(rates * factor * np.diff(edges), axis=1)
            return Curve(members, format1.pooled(plain.shares, members, variances))
        trained = max(1, int(np.searchsorted(middles, _REACH)))
        near = slice(trained)
        inputs = situation.at(modelled[..., near], middles[near])
        # The first row is the ensemble, and the others are its members.
        models = np.vstack([inputs["model"], situation.model_inputs(modelled[..., near])[:, 0]])
        rates = self._staged(situation, inputs | {"model": models})
        fading = _fading(situation, modelled, middles, kind)[trained - 1 :]
        medians = np.cumsum(np.hstack([rates, rates[:, -1:] * fading[1:] / fading[0]]) * np.diff(edges), axis=1)
        inputs = for_spread(inputs | {"evidence": evidence(plain)}, situation.recent, medians[0, near], edges[1:][near])
        held = [np.pad(evaluate(net, inputs)[0], (0, len(middles) - trained), "edge") for net in self.spreads]
        parts = [(chance, np.maximum.accumulate(mean), v) for chance, mean, v in courses(medians[0], held)]
        coming = Distribution.mixture(parts)
        return Curve(medians[1:] * coming.mean / (plain.shares @ medians[1:]), coming)

    def one_period_ahead(self, plain: Plain, kind: str | None) -> Array:
        periods = plain.periods
        # A very long series is looked at afresh only now and then.
        seen = np.arange(1, len(periods), 1 + len(periods) // _MOST_ORIGINS)
        situation, shares = Situation.of(plain, kind, seen), periods.widths[seen] / periods.times[seen - 1]
        modelled = np.array([track.expected[seen] for track in plain.tracks]) / np.maximum(shares, 1e-100)
        inputs = situation.at(modelled[..., None], shares[:, None] / 2)
        origin = np.searchsorted(seen, np.arange(1, len(periods)), side="right") - 1
        if self.knows_kinds:
            rates = self._staged(situation, inputs)[:, 0] / periods.times[seen - 1]
            return rates[origin] * periods.widths[1:]
        first = format1.one_period_ahead(self.stages[0], self.spreads[0], plain)
        rates = first[seen - 1] / np.maximum(shares, 1e-100)
        return first * self._refinement(rates[:, None], situation, inputs)[origin, 0]

    def _staged(self, situation: Situation, inputs: Inputs) -> Array:
        log_multiplier = self._with_later(evaluate(self.stages[0], inputs), inputs)
        return np.minimum(situation.recent * np.exp(log_multiplier.clip(*LOG_MULTIPLIERS)), situation.most)

    def _refinement(self, rates: Array, situation: Situation, inputs: Inputs) -> Array:
        """The factor on the rates of a first stage of format 1, by any stages that were added to it."""
        first = np.log(np.maximum(rates, 1e-6) / situation.recent)
        return np.exp((self._with_later(first, inputs) - first).clip(*LOG_MULTIPLIERS))

    def _with_later(self, log_multiplier: Array, inputs: Inputs) -> Array:
        for stage in self.stages[1:]:
            log_multiplier = log_multiplier + evaluate(stage, with_gaps(inputs, log_multiplier))
        return log_multiplier


def _is_clean(plain: Plain) -> bool:
    """Whether the plain model may beat format 2, so that it is worth validating."""
    return bool(min(track.misfit[-1] for track in plain.tracks) < 2 and plain.periods.total >= 2000)


def _fading(situation: Situation, modelled: Array, middles: Array, kind: str | None) -> Array:
    """The shape of the rate where no rule was trained: the model's, with stray failures long after its have ceased."""
    if kind == "ongoing":
        return np.ones(len(middles))
    return np.exp(situation.shares @ np.log(situation.tamed(modelled)[:, 0] + FLOOR / (1 + middles) ** 2.5))
