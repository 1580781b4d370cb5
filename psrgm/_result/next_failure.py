"""The wait for the next failure."""

from dataclasses import dataclass

import numpy as np

from .._curves.curve import Curve
from .._data import FailureData
from .._views.phrases import number

_WAITS = np.geomspace(1e-13, 1e12, 2501)  # in units of the time observed


@dataclass(frozen=True)
class NextFailure:
    """Lengths of time from the end of the data, at the fitted parameters. Infinity means that none may come."""

    median: float
    lower: float
    upper: float
    mean: float
    chance_of_none: float
    """That no further failure ever comes."""
    text: str


def next_failure(curve: Curve, data: FailureData, level: float) -> NextFailure:
    waits = data.end * _WAITS
    hazard = np.fmax.accumulate(np.append(0.0, curve.hazard_of_next(data.end, data.end + waits)))[1:]
    targets = -np.log1p(-np.array([0.5, (1 - level) / 2, (1 + level) / 2]))
    # Interpolated on log scales, where a steady hazard is a straight line.
    logs = np.interp(np.log(targets), np.log(hazard.clip(1e-300, 1e300)), np.log(waits), right=np.inf)
    median, lower, upper = np.exp(logs).tolist()
    density = np.exp(-hazard) * waits  # of the mean, per unit of log time
    mean = float(np.trapezoid(density, np.log(waits))) if density[-1] <= 1e-3 * density.max() else np.inf
    none = float(np.exp(-hazard[-1])) if np.isfinite(curve.total) else 0.0
    if np.isinf(median):
        text = (
            f"The fitted curve leaves {number(hazard[-1], 2)} failures to come, so it expects no next one. "
            "That takes the model and its parameters as exact, and is no promise."
        )
    else:
        far = number(upper) if np.isfinite(upper) else "never"
        text = (
            f"The next failure is as likely as not to come within {data.span(median)} "
            f"({level * 100:g}% interval {number(lower)} to {far})."
        )
    return NextFailure(median, lower, upper, mean, none, text)
