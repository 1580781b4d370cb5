"""The consequents that make a network's outputs the log-odds of classes, for given premises.

This is multinomial logistic regression. As in least squares, the ridge pulls the rules towards their common trend,
and that trend more gently towards a constant: here, the classes' shares.
"""

import math

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax

from anfis._checks import Floats
from anfis._snapshot.forward import blend, scaled_terms
from anfis._snapshot.snapshot import Snapshot

_LATITUDE = 3.0  # far less than in least squares: where a plane separates the classes, only this bounds the odds
_MOST_ITERATIONS = 300
_LEAST_SPREAD = 0.02  # an input that is nearly always the same is not magnified further


class Logistic:
    """Successive solves start from the last solution. `indicators` is (rows, classes), with a 1 in each row."""

    def __init__(self, net: Snapshot, x: Floats, indicators: Floats, weight: Floats) -> None:
        self._net = net.with_arrays(output_range=np.tile([-1.0, 1.0], (net.n_outputs, 1)))
        self._indicators = np.ascontiguousarray(indicators.T)
        self._weight = weight / weight.sum()
        self._log_shares = np.log(self._indicators @ self._weight + 0.5 / len(x))[:, None]
        self._shift = _LATITUDE / math.sqrt(net.n_rules)
        self._strengths = np.ascontiguousarray(net.strengths(x).T) + self._shift
        # Standardised, or one outlier would squeeze its input's range and the ridge would silence that input.
        terms = scaled_terms(x, net.input_ranges)
        mean = terms[:-1] @ self._weight
        spread = np.sqrt((terms[:-1] - mean[:, None]) ** 2 @ self._weight).clip(_LEAST_SPREAD)
        self._standardise = np.diag([*1 / spread, 1.0])
        self._standardise[:-1, -1] = -mean / spread
        self._terms = self._standardise @ terms
        self._values = np.zeros(net.consequents.shape)

    def solve(self, ridge: float) -> Snapshot:
        """The network that minimises the mean log loss plus `ridge` times the penalty."""
        options = {"maxiter": _MOST_ITERATIONS}
        found = minimize(self._loss, self._values.ravel(), (ridge,), "L-BFGS-B", jac=True, options=options)
        self._values = found.x.reshape(self._values.shape)
        consequents = (self._values + self._shift * self._values.sum(axis=1, keepdims=True)) @ self._standardise
        consequents[..., -1] += self._log_shares
        return self._net.with_arrays(consequents=consequents)

    def _loss(self, values: Floats, ridge: float) -> tuple[float, Floats]:
        scores = blend(values.reshape(self._values.shape), self._terms, self._strengths)[1]
        log_chances = log_softmax(scores + self._log_shares, axis=0)
        by_scores = (np.exp(log_chances) - self._indicators) * self._weight
        gradient = (by_scores[:, None] * self._strengths) @ self._terms.T
        loss = -(log_chances * self._indicators).sum(axis=0) @ self._weight
        return loss + ridge * (values @ values), gradient.ravel() + 2 * ridge * values
