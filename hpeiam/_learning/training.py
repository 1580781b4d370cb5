"""Learn a corrector from past projects."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

import anfis
import psrgm

from .._forecasting.corrector import Corrector, choose_corrector
from .._forecasting.corrector.corrector import REACH
from .._forecasting.corrector.inputs import for_spread, with_gaps
from .._forecasting.corrector.spread import COURSES
from .._forecasting.kinds import check_kind
from .._forecasting.plain import check_data
from .._support.checks import whole
from .._support.files import PathLike
from .._support.parallel import Progress, spread
from .._support.types import Array
from . import designs
from .examples import Examples
from .median import fit_median, medians
from .odds import fit_spreads
from .rehearsal import Rehearsal, rehearsal_of
from .rulebase import Design, RuleBase
from .simulated import LONGER, simulated_histories

Kinds = str | Sequence[str | None] | None
_SIMULATED_SERIES = 160
_SIMULATED_CUTS = tuple(cut / LONGER for cut in (0.3, 0.5, 0.75, 1.0))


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
    that with fewer than about fifty. `n_mfs` is the number of fuzzy sets per splitting input: with 1, only the kind
    tells the rules apart.
    """
    from threadpoolctl import threadpool_limits

    n_mfs, seed = whole(n_mfs, "n_mfs", 1, 5), whole(seed, "seed", 0, 2**31)
    prior = None if start is None else choose_corrector(start)
    real = _rehearsals(histories, kind, prior, jobs, progress)
    if prior is not None:
        with threadpool_limits(1):
            added, _ = _stages([designs.REFINING], Examples.of(real), n_mfs)
        return prior.with_stages([*prior.stages, *added], prior.projects + len(real))
    import torch  # noqa: F401  (first, so that the limit below reaches its threads)

    examples = Examples.of(real, _simulated(_SIMULATED_SERIES, seed))
    with threadpool_limits(1):  # sums then add up in one order, whatever the number of cores
        (first, *later), median = _stages(designs.STAGES, examples, n_mfs)
        inputs = for_spread(examples.inputs, examples.recent, median, examples.horizons)
        rules = RuleBase(designs.SPREAD, examples, inputs, n_mfs)
        found = fit_spreads(
            rules, examples, examples.evened(designs.SPREAD.least_share, designs.SPREAD.simulated), median
        )
    slack, usual, busy = (
        rules.network(weights, f"{course.name}_log_variance") for course, weights in zip(COURSES, found, strict=True)
    )
    reach = min(max(float(part.horizons.max()) for part in real), REACH)
    return Corrector(first, usual, len(real), round(reach, 2), later=later, tails=(slack, busy))


def _stages(plans: Sequence[Design], examples: Examples, n_mfs: int) -> tuple[list[anfis.Snapshot], Array]:
    """Each trained on what the earlier ones leave; and the medians after them all."""
    stages, so_far = [], examples.start
    for design in plans:
        rules = RuleBase(design, examples, with_gaps(examples.inputs, so_far), n_mfs)
        weights = fit_median(rules, examples, examples.evened(design.least_share, design.simulated), so_far)
        stages.append(rules.network(weights, "log_multiplier"))
        so_far = so_far + rules.output(weights)
    return stages, medians(examples, so_far)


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


@lru_cache(maxsize=1)
def _simulated(count: int, seed: int) -> list[Rehearsal]:
    parts = (rehearsal_of(*simulated, cuts=_SIMULATED_CUTS) for simulated in simulated_histories(count, seed))
    return [part for part in parts if part is not None]
