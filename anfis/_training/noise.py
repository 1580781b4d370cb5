"""How much of a target is noise, judged without a model.

Cross-validation takes whatever the present premises cannot fit for noise. It then asks for a ridge that makes all
rules alike, and among like rules the premises have no gradient. Neighbouring rows tell the two apart: their targets
differ by the noise, and by little else.
"""

import math
from typing import NamedTuple

import numpy as np

from anfis._checks import Floats
from anfis._training.objective import Objective

_MOST_ROWS = 500  # every pair is compared. A sample's neighbours are farther apart, which only raises the bound
_STANDARD_ERRORS = 4


class Noise(NamedTuple):
    """Mean squared errors, one for each output."""

    bound: Floats  # the noise is about this or less
    misfit: Floats  # an error above this is not the bound's chance variation


def neighbour_noise(objective: Objective) -> Noise:
    """Half the mean squared difference between the targets of nearest neighbours."""
    rows, weight = objective.distinct
    stride = math.ceil(len(rows) / _MOST_ROWS)
    rows, weight = rows[::stride], weight[::stride]
    points, target = objective.terms[:, rows], objective.target[:, rows]
    # Squared distances less each row's own square. Rounded, so that a grid's ties fall the same way in any units.
    distances = ((points * points).sum(axis=0) - 2 * points.T @ points).round(8)
    np.fill_diagonal(distances, np.inf)
    bound = (target - target[:, distances.argmin(axis=1)]) ** 2 @ weight / (2 * weight.sum())
    return Noise(bound, bound * (1 + _STANDARD_ERRORS / math.sqrt(len(rows))))
