"""Telling repeated rows from new ones."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from anfis._checks import Floats


def distinct_rows(columns: Iterable[Floats]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """One index for each distinct row, and each row's place among those. The columns must be of like magnitude.

    Their order does not depend on the rows' order. Sorting one number for each row is many times faster than sorting
    the rows.
    """
    fingerprint = sum(math.cos(number) * column for number, column in enumerate(columns))
    _, first, place = np.unique(fingerprint, return_index=True, return_inverse=True)
    return first, place
