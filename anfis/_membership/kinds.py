"""The kinds of membership function.

A kind has two sets of numbers. Its *parameters* are the textbook ones, in MATLAB's order. Its *raw* values are
what is trained: one position, then the logarithms of widths and gaps, so that no step can make a width negative
or swap two corners.

Each formula is written once for numpy and torch (`xp`) and gives the logarithm of the degree, which does not
underflow far from the data. With it comes a function for the derivatives by the raw values: the trainers use
that, because on small problems autograd's bookkeeping costs several times the arithmetic.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from itertools import pairwise
from types import ModuleType
from typing import Any, ClassVar, Literal

import numpy as np

Array = Any  # a numpy array or a torch tensor, according to `xp`
Numbers = Sequence[float]
LogDegree = tuple[Array, Callable[[], tuple[Array, ...]]]
Role = Literal["position", "width", "slope", "exponent"]

SIGMAS_TO_HALF_HEIGHT = math.sqrt(2 * math.log(2))
_SMALLEST_GAP = 1e-9  # stands in for a vertical edge, whose width has no logarithm
_LOG_DEGREE_OUTSIDE = -200.0  # far below any degree inside a support


class Kind(ABC):
    """One family of membership functions."""

    fis_name: ClassVar[str]
    roles: ClassVar[dict[str, Role]]

    @abstractmethod
    def around(self, centre: float, reach: float) -> Numbers:
        """Parameters of a function that is one half at `reach` from `centre`, on an input scaled to [-1, 1]."""

    @abstractmethod
    def encode(self, params: Numbers) -> Numbers:
        """Raw values from parameters."""

    @abstractmethod
    def decode(self, raw: Numbers) -> Numbers:
        """Parameters from raw values."""

    @abstractmethod
    def log_degree(self, xp: ModuleType, x: Array, raw: Array) -> LogDegree:
        """Evaluate `x` (functions, rows) with `raw` (values, functions, 1)."""

    def to_scaled(self, params: Numbers, offset: float, scale: float) -> Numbers:
        """The same function on the axis (x - offset) / scale."""
        return [
            {"position": (value - offset) / scale, "width": value / scale, "slope": value * scale}.get(role, value)
            for value, role in zip(params, self.roles.values(), strict=True)
        ]

    def from_scaled(self, params: Numbers, offset: float, scale: float) -> Numbers:
        """The inverse of `to_scaled`."""
        return [
            {"position": value * scale + offset, "width": value * scale, "slope": value / scale}.get(role, value)
            for value, role in zip(params, self.roles.values(), strict=True)
        ]

    def check(self, params: Numbers) -> None:
        """Raise ValueError unless `params` describe a function of this kind."""
        if len(params) != len(self.roles):
            raise ValueError(f"needs {len(self.roles)} parameters ({', '.join(self.roles)}), got {len(params)}")
        positions = {}
        for (name, role), value in zip(self.roles.items(), params, strict=True):
            if role in ("width", "exponent") and value <= 0:
                raise ValueError(f"needs a positive {name}, got {value:g}")
            if role == "position":
                positions[name] = value
        if any(left > right for left, right in pairwise(positions.values())):
            raise ValueError(f"needs {' <= '.join(positions)}, got {list(positions.values())}")


def _log_gap(left: float, right: float) -> float:
    return math.log(max(right - left, _SMALLEST_GAP))


def _log_sigmoid(xp: ModuleType, z: Array) -> Array:
    return -xp.logaddexp(xp.zeros_like(z), -z)


class _Bell(Kind):
    fis_name = "gbellmf"
    roles: ClassVar = {"width": "width", "steepness": "exponent", "centre": "position"}

    def around(self, centre: float, reach: float) -> Numbers:
        return reach, 2.0, centre

    def encode(self, params: Numbers) -> Numbers:
        return params[2], math.log(params[0]), math.log(params[1])

    def decode(self, raw: Numbers) -> Numbers:
        return math.exp(raw[1]), math.exp(raw[2]), raw[0]

    def log_degree(self, xp: ModuleType, x: Array, raw: Array) -> LogDegree:
        width, steepness = xp.exp(raw[1]), xp.exp(raw[2])
        z = (x - raw[0]) / width
        square = z * z + xp.finfo(x.dtype).tiny  # keeps the logarithm finite at the centre
        power = -steepness * xp.log(square)
        value = _log_sigmoid(xp, power)

        def derivatives() -> tuple[Array, ...]:
            shortfall = -np.expm1(value)
            by_width = 2 * steepness * shortfall
            return by_width * z / square / width, by_width, shortfall * power

        return value, derivatives


class _Gaussian(Kind):
    fis_name = "gaussmf"
    roles: ClassVar = {"sigma": "width", "centre": "position"}

    def around(self, centre: float, reach: float) -> Numbers:
        return reach / SIGMAS_TO_HALF_HEIGHT, centre

    def encode(self, params: Numbers) -> Numbers:
        return params[1], math.log(params[0])

    def decode(self, raw: Numbers) -> Numbers:
        return math.exp(raw[1]), raw[0]

    def log_degree(self, xp: ModuleType, x: Array, raw: Array) -> LogDegree:
        sigma = xp.exp(raw[1])
        z = (x - raw[0]) / sigma
        square = z * z
        return -0.5 * square, lambda: (z / sigma, square)


class _TwoSidedGaussian(Kind):
    fis_name = "gauss2mf"
    roles: ClassVar = {"left_sigma": "width", "left_top": "position", "right_sigma": "width", "right_top": "position"}

    def around(self, centre: float, reach: float) -> Numbers:
        sigma = 0.75 * reach / SIGMAS_TO_HALF_HEIGHT
        return sigma, centre - reach / 4, sigma, centre + reach / 4

    def encode(self, params: Numbers) -> Numbers:
        return params[1], math.log(params[0]), math.log(params[2]), _log_gap(params[1], params[3])

    def decode(self, raw: Numbers) -> Numbers:
        return math.exp(raw[1]), raw[0], math.exp(raw[2]), raw[0] + math.exp(raw[3])

    def log_degree(self, xp: ModuleType, x: Array, raw: Array) -> LogDegree:
        left_sigma, right_sigma, top = xp.exp(raw[1:])
        left = xp.clip((x - raw[0]) / left_sigma, None, 0.0)
        right = xp.clip((x - raw[0] - top) / right_sigma, 0.0, None)

        def derivatives() -> tuple[Array, ...]:
            return left / left_sigma + right / right_sigma, left * left, right * right, right * top / right_sigma

        return -0.5 * (left * left + right * right), derivatives


class _Sigmoid(Kind):
    fis_name = "sigmf"
    roles: ClassVar = {"slope": "slope", "midpoint": "position"}

    def around(self, centre: float, reach: float) -> Numbers:
        side = -1.0 if centre < 0 else 1.0  # a sigmoid is open on one side: face the nearer end of the range
        return side * 3 / reach, centre - side * reach

    def encode(self, params: Numbers) -> Numbers:
        return params[1], params[0]

    def decode(self, raw: Numbers) -> Numbers:
        return raw[1], raw[0]

    def log_degree(self, xp: ModuleType, x: Array, raw: Array) -> LogDegree:
        distance = x - raw[0]
        value = _log_sigmoid(xp, raw[1] * distance)

        def derivatives() -> tuple[Array, ...]:
            shortfall = -np.expm1(value)
            return -raw[1] * shortfall, distance * shortfall

        return value, derivatives


def _log_ramps(xp: ModuleType, distance: Array, rise: Array, fall: Array, top: Array) -> LogDegree:
    """A trapezoid whose top starts at distance 0.

    Outside the support the degree is negligible but still falls with distance, so where no rule fires the
    nearest ones answer.
    """
    left = xp.clip(distance / rise, None, 0.0)
    right = xp.clip((distance - top) / fall, 0.0, None)
    height = 1 + left - right
    inside = height > 0
    safe_height = xp.where(inside, height, 1.0)

    def derivatives() -> tuple[Array, ...]:
        by_top = (right > 0) / fall / safe_height
        return by_top - (left < 0) / rise / safe_height, -left / safe_height, right / safe_height, by_top * top

    return xp.where(inside, xp.log(safe_height), _LOG_DEGREE_OUTSIDE + height), derivatives


class _Triangle(Kind):
    fis_name = "trimf"
    roles: ClassVar = {"left": "position", "peak": "position", "right": "position"}

    def around(self, centre: float, reach: float) -> Numbers:
        return centre - 2 * reach, centre, centre + 2 * reach

    def encode(self, params: Numbers) -> Numbers:
        return params[1], _log_gap(*params[:2]), _log_gap(*params[1:])

    def decode(self, raw: Numbers) -> Numbers:
        return raw[0] - math.exp(raw[1]), raw[0], raw[0] + math.exp(raw[2])

    def log_degree(self, xp: ModuleType, x: Array, raw: Array) -> LogDegree:
        value, derivatives = _log_ramps(xp, x - raw[0], xp.exp(raw[1]), xp.exp(raw[2]), 0.0)
        return value, lambda: derivatives()[:3]


class _Trapezoid(Kind):
    fis_name = "trapmf"
    roles: ClassVar = {"left": "position", "left_top": "position", "right_top": "position", "right": "position"}

    def around(self, centre: float, reach: float) -> Numbers:
        return [centre + reach * corner for corner in (-1.6, -0.4, 0.4, 1.6)]

    def encode(self, params: Numbers) -> Numbers:
        return params[1], _log_gap(*params[:2]), _log_gap(*params[2:]), _log_gap(*params[1:3])

    def decode(self, raw: Numbers) -> Numbers:
        right_top = raw[0] + math.exp(raw[3])
        return raw[0] - math.exp(raw[1]), raw[0], right_top, right_top + math.exp(raw[2])

    def log_degree(self, xp: ModuleType, x: Array, raw: Array) -> LogDegree:
        return _log_ramps(xp, x - raw[0], *xp.exp(raw[1:]))


KINDS: dict[str, Kind] = {
    "bell": _Bell(),
    "gaussian": _Gaussian(),
    "gaussian2": _TwoSidedGaussian(),
    "sigmoid": _Sigmoid(),
    "triangle": _Triangle(),
    "trapezoid": _Trapezoid(),
}


def find_kind(name: object) -> Kind:
    """The kind called `name`."""
    if not isinstance(name, str) or name not in KINDS:
        raise ValueError(f"unknown membership function {name!r}; choose from {', '.join(KINDS)}")
    return KINDS[name]
