"""Learn a corrector from past projects."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

import psrgm

from .._forecasting.corrector import LOG_MULTIPLIERS, LOG_VARIANCES, Corrector, choose_corrector, held_inputs
from .._forecasting.distribution import pool
from .._forecasting.plain import check_data
from .._forecasting.track import INPUTS, RATE_INPUTS, SPREAD_INPUTS
from .._support.checks import whole
from .._support.files import PathLike
from .._support.parallel import Progress, spread
from .._support.types import Array
from .examples import Examples, examples_of, join, simulated_histories

if TYPE_CHECKING:
    from torch import Tensor

    from anfis import ANFIS

_SPLITTING = ("noise", "drift")  # the inputs whose fuzzy sets tell the rules apart
_SIMULATED_SERIES = 60
_SIMULATED_WEIGHT = 0.15
_ERROR_WEIGHT = 3.0
_BALANCE_WEIGHT = 20.0
_ALONE_WEIGHT = 0.5
_RULE_PULL = 0.1
_SIZE_PULL = 0.1
_REFINING_PULL = 2.0
_STEPS = 150


def train(
    histories: Iterable[psrgm.FailureData] | Mapping[str, psrgm.FailureData],
    *,
    kind: str | Sequence[str | None] | None = None,
    start: Corrector | PathLike | None = None,
    n_mfs: int = 2,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Corrector:
    """Learn from the errors of rolling-origin forecasts on finished projects. Same input, same corrector.

    With `start` (such as `Corrector.shipped()`) it refines that corrector, moving further the more histories there
    are; do that with fewer than about twenty. `n_mfs` is the number of fuzzy sets per splitting input: 1 is one rule.
    """
    real = list(histories.values() if isinstance(histories, Mapping) else histories)
    if not real:
        raise psrgm.DataError("There are no histories to train on. Give at least one finished project.")
    for history in real:
        check_data(history)
    n_mfs = whole(n_mfs, "n_mfs", 1, 5)
    prior = None if start is None else choose_corrector(start)
    tasks = [(history, False) for history in real]
    tasks += [(history, True) for history in simulated_histories(_SIMULATED_SERIES, seed)]
    parts = spread(examples_of, tasks, jobs, progress)
    for number, (history, part) in enumerate(zip(real, parts, strict=False), 1):
        if part is None:
            raise psrgm.DataError(
                f"History {number} ({history.describe()}) is too short to learn from: it needs five periods and "
                "three failures before its last period. Leave it out."
            )
    return learn(parts[: len(real)], parts[len(real) :], n_mfs, prior)


def learn(
    real: list[Examples | None], simulated: list[Examples | None], n_mfs: int, prior: Corrector | None
) -> Corrector:
    groups = [[part for part in parts if part is not None] for parts in (real, simulated)]
    examples = join(groups[0] + groups[1])
    assert examples is not None
    # Every project counts the same, however many origins it has.
    weights = np.concatenate(
        [
            (part.reach > 0) / (part.reach > 0).sum() * weight / len(group)
            for group, weight in zip(groups, (1 - _SIMULATED_WEIGHT, _SIMULATED_WEIGHT), strict=True)
            for part in group
        ]
    )
    inputs = dict(zip(INPUTS, np.moveaxis(examples.inputs, -1, 0), strict=True))
    if prior is None:
        used = np.broadcast_to(weights[:, None] > 0, examples.expected.shape)
        nets = (
            _blank(inputs, used, RATE_INPUTS, n_mfs, "log_multiplier"),
            _blank(inputs, used, SPREAD_INPUTS, 1, "log_variance"),
        )
    else:
        nets = prior.rate, prior.spread
    _optimise(nets, inputs, examples, weights, len(real), refining=prior is not None)
    reach = max(float(part.reach.max()) for part in groups[0])
    if prior is None:
        return Corrector(*nets, len(real), round(min(reach, 1.5), 2))
    return Corrector(*nets, len(real) + prior.projects, prior.horizon)


def _blank(inputs: dict[str, Array], used: np.ndarray, names: tuple[str, ...], n_mfs: int, output: str) -> ANFIS:
    from anfis import ANFIS

    ranges = np.array([np.quantile(inputs[name][used], [0.002, 0.998]) for name in names]).T.round(2)
    ranges[1] = np.maximum(ranges[1], ranges[0] + 0.01)
    counts = [n_mfs if name in _SPLITTING else 1 for name in names]
    return ANFIS.from_data(ranges, n_mfs=counts, mf="gaussian", input_names=names, output_name=output)


def _optimise(
    nets: tuple[ANFIS, ANFIS],
    inputs: dict[str, Array],
    examples: Examples,
    weights: Array,
    projects: int,
    refining: bool,
) -> None:
    import torch
    from threadpoolctl import threadpool_limits

    rate_inputs, spread_inputs = (torch.from_numpy(held_inputs(net.snapshot(), inputs)) for net in nets)
    expected, shares, outcome, naive_error, weight = (
        torch.from_numpy(np.array(values))
        for values in (examples.expected, examples.shares, examples.outcome, examples.naive_error, weights)
    )
    parameters = [parameter for net in nets for parameter in net.parameters() if parameter.numel()]
    anchors = [parameter.detach().clone() for parameter in parameters]
    optimiser = torch.optim.LBFGS(parameters, max_iter=_STEPS, line_search_fn="strong_wolfe")

    def loss() -> Tensor:
        optimiser.zero_grad()
        means = (expected * nets[0](rate_inputs).clamp(*LOG_MULTIPLIERS).exp()).cumsum(-1) + 1e-9
        log_variances = nets[1](spread_inputs).clamp(*LOG_VARIANCES)
        mean, variance = pool(shares[..., None], means, log_variances.exp(), axis=1)
        alone = _score(means, log_variances.exp(), outcome[:, None], naive_error[:, None]).mean(1)
        together = _score(mean, variance, outcome, naive_error)
        imbalance = (weight * (mean - outcome) / (mean + outcome + 1)).sum(0)
        imbalance = (imbalance**2 / weight.sum(0).clamp(min=1e-9)).sum()
        total = (weight * torch.lerp(together, alone, _ALONE_WEIGHT)).sum() + _BALANCE_WEIGHT * imbalance
        moved = sum(((now - then) ** 2).sum() for now, then in zip(parameters, anchors, strict=True))
        if refining:
            total = total + _REFINING_PULL * moved / projects
        else:
            rules = nets[0].consequents
            penalty = _SIZE_PULL * moved + _RULE_PULL * ((rules - rules.mean(0)) ** 2).sum()
            total = total + penalty / projects
        total.backward()
        return total

    with threadpool_limits(1):  # sums then add up in one order, whatever the number of cores
        optimiser.step(loss)
    optimiser.zero_grad()


def _score(mean: Tensor, variance: Tensor, outcome: Tensor, naive_error: Tensor) -> Tensor:
    """The negative binomial's log loss, which shapes the interval, plus the median's absolute error."""
    size = 1 / variance
    log_chance = (outcome + size).lgamma() - size.lgamma() - size * (mean / size).log1p()
    log_chance = log_chance - outcome * (size / mean).log1p() - (outcome + 1).lgamma()
    median = mean * (1 - variance.clamp(max=3) / 9) ** 3  # Wilson and Hilferty's approximation
    return _ERROR_WEIGHT * ((median - outcome) ** 2 + 0.25).sqrt() / naive_error - log_chance
