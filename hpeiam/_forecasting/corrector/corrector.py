"""The corrector, and its file."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import anfis
from psrgm import DataError

from ..._support.checks import amount, whole
from ..._support.files import PathLike, check_format, read_json, write_json
from ..._support.types import Array
from ..distribution import Distribution
from ..plain import Plain
from . import format1
from .inputs import FLOOR, GLOSSARY, Inputs, Situation, evidence, for_spread, looking_ahead, with_gaps
from .nets import evaluate
from .spread import courses

_FORMAT, _VERSION = "hpeiam-corrector", 2
LOG_MULTIPLIERS = (-9.0, 4.0)
REACH = 1.5  # histories ahead, beyond which no rule was trained
_MOST_ORIGINS = 500


class Curve(NamedTuple):
    """Up to each of some horizons."""

    members: Array
    """Each member's expected new failures."""
    coming: Distribution


class Corrector:
    """`hpeiam.train` makes one."""

    projects: int
    """How many real histories it learned from."""
    horizon: float
    """The longest forecast it was validated for, as a multiple of the time observed."""
    stages: tuple[anfis.Snapshot, ...]
    """Their outputs add up to the log of a multiplier on the failure rate. Each learned what the earlier ones left."""
    spreads: tuple[anfis.Snapshot, ...]
    """They give the log of the relative variance of a slack, a usual and a busy course; format 1 has a single one."""

    def __init__(
        self,
        rate: anfis.ANFIS | anfis.Snapshot,
        spread: anfis.ANFIS | anfis.Snapshot,
        projects: int,
        horizon: float,
        *,
        later: Sequence[anfis.Snapshot] = (),
        tails: tuple[anfis.Snapshot, anfis.Snapshot] | None = None,
    ) -> None:
        first, usual = (net if isinstance(net, anfis.Snapshot) else net.snapshot() for net in (rate, spread))
        self.stages, self.spreads = (first, *later), (usual,) if tails is None else (tails[0], usual, tails[1])
        self.projects, self.horizon = projects, horizon

    def __repr__(self) -> str:
        rules = " + ".join(str(stage.n_rules) for stage in self.stages)
        return f"<Corrector: {rules} rules, learned from {self.projects} projects>"

    @property
    def rate(self) -> anfis.ANFIS:
        """The first stage, as a torch module."""
        return anfis.ANFIS.from_snapshot(self.stages[0])

    @property
    def spread(self) -> anfis.ANFIS:
        """The usual course's spread, as a torch module."""
        return anfis.ANFIS.from_snapshot(self._usual)

    @property
    def knows_kinds(self) -> bool:
        """False for a corrector of format 1, which forecasts every kind of project alike."""
        return len(self.spreads) > 1

    @property
    def _usual(self) -> anfis.Snapshot:
        return self.spreads[len(self.spreads) // 2]

    @property
    def _tails(self) -> tuple[anfis.Snapshot, anfis.Snapshot] | None:
        return (self.spreads[0], self.spreads[-1]) if self.knows_kinds else None

    def with_stages(self, stages: Sequence[anfis.Snapshot], projects: int | None = None) -> Corrector:
        """The same spreads around other stages, such as `stages[:1]`."""
        learned = self.projects if projects is None else projects
        return Corrector(stages[0], self._usual, learned, self.horizon, later=stages[1:], tails=self._tails)

    @staticmethod
    def shipped() -> Corrector:
        return _shipped()

    @classmethod
    def load(cls, path: PathLike) -> Corrector:
        return read_json(path, cls.from_dict)

    def save(self, path: PathLike) -> None:
        write_json(path, self.to_dict())

    def rules(self) -> list[str]:
        return [rule for net in (*self.stages, *self.spreads) for rule in net.rules(3)]

    def glossary(self) -> dict[str, str]:
        """What each input of the rules means."""
        used = {name for net in (*self.stages, *self.spreads) for name in net.input_names}
        return {name: meaning for name, meaning in (format1.GLOSSARY | GLOSSARY).items() if name in used}

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": _FORMAT,
            "version": _VERSION,
            "projects": self.projects,
            "horizon": self.horizon,
            "rules": self.rules(),
            "rate": self.stages[0].to_dict(),
            "later": [stage.to_dict() for stage in self.stages[1:]],
            "spread": self._usual.to_dict(),
            "tails": self._tails and [tail.to_dict() for tail in self._tails],
        }

    @classmethod
    def from_dict(cls, document: Any) -> Corrector:
        check_format(document, _FORMAT, _VERSION)
        read, added = anfis.Snapshot.from_dict, document if document["version"] > 1 else {"later": [], "tails": None}
        tails = None
        if added["tails"] is not None:
            slack, busy = map(read, added["tails"])
            tails = slack, busy
        corrector = cls(
            read(document["rate"]),
            read(document["spread"]),
            whole(document["projects"], "projects"),
            amount(document["horizon"], "horizon"),
            later=[read(stage) for stage in added["later"]],
            tails=tails,
        )
        first = GLOSSARY if corrector.knows_kinds else format1.GLOSSARY
        for net in (*corrector.stages, *corrector.spreads):
            if unknown := set(net.input_names) - set(GLOSSARY if net in corrector.stages[1:] else first):
                raise DataError(f"It uses an input that hpeiam does not have: {min(unknown)!r}.")
        return corrector

    def apply(self, inputs: Inputs) -> tuple[Array, Array]:
        """The first stage's multiplier and the usual relative variance, from the inputs that `glossary` names."""
        return format1.apply(self.stages[0], self._usual, inputs)

    def rates(self, plain: Plain, kind: str | None, edges: Array) -> Array:
        """The typical failures per history between `edges`, which count histories from the end of the data."""
        if not self.knows_kinds:
            return np.diff(self.curve(plain, kind, edges).coming.mean, prepend=0) / np.diff(edges)
        situation, modelled, middles = looking_ahead(plain, kind, edges)
        return self._staged(situation, situation.at(modelled, middles))[0]

    def curve(self, plain: Plain, kind: str | None, edges: Array) -> Curve:
        """The failures from the end of the data up to each of `edges[1:]`."""
        situation, modelled, middles = looking_ahead(plain, kind, edges)
        if not self.knows_kinds:
            rates, variances = format1.ahead(self.stages[0], self._usual, plain, edges)
            factor = self._refinement(plain.shares @ rates, situation, situation.at(modelled, middles))
            members = np.cumsum(rates * factor * np.diff(edges), axis=1)
            return Curve(members, format1.pooled(plain.shares, members, variances))
        trained = max(1, int(np.searchsorted(middles, REACH)))
        near = slice(trained)
        inputs = situation.at(modelled[..., near], middles[near])
        # The first row is the ensemble, and the others are its members.
        models = np.vstack([inputs["model"], situation.model_inputs(modelled[..., near])[:, 0]])
        rates = self._staged(situation, inputs | {"model": models})
        fading = _fading(situation, modelled, middles, kind)[trained - 1 :]
        medians = np.cumsum(np.hstack([rates, rates[:, -1:] * fading[1:] / fading[0]]) * np.diff(edges), axis=1)
        inputs = for_spread(inputs | {"evidence": evidence(plain)}, situation.recent, medians[0, near], edges[1:][near])
        held = [np.pad(evaluate(net, inputs)[0], (0, len(middles) - trained), "edge") for net in self.spreads]
        parts = [(chance, np.maximum.accumulate(mean), v) for chance, mean, v in courses(np, medians[0], held)]
        coming = Distribution.mixture(parts)
        return Curve(medians[1:] * coming.mean / (plain.shares @ medians[1:]), coming)

    def one_period_ahead(self, plain: Plain, kind: str | None) -> Array:
        """The typical failures of each period but the first, from the failures before it."""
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
        first = format1.one_period_ahead(self.stages[0], self._usual, plain)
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


def _fading(situation: Situation, modelled: Array, middles: Array, kind: str | None) -> Array:
    """The shape of the rate where no rule was trained: the model's, with stray failures long after its have ceased."""
    if kind == "ongoing":
        return np.ones(len(middles))
    return np.exp(situation.shares @ np.log(situation.tamed(modelled)[:, 0] + FLOOR / (1 + middles) ** 2.5))


@cache
def _shipped() -> Corrector:
    return Corrector.load(Path(__file__).with_name("shipped.json"))


def choose_corrector(choice: Corrector | PathLike | None) -> Corrector:
    if choice is None:
        return _shipped()
    return choice if isinstance(choice, Corrector) else Corrector.load(choice)
