"""Everything that decides how a series is fitted and corrected, as one value."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Self, TypeAlias

import psrgm

from .._support.checks import amount, whole
from .._support.files import PathLike
from .._support.types import ModelChoice
from .corrector import Corrector, choose_corrector
from .kinds import check_kind
from .plain import MIN_PERIODS, Plain
from .residuals import ResidualCorrector
from .stages import check_stage_settings

MAX_ITERATIONS = 500
CorrectorChoice: TypeAlias = Corrector | ResidualCorrector | PathLike | None
"""A corrector, its file, "residuals", or None for the shipped one."""


@dataclass(frozen=True, eq=False)
class Settings:
    """The arguments of `hpeiam.fit`, checked."""

    model: ModelChoice = "auto"
    iterations: int | str = "auto"
    tolerance: float | None = None
    seed: int = 0
    corrector: Corrector | ResidualCorrector = field(default_factory=Corrector.shipped)
    anfis: Mapping[str, Any] = field(default_factory=dict)
    method: str = "mle"
    periods: int | None = None
    kind: str | None = None
    """As told. A tracker export may supply one where this is None."""
    covariates: Sequence[str] | str | None = None
    change_point: str | float | date | None = None

    @classmethod
    def of(
        cls,
        model: ModelChoice = "auto",
        iterations: int | str = "auto",
        tolerance: float | None = None,
        seed: int = 0,
        *,
        corrector: CorrectorChoice = None,
        anfis: Mapping[str, Any] | None = None,
        method: str = "mle",
        periods: int | None = None,
        kind: str | None = None,
        covariates: Sequence[str] | str | None = None,
        change_point: str | float | date | None = None,
    ) -> Self:
        """From a caller's arguments. ValueError names the one that is wrong."""
        return cls(
            model,
            "auto" if iterations == "auto" else whole(iterations, 'iterations, unless "auto",', 0, MAX_ITERATIONS),
            None if tolerance is None else amount(tolerance, "tolerance"),
            whole(seed, "seed", 0, 2**31),
            _chosen(corrector),
            check_stage_settings(anfis),
            method,
            None if periods is None else whole(periods, "periods", MIN_PERIODS, psrgm.MAX_PERIODS),
            check_kind(kind),
            covariates,
            change_point,
        )

    @property
    def own_residuals(self) -> bool:
        """Whether the loop learns from the series alone. Every iteration then enters the forecast."""
        return isinstance(self.corrector, ResidualCorrector)

    @property
    def validated_only(self) -> bool:
        """Whether the loop adds no more iterations than the forecast uses."""
        return self.iterations == "auto" and self.tolerance is None

    @property
    def batches(self) -> bool:
        """Whether many series or origins gain by being forecast at once."""
        added = self.covariates is not None or self.change_point is not None or self.periods is not None
        return isinstance(self.model, str) and self.method != "cuckoo" and self.validated_only and not added

    def fit_plain(self, data: psrgm.FailureData) -> Plain:
        added = {"covariates": self.covariates, "change_point": self.change_point}
        return Plain.fit(data, self.model, self.method, self.periods, self.corrector.ensemble, **added)


def _chosen(choice: CorrectorChoice) -> Corrector | ResidualCorrector:
    if isinstance(choice, ResidualCorrector) or choice == ResidualCorrector.name:
        return ResidualCorrector()
    return choose_corrector(choice)
