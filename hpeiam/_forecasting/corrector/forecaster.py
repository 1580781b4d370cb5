"""Forecasts by the corrector's rules, on the working clock."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

import anfis
import psrgm

from ..._support.types import Array
from ..distribution import Scenarios
from ..plain import ENSEMBLE, Plain
from ..track import alternates, rising
from .fading import fading, model_shapes
from .inputs import GLOSSARY, Situation
from .nets import LOG_MULTIPLIERS, Curve, Inputs, Step, evaluate
from .past import Past, middles, modelled_ahead, stretch_edges, trained
from .pull import by_scenario, pull_of_model
from .reasons import reasons
from .scenarios import CHANCES, scenarios

_MOST_ORIGINS = 500


@dataclass(frozen=True)
class Forecaster:
    stages: tuple[anfis.Snapshot, ...]
    spreads: tuple[anfis.Snapshot, ...]

    version: ClassVar[int] = 4
    glossary: ClassVar = GLOSSARY
    ensemble: ClassVar = ENSEMBLE
    knows_kinds: ClassVar = True
    allows_for_model: ClassVar[bool] = True

    @property
    def scenario_spreads(self) -> tuple[anfis.Snapshot, ...]:
        return self.spreads

    def clock(self, plain: Plain) -> psrgm.WorkingClock:
        return plain.clock

    def bounded(self, cumulative: Array, total: int) -> Array:
        return rising(cumulative, total)

    def worth_validating(self, plain: Plain, kind: str | None, most: int) -> int:
        if plain.by_day:
            return 0  # later stages work by period, and a forecast from dates must not depend on that
        expected = plain.shares @ [track.expected for track in plain.tracks]
        return most if alternates(plain.periods.counts, expected) else 0

    def unknown_inputs(self) -> set[str]:
        return {name for net in (*self.stages, *self.spreads) for name in net.input_names} - set(GLOSSARY)

    def edges(self, plain: Plain) -> Array:
        return stretch_edges(plain)

    def apply(self, inputs: Inputs) -> tuple[Array, Array]:
        return np.exp(evaluate(self.stages[0], inputs)), np.exp(2 * evaluate(self.spreads[-1], inputs))

    def log_multiplier(self, inputs: Inputs) -> Array:
        return np.clip(sum(evaluate(stage, inputs) for stage in self.stages), *LOG_MULTIPLIERS)

    def pull(self, plain: Plain, edges: Array, rates: Array, followed: float) -> Array:
        return pull_of_model(plain, edges, rates, followed)

    def rates(self, plain: Plain, kind: str | None, edges: Array) -> Array:
        situation = Situation.of(Past.of(plain, kind))
        inputs = situation.at(modelled_ahead(plain, edges), middles(edges))
        return (situation.recent * np.exp(self.log_multiplier(inputs)))[0]

    def curves(self, cases: Sequence[tuple[Plain, str | None, Array]]) -> list[Curve]:
        """The inputs and the rules take all the series at once, padded to the longest reach among them."""
        situation = Situation.of(Past.joined([Past.of(plain, kind) for plain, kind, _ in cases]))
        times = _padded([middles(edges) for _, _, edges in cases])
        modelled = _padded([modelled_ahead(plain, edges)[:, 0] for plain, _, edges in cases]).swapaxes(0, 1)
        reaches = [trained(own) for own in times]
        near = np.s_[..., : max(reaches)]
        inputs = situation.at(modelled[near], times[near])
        # The first row is the ensemble, and the others are its members.
        models = np.vstack([inputs["model_rate"][None], situation.model_rates(modelled[near], times[near])])
        medians = self.log_multiplier(inputs | {"model_rate": models})
        lower, upper = (evaluate(net, inputs) for net in self.spreads)
        multipliers, _, variances = scenarios(medians[0], lower, upper)
        shapes, curves = model_shapes(situation, modelled, times), []
        for row, ((plain, kind, edges), reach) in enumerate(zip(cases, reaches, strict=True)):
            own, recent = np.s_[row, : len(edges) - 1], situation.recent[row, 0]
            rates = recent * np.exp(medians[0, row, :reach])
            pull = self.pull(plain, edges[: reach + 1], rates, situation.followed[row])
            base = recent * fading(shapes[own], times[own], kind, np.log(rates[-1]) + pull[-1]) * np.diff(edges)
            held = np.minimum(np.arange(len(edges) - 1), reach - 1)
            each = (multipliers[row, :reach] * np.exp(by_scenario(pull))).T[:, held]
            coming = Scenarios.of(CHANCES, np.cumsum(base * each, axis=1), variances[row])
            members = np.cumsum(base[len(base) // 2] * np.exp(medians[1:, row, held]), axis=1)
            curves.append(Curve(members * coming.mean / (plain.paced.shares @ members), coming))
        return curves

    def one_period_ahead(self, plain: Plain, kind: str | None) -> Array:
        rows, ends = plain.finest, plain.clock.working(plain.periods.times)
        starts, lengths = ends[:-1], np.diff(ends)
        before = np.searchsorted(rows.times, starts * (1 + 1e-9), side="right").clip(1, len(rows))
        # A very long series is looked at afresh only now and then.
        fresh = np.arange(0, len(before), 1 + len(before) // _MOST_ORIGINS)
        seen, origin = before[fresh], np.searchsorted(fresh, np.arange(len(before)), side="right") - 1
        ages = rows.times[seen - 1]
        shares = np.maximum(lengths[fresh] / ages, 1e-6)
        modelled = np.array([fit.between(ages, ages * (1 + shares)) for fit in plain.paced.fits]) / shares
        situation = Situation.of(Past.of(plain, kind, seen))
        inputs = situation.at(np.nan_to_num(modelled).clip(0, 1e100)[..., None], shares[:, None] / 2)
        return ((situation.recent * np.exp(self.log_multiplier(inputs)))[:, 0] / ages)[origin] * lengths

    def reasons(self, plain: Plain, kind: str | None, reach: float, median: float) -> list[Step]:
        edges, situation = self.edges(plain), Situation.of(Past.of(plain, kind))
        modelled, times = modelled_ahead(plain, edges), middles(edges)
        inputs, near = situation.at(modelled, times), trained(times)
        ruled, recent = self.log_multiplier(inputs)[0, :near], situation.recent.item()
        pull = self.pull(plain, edges[: near + 1], recent * np.exp(ruled), situation.followed[0])
        shape = model_shapes(situation, modelled, times)[0]
        faded = np.median(fading(shape, times, kind, np.log(recent) + ruled[-1] + pull[-1]), axis=0)
        held = np.minimum(np.arange(len(times)), near - 1)
        amounts = recent * np.diff(np.minimum(edges, reach))
        return reasons(self.stages[0], inputs, kind, held, amounts, ruled[held] + np.log(faded + 1e-300), pull[held])


def _padded(parts: Sequence[Array]) -> Array:
    """Stacked, each with its last value repeated to the length of the longest."""
    places = np.arange(max(part.shape[-1] for part in parts))
    return np.array([part.take(places, axis=-1, mode="clip") for part in parts])
