"""The cross-project corrector: two small fuzzy systems, learned from many projects' forecast errors."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from psrgm import DataError

from .._support.checks import amount, whole
from .._support.files import PathLike, check_format, read_json, write_json
from .._support.types import Array
from .track import INPUTS

if TYPE_CHECKING:
    from torch import Tensor

    from anfis import ANFIS

_FORMAT, _VERSION = "hpeiam-corrector", 1
_MAX_LOG_MULTIPLIER = 6.0
_LOG_VARIANCES = (-14.0, 2.5)


@dataclass(frozen=True, eq=False, repr=False)
class Corrector:
    """`hpeiam.train` makes one."""

    rate: ANFIS
    """Gives the log of a multiplier on the model's failure rate."""
    spread: ANFIS
    """Gives the log of the relative variance of the failures to come, beyond Poisson's."""
    projects: int
    """How many real histories it learned from."""
    horizon: float
    """The longest forecast it was trained on, as a multiple of the time observed."""

    def __repr__(self) -> str:
        return f"<Corrector: {self.rate.n_rules} rules, learned from {self.projects} projects>"

    @staticmethod
    def shipped() -> Corrector:
        return _shipped()

    @classmethod
    def load(cls, path: PathLike) -> Corrector:
        return read_json(path, cls.from_dict)

    def save(self, path: PathLike) -> None:
        write_json(path, self.to_dict())

    def rules(self) -> list[str]:
        return [*self.rate.rules(3), *self.spread.rules(3)]

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": _FORMAT,
            "version": _VERSION,
            "projects": self.projects,
            "horizon": self.horizon,
            "rules": self.rules(),
            "rate": self.rate.to_dict(),
            "spread": self.spread.to_dict(),
        }

    @classmethod
    def from_dict(cls, document: Any) -> Corrector:
        check_format(document, _FORMAT, _VERSION)
        from anfis import ANFIS

        rate, spread = ANFIS.from_dict(document["rate"]), ANFIS.from_dict(document["spread"])
        if unknown := {*rate.input_names, *spread.input_names} - set(INPUTS):
            raise DataError(f"It uses an input that hpeiam does not have: {min(unknown)!r}.")
        return cls(rate, spread, whole(document["projects"], "projects"), amount(document["horizon"], "horizon"))

    def apply(self, inputs: dict[str, Array]) -> tuple[Array, Array]:
        """The multiplier and the relative variance."""
        import torch

        with torch.no_grad():
            multiplier = log_multiplier(self.rate, as_tensor(self.rate, inputs))
            variance = log_variance(self.spread, as_tensor(self.spread, inputs))
        return np.exp(multiplier.numpy()), np.exp(variance.numpy())


def as_tensor(net: ANFIS, inputs: dict[str, Array]) -> Tensor:
    """The net's inputs, held inside the range it was trained on: its rules say nothing of what lies beyond."""
    import torch

    low, high = net.input_ranges.numpy().T
    return torch.from_numpy(np.stack([inputs[name] for name in net.input_names], axis=-1).clip(low, high))


def log_multiplier(net: ANFIS, inputs: Tensor) -> Tensor:
    return net(inputs).clamp(-_MAX_LOG_MULTIPLIER, _MAX_LOG_MULTIPLIER)


def log_variance(net: ANFIS, inputs: Tensor) -> Tensor:
    return net(inputs).clamp(*_LOG_VARIANCES)


@cache
def _shipped() -> Corrector:
    return Corrector.load(Path(__file__).with_name("corrector.json"))


def choose_corrector(choice: Corrector | PathLike | None) -> Corrector:
    if choice is None:
        return _shipped()
    return choice if isinstance(choice, Corrector) else Corrector.load(choice)
