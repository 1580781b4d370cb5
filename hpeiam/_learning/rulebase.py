"""The premises of a Sugeno system, and its consequents as a linear problem."""

from dataclasses import dataclass
from itertools import product

import numpy as np

import anfis

from .._forecasting.corrector.inputs import KIND_CODES, Inputs
from .._forecasting.corrector.nets import held_inputs
from .._support.types import Array
from .examples import Examples

_EXTREME = 0.001  # the share of examples at either end of an input that is held in
_SETS_REACH = 1.3  # the outer fuzzy sets are full this many deviations from the mean
_FREER_CONSTANT = 0.1
_LABELS = {2: ("low", "high"), 3: ("low", "middling", "high")}
Kinds = tuple[str | None, ...]
EACH_KIND: tuple[Kinds, ...] = tuple((kind,) for kind in KIND_CODES)


@dataclass(frozen=True)
class Design:
    """What a system's rules look at. Penalties are in histories: the fewer there are, the more they bind."""

    inputs: tuple[str, ...]
    """Of the consequents."""
    splits: tuple[tuple[str, ...], ...]
    """Each gives rules for every combination of its inputs' fuzzy sets."""
    ridge: float
    """On what the rules have in common."""
    pull: float
    """Of each rule towards that."""
    kinds: tuple[Kinds, ...] = EACH_KIND
    """The fuzzy sets of the input "kind"."""
    least_share: float = 0.0
    """Of the weight, for a kind with few histories."""
    simulated: float = 1.0
    """A factor on the weight of the simulated histories."""


class RuleBase:
    """The output is `(strengths @ weights.T * terms).sum()`, with `weights` of (terms, independent strengths)."""

    def __init__(self, design: Design, examples: Examples, inputs: Inputs, n_mfs: int) -> None:
        splits = [tuple(name for name in split if name == "kind" or n_mfs > 1) for split in design.splits]
        splits = list(dict.fromkeys(splits))
        names = list(dict.fromkeys([*(name for split in splits for name in split), *design.inputs]))
        self._variables, self._centres, self._sizes = [], np.zeros(len(names)), np.ones(len(names))
        for column, name in enumerate(names):
            values = np.broadcast_to(inputs[name], examples.weights.shape)
            low, high = np.quantile(values[examples.weights > 0], [_EXTREME, 1 - _EXTREME]).round(2)
            centre, size = values[examples.real].mean(), max(values[examples.real].std(), (high - low) / 20, 0.01)
            span = (min(low, centre - 0.01), max(high, centre + 0.01))
            sets = _fuzzy_sets(centre, size, span, n_mfs) if any(name in split for split in splits) else []
            self._variables.append(_kind_variable(design.kinds) if name == "kind" else anfis.Variable(name, span, sets))
            self._centres[column], self._sizes[column] = centre, size
        self._antecedents = [
            antecedents
            for split in splits
            for antecedents in product(
                *(range(len(v.functions)) if v.name in split else [None] for v in self._variables)
            )
        ]
        self._used = [names.index(name) for name in design.inputs]
        blank = self._system(np.zeros((len(self._antecedents), len(names) + 1)), "blank")
        table = held_inputs(blank, inputs | {names[0]: np.broadcast_to(inputs[names[0]], examples.weights.shape)})
        strengths = blank.strengths(table.reshape(-1, len(names)))
        # The rules share their strength, so with more splits each must differ more to have the same effect.
        self._basis, penalties = _independent(strengths, design.ridge, design.pull / len(splits) ** 2)
        self.strengths = (strengths @ self._basis).reshape(*table.shape[:-1], -1)
        standard = ((table - self._centres) / self._sizes)[..., self._used]
        self.terms = np.concatenate([standard, np.ones((*table.shape[:-1], 1))], axis=-1)
        self.penalties = np.outer(np.append(np.ones(len(self._used)), _FREER_CONSTANT), penalties)

    def output(self, weights: Array) -> Array:
        return np.einsum("...s,...s", self.terms @ weights, self.strengths)

    def network(self, weights: Array, output: str) -> anfis.Snapshot:
        """In the inputs' own units."""
        standard, coefficients = self._basis @ weights.T, np.zeros((len(self._antecedents), len(self._variables) + 1))
        coefficients[:, self._used] = standard[:, :-1] / self._sizes[self._used]
        coefficients[:, -1] = standard[:, -1] - coefficients[:, :-1] @ self._centres
        return self._system(coefficients.round(6), output)

    def _system(self, coefficients: Array, output: str) -> anfis.Snapshot:
        rules = [anfis.Rule(*rule) for rule in zip(self._antecedents, coefficients.tolist(), strict=True)]
        return anfis.Snapshot(anfis.System(self._variables, anfis.Variable(output, (-1, 1)), rules))


def _independent(strengths: Array, ridge: float, pull: float) -> tuple[Array, Array]:
    """Combinations of the rules that act independently and with unit size, and the penalty on each.

    The strengths of several splits each add up to the same, so there are fewer of these than rules.
    """
    rules = strengths.shape[1]
    root = np.linalg.cholesky(1 / ridge + np.eye(rules) / pull)
    variances, directions = np.linalg.eigh(root.T @ (strengths.T @ strengths / len(strengths)) @ root)
    kept = variances > 1e-9 * variances[-1]
    return root @ directions[:, kept] / np.sqrt(variances[kept]), 1 / variances[kept]


def _fuzzy_sets(centre: float, size: float, span: tuple[float, float], count: int) -> list[anfis.Membership]:
    """Their degrees add up to 1 everywhere."""
    peaks = (centre + size * np.linspace(-_SETS_REACH, _SETS_REACH, count)).round(3)
    first, last = min(span[0], peaks[0]) - 1, max(span[1], peaks[-1]) + 1
    labels = _LABELS.get(count, [f"level {number}" for number in range(1, count + 1)])
    feet, tops = [first - 1, *peaks, last + 1], [first, *np.repeat(peaks, 2)[1:-1], last]
    return [
        anfis.Membership(label, "trapezoid", (feet[i], tops[2 * i], tops[2 * i + 1], feet[i + 2]))
        for i, label in enumerate(labels)
    ]


def _kind_variable(sets: tuple[Kinds, ...]) -> anfis.Variable:
    def crisp(kinds: Kinds) -> anfis.Membership:
        first, last = KIND_CODES[kinds[0]], KIND_CODES[kinds[-1]]
        name = " or ".join(kind or "not told" for kind in kinds)
        return anfis.Membership(name, "trapezoid", (first - 0.5, first - 0.25, last + 0.25, last + 0.5))

    return anfis.Variable("kind", (0, max(KIND_CODES.values())), [crisp(kinds) for kinds in sets])
