"""With the default corrector, a model that is named draws the forecast towards its own."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import hpeiam
import psrgm

RULES_ALONE = Path(__file__).parent / "files" / "corrector-3.json"
MODELS = ["goel-okumoto", "delayed-s", "weibull", "musa-okumoto", "power-law"]
NOISY = psrgm.FailureData.from_counts([30, 2, 45, 9, 0, 28, 3, 60, 5, 14, 1, 33, 8, 2, 21, 4])


@pytest.mark.parametrize("kind", [None, *hpeiam.KINDS])
def test_two_models_never_give_the_same_forecast(kind):
    means = [hpeiam.fit(NOISY, model, 1, kind=kind).distribution(8).mean for model in MODELS]
    assert min(abs(np.log(first / second)) for first, second in combinations(means, 2)) > 1e-4


@pytest.mark.parametrize(("curve", "side"), [(lambda t: 265 * (1 - np.exp(-t / 2)), -1), (lambda t: t**3 / 15.5, 1)])
def test_the_median_and_the_tail_on_the_models_side_move_and_the_other_tail_stays(curve, side):
    data = psrgm.FailureData.from_counts(10 * NOISY.counts)
    own, rules = (hpeiam.fit(data, curve, 1, corrector=choice).distribution(8) for choice in (None, RULES_ALONE))
    levels = 0.5 + side * np.array([0.45, 0, -0.45])
    near, median, far = (side * np.log(own.rate_quantile(level) / rules.rate_quantile(level)) for level in levels)
    assert 0.1 < near < np.log(3) / 3
    assert 0.8 * near < median < np.log(3) / 3  # the scenarios overlap, and those just beyond it move less
    assert far == pytest.approx(0, abs=0.04)


def test_the_explanation_has_a_step_for_it():
    steps = hpeiam.fit(psrgm.load_dataset("tandem-1").head(14), "delayed-s", 1, kind="test").explain(6)
    assert steps.set_index("reason").factor["the growth model that you named expects fewer"] < 0.9
    assert steps.factor.iloc[-1] == pytest.approx(1, abs=0.1)
