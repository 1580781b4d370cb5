"""Real out-of-sample forecasts to train a corrector on."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import psrgm

from .._forecasting.plain import MIN_PERIODS, Plain, recent_rate
from .._forecasting.track import INPUTS, Track, model_rates, stacked_inputs
from .._support.types import Array

HORIZONS = np.array([0.06, 0.13, 0.25, 0.45, 0.7, 1.0, 1.5])
# Shapes the ensemble lacks, so that the corrector serves any mean value function.
_OTHER_MODELS = ("delayed-s", "musa-okumoto")


class Examples(NamedTuple):
    """The first axis is the forecast origin; then come the model, where it applies, and the horizon."""

    inputs: Array
    """The last axis follows INPUTS."""
    expected: Array
    """Failures from the previous horizon to this one, before the multiplier."""
    shares: Array
    outcome: Array
    """Failures from the origin to the horizon."""
    reach: Array
    """The horizon in histories; 0 where the series ended before it."""
    naive_error: Array
    """The mean error of repeating the recent rate on this series, which puts all series on one scale."""


def examples_of(history: psrgm.FailureData, simulated: bool = False) -> Examples | None:
    """Forecasts from many origins of one history, and of the same history in longer periods and cut short."""
    series = history.grouped(int(np.clip(history.total, 10, 100)))
    parts = [_from_origins(series, np.arange(0.5, 0.95, 0.1) if simulated else np.arange(0.35, 0.96, 0.05))]
    if not simulated and len(series) >= 30:
        ends = np.arange(len(series))[round(len(series) / 20) - 1 :: round(len(series) / 20)]
        coarse = psrgm.FailureData.from_counts(np.diff(series.cumulative[ends], prepend=0), series.times[ends])
        parts += [_from_origins(part, np.arange(0.4, 0.96, 0.15)) for part in (coarse, series.head(len(series) // 2))]
    return join([part for part in parts if part is not None])


def join(parts: list[Examples]) -> Examples | None:
    return Examples(*map(np.concatenate, zip(*parts, strict=True))) if parts else None


def _from_origins(series: psrgm.FailureData, cuts: Array) -> Examples | None:
    origins = np.unique((cuts * len(series) + 0.5 + 1e-9).astype(int))
    origins = origins[(origins > MIN_PERIODS) & (origins < len(series))]
    examples = join([_from_origin(series, rows) for rows in origins if series.cumulative[rows - 1] >= 3])
    if examples is None:
        return None
    used = examples.reach > 0
    typical = (examples.naive_error * used).sum(axis=0) / np.maximum(used.sum(axis=0), 1)
    return examples._replace(naive_error=np.broadcast_to(typical + 0.5, used.shape))


def _from_origin(series: psrgm.FailureData, rows: int) -> Examples:
    past = series.head(rows)
    ahead = series.times[rows:] / past.end - 1
    last = np.abs(ahead[:, None] - HORIZONS).argmin(axis=0)
    edges = np.append(0.0, ahead[last])
    widths = np.diff(edges)
    plain = Plain.fit(past, "auto")
    others = [psrgm.fit(past, name) for name in _OTHER_MODELS]
    tracks = [*plain.tracks, *(Track.of(fit, past) for fit in others)]
    rates = [model_rates(fit, past.end, edges) for fit in (*plain.fits, *others)]
    rate, inputs = stacked_inputs(tracks, -1, rates, edges[1:] - widths / 2)
    outcome = (series.cumulative[rows + last] - past.total).astype(float)
    return Examples(
        inputs=np.stack([inputs[name] for name in INPUTS], axis=-1)[None],
        expected=(rate * widths)[None],
        shares=np.append(plain.shares, np.zeros(len(others)))[None],
        outcome=outcome[None],
        reach=np.where(widths > 0, edges[1:], 0)[None],
        naive_error=np.abs(recent_rate(past, max(1, round(len(series) / 10))) * past.end * edges[1:] - outcome)[None],
    )


def simulated_histories(count: int, seed: int) -> Iterator[psrgm.FailureData]:
    """Textbook processes, from tens of failures to many thousands. They teach when a model can be left alone."""
    random = np.random.default_rng(seed)
    for index in range(count):
        size, scale, pace = np.exp(random.uniform(np.log([14, 60, 1]), np.log([100, 1e5, 5])))
        model, params = (
            ("goel-okumoto", {"b": pace}),
            ("weibull", {"b": pace, "c": random.uniform(0.7, 2.2)}),
            ("delayed-s", {"b": pace + 2}),
            ("musa-okumoto", {"b": pace**2 - 0.99}),
        )[index % 4]
        params["a"] = scale / float(psrgm.mean_value(model, {"a": 1.0, **params}, 1.0))
        yield psrgm.simulate(model, params, times=np.arange(1, int(size) + 1) / int(size), seed=random)
