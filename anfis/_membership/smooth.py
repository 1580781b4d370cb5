"""Membership functions that are nowhere zero."""

import math
from types import ModuleType
from typing import ClassVar

import numpy as np

from anfis._membership.kind import SIGMAS_TO_HALF_HEIGHT, Array, Kind, LogDegree, Numbers, log_gap


def _log_sigmoid(xp: ModuleType, z: Array) -> Array:
    return -xp.logaddexp(xp.zeros_like(z), -z)


class Bell(Kind):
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


class Gaussian(Kind):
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


class TwoSidedGaussian(Kind):
    fis_name = "gauss2mf"
    roles: ClassVar = {"left_sigma": "width", "left_top": "position", "right_sigma": "width", "right_top": "position"}

    def around(self, centre: float, reach: float) -> Numbers:
        sigma = 0.75 * reach / SIGMAS_TO_HALF_HEIGHT
        return sigma, centre - reach / 4, sigma, centre + reach / 4

    def encode(self, params: Numbers) -> Numbers:
        return params[1], math.log(params[0]), math.log(params[2]), log_gap(params[1], params[3])

    def decode(self, raw: Numbers) -> Numbers:
        return math.exp(raw[1]), raw[0], math.exp(raw[2]), raw[0] + math.exp(raw[3])

    def log_degree(self, xp: ModuleType, x: Array, raw: Array) -> LogDegree:
        left_sigma, right_sigma, top = xp.exp(raw[1:])
        left = xp.clip((x - raw[0]) / left_sigma, None, 0.0)
        right = xp.clip((x - raw[0] - top) / right_sigma, 0.0, None)

        def derivatives() -> tuple[Array, ...]:
            return left / left_sigma + right / right_sigma, left * left, right * right, right * top / right_sigma

        return -0.5 * (left * left + right * right), derivatives


class Sigmoid(Kind):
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
