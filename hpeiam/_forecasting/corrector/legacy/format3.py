"""Forecasts by a corrector of format 3, whose rules are of today's form."""

from typing import ClassVar

import numpy as np

from ...._support.types import Array
from ...plain import Plain
from ..forecaster import Forecaster


class Format3(Forecaster):
    """A named model counts only where it has earned it, and the corrected curve over the past may fall."""

    version: ClassVar[int] = 3
    allows_for_model: ClassVar[bool] = False

    def bounded(self, cumulative: Array, total: int) -> Array:
        return np.maximum(cumulative, 0)

    def pull(self, plain: Plain, edges: Array, rates: Array, followed: float) -> Array:
        return np.zeros(len(rates))
