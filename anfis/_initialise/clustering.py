"""Finding rule centres in data scaled to [-1, 1]. Both methods return centres and standard deviations.

A weight of 2 is a row given twice.
"""

import math

import numpy as np

from anfis._checks import Floats

_MOST_ROWS = 2000  # subtractive clustering compares every pair of rows; a sample this large places the centres
_MOST_CLUSTERS = 100
_NARROWEST_SIGMA = 0.1  # a cluster of identical values must still reach its neighbours
_MOST_ITERATIONS = 300
_SETTLED = 1e-6  # the root mean square change of a row's shares
_TINY = np.finfo(float).eps

# Chiu's (1994) constants.
_SQUASH = 1.25
_ACCEPT = 0.5
_REJECT = 0.15


def _sample(points: Floats, weight: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    rows = slice(None) if len(points) <= _MOST_ROWS else rng.choice(len(points), _MOST_ROWS, replace=False)
    return points[rows], weight[rows] / weight[rows].max()


def fuzzy_c_means(points: Floats, weight: Floats, clusters: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """At most `clusters` centres by Bezdek's fuzzy c-means. scikit-fuzzy's takes no weights."""
    from scipy.spatial.distance import cdist

    points, weight = _sample(points, weight, rng)
    distinct = np.unique(points, axis=0)
    seeds = distinct[rng.choice(len(distinct), min(clusters, len(distinct)), replace=False)]
    start = np.exp(-((seeds[:, None] - points) ** 2).mean(axis=2))
    # With the customary exponent of 2, all centres collapse onto the mean once there are more than a few dimensions.
    exponent = 1 + min(1.0, 2 / points.shape[1])
    shares = start / start.sum(axis=0)
    for _ in range(_MOST_ITERATIONS):
        pull = np.maximum(shares, _TINY) ** exponent * weight
        centres = pull @ points / pull.sum(axis=1, keepdims=True)
        distances = np.maximum(cdist(centres, points), _TINY)
        closeness = (distances.min(axis=0) / distances) ** (2 / (exponent - 1))
        previous, shares = shares, closeness / closeness.sum(axis=0)
        if ((shares - previous) ** 2).sum(axis=0) @ weight < _SETTLED**2 * weight.sum():
            break
    shares = np.maximum(shares, _TINY) * weight
    shares /= shares.sum(axis=1, keepdims=True)
    variances = np.einsum("cr,crd->cd", shares, (points - centres[:, None]) ** 2)
    return centres, np.maximum(np.sqrt(variances), _NARROWEST_SIGMA)


def subtractive(
    points: Floats, weight: Floats, radius: float | None, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Centres by Chiu's subtractive clustering. `radius` is a share of each variable's range."""
    from scipy.spatial.distance import cdist

    points, weight = _sample(points, weight, rng)
    if radius is None:
        # Distances grow with the root of the dimension; a fixed radius would make every row its own cluster.
        radius = 0.35 * math.sqrt(points.shape[1])
    reach = 2 * radius
    squared = cdist(points, points, "sqeuclidean") / reach**2
    potential = (np.exp(-4 * squared) * weight).sum(axis=1)
    highest = potential.max()
    chosen: list[int] = []
    while len(chosen) < _MOST_CLUSTERS and (share := potential.max() / highest) >= _REJECT:
        best = int(potential.argmax())
        if share > _ACCEPT or math.sqrt(squared[best, chosen].min()) + share >= 1:
            chosen.append(best)
            potential -= potential[best] * np.exp(-4 * squared[best] / _SQUASH**2)
        else:
            potential[best] = 0
    return points[chosen], np.full((len(chosen), points.shape[1]), reach / math.sqrt(8))
