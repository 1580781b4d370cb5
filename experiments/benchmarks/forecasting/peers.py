"""What one would use instead. Each gives the failures up to the end of each coming period."""

import warnings

import numpy as np

import psrgm

from .._musa import PYSRAT_MODELS, pysrat_data, pysrat_fit

STATSFORECAST = ("AutoETS", "Theta", "IMAPA")


def statsforecast(name: str, past: psrgm.FailureData, horizon: int) -> np.ndarray:
    """At its defaults. A negative count is taken as 0, and a refusal as the average rate."""
    from statsforecast import models

    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        try:
            each = getattr(models, name)().forecast(past.counts.astype(float), horizon)["mean"]
        except Exception:  # it refuses the shortest series, with plain exceptions
            each = np.full(horizon, past.counts.mean())
    return np.cumsum(np.nan_to_num(each, nan=past.counts.mean()).clip(min=0))


def pysrat(past: psrgm.FailureData, horizon: int) -> np.ndarray:
    """The best of its eleven models by AIC."""
    fits = [fit for model in PYSRAT_MODELS if (fit := pysrat_fit(model, pysrat_data(past))) is not None]
    best = min(fits, key=lambda fit: fit.aic_ if np.isfinite(fit.aic_) else np.inf)
    curve = np.asarray(best.mvf(past.end + np.arange(horizon + 1.0)))
    return curve[1:] - curve[0]
