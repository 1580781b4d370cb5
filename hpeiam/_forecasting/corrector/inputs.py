"""The corrector's inputs, which have no units. Saved correctors depend on them: add inputs, never redefine one.

Time is measured in histories: 1 is the time observed up to the origin. Rates are failures per history.
"""

from dataclasses import dataclass

import numpy as np

from ..._support.types import Array
from ..track import MODEL_FLOOR
from .blocks import Blocks
from .nets import KIND_CODES, Inputs
from .past import Past

GLOSSARY = {
    "kind": "the kind of project",
    "earned": "the evidence that the failures follow the model with no more than Poisson's scatter",
    "lateness": "how late in the history the failures lie: 0 for a steady rate, below 0 for a falling one",
    "last_rate": "log of the rate in the last two periods or so, over the recent rate",
    "longer_rate": "log of the rate over the last third or so of the history, over the recent rate",
    "whole_rate": "log of the rate over the whole history, over the recent rate",
    "best_rate": "the same for the memory that has forecast this series best so far",
    "first_rate": "log of the rate at the start, over that of the whole history",
    "bursts": "how much of the recent rate came in bursts: 0 if none",
    "past_bursts": "the same over the last third or so of the history",
    "gaps": "the share of the later history that lies in stretches with no failure",
    "scatter": "log of the scatter from one stretch to the next, as a multiple of Poisson's",
    "size": "log of the failures that the recent rate would give over the history, or over two years of it",
    "failures": "log of the failures so far",
    "model_rate": "log of the model's rate ahead, over the recent rate",
    "ahead": "log of the time ahead",
}
# Half-lives, as shares of the history or of its last two years. Most of the weight lies within two of them.
_RECENT, _LONGER, _FIRST, _LAST_PERIODS = 0.06, 0.25, -0.12, 2.0
_MEMORIES = np.array([0.015, 0.03, 0.06, 0.12, 0.25, 0.5, 2.0])[:, None, None]
FLOOR = 2.0  # failures added to what was seen: a silence does not show that the rate is 0
# Few real series follow a curve. This is the log of the odds against it, about 3,000 to 1. It counts once for the
# ensemble, which is tried on every series where a named model has a reason, and once for a product that keeps changing.
_UNLIKELY = 8.0


@dataclass(frozen=True)
class Situation:
    """What is known at some origins, each from the periods before it. Arrays are (origin, 1)."""

    past: Past
    recent: Array
    """The recent rate, which the corrector multiplies."""
    inputs: Inputs
    credit: Array
    """(member, origin): how likely each member is to be the one that the failures follow."""

    @classmethod
    def of(cls, past: Past) -> "Situation":
        even, graded, lately, counts = past.even, past.graded, past.lately, past.counts
        rates, total, span = graded.per_time(past.graded_counts), counts.sum(-1), 1 - lately.edges[:, :1]
        recent = graded.mean(rates, _RECENT * span) + FLOOR
        # The last periods are few, so their failures are compared as counts, which damps their noise.
        window = np.minimum(2 / np.log(2) * _LAST_PERIODS / past.periods, 1)
        last = graded.mean(rates, _LAST_PERIODS / past.periods[:, None])
        by_memory = np.log((graded.mean(rates, _MEMORIES * span) + FLOOR) / recent)
        evidence = _evidence(past)
        best = evidence.max(0)
        doubts = int(len(evidence) > 1) + (past.kinds == KIND_CODES["ongoing"])
        likelihoods = np.exp(evidence - best)
        inputs = {
            "kind": past.kinds,
            "earned": np.arcsinh(best + np.log(likelihoods.mean(0)) - _UNLIKELY * doubts),
            "lateness": (counts * (0.5 - even.ages)).sum(-1) / (total + 1),
            "last_rate": np.log((last * window + FLOOR) / ((recent - FLOOR) * window + FLOOR)),
            "longer_rate": np.log((graded.mean(rates, _LONGER * span) + FLOOR) / recent),
            "whole_rate": np.log((total + FLOOR) / recent),
            "best_rate": (_trust(lately, past.lately_counts, span) * by_memory).sum(0),
            "first_rate": np.log((even.mean(even.per_time(counts), _FIRST) + FLOOR) / (total + FLOOR)),
            "bursts": _bursts(lately, past.lately_counts, _RECENT * span),
            "past_bursts": _bursts(lately, past.lately_counts, _LONGER * span),
            "gaps": lately.mean((past.lately_counts == 0).astype(float), _LONGER * span),
            "scatter": np.log(lately.scatter(past.lately_counts)),
            "size": np.log(recent * span[:, 0]),
            "failures": np.log(total + FLOOR),
        }
        columns = {name: values[:, None] for name, values in inputs.items()}
        return cls(past, recent[:, None], columns, likelihoods / likelihoods.sum(0))

    @property
    def followed(self) -> Array:
        """From 0 to 1: how plainly the failures have followed the model, much as the shipped rules judge it."""
        return np.clip((self.inputs["earned"][:, 0] - 1) / 2, 0, 1)

    def tamed(self, modelled: Array, times: Array) -> Array:
        """The members' rates (member, origin, time ahead), rising no faster than the square of the history's age."""
        even = self.past.even
        last, age = even.per_time(self.past.expected)[..., -1:], (1 + times) / (1 - even.ages[:, -1:])
        return np.minimum(self.past.scale[..., None] * modelled, last * age**2)

    def model_rates(self, modelled: Array, times: Array) -> Array:
        """The input `model_rate`, by member."""
        return np.log((self.tamed(modelled, times) + MODEL_FLOOR) / self.recent)

    def at(self, modelled: Array, times: Array) -> Inputs:
        """The inputs for the rate at those times after the origin, where the members have those rates."""
        model = (self.credit[..., None] * self.model_rates(modelled, times)).sum(0)
        return self.inputs | {"model_rate": model, "ahead": np.log(times + 0.05)}


def _evidence(past: Past) -> Array:
    """By member: the log Bayes factor of Poisson's scatter around its curve, against a rate that
    strays from it, block by block, by as much as its own size. Each parameter that was fitted uses up a block."""
    expected, blocks = past.expected, (past.even.widths > 0).sum(-1)
    precision = (1 - past.parameters / blocks) * np.log1p(expected).sum(-1)
    misfit = ((past.counts - expected) ** 2 / (1 + expected)).sum(-1)
    return (precision - misfit) / 2


def _trust(even: Blocks, counts: Array, span: Array) -> Array:
    """The weight of each memory, by its one-block forecasts so far. They are of square roots, whose noise is even."""
    used = even.widths > 0
    roots = np.sqrt(even.per_time(counts) * span / used.sum(-1, keepdims=True) + 0.375)  # Anscombe's
    weights = used[:, :-1] * np.exp2(-even.ages[:, 1:] / (0.5 * span))
    errors = ((even.running_mean(roots, _MEMORIES * span)[..., :-1] - roots[:, 1:]) ** 2 * weights).sum(-1) + 0.1
    trust = (errors / errors.min(0)) ** (-weights.sum(-1) / 4)  # the square root of their normal likelihood
    return trust / trust.sum(0)


def _bursts(even: Blocks, counts: Array, half_life: Array) -> Array:
    """The mean rate over the square of its mean root, which a few large counts cannot carry."""
    rates, nudge = even.per_time(counts), even.per_time(0.1)  # the root is too steep at 0
    steady = even.mean(np.sqrt(rates + nudge), half_life) ** 2 - even.mean(nudge, half_life)
    return np.log((even.mean(rates, half_life) + FLOOR) / (steady.clip(min=0) + FLOOR))
