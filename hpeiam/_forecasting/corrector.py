"""The cross-project corrector: two small fuzzy systems, learned from many projects' forecast errors."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import anfis
from psrgm import DataError

from .._support.checks import amount, whole
from .._support.files import PathLike, check_format, read_json, write_json
from .._support.types import Array
from .track import INPUTS

_FORMAT, _VERSION = "hpeiam-corrector", 1
LOG_MULTIPLIERS = (-6.0, 6.0)
LOG_VARIANCES = (-14.0, 2.5)


class Corrector:
    """`hpeiam.train` makes one."""

    projects: int
    """How many real histories it learned from."""
    horizon: float
    """The longest forecast it was trained on, as a multiple of the time observed."""

    def __init__(
        self, rate: anfis.ANFIS | anfis.Snapshot, spread: anfis.ANFIS | anfis.Snapshot, projects: int, horizon: float
    ) -> None:
        self._rate, self._spread = (
            net if isinstance(net, anfis.Snapshot) else net.snapshot() for net in (rate, spread)
        )
        self.projects, self.horizon = projects, horizon

    def __repr__(self) -> str:
        return f"<Corrector: {self._rate.n_rules} rules, learned from {self.projects} projects>"

    @property
    def rate(self) -> anfis.ANFIS:
        """Gives the log of a multiplier on the failure rate."""
        return anfis.ANFIS.from_snapshot(self._rate)

    @property
    def spread(self) -> anfis.ANFIS:
        """Gives the log of the relative variance of the failures to come, beyond Poisson's."""
        return anfis.ANFIS.from_snapshot(self._spread)

    @staticmethod
    def shipped() -> Corrector:
        return _shipped()

    @classmethod
    def load(cls, path: PathLike) -> Corrector:
        return read_json(path, cls.from_dict)

    def save(self, path: PathLike) -> None:
        write_json(path, self.to_dict())

    def rules(self) -> list[str]:
        return [*self._rate.rules(3), *self._spread.rules(3)]

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": _FORMAT,
            "version": _VERSION,
            "projects": self.projects,
            "horizon": self.horizon,
            "rules": self.rules(),
            "rate": self._rate.to_dict(),
            "spread": self._spread.to_dict(),
        }

    @classmethod
    def from_dict(cls, document: Any) -> Corrector:
        check_format(document, _FORMAT, _VERSION)
        rate, spread = anfis.Snapshot.from_dict(document["rate"]), anfis.Snapshot.from_dict(document["spread"])
        if unknown := {*rate.input_names, *spread.input_names} - set(INPUTS):
            raise DataError(f"It uses an input that hpeiam does not have: {min(unknown)!r}.")
        return cls(rate, spread, whole(document["projects"], "projects"), amount(document["horizon"], "horizon"))

    def apply(self, inputs: dict[str, Array]) -> tuple[Array, Array]:
        """The multiplier and the relative variance."""
        multiplier = _evaluate(self._rate, inputs).clip(*LOG_MULTIPLIERS)
        return np.exp(multiplier), np.exp(_evaluate(self._spread, inputs).clip(*LOG_VARIANCES))


def held_inputs(net: anfis.Snapshot, inputs: dict[str, Array]) -> Array:
    """The net's inputs, held inside the range it was trained on: its rules say nothing of what lies beyond."""
    return np.stack([inputs[name] for name in net.input_names], axis=-1).clip(*net.input_ranges.T)


def _evaluate(net: anfis.Snapshot, inputs: dict[str, Array]) -> Array:
    table = held_inputs(net, inputs)
    return net.predict(table.reshape(-1, net.n_inputs)).reshape(table.shape[:-1])


@cache
def _shipped() -> Corrector:
    return Corrector.load(Path(__file__).with_name("corrector.json"))


def choose_corrector(choice: Corrector | PathLike | None) -> Corrector:
    if choice is None:
        return _shipped()
    return choice if isinstance(choice, Corrector) else Corrector.load(choice)
