"""An untrained system that covers the user's data."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from anfis._checks import Data, Floats, as_column, as_table, column_names, positive_number, whole_number
from anfis._initialise.clustering import fuzzy_c_means, subtractive
from anfis._membership.kinds import SIGMAS_TO_HALF_HEIGHT, find_kind
from anfis._system.scaling import is_constant, offset_and_scale, range_of
from anfis._system.values import Membership, Rule, System, Variable

Seed = int | np.random.Generator | np.random.RandomState | None

_MOST_GRID_RULES = 10_000
_GRID_LABELS = {
    2: ("low", "high"),
    3: ("low", "medium", "high"),
    4: ("very low", "low", "high", "very high"),
    5: ("very low", "low", "medium", "high", "very high"),
}

# For each input, its functions as (name, centre, reach) on [-1, 1]; then each rule's antecedents.
_Plan = tuple[list[list[tuple[str, float, float]]], list[tuple[int | None, ...]]]


def initial_system(
    x: Data,
    y: Data | None,
    *,
    n_mfs: int | Sequence[int],
    mf: str | Sequence[str],
    init: str,
    radius: float | None,
    input_names: Sequence[str] | None,
    output_name: str,
    random_state: Seed,
) -> System:
    """See `ANFIS.from_data`."""
    table = as_table(x, "x")
    target = None if y is None else as_column(y, "y", len(table))
    width = table.shape[1]
    if input_names is None:
        input_names = column_names(x) or [f"x{number}" for number in range(1, width + 1)]
    names, kinds = _per_input(input_names, "input_names", width), _per_input(mf, "mf", width)
    for kind in kinds:
        find_kind(kind)
    counts = [whole_number(count, "n_mfs", 1) for count in _per_input(n_mfs, "n_mfs", width)]
    splits = [not is_constant(column) for column in table.T]

    if init == "grid":
        shapes, antecedents = _grid([count if split else 1 for count, split in zip(counts, splits, strict=True)])
    elif init in ("fcm", "subtractive"):
        points = table if target is None else np.column_stack([table, target])
        shapes, antecedents = _clusters(points, init, counts, splits, radius, np.random.default_rng(random_state))
    else:
        raise ValueError(f"unknown init {init!r}; choose from grid, fcm, subtractive")

    inputs = [
        _with_functions(Variable(name, range_of(column)), kind, own)
        for name, column, kind, own in zip(names, table.T, kinds, shapes, strict=True)
    ]
    output = Variable(output_name, (-1.0, 1.0) if target is None else range_of(target))
    flat = [0.0] * width + [float(offset_and_scale(np.array(output.range))[0])]
    return System(inputs, output, [Rule(indices, flat) for indices in antecedents])


def _per_input(setting: Any, name: str, width: int) -> list[Any]:
    values = [setting] * width if np.ndim(setting) == 0 else list(setting)
    if len(values) != width:
        raise ValueError(f"{name} has {len(values)} entries but x has {width} inputs; give one for each input")
    return values


def _with_functions(variable: Variable, kind_name: str, shapes: list[tuple[str, float, float]]) -> Variable:
    kind = find_kind(kind_name)
    offset, scale = offset_and_scale(np.array(variable.range))
    functions = [
        Membership(label, kind_name, kind.from_scaled(kind.around(centre, reach), offset, scale))
        for label, centre, reach in shapes
    ]
    return replace(variable, functions=functions)


def _grid(counts: list[int]) -> _Plan:
    if (rules := math.prod(counts)) > _MOST_GRID_RULES:
        size = f"{rules:,}" if rules < 10**15 else f"about 10^{math.log10(rules):.0f}"
        raise ValueError(
            f"a grid over {len(counts)} inputs would have {size} rules, and the limit is {_MOST_GRID_RULES:,}. "
            'Find the rules by clustering (init="subtractive" or init="fcm"), or split fewer inputs '
            "(n_mfs takes a list, with 1 for an input that stays whole)"
        )
    shapes = [_even_partition(count) for count in counts]
    choices: list[Sequence[int | None]] = [range(len(own)) or [None] for own in shapes]
    return shapes, list(itertools.product(*choices))


def _even_partition(count: int) -> list[tuple[str, float, float]]:
    if count == 1:
        return []  # a function that every rule shares cancels in the normalisation
    labels = _GRID_LABELS.get(count) or [f"level {number}" for number in range(1, count + 1)]
    return [(label, 2 * index / (count - 1) - 1, 1 / (count - 1)) for index, label in enumerate(labels)]


def _clusters(
    points: Floats, init: str, counts: list[int], splits: list[bool], radius: float | None, rng: np.random.Generator
) -> _Plan:
    offset, scale = offset_and_scale(np.array([range_of(column) for column in points.T]))
    points = (points - offset) / scale
    if init == "subtractive":
        centres, sigmas = subtractive(points, None if radius is None else positive_number(radius, "radius"), rng)
    elif len(set(counts) - {1}) > 1:
        raise ValueError(f'with init="fcm", n_mfs is the number of clusters: give one number, not {counts}')
    else:
        centres, sigmas = fuzzy_c_means(points, max(counts), rng)
    splits = [split and count > 1 and len(centres) > 1 for split, count in zip(splits, counts, strict=True)]
    clusters = range(len(centres) if any(splits) else 1)
    shapes = [
        [(f"cluster {k + 1}", centres[k, column], sigmas[k, column] * SIGMAS_TO_HALF_HEIGHT) for k in clusters if split]
        for column, split in enumerate(splits)
    ]
    return shapes, [tuple(k if split else None for split in splits) for k in clusters]
