"""One stage of the corrected median: its consequents by reweighted least squares on what the earlier stages leave."""

import numpy as np

from .._forecasting.corrector.corrector import LOG_MULTIPLIERS
from .._support.types import Array
from .examples import SIMULATED, Examples
from .rehearsal import HORIZONS
from .rulebase import RuleBase

_ROUNDS = 6
_SPANS = (HORIZONS > 0.5).astype(int)  # near and far horizons each have their own scale of error
# An error counts by this power of its ratio to the recent rate's. Releases can be forecast far better than that, and
# a low power keeps their last gains worth having; for the others it only adds noise.
_POWERS = {"release": 0.1, SIMULATED: 0.3}
_BLOCK = 1024


def medians(examples: Examples, log_multiplier: Array) -> Array:
    return _steps(examples, log_multiplier).cumsum(axis=1)


def _steps(examples: Examples, log_multiplier: Array) -> Array:
    return examples.recent * examples.widths * np.exp(log_multiplier.clip(*LOG_MULTIPLIERS))


def fit_median(rules: RuleBase, examples: Examples, weights: Array, so_far: Array) -> Array:
    """The rule base's weights with the least absolute error, by Gauss and Newton's steps."""
    outcome, groups = examples.outcome, examples.series * 2 + _SPANS
    group_weights = np.bincount(groups.ravel(), weights.ravel()) + 1e-12

    def typical(errors: Array) -> Array:
        return (np.bincount(groups.ravel(), (weights * errors).ravel()) / group_weights)[groups] + 0.5

    naive = typical(np.abs(examples.repeated - outcome))
    power = np.select([examples.kinds == kind for kind in _POWERS], list(_POWERS.values()), 1.0)
    found, penalties = np.zeros(rules.penalties.shape), 2 * rules.penalties.ravel()
    for round_ in range(_ROUNDS):
        steps = _steps(examples, so_far + rules.output(found))
        residuals = outcome - steps.cumsum(axis=1)
        absolute = np.sqrt(residuals**2 + 0.1 + (0.08 * outcome) ** 2)  # rounded off, so that no weight is infinite
        error = typical(absolute)
        roots = np.sqrt(weights * (error / naive) ** power / error / absolute)
        normal, right = np.diag(penalties), -penalties * found.ravel()
        for first in range(0, len(steps), _BLOCK):
            rows = slice(first, first + _BLOCK)
            slopes = _slopes(rules.terms[rows] * steps[rows, :, None], rules.strengths[rows], roots[rows])
            normal += slopes.T @ slopes
            right += slopes.T @ (roots[rows] * residuals[rows])[roots[rows] > 0]
        # Reweighting falls short of the optimum, so the later steps are lengthened.
        found += np.linalg.solve(normal, right).reshape(found.shape) * (1 if round_ < 2 else 1.5)
    return found


def _slopes(terms: Array, strengths: Array, roots: Array) -> Array:
    """Of the weighted medians, by each weight."""
    slopes = terms[..., None] * strengths[..., None, :]
    for horizon in range(1, slopes.shape[1]):  # several times faster than cumsum along this axis
        slopes[:, horizon] += slopes[:, horizon - 1]
    used = roots > 0
    return slopes[used].reshape(used.sum(), -1) * roots[used][:, None]
