"""Textbook processes. They teach a corrector when a model can be left alone, and that a steady rate stays steady."""

from collections.abc import Iterator

import numpy as np

import psrgm

LONGER = 5  # a simulated history goes on for this many times its last origin


def simulated_histories(count: int, seed: int) -> Iterator[tuple[psrgm.FailureData, str]]:
    """Each with its kind, from tens of failures to many thousands."""
    random = np.random.default_rng(seed)
    for index in range(count):
        most = 2e3 if index % 3 else 1e5
        size, failures, pace = np.exp(random.uniform(np.log([14, 40, 1]), np.log([100, most, 6])))
        times = np.arange(1, LONGER * int(size) + 1) / int(size)
        if index % 4 == 3:
            # From Poisson's scatter down to none, as in a table of round figures.
            rate, scatter = max(failures / size, 1), min(random.uniform(-0.2, 2), 1)
            counts = np.round(rate + max(scatter, 0) * (random.poisson(rate, len(times)) - rate))
            yield psrgm.FailureData.from_counts(counts, times), "test" if index % 16 == 3 else "ongoing"
            continue
        model, params = (
            ("goel-okumoto", {"b": pace}),
            ("weibull", {"b": pace, "c": random.uniform(0.7, 2.2)}),
            ("delayed-s", {"b": pace + 2}),
            ("goel-okumoto", {"b": pace}),
            ("musa-okumoto", {"b": pace**2 - 0.99}),
        )[index % 5]
        params["a"] = failures / float(psrgm.mean_value(model, {"a": 1.0, **params}, 1.0))
        yield psrgm.simulate(model, params, times=times, seed=random), "release" if index % 4 == 0 else "test"
