from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

import psrgm

Array = NDArray[np.float64]
ModelChoice = str | psrgm.Model | psrgm.Fit | Callable[..., Any]
Covariates = Sequence[str] | str | None
ChangePoint = float | str | date | None
