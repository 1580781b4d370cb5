"""A user's plain function as a model."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np

from .._data import Array, FailureData
from .._errors import DataError
from .base import Axis, Bounded, Extent, Model, Value

Bounds = Mapping[str, tuple[float | None, float | None]]
Initial = Mapping[str, float] | Sequence[float]
_PROBES = 24
# Pairs of times, in units of the time observed. The nearer pairs serve a formula that overflows far out.
FAR_TIMES = np.array([1e9, 1e12, 1e2, 1e3, 10.0, 30.0])


@dataclass(frozen=True)
class Broadcast:
    """Calls the function on many candidates at once, or one by one if it cannot take arrays."""

    function: Callable[..., Any]
    name: str
    takes: str = "numbers"
    """What it accepts: "grids" of times and candidates, an array of "times", or plain "numbers"."""

    def __call__(self, t: Array, *values: Value) -> Array:
        shape = np.broadcast_shapes(t.shape, *(np.shape(value) for value in values))
        if t.ndim == 2 and self.takes != "grids":  # each candidate has its own times
            columns = [np.broadcast_to(value, (len(t), 1))[:, 0] for value in values]
            return np.array([self._curve(times, [c[row] for c in columns]) for row, times in enumerate(t)])
        if self.takes == "grids":
            return np.broadcast_to(np.asarray(self.function(t, *values), dtype=float), shape)
        rows = np.broadcast(*values) if values else [()]
        return np.array([self._curve(t, row if len(values) != 1 else np.atleast_1d(row)) for row in rows]).reshape(
            shape
        )

    def _curve(self, t: Array, values: Any) -> Array:
        if self.takes == "numbers":
            return np.array([self._point(float(moment), values) for moment in t])
        try:
            return np.asarray(self.function(t, *values), dtype=float).reshape(t.shape)
        except (ArithmeticError, ValueError):
            return np.array([self._point(float(moment), values) for moment in t])

    def _point(self, t: float, values: Any) -> float:
        try:
            return float(np.asarray(self.function(t, *values), dtype=float).item())
        except (ArithmeticError, ValueError):
            return np.nan  # outside the formula's domain
        except Exception as error:
            raise DataError(
                f"The model {self.name} failed at t = {t:g} with {type(error).__name__}: {error}. "
                "It must take a time and its parameters, and return the expected cumulative failures."
            ) from error


@dataclass(frozen=True)
class _InsertScale:
    position: int | None

    def __call__(self, extent: Extent, *coordinates: Value) -> tuple[Value, ...]:
        if self.position is None:
            return coordinates
        return (*coordinates[: self.position], extent.scale, *coordinates[self.position :])


@dataclass(frozen=True, repr=False)
class CustomModel(Model):
    bounds: Bounds | None = None
    initial: Mapping[str, float] | None = None


def custom_model(
    function: Callable[..., Any], data: FailureData, bounds: Bounds | None = None, initial: Initial | None = None
) -> CustomModel:
    """Parameters are positive unless `bounds` or a negative starting value says otherwise."""
    name = getattr(function, "__name__", type(function).__name__).strip("<>")
    parameters, starts = _signature(function, name, initial)
    if unknown := sorted({*(bounds or {}), *starts} - set(parameters)):
        raise DataError(f"The model {name} has no parameter {unknown[0]!r}. Its parameters: {', '.join(parameters)}.")
    sizes = typical_sizes(data)
    axes = [_axis(p, (bounds or {}).get(p), starts.get(p), sizes) for p in parameters]
    probes = np.random.default_rng(0).choice(sizes, (_PROBES, len(axes))) * np.linspace(0.6, 1.9, _PROBES)[:, None]
    for column, axis in enumerate(axes):
        probes[0, column] = starts.get(axis.parameter, probes[0, column])
        probes[:, column] = np.clip(probes[:, column], *axis.limits)
    times = data.end * np.array([0.13, 0.4, 0.77, 1.0])
    formula = _fastest_call(Broadcast(function, name), times, probes)
    free = [i for i, p in enumerate(parameters) if p not in (bounds or {}) and starts.get(p, 1) >= 0]
    scale = next((i for i in free if _is_scale(formula, times, probes, i)), None)
    searched = tuple(axis for i, axis in enumerate(axes) if i != scale)
    return CustomModel(
        name,
        formula,
        parameters,
        searched,
        _InsertScale(scale),
        linear=scale is not None,
        may_fall=True,
        custom=True,
        bounds=bounds,
        initial=starts,
    )


def levelled_total(far_values: Array) -> Array:
    """A user's formula has a total if it levels off at `FAR_TIMES` (the last axis); infinity if not."""
    total = np.full(far_values.shape[:-1], np.inf)
    for pair in (4, 2, 0):
        near, far = far_values[..., pair], far_values[..., pair + 1]
        level = np.where(np.abs(far - near) <= 1e-4 * far, far, np.inf)
        total = np.where(np.isfinite(near) & np.isfinite(far), level, total)
    return total


def as_bounded(values: Array, total: Value) -> Bounded:
    """The hazard behind a user's curve; NaN where it has no total."""
    return Bounded(total, np.where(np.isfinite(total), -np.log1p(-np.minimum(values / total, 1 - 1e-16)), np.nan))


def typical_sizes(data: FailureData) -> Array:
    """The sizes a parameter of unknown meaning may have: a pure number, a rate, a time, a count or a count rate."""
    total = max(data.total, 1)
    return np.array([1.0, 1 / data.end, data.end, total, total / data.end])


def _signature(
    function: Callable[..., Any], name: str, initial: Initial | None
) -> tuple[tuple[str, ...], dict[str, float]]:
    try:
        declared = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return (), {}  # compiled functions of time alone have no signature
    positional = [p for p in declared if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    open_ended = any(p.kind is p.VAR_POSITIONAL for p in declared)
    if not positional and not open_ended:
        raise DataError(f"The model {name} takes no arguments. Write it as {name}(t, a, b, ...), time first.")
    names, starts = [], {}
    for parameter in positional[1:]:
        if parameter.default is not parameter.empty:
            if not isinstance(parameter.default, Real) or isinstance(parameter.default, bool):
                break  # an option, not a parameter
            starts[parameter.name] = float(parameter.default)
        names.append(parameter.name)
    if open_ended and initial is not None:
        given = list(initial) if isinstance(initial, Mapping) else [f"p{i + 1}" for i in range(len(initial))]
        names += [p for p in given if p not in names] if isinstance(initial, Mapping) else given[len(names) :]
    elif open_ended and len(positional) == 1:
        raise DataError(f"The model {name} takes *parameters. Name them, or pass initial= with one value for each.")
    if initial is not None and not isinstance(initial, Mapping):
        if len(initial) != len(names):
            raise DataError(f"initial has {len(initial)} values, but {name} has {len(names)} parameters.")
        initial = dict(zip(names, initial, strict=True))
    return tuple(names), starts | {key: float(value) for key, value in (initial or {}).items()}


def _axis(name: str, bound: tuple[float | None, float | None] | None, start: float | None, sizes: Array) -> Axis:
    low, high = bound or (0.0 if start is None or start >= 0 else None, None)
    low, high = -np.inf if low is None else low, np.inf if high is None else high
    if not low < high:
        raise DataError(f"The bounds of {name} are ({low:g}, {high:g}). The lower must be below the upper.")
    if start is not None and not low <= start <= high:
        raise DataError(f"The starting value of {name}, {start:g}, is outside its bounds ({low:g}, {high:g}).")
    known = np.abs([*sizes, *(v for v in (start, low, high) if v and np.isfinite(v))])
    tiny, huge = known.min() ** 3 * 1e-12, known.max() ** 3 * 1e12
    limits = (tiny if low == 0 else max(low, -huge), min(high, huge))
    ends = (
        "→ 0" if low == 0 else f"= {low:g}" if np.isfinite(low) else "→ −∞",
        f"= {high:g}" if np.isfinite(high) else "→ ∞",
    )
    starts = (max(limits[0], -10 * sizes.max() if low < 0 else sizes.min() / 30), min(limits[1], 30 * known.max()))
    return Axis(name, limits, (min(starts), max(starts)), tiny if low >= 0 else known.min() / 10, ends)


def _fastest_call(slow: Broadcast, times: Array, probes: Array) -> Broadcast:
    columns = list(probes.T[:, :, None])
    with np.errstate(all="ignore"):
        for takes in ("grids", "times"):
            fast = replace(slow, takes=takes)
            try:
                curves = fast(times, *columns)
                each = [fast(times[i : i + 1], *probes[0]) for i in range(len(times))]
            except Exception:  # whatever a function raises on arrays; real faults show up in the slow call
                continue
            if np.allclose(curves.reshape(-1, len(times))[0], np.ravel(each), rtol=1e-6, atol=0, equal_nan=True):
                return fast
    return slow


def _is_scale(formula: Broadcast, times: Array, probes: Array, column: int) -> bool:
    def curves(factor: float) -> Array:
        return formula(
            times, *(values * (factor if i == column else 1) for i, values in enumerate(probes.T[..., None]))
        )

    with np.errstate(all="ignore"):
        plain = curves(1)
        usable = np.isfinite(plain) & (plain != 0)
        return bool(usable.any()) and all(
            np.allclose(curves(factor)[usable], factor * plain[usable], rtol=1e-10, atol=0) for factor in (2**-9, 2**9)
        )
