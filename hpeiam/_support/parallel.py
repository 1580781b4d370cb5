"""Spread independent tasks with joblib, so that any of its backends (a Dask cluster, say) can run them."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

Progress = Callable[[int, int], object]
"""Called with the tasks done and the tasks in all."""
Result = TypeVar("Result")
_TASKS_PER_WORKER = 16


def spread(
    function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]], jobs: int | None, progress: Progress | None
) -> list[Result]:
    """Results in the tasks' order. `jobs=None` follows `joblib.parallel_config`, and -1 uses every core."""
    from joblib import Parallel, delayed, effective_n_jobs

    if jobs is not None and (not isinstance(jobs, int) or jobs == 0):
        raise ValueError(f"jobs is {jobs!r}. Give the number of processes, or -1 for one per core.")
    workers = effective_n_jobs(jobs)
    # Not every backend can stream results, so progress is told between batches.
    batch = len(tasks) if progress is None else 1 if workers == 1 else workers * _TASKS_PER_WORKER
    results: list[Result] = []
    with Parallel(n_jobs=jobs) as parallel:
        for first in range(0, len(tasks), max(batch, 1)):
            results += parallel(delayed(function)(*task) for task in tasks[first : first + batch])
            if progress:
                progress(len(results), len(tasks))
    return results
