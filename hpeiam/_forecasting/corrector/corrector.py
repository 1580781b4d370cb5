"""The corrector, and its file."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import anfis
from psrgm import DataError

from ..._support.checks import amount, whole
from ..._support.files import PathLike, check_format, read_json, write_json
from ..._support.types import Array
from ..plain import Ensemble, Plain
from . import legacy
from .forecaster import Forecaster
from .interface import AnyForecaster
from .nets import Curve, Inputs

_FORMAT, _VERSION = "hpeiam-corrector", Forecaster.version


class Corrector:
    """`hpeiam.train` makes one. Given `lower`, `spread` is the upper spread; without it, it is of format 1 or 2.

    `version` is the format as which it forecasts.
    """

    projects: int
    """How many real histories it learned from."""
    horizon: float
    """The longest forecast it was validated for, as a multiple of the time observed."""
    stages: tuple[anfis.Snapshot, ...]
    """Their outputs add up to the log of a multiplier on the failure rate. Each learned what the earlier ones left."""
    spreads: tuple[anfis.Snapshot, ...]
    """They give the log of how far that may lie below and above. Format 1 has one of its own, and format 2 three."""

    def __init__(
        self,
        rate: anfis.ANFIS | anfis.Snapshot,
        spread: anfis.ANFIS | anfis.Snapshot,
        projects: int,
        horizon: float,
        *,
        later: Sequence[anfis.Snapshot] = (),
        tails: tuple[anfis.Snapshot, anfis.Snapshot] | None = None,
        lower: anfis.Snapshot | None = None,
        version: int = _VERSION,
    ) -> None:
        first, self._spread = (net if isinstance(net, anfis.Snapshot) else net.snapshot() for net in (rate, spread))
        self.stages, self._tails, self._lower = (first, *later), tails, lower
        self.projects, self.horizon = projects, horizon
        self.forecaster: AnyForecaster
        if lower is None:
            self.spreads = (self._spread,) if tails is None else (tails[0], self._spread, tails[1])
            self.forecaster = legacy.Legacy(self.stages, self.spreads)
        else:
            self.spreads = (lower, self._spread)
            self.forecaster = (legacy.Format3 if version == 3 else Forecaster)(self.stages, self.spreads)

    def __repr__(self) -> str:
        rules = " + ".join(str(net.n_rules) for net in (*self.stages, *self.spreads))
        return f"<Corrector: {rules} rules, learned from {self.projects} projects>"

    @property
    def rate(self) -> anfis.ANFIS:
        """The first stage, as a torch module."""
        return anfis.ANFIS.from_snapshot(self.stages[0])

    @property
    def spread(self) -> anfis.ANFIS:
        """The upper spread, as a torch module."""
        return anfis.ANFIS.from_snapshot(self._spread)

    @property
    def knows_kinds(self) -> bool:
        """False for a corrector of format 1, which forecasts every kind of project alike."""
        return self.forecaster.knows_kinds

    @property
    def is_legacy(self) -> bool:
        """True for formats 1 and 2. They forecast as they always did: by period, and with odds that are too good."""
        return self._lower is None

    @property
    def ensemble(self) -> Ensemble:
        """The members of the model "auto" that it was trained with, each with the half-life of its data."""
        return self.forecaster.ensemble

    def with_stages(self, stages: Sequence[anfis.Snapshot], projects: int | None = None) -> Corrector:
        """The same spreads around other stages, such as `stages[:1]`."""
        return Corrector(
            stages[0],
            self._spread,
            self.projects if projects is None else projects,
            self.horizon,
            later=stages[1:],
            tails=self._tails,
            lower=self._lower,
            version=self.forecaster.version,
        )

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
        return {name: meaning for name, meaning in self.forecaster.glossary.items() if name in used}

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": _FORMAT,
            "version": self.forecaster.version,
            "projects": self.projects,
            "horizon": self.horizon,
            "rules": self.rules(),
            "rate": self.stages[0].to_dict(),
            "later": [stage.to_dict() for stage in self.stages[1:]],
            "spread": self._spread.to_dict(),
            "tails": self._tails and [tail.to_dict() for tail in self._tails],
            **({} if self._lower is None else {"lower": self._lower.to_dict()}),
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
            lower=read(document["lower"]) if document["version"] > 2 else None,
            version=document["version"],
        )
        if unknown := corrector.forecaster.unknown_inputs():
            raise DataError(f"It uses an input that hpeiam does not have: {min(unknown)!r}.")
        return corrector

    def apply(self, inputs: Inputs) -> tuple[Array, Array]:
        """The first stage's multiplier and its relative variance, from the inputs that `glossary` names."""
        return self.forecaster.apply(inputs)

    def rates(self, plain: Plain, kind: str | None, edges: Array) -> Array:
        """The typical failures per history between `edges`, which count histories from the end of the data."""
        return self.forecaster.rates(plain, kind, edges)

    def curve(self, plain: Plain, kind: str | None, edges: Array) -> Curve:
        """The failures from the end of the data up to each of `edges[1:]`."""
        return self.curves([(plain, kind, edges)])[0]

    def curves(self, cases: Sequence[tuple[Plain, str | None, Array]]) -> list[Curve]:
        """`curve` of many series at once. Their ensembles have as many members."""
        return self.forecaster.curves(cases) if cases else []

    def one_period_ahead(self, plain: Plain, kind: str | None) -> Array:
        """The typical failures of each period but the first, from the failures before it."""
        return self.forecaster.one_period_ahead(plain, kind)


@cache
def _shipped() -> Corrector:
    return Corrector.load(Path(__file__).with_name("shipped.json"))


def choose_corrector(choice: Corrector | PathLike | None) -> Corrector:
    if choice is None:
        return _shipped()
    return choice if isinstance(choice, Corrector) else Corrector.load(choice)
