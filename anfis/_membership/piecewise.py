"""Membership functions that are zero outside their corners.

There the degree is kept negligible but still falls with distance, so where no rule fires the nearest ones answer.
"""

import math
from types import ModuleType
from typing import ClassVar

import numpy as np

from anfis._membership.kind import Array, Kind, LogDegree, Numbers, log_gap

_LOG_DEGREE_OUTSIDE = -200.0  # far below any degree inside a support


def _log_ramps(xp: ModuleType, distance: Array, rise: Array, fall: Array, top: Array) -> LogDegree:
    """A trapezoid whose top starts at distance 0."""
    left = xp.clip(distance / rise, None, 0.0)
    right = xp.clip((distance - top) / fall, 0.0, None)
    height = 1 + left - right
    inside = height > 0
    safe_height = xp.where(inside, height, 1.0)

    def derivatives() -> tuple[Array, ...]:
        by_top = (right > 0) / fall / safe_height
        return by_top - (left < 0) / rise / safe_height, -left / safe_height, right / safe_height, by_top * top

    return xp.where(inside, xp.log(safe_height), _LOG_DEGREE_OUTSIDE + height), derivatives


class Triangle(Kind):
    fis_name = "trimf"
    roles: ClassVar = {"left": "position", "peak": "position", "right": "position"}

    def around(self, centre: float, reach: float) -> Numbers:
        return centre - 2 * reach, centre, centre + 2 * reach

    def encode(self, params: Numbers) -> Numbers:
        return params[1], log_gap(*params[:2]), log_gap(*params[1:])

    def decode(self, raw: Numbers) -> Numbers:
        return raw[0] - math.exp(raw[1]), raw[0], raw[0] + math.exp(raw[2])

    def log_degree(self, xp: ModuleType, x: Array, raw: Array) -> LogDegree:
        value, derivatives = _log_ramps(xp, x - raw[0], xp.exp(raw[1]), xp.exp(raw[2]), 0.0)
        return value, lambda: derivatives()[:3]


class Trapezoid(Kind):
    fis_name = "trapmf"
    roles: ClassVar = {"left": "position", "left_top": "position", "right_top": "position", "right": "position"}

    def around(self, centre: float, reach: float) -> Numbers:
        return [centre + reach * corner for corner in (-1.6, -0.4, 0.4, 1.6)]

    def encode(self, params: Numbers) -> Numbers:
        return params[1], log_gap(*params[:2]), log_gap(*params[2:]), log_gap(*params[1:3])

    def decode(self, raw: Numbers) -> Numbers:
        right_top = raw[0] + math.exp(raw[3])
        return raw[0] - math.exp(raw[1]), raw[0], right_top, right_top + math.exp(raw[2])

    def log_degree(self, xp: ModuleType, x: Array, raw: Array) -> LogDegree:
        return _log_ramps(xp, x - raw[0], *xp.exp(raw[1:]))


def _log_spline(xp: ModuleType, beyond: Array, width: Array) -> LogDegree:
    """Two parabolas that fall from 1 to 0 as `beyond` goes from 0 to `width`; derivatives by it and by log width."""
    fall = xp.clip(beyond / width, 0.0, None)
    inside, upper = fall < 1, fall < 0.5
    degree = xp.where(upper, 1 - 2 * fall * fall, xp.where(inside, 2 * (1 - fall) ** 2, 1.0))

    def derivatives() -> tuple[Array, ...]:
        by_fall = np.where(inside, -4 * np.minimum(fall, 1 - fall) / degree, -1.0)
        return by_fall / width, -by_fall * fall

    return xp.where(inside, xp.log(degree), _LOG_DEGREE_OUTSIDE + 1 - fall), derivatives


class SCurve(Kind):
    fis_name = "smf"
    roles: ClassVar = {"foot": "position", "top": "position"}

    def around(self, centre: float, reach: float) -> Numbers:
        return centre - 2 * reach, centre

    def encode(self, params: Numbers) -> Numbers:
        return params[1], log_gap(*params)

    def decode(self, raw: Numbers) -> Numbers:
        return raw[0] - math.exp(raw[1]), raw[0]

    def log_degree(self, xp: ModuleType, x: Array, raw: Array) -> LogDegree:
        return _log_spline(xp, raw[0] - x, xp.exp(raw[1]))


class ZCurve(Kind):
    fis_name = "zmf"
    roles: ClassVar = {"top": "position", "foot": "position"}

    def around(self, centre: float, reach: float) -> Numbers:
        return centre, centre + 2 * reach

    def encode(self, params: Numbers) -> Numbers:
        return params[0], log_gap(*params)

    def decode(self, raw: Numbers) -> Numbers:
        return raw[0], raw[0] + math.exp(raw[1])

    def log_degree(self, xp: ModuleType, x: Array, raw: Array) -> LogDegree:
        value, by_spline = _log_spline(xp, x - raw[0], xp.exp(raw[1]))

        def derivatives() -> tuple[Array, ...]:
            by_beyond, by_width = by_spline()
            return -by_beyond, by_width

        return value, derivatives


class PiCurve(Trapezoid):
    """A trapezoid with curved sides."""

    fis_name = "pimf"

    def log_degree(self, xp: ModuleType, x: Array, raw: Array) -> LogDegree:
        rise, fall, top = xp.exp(raw[1:])
        left, by_left = _log_spline(xp, raw[0] - x, rise)
        right, by_right = _log_spline(xp, x - raw[0] - top, fall)

        def derivatives() -> tuple[Array, ...]:
            (before, by_rise), (after, by_fall) = by_left(), by_right()
            return before - after, by_rise, by_fall, -after * top

        return left + right, derivatives
