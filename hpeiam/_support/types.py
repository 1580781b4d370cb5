from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

import psrgm

Array = NDArray[np.float64]
ModelChoice = str | psrgm.Model | psrgm.Fit | Callable[..., Any]
