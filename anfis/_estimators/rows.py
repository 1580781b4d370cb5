"""An estimator's training data."""

from typing import Any, NamedTuple, Self

from numpy.typing import ArrayLike, NDArray

from anfis._checks import Floats, as_weights

SAMPLE_ROWS = 10_000  # ample for a few hundred premises, and an epoch's cost grows with the rows


class Rows(NamedTuple):
    """Checked data, in the order that `validation_data` has."""

    x: Floats
    y: NDArray[Any]
    weight: Floats

    @classmethod
    def weighted(cls, x: Floats, y: NDArray[Any], sample_weight: ArrayLike | None) -> Self:
        """A row without weight is dropped: it must not shape the ranges or the clusters either."""
        rows = cls(x, y, as_weights(sample_weight, len(x)))
        return rows if rows.weight.all() else rows.take(rows.weight > 0)

    def take(self, which: NDArray[Any]) -> Self:
        return type(self)(*(part[which] for part in self))
