"""The training error and its gradient, a block of rows at a time.

Arrays here are numpy, in scaled units, with the rows along the last axis.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from anfis._checks import Floats
from anfis._snapshot.forward import Firing, blend, clip_inputs, scaled_terms
from anfis._snapshot.snapshot import Snapshot
from anfis._system.scaling import offset_and_scale

_BLOCK_CELLS = 2**17  # rows times coefficients: a block's design matrix stays in the processor's cache
_FEWEST_BLOCK_ROWS = 512


class _Rows(NamedTuple):
    terms: Floats  # (inputs + 1, rows): the inputs, then ones
    clipped: Floats  # the inputs as the premises see them
    target: Floats
    weight: Floats


@dataclass(slots=True)
class Block:
    """Some rows with their layers 1 to 3."""

    rows: _Rows
    firing: Firing


class Objective:
    """The weighted mean squared error of a network's structure on fixed rows."""

    def __init__(self, net: Snapshot, x: Floats, y: Floats, weight: Floats) -> None:
        y_offset, self._output_scale = offset_and_scale(net.output_range)
        self.terms = scaled_terms(x, net.input_ranges)
        self.target = (y - y_offset) / self._output_scale
        self.weight = weight / weight.max()
        self.weight /= self.weight.sum()
        self.mean_target = float(self.weight @ self.target)
        self.n_rules = net.n_rules
        self._wiring = net.wiring
        self._log_rule_weights = np.log(net.rule_weights)[:, None]
        size = max(_FEWEST_BLOCK_ROWS, _BLOCK_CELLS // net.consequents.size)
        self._slices = [self._slice(slice(start, start + size)) for start in range(0, len(x), size)]
        self._latest: tuple[bytes, Block] | None = None

    def blocks(self, premises: Floats) -> Iterator[Block]:
        """All rows under `premises`. Data that fits one block is evaluated once for the solve and the gradient."""
        if len(self._slices) > 1:
            yield from (self._evaluate(rows, premises) for rows in self._slices)
            return
        key = premises.tobytes()
        if self._latest is None or self._latest[0] != key:
            self._latest = key, self._evaluate(self._slices[0], premises.copy())
        yield self._latest[1]

    def rmse(self, error: float) -> float:
        """The root of `error`, in the output's own units."""
        return math.sqrt(error) * self._output_scale

    def error(self, premises: Floats, consequents: Floats) -> float:
        """The mean squared error."""
        total = 0.0
        for block in self.blocks(premises):
            residual = blend(consequents, block.rows.terms, block.firing.strengths)[1] - block.rows.target
            total += (block.rows.weight * residual) @ residual
        return float(total)

    def error_and_gradients(self, premises: Floats, consequents: Floats) -> tuple[float, Floats, Floats]:
        """The mean squared error, and its gradients by the premises and by the consequents."""
        total, by_premises, by_consequents = 0.0, np.zeros(premises.shape), np.zeros(consequents.shape)
        for block in self.blocks(premises):
            rule_outputs, output = blend(consequents, block.rows.terms, block.firing.strengths)
            residual = output - block.rows.target
            weighted = block.rows.weight * residual
            total += weighted @ residual
            by_rule_outputs = block.firing.strengths * weighted
            by_consequents += by_rule_outputs @ block.rows.terms.T
            by_log_degrees = self._wiring.incidence.T @ (by_rule_outputs * (rule_outputs - output))
            start = 0
            for group, (values, derivatives) in zip(self._wiring.layout.groups, block.firing.log_degrees, strict=True):
                own = by_log_degrees[start : start + len(values)]
                by_premises[group.span] += np.vecdot(derivatives(), own).ravel()
                start += len(values)
        return float(total), 2 * by_premises, 2 * by_consequents

    def _slice(self, rows: slice) -> _Rows:
        terms = self.terms[:, rows]
        return _Rows(terms, clip_inputs(terms), self.target[rows], self.weight[rows])

    def _evaluate(self, rows: _Rows, premises: Floats) -> Block:
        return Block(rows, self._wiring.fire(rows.clipped, premises, self._log_rule_weights))
