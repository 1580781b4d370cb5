"""An untrained system that covers the user's data."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from anfis._checks import (
    Data,
    Floats,
    as_table,
    as_targets,
    as_weights,
    column_names,
    one_of,
    positive_number,
    whole_number,
)
from anfis._initialise.clustering import fuzzy_c_means, subtractive
from anfis._membership.kind import SIGMAS_TO_HALF_HEIGHT
from anfis._membership.kinds import find_kind
from anfis._system.rows import distinct_rows
from anfis._system.scaling import is_constant, offset_and_scale, range_of, to_unit_box
from anfis._system.values import Membership, Rule, System, Variable

Seed = int | np.random.Generator | np.random.RandomState | None

_MOST_GRID_RULES = 10_000
# "auto" keeps the grid within these. Beyond them clusters are both faster and more accurate.
_MOST_AUTO_GRID_INPUTS = 5
_MOST_AUTO_GRID_COEFFICIENTS = 1500
_MOST_AUTO_CLUSTERS = 8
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
    output_name: str | Sequence[str],
    and_method: str,
    sample_weight: Data | None,
    random_state: Seed,
) -> System:
    """See `ANFIS.from_data`."""
    table = as_table(x, "x")
    targets = None if y is None else as_targets(y, "y", len(table))
    weight = as_weights(sample_weight, len(table))
    if not weight.all():
        table, targets, weight = table[weight > 0], None if targets is None else targets[weight > 0], weight[weight > 0]
    width = table.shape[1]
    if input_names is None:
        input_names = column_names(x) or [f"x{number}" for number in range(1, width + 1)]
    names, kinds = _per_input(input_names, "input_names", width), _per_input(mf, "mf", width)
    for kind in kinds:
        find_kind(kind)
    counts = [whole_number(count, "n_mfs", 1) for count in _per_input(n_mfs, "n_mfs", width)]
    splits = [not is_constant(column) for column in table.T]

    method = chosen_init(init, table, n_mfs)
    if method == "grid":
        shapes, antecedents = _grid([count if split else 1 for count, split in zip(counts, splits, strict=True)])
    else:
        points = to_unit_box(table if targets is None else np.column_stack([table, targets]))
        if init == "auto":
            counts = [cluster_count(len(distinct_rows(points.T)[0]), width)] * width
        shapes, antecedents = _clusters(
            points, weight, method, counts, splits, radius, np.random.default_rng(random_state)
        )

    inputs = [
        _with_functions(Variable(name, range_of(column)), kind, own)
        for name, column, kind, own in zip(names, table.T, kinds, shapes, strict=True)
    ]
    outputs = _outputs(targets, output_name, column_names(y))
    flat = [[0.0] * width + [float(offset_and_scale(np.array(output.range))[0])] for output in outputs]
    return System(inputs, outputs, [Rule(indices, flat) for indices in antecedents], and_method=and_method)


def chosen_init(init: str, table: Floats, n_mfs: int | Sequence[int]) -> str:
    """`init`, with "auto" decided. A count for each input spells out a grid."""
    if one_of(init, "init", ("grid", "fcm", "subtractive", "auto")) != "auto":
        return init
    if np.ndim(n_mfs) or (count := whole_number(n_mfs, "n_mfs", 1)) == 1:
        return "grid"
    split = sum(not is_constant(column) for column in table.T)
    is_small = split <= _MOST_AUTO_GRID_INPUTS and count**split * (table.shape[1] + 1) <= _MOST_AUTO_GRID_COEFFICIENTS
    return "grid" if is_small else "fcm"


def cluster_count(rows: int, inputs: int) -> int:
    """As many as the distinct `rows` support: it grows as the root of the rows for each coefficient of a rule."""
    return 1 if rows <= inputs else min(max(round(math.sqrt(0.4 * rows / (inputs + 1))), 2), _MOST_AUTO_CLUSTERS)


def _outputs(targets: Floats | None, name: str | Sequence[str], columns: list[str] | None) -> list[Variable]:
    count = 1 if targets is None else targets.shape[1]
    if np.ndim(name):
        names = list(name)
    elif count == 1:
        names = [name]  # type: ignore[list-item]
    else:
        names = columns if columns and name == "y" else [f"{name}{number}" for number in range(1, count + 1)]
    if targets is None:
        return [Variable(own, (-1.0, 1.0)) for own in names]
    if len(names) != count:
        raise ValueError(f"output_name has {len(names)} entries but y has {count} outputs; give one for each output")
    return [Variable(own, range_of(column)) for own, column in zip(names, targets.T, strict=True)]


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
    points: Floats,
    weight: Floats,
    init: str,
    counts: list[int],
    splits: list[bool],
    radius: float | None,
    rng: np.random.Generator,
) -> _Plan:
    if init == "subtractive":
        centres, sigmas = subtractive(
            points, weight, None if radius is None else positive_number(radius, "radius"), rng
        )
    elif len(set(counts) - {1}) > 1:
        raise ValueError(f'with init="fcm", n_mfs is the number of clusters: give one number, not {counts}')
    else:
        centres, sigmas = fuzzy_c_means(points, weight, max(counts), rng)
    splits = [split and count > 1 and len(centres) > 1 for split, count in zip(splits, counts, strict=True)]
    clusters = range(len(centres) if any(splits) else 1)
    shapes = [
        [(f"cluster {k + 1}", centres[k, column], sigmas[k, column] * SIGMAS_TO_HALF_HEIGHT) for k in clusters if split]
        for column, split in enumerate(splits)
    ]
    return shapes, [tuple(k if split else None for split in splits) for k in clusters]
