"""Learn a corrector from past projects."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import psrgm

from .._forecasting.corrector import Corrector, choose_corrector
from .._forecasting.corrector.nets import evaluate
from .._forecasting.corrector.past import REACH
from .._forecasting.kinds import check_kind
from .._forecasting.plain import check_data
from .._support.checks import whole
from .._support.files import PathLike
from .._support.parallel import Progress, spread
from .examples import tables
from .hybrid import fit_rules
from .rehearsal import Rehearsal, rehearsal_of
from .rulebase import Design, RuleBase
from .simulated import simulated_rehearsals

Kinds = str | Sequence[str | None] | None

# The inputs are those that were left when the least useful of 35 was dropped, again and again.
_RATES = ("last_rate", "longer_rate", "whole_rate", "best_rate", "first_rate")
MEDIAN = Design("log_multiplier", (*_RATES, "lateness", "past_bursts", "gaps", "size", "ahead"), follows="model_rate")
LOWER = Design("log_lower_spread", ("scatter", "bursts", "size", "ahead"))
# A new project strays further than those that were learned from, and freak outcomes are mostly high. In
# cross-validation a tenth more leaves the score as it is; of two forecasts that tie, the safer is taken.
# It does not look at the recent bursts, or one more failure in an empty last period could lower a limit.
UPPER = Design("log_upper_spread", ("scatter", "past_bursts", "size", "ahead"), margin=math.log(1.1))
# Its inputs mean the same in every format. A team differs from the others by some tens of per cent.
REFINING = Design("log_multiplier", ("ahead",), special=False, prior=0.3)
_SIMULATED_SERIES = 240  # with half as many, real series gain under 1%, and small textbook processes lose over 10%


def rehearse(
    histories: Iterable[psrgm.FailureData] | Mapping[str, psrgm.FailureData],
    *,
    kind: Kinds = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> list[Rehearsal]:
    """The slow half of `train`: each history refitted at many origins. `train` takes these in the histories' place,
    so a cross-validation needs them only once."""
    return _rehearsals(histories, kind, None, jobs, progress)


def train(
    histories: Iterable[psrgm.FailureData | Rehearsal] | Mapping[str, psrgm.FailureData],
    *,
    kind: Kinds = None,
    start: Corrector | PathLike | None = None,
    n_mfs: int = 2,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Corrector:
    """Learn from the errors of rolling-origin forecasts on past projects. Same input, same corrector.

    `kind` is one for all the histories or one for each, as in `hpeiam.fit`. With `start` (such as
    `Corrector.shipped()`) it adds one stage to that corrector, which moves further the more histories there are; do
    that with fewer than about fifty. `n_mfs` is the number of fuzzy sets of the input `lateness`.
    """
    from threadpoolctl import threadpool_limits

    n_mfs, seed = whole(n_mfs, "n_mfs", 1, 5), whole(seed, "seed", 0, 2**31)
    prior = None if start is None else choose_corrector(start)
    real = _rehearsals(histories, kind, prior, jobs, progress)
    if prior is not None:
        with threadpool_limits(1):
            return _refined(prior, real)
    import torch  # noqa: F401  (first, so that the limit below reaches its threads)

    simulated = simulated_rehearsals(_SIMULATED_SERIES, seed)
    examples = [*tables(real), *tables(simulated, simulated=True)]
    with threadpool_limits(1):  # sums then add up in one order, whatever the number of cores
        bases = [RuleBase(design, examples) for design in (replace(MEDIAN, sets=n_mfs), LOWER, UPPER)]
        median, lower, upper = fit_rules(bases, examples)
    reach = min(max(float(part.horizons.max()) for part in real), REACH)
    return Corrector(median, upper, len(real), round(reach, 2), lower=lower)


def _refined(prior: Corrector, real: Sequence[Rehearsal]) -> Corrector:
    """With one more stage, on what `prior` leaves. How much each outcome says is judged by its spreads."""
    examples, spreads = tables(real), prior.forecaster.scenario_spreads or Corrector.shipped().spreads
    fixed = [[evaluate(net, table.inputs) for net in spreads] for table in examples]
    added = fit_rules([RuleBase(REFINING, examples)], examples, fixed)
    return prior.with_stages([*prior.stages, *added], prior.projects + len(real))


def _rehearsals(
    histories: Iterable[psrgm.FailureData | Rehearsal] | Mapping[str, psrgm.FailureData],
    kind: Kinds,
    start: Corrector | None,
    jobs: int | None,
    progress: Progress | None,
) -> list[Rehearsal]:
    given = list(histories.values() if isinstance(histories, Mapping) else histories)
    if not given:
        raise psrgm.DataError("There are no histories to train on. Give at least one finished project.")
    if rehearsed := [history for history in given if isinstance(history, Rehearsal)]:
        if len(rehearsed) < len(given) or kind is not None or start is not None:
            raise ValueError("Rehearsals know their kind, and go with no histories and no start. Give the histories.")
        return rehearsed
    kinds = [kind] * len(given) if kind is None or isinstance(kind, str) else list(kind)
    if len(kinds) != len(given):
        raise ValueError(
            f"The kinds number {len(kinds)} and the histories {len(given)}. Give one for all, or one each."
        )
    real = [history for history in given if not isinstance(history, Rehearsal)]
    for history in real:
        check_data(history)
    tasks = [(history, check_kind(told), start) for history, told in zip(real, kinds, strict=True)]
    parts = spread(rehearsal_of, tasks, jobs, progress)
    for number, (history, part) in enumerate(zip(real, parts, strict=True), 1):
        if part is None:
            raise psrgm.DataError(
                f"History {number} ({history.describe()}) is too short to learn from: it needs five periods and "
                "three failures before its last period. Leave it out."
            )
    return [part for part in parts if part is not None]
