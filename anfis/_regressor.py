"""Where the first release's pickles look for the regressor."""

from anfis._estimators.regressor import ANFISRegressor

__all__ = ["ANFISRegressor"]
