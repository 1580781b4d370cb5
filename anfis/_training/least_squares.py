"""The best consequents for given premises.

The ridge pulls each rule towards the rules' mean and, far more gently, that mean towards the best constant:

    penalty = sum over rules of |rule - mean rule|² + |mean rule - best constant|² / latitude²

So a rule that no row fires follows the common linear trend instead of dropping to zero, and so does the output far
from the data. Adding latitude/√rules - 1/rules to every normalised strength turns this into an ordinary ridge
regression, which is what is solved here.
"""

import math
from functools import cached_property

import numpy as np
from scipy.linalg.lapack import dposv

from anfis._checks import Floats
from anfis._training.objective import Objective

_MOST_UNKNOWNS = 8000  # half a gigabyte for the matrix, and seconds for each solve
_ROUNDING = 1e-16  # the least ridge, relative to the matrix's trace: below it the normal equations are noise
_CANDIDATE_RIDGES = np.logspace(-13, 4, 69)
# Plain cross-validation often overfits small samples, so each degree of freedom beyond a line's costs 1.4 rows.
_SURCHARGE = 0.4


def _latitude(rules: int) -> float:
    return 30.0 if rules > 1 else 1.0  # a single rule has only its trend to shrink


class LeastSquares:
    """Solves over the coefficients, summing block by block, or over the rows where those are fewer."""

    def __init__(self, objective: Objective) -> None:
        self._objective = objective
        rules, (terms, rows) = objective.n_rules, objective.terms.shape
        if min(rows, rules * terms) > _MOST_UNKNOWNS:
            raise ValueError(
                f"{rules:,} rules have {rules * terms:,} coefficients, too many for least squares on {rows:,} rows. "
                'Use fewer rules (init="subtractive" or init="fcm"), or trainer="backprop"'
            )
        self._shift = _latitude(rules) / math.sqrt(rules) - 1 / rules
        self._over_rows = rows < rules * terms
        root_weight = np.sqrt(objective.weight)
        self._terms = objective.terms * root_weight
        self._target = (objective.target - objective.mean_target) * root_weight
        self._term_products = self._terms.T @ self._terms if self._over_rows else None

    def solve(self, premises: Floats, ridge: float) -> Floats:
        """The consequents (rules, inputs + 1) that minimise the error plus `ridge` times the penalty."""
        matrix, right, strengths = self._equations(premises)
        solution = _solve_damped(matrix, right, ridge)
        if strengths is None:
            consequents = solution.reshape(self._objective.n_rules, -1)
        else:
            consequents = (strengths * solution) @ self._terms.T
        consequents += self._shift * consequents.sum(axis=0)
        consequents[:, -1] += self._objective.mean_target
        return consequents

    def choose_ridge(self, premises: Floats) -> float:
        """The ridge with the lowest generalised cross-validation score."""
        matrix, right, _ = self._equations(premises)
        if not np.isfinite(matrix).all():
            return math.nan
        spectrum, basis = np.linalg.eigh(matrix)
        spectrum, squares = spectrum.clip(0), (right @ basis) ** 2
        ridges = _CANDIDATE_RIDGES[:, None]
        damped = spectrum + ridges
        if self._over_rows:
            error = (squares * (ridges / damped) ** 2).sum(axis=1)
        else:
            error = self._target @ self._target - (squares * (damped + ridges) / damped**2).sum(axis=1)
        freedom = (spectrum / damped).sum(axis=1)
        spare_rows = self._distinct_rows - freedom - _SURCHARGE * (freedom - len(self._terms)).clip(0)
        scores = np.where(spare_rows > 0, error.clip(10 * _ROUNDING) / spare_rows**2, np.inf)
        return float(_CANDIDATE_RIDGES[scores.argmin()])

    @cached_property
    def _distinct_rows(self) -> int:
        """A repeated row is no new evidence; counting it once makes repeating a row the same as weighting it."""
        fingerprint = self._objective.target.copy()
        for number, column in enumerate(self._objective.terms, 2):
            fingerprint += math.cos(number) * column
        return len(np.unique(fingerprint))

    def _equations(self, premises: Floats) -> tuple[Floats, Floats, Floats | None]:
        """The matrix and right-hand side, and the shifted strengths if the unknowns are one for each row."""
        blocks = self._objective.blocks(premises)
        if self._over_rows:
            strengths = np.concatenate([block.firing.strengths for block in blocks], axis=1) + self._shift
            return (strengths.T @ strengths) * self._term_products, self._target, strengths
        size = self._objective.n_rules * len(self._terms)
        matrix, right, start = np.zeros((size, size)), np.zeros(size), 0
        for block in blocks:
            rows = slice(start, start + block.firing.strengths.shape[1])
            design = ((block.firing.strengths + self._shift)[:, None] * self._terms[:, rows]).reshape(size, -1)
            matrix += design @ design.T
            right += design @ self._target[rows]
            start = rows.stop
        return matrix, right, None


def _solve_damped(matrix: Floats, right: Floats, ridge: float) -> Floats:
    diagonal = matrix.reshape(-1)[:: len(matrix) + 1]
    damping = max(ridge, _ROUNDING * diagonal.sum())
    while math.isfinite(damping):
        diagonal += damping
        _, solution, failed = dposv(matrix.T, right)
        if not failed:
            return solution
        damping *= 10  # rounding left the matrix short of positive definite
    return np.full_like(right, np.nan)


def penalty_and_gradient(consequents: Floats, mean_target: float) -> tuple[float, Floats]:
    """The ridge penalty of the module's docstring, and its gradient."""
    mean = consequents.sum(axis=0) / len(consequents)
    spread = consequents - mean
    mean[-1] -= mean_target
    pull = mean / _latitude(len(consequents)) ** 2
    return float(np.vdot(spread, spread) + pull @ mean), 2 * (spread + pull / len(consequents))
