"""Goodness-of-fit criteria."""

import numpy as np
import pytest

import psrgm


def test_criteria_by_hand():
    # The errors are 1, -1, 2 and 0; the first point has observed nothing.
    figures = psrgm.criteria([0, 4, 8, 12], [1, 3, 10, 12], 1)
    assert figures == pytest.approx(
        {
            "sse": 6,
            "mse": 2,
            "rmse": 2**0.5,
            "r2": 1 - 6 / 80,
            "adjusted_r2": 1 - 6 / 80,
            "pp": 1 / 16 + 1 / 16,
            "prr": 1 + 1 / 9 + 1 / 25,
            "sae": 4,
            "mae": 4 / 3,
            "meop": 1,
            "bias": 0.5,
            "prv": (5 / 3) ** 0.5,
            "fpa": 0.25,
        }
    )
    assert psrgm.relative_errors([0, 4], [1, 3]) == pytest.approx([np.nan, -0.25], nan_ok=True)


def test_information_criteria_count_identifiable_parameters():
    fit = psrgm.fit(psrgm.load_dataset("ds1"), "two-type-negligence")
    assert fit.criteria["aic"] == pytest.approx(6 - 2 * fit.loglik)
    assert fit.criteria["bic"] == pytest.approx(3 * np.log(17) - 2 * fit.loglik)
