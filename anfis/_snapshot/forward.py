"""The five layers in numpy, in scaled units, with the rows along the last axis. Training and `Snapshot` share them."""

from typing import NamedTuple

import numpy as np

from anfis._checks import Floats
from anfis._membership.kinds import LogDegree
from anfis._premises.layout import FARTHEST_INPUT, PremiseLayout
from anfis._system.scaling import offset_and_scale
from anfis._system.values import System


class Firing(NamedTuple):
    """Layers 1 to 3 of some rows."""

    log_degrees: list[LogDegree]
    strengths: Floats  # (rules, rows)


class Wiring:
    """Which membership functions feed which rules. It holds no trainable value."""

    def __init__(self, system: System) -> None:
        self.layout = PremiseLayout(system.inputs)
        self.incidence = self.layout.incidence(system.rules)

    def fire(self, clipped: Floats, premises: Floats, log_rule_weights: Floats) -> Firing:
        """Products are sums of logarithms, so the strengths never all vanish."""
        groups = self.layout.log_degrees(np, clipped, premises)
        log_degrees = np.concatenate([values for values, _ in groups]) if groups else clipped[:0]
        strengths = self.incidence @ log_degrees
        strengths += log_rule_weights
        strengths -= strengths.max(axis=0)
        np.exp(strengths, out=strengths)
        strengths /= strengths.sum(axis=0)
        return Firing(groups, strengths)


def scaled_terms(x: Floats, input_ranges: Floats) -> Floats:
    """(inputs + 1, rows): the scaled inputs, then ones."""
    offset, scale = offset_and_scale(input_ranges)
    terms = np.ones((len(input_ranges) + 1, len(x)))
    np.subtract(x.T, offset[:, None], out=terms[:-1])
    terms[:-1] /= scale[:, None]
    return terms


def clip_inputs(terms: Floats) -> Floats:
    """The inputs as the premises see them."""
    return terms[:-1].clip(-FARTHEST_INPUT, FARTHEST_INPUT)


def blend(consequents: Floats, terms: Floats, strengths: Floats) -> tuple[Floats, Floats]:
    """Layers 4 and 5: each rule's output, and the network's."""
    rule_outputs = consequents @ terms
    return rule_outputs, (rule_outputs * strengths).sum(axis=0)
