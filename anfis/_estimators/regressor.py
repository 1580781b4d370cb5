"""The scikit-learn regressor."""

from collections.abc import Sequence
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, MultiOutputMixin, RegressorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from anfis._checks import Floats, as_targets, check_order, column_names, finite_number, whole_number
from anfis._estimators.rows import SAMPLE_ROWS, Rows
from anfis._initialise.rules import Seed, chosen_init
from anfis._network.module import ANFIS
from anfis._training.loop import History, train
from anfis._training.steps import OptimizerFactory


class ANFISRegressor(MultiOutputMixin, RegressorMixin, BaseEstimator):
    """An ANFIS for regression, with one output or several on shared rules.

    `n_mfs`, `mf`, `init`, `radius` and `and_method` are those of `ANFIS.from_data`; `trainer`, `epochs`, `ridge`,
    `step_size`, `optimizer`, `error_goal` and `patience` are those of `train`.

    Args:
        validation_fraction: The share of the rows to hold out at random for early stopping, when `fit` is given
            no `validation_data`.
        premise_rows: The hybrid trainer's epochs run on a random sample of at most this many rows; the consequents
            are then solved on all. "auto" is 10,000 where `init="auto"` chose clusters, and otherwise None: all.
        warm_start: Make `fit` continue from the last fit's network and step size.
        random_state: Seeds the clustering and the choices of rows.

    Attributes:
        network_: The trained `ANFIS`, which names its inputs and outputs after data frames' columns.
        history_: The last fit's `History`.
        init_: `init`, with "auto" decided.
    """

    network_: ANFIS
    history_: History
    init_: str

    def __init__(
        self,
        n_mfs: int | Sequence[int] = 2,
        mf: str | Sequence[str] = "bell",
        *,
        init: str = "auto",
        radius: float | None = None,
        and_method: str = "prod",
        trainer: str = "hybrid",
        epochs: int = 100,
        ridge: float | Literal["auto"] = "auto",
        step_size: float = 0.01,
        optimizer: OptimizerFactory | None = None,
        error_goal: float | None = None,
        validation_fraction: float | None = None,
        patience: int | None = None,
        premise_rows: int | Literal["auto"] | None = "auto",
        warm_start: bool = False,
        random_state: Seed = 0,
    ) -> None:
        self.n_mfs = n_mfs
        self.mf = mf
        self.init = init
        self.radius = radius
        self.and_method = and_method
        self.trainer = trainer
        self.epochs = epochs
        self.ridge = ridge
        self.step_size = step_size
        self.optimizer = optimizer
        self.error_goal = error_goal
        self.validation_fraction = validation_fraction
        self.patience = patience
        self.premise_rows = premise_rows
        self.warm_start = warm_start
        self.random_state = random_state

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__({"and_method": "prod", "premise_rows": "auto", **state})  # older pickles lack these

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        validation_data: tuple[ArrayLike, ...] | None = None,
    ) -> Self:
        """Train on `X` (rows, inputs) and `y`. With `validation_data=(X, y)`, keep the epoch that suits it best."""
        resume = self.warm_start and hasattr(self, "network_")
        if resume:
            check_order(y, "y", self.network_.output_names)
        x, target = validate_data(self, X, y, dtype=np.float64, y_numeric=True, multi_output=True, reset=not resume)
        rows = Rows.weighted(x, as_targets(target, "y", len(x)), sample_weight)
        if validation_data is None and self.validation_fraction is not None:
            held = self._held_out(len(rows.x))
            rows, validation_data = rows.take(~held), rows.take(held)

        init = getattr(self, "init_", self.init) if resume else chosen_init(self.init, rows.x, self.n_mfs)
        network = self.network_ if resume else self._new_network(rows, init, _output_name(y))
        sample = self._premise_sample(rows, init)
        history = train(
            network,
            sample.x,
            sample.y,
            trainer=self.trainer,
            epochs=self.epochs,
            ridge=self.ridge,
            sample_weight=sample.weight,
            step_size=float(self.history_.step_size[-1]) if resume and self.optimizer is None else self.step_size,
            optimizer=self.optimizer,
            error_goal=self.error_goal,
            validation_data=validation_data,
            patience=self.patience,
        )
        if sample is not rows:
            train(network, rows.x, rows.y, epochs=0, ridge=self.ridge, sample_weight=rows.weight)
        self.network_, self.history_, self.init_ = network, history, init
        return self

    def predict(self, X: ArrayLike) -> Floats:
        """The output for each row of `X`: (rows,), or with several outputs (rows, outputs)."""
        check_is_fitted(self, "network_")
        return self.network_.predict(validate_data(self, X, dtype=np.float64, reset=False))

    def _premise_sample(self, rows: Rows, init: str) -> Rows:
        most = self.premise_rows
        if most == "auto":
            most = SAMPLE_ROWS if self.init == "auto" and init != "grid" else None
        if most is None or whole_number(most, 'premise_rows, unless "auto" or None,', 1) >= len(rows.x):
            return rows
        if self.trainer != "hybrid":  # no least squares follows, so the other rows would go unused
            return rows
        return rows.take(np.random.default_rng(self.random_state).choice(len(rows.x), int(most), replace=False))

    def _held_out(self, rows: int) -> NDArray[np.bool_]:
        fraction = finite_number(self.validation_fraction, "validation_fraction")
        count = round(fraction * rows)
        if not 0 < count < rows:
            raise ValueError(
                f"validation_fraction={fraction:g} of {rows} sample(s) leaves none to validate on or none to train on; "
                "choose a share between 0 and 1 that leaves both, or None"
            )
        return np.random.default_rng(self.random_state).permutation(rows) < count

    def _new_network(self, rows: Rows, init: str, output_name: str | list[str]) -> ANFIS:
        n_mfs = self.n_mfs
        if init == "grid" and np.ndim(n_mfs) == 0 and _too_few_rows_to_split(rows.x):
            whole_number(n_mfs, "n_mfs", 1)
            n_mfs = 1
        return ANFIS.from_data(
            rows.x,
            rows.y,
            n_mfs=n_mfs,
            mf=self.mf,
            init=self.init,
            radius=self.radius,
            input_names=list(self.feature_names_in_) if hasattr(self, "feature_names_in_") else None,
            output_name=output_name,
            and_method=self.and_method,
            sample_weight=rows.weight,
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


def _output_name(y: object) -> str | list[str]:
    names, name = column_names(y), getattr(y, "name", None)
    if names and all(names) and len(set(names)) == len(names):
        return names
    return name if isinstance(name, str) and name else "y"
