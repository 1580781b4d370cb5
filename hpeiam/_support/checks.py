"""Checks of arguments, with messages that serve Python and the command line alike."""

import math
from collections.abc import Sequence
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike, NDArray


def whole(value: object, name: str, least: int = 0, most: float = math.inf) -> int:
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) <= most or float(value) % 1:
        limits = f"of {least} or more" if most == math.inf else f"from {least} to {most:,.0f}"
        raise ValueError(f"{name} is {value!r}. Give a whole number {limits}.")
    return int(float(value))


def amount(value: object, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise ValueError(f"{name} is {value!r}. Give a finite number of 0 or more.")
    return float(value)


def moments(values: ArrayLike) -> NDArray[np.float64]:
    times = np.asarray(values)
    if times.dtype.kind not in "iuf" or not (np.isfinite(times) & (times >= 0)).all():
        raise ValueError("The times must be finite numbers of 0 or more, in the data's unit from its start.")
    return times.astype(float)


def probability(value: object, name: str) -> float:
    if not isinstance(value, Real) or not 0 < float(value) < 1:
        raise ValueError(f"{name} is {value!r}. Give a probability between 0 and 1, such as 0.9.")
    return float(value)


def switch(value: object, name: str) -> bool:
    """The text "false" would count as true."""
    if isinstance(value, str):
        raise ValueError(f"{name} is {value!r}. Give True or False.")
    return bool(value)


def one_of(value: object, name: str, choices: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"There is no {name} {value!r}. Choose one of: {', '.join(choices)}.")
    return value
