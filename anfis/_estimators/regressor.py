"""The scikit-learn estimator."""

from collections.abc import Sequence
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from anfis._checks import Floats, as_weights, finite_number, whole_number
from anfis._initialise.rules import Seed
from anfis._network.module import ANFIS
from anfis._training.loop import History, train
from anfis._training.steps import OptimizerFactory


class ANFISRegressor(RegressorMixin, BaseEstimator):
    """An ANFIS for regression.

    `n_mfs`, `mf`, `init` and `radius` are those of `ANFIS.from_data`; `trainer`, `epochs`, `ridge`, `step_size`,
    `optimizer`, `error_goal` and `patience` are those of `train`.

    Args:
        validation_fraction: The share of the rows to hold out at random for early stopping, when `fit` is given
            no `validation_data`.
        warm_start: Make `fit` continue from the last fit's network and step size.
        random_state: Seeds the clustering and the held-out rows.

    Attributes:
        network_: The trained `ANFIS`, which names its inputs after a data frame's columns.
        history_: The last fit's `History`.
    """

    def __init__(
        self,
        n_mfs: int | Sequence[int] = 2,
        mf: str | Sequence[str] = "bell",
        *,
        init: str = "grid",
        radius: float | None = None,
        trainer: str = "hybrid",
        epochs: int = 100,
        ridge: float | Literal["auto"] = "auto",
        step_size: float = 0.01,
        optimizer: OptimizerFactory | None = None,
        error_goal: float | None = None,
        validation_fraction: float | None = None,
        patience: int | None = None,
        warm_start: bool = False,
        random_state: Seed = 0,
    ) -> None:
        self.n_mfs = n_mfs
        self.mf = mf
        self.init = init
        self.radius = radius
        self.trainer = trainer
        self.epochs = epochs
        self.ridge = ridge
        self.step_size = step_size
        self.optimizer = optimizer
        self.error_goal = error_goal
        self.validation_fraction = validation_fraction
        self.patience = patience
        self.warm_start = warm_start
        self.random_state = random_state

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        validation_data: tuple[ArrayLike, ...] | None = None,
    ) -> Self:
        """Train on `X` (rows, inputs) and `y`. With `validation_data=(X, y)`, keep the epoch that suits it best."""
        resume = self.warm_start and hasattr(self, "network_")
        output_name = getattr(y, "name", None)
        x, target = validate_data(self, X, y, dtype=np.float64, y_numeric=True, reset=not resume)
        weight = as_weights(sample_weight, len(x))
        if not weight.all():  # a row without weight must not shape the ranges or the clusters either
            x, target, weight = x[weight > 0], target[weight > 0], weight[weight > 0]
        if validation_data is None and self.validation_fraction is not None:
            held = self._held_out(len(x))
            validation_data = x[held], target[held], weight[held]
            x, target, weight = x[~held], target[~held], weight[~held]

        network = self.network_ if resume else self._new_network(x, target, output_name)
        step_size = self.step_size
        if resume and self.optimizer is None:
            step_size = float(self.history_.step_size[-1])
        self.history_: History = train(
            network,
            x,
            target,
            trainer=self.trainer,
            epochs=self.epochs,
            ridge=self.ridge,
            sample_weight=weight,
            step_size=step_size,
            optimizer=self.optimizer,
            error_goal=self.error_goal,
            validation_data=validation_data,
            patience=self.patience,
        )
        self.network_: ANFIS = network
        return self

    def predict(self, X: ArrayLike) -> Floats:
        """The output for each row of `X`."""
        check_is_fitted(self, "network_")
        return self.network_.predict(validate_data(self, X, dtype=np.float64, reset=False))

    def _held_out(self, rows: int) -> NDArray[np.bool_]:
        fraction = finite_number(self.validation_fraction, "validation_fraction")
        count = round(fraction * rows)
        if not 0 < count < rows:
            raise ValueError(
                f"validation_fraction={fraction:g} of {rows} sample(s) leaves none to validate on or none to train on; "
                "choose a share between 0 and 1 that leaves both, or None"
            )
        return np.random.default_rng(self.random_state).permutation(rows) < count

    def _new_network(self, x: Floats, y: Floats, output_name: object) -> ANFIS:
        n_mfs = self.n_mfs
        if self.init == "grid" and np.ndim(n_mfs) == 0 and _too_few_rows_to_split(x):
            whole_number(n_mfs, "n_mfs", 1)
            n_mfs = 1
        return ANFIS.from_data(
            x,
            y,
            n_mfs=n_mfs,
            mf=self.mf,
            init=self.init,
            radius=self.radius,
            input_names=list(self.feature_names_in_) if hasattr(self, "feature_names_in_") else None,
            output_name=output_name if isinstance(output_name, str) and output_name else "y",
            random_state=self.random_state,
        )


def _too_few_rows_to_split(x: Floats) -> bool:
    """With no more distinct rows than inputs, the data cannot determine even one linear rule."""
    distinct = set()
    for row in x:
        distinct.add(row.tobytes())
        if len(distinct) > x.shape[1]:
            return False
    return True
