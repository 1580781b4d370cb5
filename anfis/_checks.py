"""Turning users' arrays and numbers into checked ones."""

import math
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
if TYPE_CHECKING:
    import torch

    Data: TypeAlias = ArrayLike | torch.Tensor
else:
    Data = ArrayLike


@contextmanager
def errors_at(place: str) -> Iterator[None]:
    """Put `place` before the message of any ValueError raised inside."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from None


def _finite_array(values: Any, name: str) -> Floats:
    torch = sys.modules.get("torch")  # without it there are no tensors, and importing it takes a second
    if torch and isinstance(values, torch.Tensor):
        values = values.detach().cpu().double().numpy()
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold only numbers ({error}); encode or drop the other values") from None
    finite = np.isfinite(np.atleast_1d(array))
    if not finite.all():
        indices = np.argwhere(~finite)[0]
        place = ", ".join(f"{axis} {index}" for axis, index in zip(("row", "column"), indices, strict=False))
        raise ValueError(f"{name} has a missing or infinite value at {place} (counted from 0); fill it or drop the row")
    return array


def as_table(values: Data, name: str, columns: int | None = None) -> Floats:
    """A finite (rows, inputs) array. A flat array is one input."""
    table = _finite_array(values, name)
    if table.ndim == 1 and columns in (None, 1):
        table = table[:, None]
    if table.ndim != 2 or table.size == 0 or columns not in (None, table.shape[1]):
        raise ValueError(f"{name} must have shape (rows, {columns or 'inputs'}) and not be empty, got {table.shape}")
    return table


def check_order(values: object, name: str, columns: list[str]) -> None:
    """Refuse a data frame that has `columns` in another order."""
    names = column_names(values)
    if names and names != columns and set(names) == set(columns):
        raise ValueError(f"the columns of {name} are in the order {names}; put them in the order {columns}")


def named_table(values: Data, name: str, columns: list[str]) -> Floats:
    """A finite table of the inputs called `columns`."""
    check_order(values, name, columns)
    return as_table(values, name, len(columns))


def as_column(values: Data, name: str, rows: int) -> Floats:
    """A finite (rows,) array."""
    column = _finite_array(values, name)
    if column.shape not in ((rows,), (rows, 1)):
        raise ValueError(f"{name} must have one value for each of the {rows} rows, got shape {column.shape}")
    return column.reshape(rows)


def as_targets(values: Data, name: str, rows: int, outputs: int | None = None) -> Floats:
    """A finite (rows, outputs) array. A flat array is one output."""
    array = _finite_array(values, name)
    if outputs == 1 or (outputs is None and array.ndim != 2):
        return as_column(array, name, rows)[:, None]
    if array.size == 0 or array.shape != (rows, outputs or array.shape[1]):
        raise ValueError(
            f"{name} must have shape ({rows}, {outputs or 'outputs'}), a row for each of x's, got {array.shape}"
        )
    return array


def as_weights(values: Data | None, rows: int) -> Floats:
    """Sample weights; all ones for None."""
    if values is None:
        return np.ones(rows)
    weights = as_column(values, "sample_weight", rows)
    if weights.min() < 0:
        raise ValueError(f"sample_weight is negative at row {weights.argmin()} (counted from 0); use 0 to skip a row")
    if weights.max() == 0:
        raise ValueError("sample_weight is zero for every row; at least one weight must be positive")
    return weights


def column_names(table: object) -> list[str] | None:
    """A data frame's column names, if it is one and they are text."""
    names = list(getattr(table, "columns", ()))
    return names if names and all(isinstance(name, str) for name in names) else None


def one_of(value: object, name: str, choices: Collection[str]) -> str:
    """`value`, which must be among `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"unknown {name} {value!r}; choose from {', '.join(choices)}")
    return value


def whole_number(value: Any, name: str, least: int) -> int:
    """`value` as an int of at least `least`."""
    is_whole = value.is_integer() if isinstance(value, float) else isinstance(value, Integral)
    if isinstance(value, bool) or not is_whole or int(value) < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, got {value!r}")
    return int(value)


def finite_number(value: Any, name: str) -> float:
    """`value` as a finite float."""
    try:
        if isinstance(value, (float, Real)) and not isinstance(value, bool) and math.isfinite(value):
            return float(value)
    except OverflowError:
        pass
    raise ValueError(f"{name} must be a finite number, got {value!r}")


def positive_number(value: Any, name: str, *, or_zero: bool = False) -> float:
    """`value` as a finite float above zero, or at zero if allowed."""
    number = finite_number(value, name)
    if number < 0 or (number == 0 and not or_zero):
        raise ValueError(f"{name} must be {'zero or ' if or_zero else ''}positive, got {value!r}")
    return number
