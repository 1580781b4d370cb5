"""Goodness-of-fit criteria."""

import numpy as np
from numpy.typing import ArrayLike

from .._data import Array

FPA_TOLERANCE = 0.05


def relative_errors(observed: ArrayLike, fitted: ArrayLike) -> Array:
    """(fitted − observed) / observed at each point; NaN where nothing had been observed yet."""
    seen = np.asarray(observed, dtype=float)
    return _ratio(np.asarray(fitted) - seen, seen)


def criteria(observed: ArrayLike, fitted: ArrayLike, parameters: int) -> dict[str, float]:
    """Criteria of fitted against observed cumulative failures, for a model with that many parameters.

    PP and PRR leave out points whose denominator is 0. A criterion that is undefined is NaN.
    """
    seen, curve = np.asarray(observed, dtype=float), np.asarray(fitted, dtype=float)
    errors, size = curve - seen, len(seen)
    freedom = size - parameters if size > parameters else np.nan
    sse, sae = errors @ errors, np.abs(errors).sum()
    spread = ((seen - seen.mean()) ** 2).sum()
    unexplained = sse / spread if spread > 0 else np.nan
    with np.errstate(over="ignore"):
        figures = {
            "sse": sse,
            "mse": sse / freedom,
            "rmse": np.sqrt(sse / freedom),
            "r2": 1 - unexplained,
            "adjusted_r2": 1 - unexplained * (size - 1) / freedom,
            "pp": np.nansum(_ratio(errors, seen) ** 2),
            "prr": np.nansum(_ratio(errors, curve) ** 2),
            "sae": sae,
            "mae": sae / freedom,
            "meop": sae / (freedom + 1),
            "bias": errors.mean(),
            "prv": errors.std(ddof=1) if size > 1 else np.nan,
            "fpa": np.mean(np.abs(errors) <= FPA_TOLERANCE * seen),
        }
    return {name: float(value) for name, value in figures.items()}


def _ratio(numerator: Array, denominator: Array) -> Array:
    return np.divide(numerator, denominator, out=np.full(len(numerator), np.nan), where=denominator != 0)
