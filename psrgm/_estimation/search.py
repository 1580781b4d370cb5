"""The default estimator: screen many starts, then race the best ones down to their optima."""

import numpy as np

from .._data import Array
from .descent import Descent, descend
from .objectives import Objective, coarse_objective

TOLERANCE = 1e-10
_COARSE_PERIODS = 48
# By number of axes: the starts screened, then (points kept, iterations) for each round before the last.
_PLANS: dict[int, tuple[int, tuple[tuple[int, int], ...]]] = {
    1: (16, ()),
    2: (32, ((3, 3),)),
    3: (512, ((48, 6), (10, 20))),
    4: (2048, ((160, 6), (32, 12), (6, 40))),
    5: (4096, ((320, 8), (64, 20), (12, 60))),
}


def search(objective: Objective, method: str, weights: Array | None) -> Descent:
    space = objective.space
    axes = len(space.knees)
    count, rounds = _PLANS[min(axes + 2 * space.model.custom, max(_PLANS))]
    periods = _COARSE_PERIODS * (1 if len(rounds) < 2 else 3)  # flexible curves can follow finer detail
    large = objective.size > 2 * periods and not space.model.needs_times
    cheap = coarse_objective(space, method, weights, periods) if large else objective
    points = space.starts(count)
    loss = cheap.evaluate(points).loss
    order = np.argsort(loss, kind="stable")
    points, loss = points[order], loss[order]
    if not np.isfinite(loss[0]):
        return Descent(points, loss, np.zeros(count, dtype=bool))
    for kept, iterations in rounds:
        points, loss, _ = descend(cheap, distinct(points, loss, kept), iterations, 1e-7)
    if large and len(rounds) > 1:
        points = descend(objective, distinct(points, loss, 3), 5, TOLERANCE).points
    return descend(objective, points[:1], 400, TOLERANCE)


def distinct(points: Array, loss: Array, count: int) -> Array:
    """The best points, skipping those that have come down to the same loss as a better one."""
    fresh = np.diff(loss, prepend=-np.inf) > 1e-5 * np.abs(loss)
    return points[fresh & np.isfinite(loss)][:count]
