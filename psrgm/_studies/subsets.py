"""Which subsets of the covariates to try, on which baselines."""

from collections.abc import Callable, Sequence
from itertools import combinations

Subset = tuple[str, ...]
Score = Callable[[str, Subset], float]
"""Of a baseline with a subset; lower is better."""
MAX_EXHAUSTIVE = 4


def explore(baselines: Sequence[str], covariates: Subset, score: Score) -> None:
    """Score every pair when the covariates are few.

    With many, one baseline searches stepwise and the others try the subsets on its path. While another baseline then
    leads, it searches on from there.
    """
    if len(covariates) <= MAX_EXHAUSTIVE:
        _best(baselines, [s for size in range(len(covariates) + 1) for s in combinations(covariates, size)], score)
        return
    # The first baseline that can take any covariate starts.
    able = (name for name in baselines if any(score(name, (one,)) < float("inf") for one in covariates))
    leader: tuple[str, Subset] = next(able, baselines[0]), ()
    searched = set()
    while leader not in searched:
        path = _stepwise(*leader, covariates, score)
        searched |= {leader, (leader[0], path[-1])}
        leader = _best(baselines, path, score)


def _best(baselines: Sequence[str], subsets: Sequence[Subset], score: Score) -> tuple[str, Subset]:
    return min(((baseline, subset) for baseline in baselines for subset in subsets), key=lambda pair: score(*pair))


def _stepwise(baseline: str, start: Subset, covariates: Subset, score: Score) -> list[Subset]:
    """Add or drop whichever one covariate helps most, until none does."""
    path = [start]
    while True:
        neighbours = [tuple(c for c in covariates if (c in path[-1]) != (c == toggled)) for toggled in covariates]
        best = _best([baseline], [path[-1], *neighbours], score)[1]
        if best == path[-1]:
            return path
        path.append(best)
