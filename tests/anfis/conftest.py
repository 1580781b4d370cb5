import numpy as np
import pytest


@pytest.fixture(params=["bell", "gaussian", "gaussian2", "sigmoid", "triangle", "trapezoid", "s", "z", "pi"])
def kind(request):
    return request.param


@pytest.fixture
def wave():
    """A smooth surface in units far from [-1, 1]."""
    unit = np.random.default_rng(0).random((120, 2))
    return unit * [50, 0.02] + [100, -1], 1000 + 30 * np.sin(4 * unit[:, 0]) * unit[:, 1]
