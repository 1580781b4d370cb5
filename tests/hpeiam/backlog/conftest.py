from datetime import datetime

import numpy as np
import pytest

import hpeiam
import psrgm
from hpeiam._backlog import Backlog

WEEKS = psrgm.Calendar(datetime(2025, 1, 6), "week")


@pytest.fixture(scope="session")
def tracked():
    """Builds weekly data from the times at which bugs were created and resolved."""

    def build(created, resolved, weeks=40, counts=None, calendar=WEEKS):
        closures = psrgm.Closures(created, resolved, counts).until(weeks)
        found = np.histogram(closures.created, np.arange(weeks + 1), weights=closures.counts)[0]
        return psrgm.FailureData.from_counts(found, closures=closures, calendar=calendar, unit="week")

    return build


@pytest.fixture(scope="session")
def steady():
    """Builds a backlog whose new bugs arrive at a constant rate."""

    def build(data, rate, doubt=0.02, period=1.0):
        return Backlog.of(data, lambda lengths: hpeiam.Distribution(rate * lengths, doubt + 0 * lengths), period)

    return build


@pytest.fixture(scope="session")
def lives():
    """Draws the times of creation and resolution of bugs that arrive at `rate` a week."""

    def draw(rate, lifetime, start=0, stop=60, seed=0):
        rng = np.random.default_rng(seed)
        created = rng.uniform(start, stop, rng.poisson(rate * (stop - start)))
        return created, created + lifetime(rng, len(created))

    return draw
