"""What the rest of hpeiam asks of a corrector's rules, whatever their format."""

from collections.abc import Sequence
from typing import ClassVar, Protocol

import anfis
import psrgm

from ..._support.types import Array
from ..plain import Ensemble, Plain
from .nets import Curve, Inputs, Step


class AnyForecaster(Protocol):
    version: ClassVar[int]
    """The format that it is saved in."""
    glossary: ClassVar[dict[str, str]]
    ensemble: ClassVar[Ensemble]
    allows_for_model: ClassVar[bool]
    """Whether the lower bound of the failures remaining allows that the plain model may be right."""

    @property
    def knows_kinds(self) -> bool: ...

    @property
    def scenario_spreads(self) -> tuple[anfis.Snapshot, ...]:
        """The lower and the upper spread as training uses them; none if its spreads are of another form."""

    def unknown_inputs(self) -> set[str]: ...

    def clock(self, plain: Plain) -> psrgm.WorkingClock:
        """The clock that it forecasts on."""

    def bounded(self, cumulative: Array, total: int) -> Array:
        """A corrected curve over the past, within the bounds that it keeps to."""

    def worth_validating(self, plain: Plain, kind: str | None, most: int) -> int:
        """The most iterations that could beat one in validation, by evidence that costs no refit; 0 if none could.

        Later stages win where the residuals alternate, and nowhere else more often than by chance.
        """

    def edges(self, plain: Plain) -> Array:
        """Of the stretches that it forecasts, in histories from the end of the data."""

    def reasons(self, plain: Plain, kind: str | None, reach: float, median: float) -> list[Step]:
        """The steps from the recent rate to the `median` for so many histories ahead."""

    def apply(self, inputs: Inputs) -> tuple[Array, Array]: ...

    def rates(self, plain: Plain, kind: str | None, edges: Array) -> Array: ...

    def curves(self, cases: Sequence[tuple[Plain, str | None, Array]]) -> list[Curve]: ...

    def one_period_ahead(self, plain: Plain, kind: str | None) -> Array: ...
