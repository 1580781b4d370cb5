"""The checks on the numbers that a `FailureData` is built from."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ._errors import DataError
from ._findings import Remedy

Array = NDArray[np.float64]
MAX_PERIODS = 100_000
MAX_FAILURES = 10**15  # whole numbers stay exact in float64


def checked_periods(
    counts: ArrayLike,
    times: ArrayLike | None,
    effort: ArrayLike | None,
    covariates: Mapping[str, ArrayLike] | pd.DataFrame | None,
) -> tuple[NDArray[np.int64], Array, Array | None, dict[str, Array]]:
    found = checked_numbers(counts, "count", "period")
    size = len(found)
    if size == 0:
        raise DataError("The data has no periods. Give at least one count, which may be 0.")
    if size > MAX_PERIODS:
        raise DataError(f"{size:,} periods exceed the limit of {MAX_PERIODS:,}. Use longer periods.")
    _refuse(found != np.round(found), found, "count", "period", "is not a whole number. Give failures, not rates")
    if found.sum() > MAX_FAILURES:
        raise DataError(f"The counts add up to more than {MAX_FAILURES:.0e}. Check that they count failures.")
    ends = np.arange(1.0, size + 1) if times is None else checked_numbers(times, "time", "period", size)
    _refuse(
        np.diff(ends, prepend=0) <= 0,
        ends,
        "time",
        "period",
        "is out of order. Times are period ends: they must be above 0 and rise",
    )
    spent = None
    if effort is not None:
        spent = checked_numbers(effort, "effort", "period", size)
        _refuse(np.diff(spent, prepend=0) < 0, spent, "effort", "period", "falls. Give cumulative effort")
    measured = {
        str(name): checked_numbers(values, f"covariate {name!r}", "period", size, signed=True)
        for name, values in ({} if covariates is None else covariates).items()
    }
    return found.astype(np.int64), ends, spent, measured


def checked_times(times: ArrayLike, end: float | None) -> tuple[Array, float]:
    moments = checked_numbers(times, "time", "failure")
    _refuse(
        np.diff(moments, prepend=0) < 0,
        moments,
        "time",
        "failure",
        "is out of order. Sort the times; if they are gaps between failures, pass their running sum",
    )
    last = moments.max(initial=0)
    end = float(last if end is None else end)
    if not last <= end < np.inf:
        raise DataError(f"end={end:g} must be finite and no earlier than the last failure, at {last:g}.")
    if end == 0:
        problem = "Every failure is at time 0" if len(moments) else "The data has no failures"
        raise DataError(
            f"{problem}.", code="no-end", remedy=Remedy("Give the time at which observation stopped, as {end}.")
        )
    return moments, end


def checked_numbers(values: ArrayLike, what: str, row: str, size: int | None = None, signed: bool = False) -> Array:
    try:
        numbers = np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise DataError(f"Every {what} must be a number ({error}). Use psrgm.read for text and dates.") from None
    if numbers.ndim != 1:
        raise DataError(f"Give one {what} per {row} as a flat list, not an array of shape {numbers.shape}.")
    if size is not None and len(numbers) != size:
        raise DataError(f"There are {size} counts but {len(numbers)} {what} values. Give one of each per period.")
    _refuse(~np.isfinite(numbers), numbers, what, row, "is missing or infinite. Fill it in: unknown is not zero")
    if not signed:
        _refuse(numbers < 0, numbers, what, row, "is negative. Correct it")
    return numbers


def _refuse(bad: NDArray[np.bool_], values: Array, what: str, row: str, problem: str) -> None:
    if bad.any():
        first = int(bad.argmax())
        raise DataError(f"The {what} of {row} {first + 1} ({values[first]:g}) {problem}.")
