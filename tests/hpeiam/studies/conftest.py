import numpy as np
import pytest

import psrgm


@pytest.fixture
def changed(ds1):
    """ds1 with other counts from a row on."""
    return lambda row: psrgm.FailureData.from_counts(
        np.where(np.arange(len(ds1)) < row, ds1.counts, 3 * ds1.counts + 7)
    )
