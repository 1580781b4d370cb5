"""The spreads around the median, by backpropagation: the likelihood, and the odds that a gate states."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._forecasting.corrector.spread import COURSES, courses
from .._forecasting.kinds import KINDS
from .._support.types import Array
from .examples import Examples
from .rulebase import RuleBase

if TYPE_CHECKING:
    from torch import Tensor

    Parts = list[tuple[float, Tensor, Tensor]]

_STEPS = 80
_START = -1.5
_VALIDATED = 1.2  # histories ahead within which the odds and the mean are held to account
_GATE_SCORE = 1.2816  # a gate at 90%, as a normal score
# Forecasts are a little better on the histories they were learned from, so the aims leave a margin.
_MOST_BROKEN, _BROKEN_WEIGHT = 0.085, 30.0
_MOST_BIAS, _BIAS_WEIGHT = {"ongoing": 1.08, "release": 1.2}, 20.0


def fit_spreads(rules: RuleBase, examples: Examples, weights: Array, medians: Array) -> list[Array]:
    """The rule base's weights for each course."""
    import torch

    # Neighbouring origins and horizons say much the same, so every other one is enough.
    used = (weights > 0) & (np.indices(weights.shape).sum(axis=0) % 2 == 0)

    def column(values: np.ndarray) -> np.ndarray:
        return np.broadcast_to(values, used.shape)[used]

    terms, strengths, median, outcome, weight = (
        torch.from_numpy(values)
        for values in (
            rules.terms[used],
            rules.strengths[used],
            medians[used],
            examples.outcome[used],
            2 * weights[used],
        )
    )
    kinds, told, near = column(examples.kinds), column(examples.told), column(examples.horizons) < _VALIDATED
    gated = np.flatnonzero(near & (column(examples.gated) > 0))
    groups = np.array([((kinds == kind) & (told == way))[gated] for kind in KINDS for way in (True, False)])
    gates = torch.from_numpy(groups * column(examples.weights)[gated])
    gates = gates / gates.sum(1, keepdim=True).clamp(min=1e-12)
    series = torch.from_numpy(column(examples.series))
    members = {kind: series[torch.from_numpy(told & (kinds == kind))].unique() for kind in _MOST_BIAS}

    def by_series(values: Tensor) -> Tensor:
        return values.new_zeros(int(series.max()) + 1).index_add(0, series, values * torch.from_numpy(near)) + 2

    penalties, total = torch.from_numpy(rules.penalties)[..., None], float(weight.sum())
    # Each weight is scaled by about its curvature, which saves most of the steps.
    scale = (1 + 10 * penalties / total).rsqrt()
    scaled = torch.zeros((*rules.penalties.shape, len(COURSES)), dtype=torch.float64, requires_grad=True)
    optimiser = torch.optim.LBFGS([scaled], max_iter=_STEPS, line_search_fn="strong_wolfe")

    def loss() -> Tensor:
        optimiser.zero_grad()
        found = scaled * scale
        outputs = ((terms @ found.flatten(1)).unflatten(1, found.shape[1:]) * strengths[..., None]).sum(1) + _START
        parts = courses(torch, median, outputs.unbind(1))
        value = ((penalties * found**2).sum() - weight @ _log_chance(parts, outcome)) / total
        broken = gates @ _broken([(chance, mean[gated], v[gated]) for chance, mean, v in parts], outcome[gated])
        value = value + _BROKEN_WEIGHT * ((broken - _MOST_BROKEN).relu() ** 2).sum()
        forecast = by_series(torch.stack([chance * mean for chance, mean, _ in parts]).sum(0))
        shares = forecast / (forecast + by_series(outcome))
        for kind, own in members.items():
            if len(own):
                value = value + _BIAS_WEIGHT * (shares[own].mean().logit() - np.log(_MOST_BIAS[kind])).relu() ** 2
        value.backward()
        return value

    optimiser.step(loss)
    # The strengths can make any constant, so the start goes into the weights.
    constant = np.linalg.lstsq(rules.strengths[used], np.full(used.sum(), _START), rcond=None)[0]
    found = (scaled * scale).detach().numpy()
    found[-1] += constant[:, None]
    return list(np.moveaxis(found, -1, 0))


def _log_chance(parts: Parts, outcome: Tensor) -> Tensor:
    """Under the mixture of negative binomials."""
    import torch

    each = []
    for chance, mean, variance in parts:
        size = 1 / variance
        ways = (outcome + size).lgamma() - size.lgamma() - (outcome + 1).lgamma()
        each.append(np.log(chance) + ways - size * (mean / size).log1p() - outcome * (size / mean).log1p())
    return torch.stack(each).logsumexp(0)


def _broken(parts: Parts, outcome: Tensor) -> Tensor:
    """Whether the outcome exceeds the tightest limit that passes, softened so that it has a slope."""
    import torch

    fewer = torch.zeros_like(outcome)
    for chance, mean, variance in parts:
        whole = variance + 1 / mean
        root = ((outcome - 0.5).clamp(min=1e-6) / mean) ** (1 / 3)  # near normal, by Wilson and Hilferty
        fewer = fewer + chance * torch.special.ndtr((root - 1 + whole / 9) * 3 / whole.sqrt())
    return torch.sigmoid((torch.special.ndtri(fewer.clamp(1e-4, 1 - 1e-4)) - _GATE_SCORE) / 0.15) * (outcome > 0)
