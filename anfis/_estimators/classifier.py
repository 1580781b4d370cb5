"""The scikit-learn classifier."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import log_softmax, softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, column_or_1d, validate_data

from anfis._checks import Floats, named_table, whole_number
from anfis._estimators.regressor import ANFISRegressor
from anfis._estimators.rows import SAMPLE_ROWS, Rows
from anfis._formats.sentences import describe_conditions
from anfis._initialise.rules import Seed, chosen_init, cluster_count
from anfis._network.module import ANFIS
from anfis._snapshot.snapshot import Snapshot
from anfis._system.rows import distinct_rows
from anfis._system.scaling import to_unit_box
from anfis._system.values import Variable
from anfis._training.logistic import Logistic
from anfis._training.loop import History
from anfis._training.steps import OptimizerFactory

_FOLDS = 3
_CANDIDATE_PENALTIES = np.logspace(3, -2.5, 12)  # the ridge times the rows, which carries over to other row counts
_MOST_CLUSTERS_FOR_CLASSES = 12
_LEAST_SHARE_SHOWN = 0.05


class ANFISClassifier(ClassifierMixin, BaseEstimator):
    """An ANFIS with one output for each class, whose softmax gives the probabilities.

    The premises are trained as those of an `ANFISRegressor` on the classes' indicators, and the settings are that
    regressor's. The consequents then minimise the log loss. `ridge="auto"` chooses their ridge by three-fold
    cross-validation of both steps.

    Attributes:
        classes_: The labels, sorted.
        network_: The trained `ANFIS`.
        history_: The `History` of the premises' training.
        ridge_: The consequents' ridge.
        rule_shares_: (rules, classes): the share of the training rows that each rule takes from each class.
    """

    network_: ANFIS
    history_: History

    def __init__(
        self,
        n_mfs: int | Sequence[int] = 2,
        mf: str | Sequence[str] = "bell",
        *,
        init: str = "auto",
        radius: float | None = None,
        and_method: str = "prod",
        trainer: str = "hybrid",
        epochs: int = 20,
        ridge: float | Literal["auto"] = "auto",
        step_size: float = 0.01,
        optimizer: OptimizerFactory | None = None,
        validation_fraction: float | None = None,
        patience: int | None = None,
        premise_rows: int | Literal["auto"] | None = "auto",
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
        self.validation_fraction = validation_fraction
        self.patience = patience
        self.premise_rows = premise_rows
        self.random_state = random_state

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        validation_data: tuple[ArrayLike, ...] | None = None,
    ) -> Self:
        """Train on `X` (rows, inputs) and the labels `y`. `validation_data=(X, y)` chooses the premises' epoch."""
        x, labels = validate_data(self, X, y, dtype=np.float64)
        check_classification_targets(labels)
        rows = Rows.weighted(x, labels, sample_weight)
        classes = np.unique(rows.y)
        if len(classes) < 2:
            raise ValueError(f"y has only one class, {classes.tolist()[0]!r}; give weighted rows of at least two")
        rows = _merged(rows._replace(y=_indicators(rows.y, classes)))
        names = list(getattr(self, "feature_names_in_", [f"x{number + 1}" for number in range(x.shape[1])]))
        validation = None if validation_data is None else _validation(validation_data, names, classes)

        regressor = self._regressor(rows).fit(*rows, validation)
        self.ridge_ = self._choose_penalty(rows, validation) / len(rows.x) if self.ridge == "auto" else self.ridge
        scores = Logistic(regressor.network_.snapshot(), *rows).solve(self.ridge_)
        self.network_ = ANFIS.from_snapshot(_renamed(scores, names, [f"score of {label}" for label in classes]))
        self.classes_, self.history_ = classes, regressor.history_
        self.rule_shares_ = scores.strengths(rows.x).T @ (rows.y * rows.weight[:, None]) / rows.weight.sum()
        return self

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """The likeliest class of each row of `X`."""
        likeliest = self._scores(X).argmax(axis=1)
        return self.classes_[likeliest]

    def predict_proba(self, X: ArrayLike) -> Floats:
        """(rows, classes): the probabilities, in the order of `classes_`."""
        return softmax(self._scores(X), axis=1)

    def rules(self, digits: int = 3) -> list[str]:
        """Each rule's conditions, and the classes of the training rows that it covers.

        That is a summary. Within its region a rule still weighs the inputs, as `network_.rules()` shows.
        """
        check_is_fitted(self, "network_")
        system, digits = self.network_.system(), whole_number(digits, "digits", 1)
        system = replace(system, inputs=[_clusters_by_place(variable, digits) for variable in system.inputs])
        return [
            f"{describe_conditions(system, rule)} THEN {_verdict(shares, self.classes_)}"
            for rule, shares in zip(system.rules, self.rule_shares_, strict=True)
        ]

    def _scores(self, X: ArrayLike) -> Floats:
        check_is_fitted(self, "network_")
        return self.network_.predict(validate_data(self, X, dtype=np.float64, reset=False))

    def _regressor(self, rows: Rows) -> ANFISRegressor:
        regressor = ANFISRegressor(**self.get_params(deep=False))
        if self.init == "auto" and chosen_init(self.init, rows.x, self.n_mfs) == "fcm":
            # A cluster for each class, so that the rules read as descriptions of the classes.
            count = max(cluster_count(*rows.x.shape), min(rows.y.shape[1], _MOST_CLUSTERS_FOR_CLASSES))
            sample = SAMPLE_ROWS if self.premise_rows == "auto" else self.premise_rows
            regressor.set_params(init="fcm", n_mfs=count, premise_rows=sample)
        return regressor

    def _choose_penalty(self, rows: Rows, validation: tuple[Any, ...] | None) -> float:
        """Each fold trains its own premises: those that saw the held rows would make the odds too sure."""
        regressor = self._regressor(rows)
        rows = rows.take(np.arange(0, len(rows.x), -(-len(rows.x) // SAMPLE_ROWS)))
        place = np.arange(len(rows.x)) % _FOLDS  # the rows are sorted by class, so this stratifies
        folds = []
        for fold in np.unique(place):
            seen = rows.take(place != fold)
            premises = regressor.fit(*seen, validation).network_.snapshot()
            folds.append((Logistic(premises, *seen), len(seen.x), rows.take(place == fold)))
        losses: list[float] = []
        for penalty in _CANDIDATE_PENALTIES:
            losses.append(sum(_log_loss(logistic.solve(penalty / count), held) for logistic, count, held in folds))
            if losses[-1] > 1.1 * min(losses):  # past the best; the small ridges are the slow ones
                break
        return float(_CANDIDATE_PENALTIES[np.argmin(losses)])


def _indicators(labels: NDArray[Any], classes: NDArray[Any]) -> Floats:
    indicators = labels[:, None] == classes
    if unknown := labels[~indicators.any(axis=1)].tolist():
        raise ValueError(f"validation y has the class {unknown[0]!r}, which y lacks; train on every class")
    return indicators.astype(np.float64)


def _validation(data: tuple[Any, ...], names: list[str], classes: NDArray[Any]) -> tuple[Any, ...]:
    if not isinstance(data, tuple | list) or len(data) not in (2, 3):
        raise ValueError("validation_data must be (X, y) or (X, y, sample_weight)")
    return named_table(data[0], "validation x", names), _indicators(column_or_1d(data[1]), classes), *data[2:]


def _merged(rows: Rows) -> Rows:
    """Each distinct row once, sorted by class, so that no row is in one fold and its copy in another."""
    labels = rows.y.argmax(axis=1)
    first, place = distinct_rows([labels, *to_unit_box(rows.x).T])
    merged = rows.take(first)._replace(weight=np.bincount(place, rows.weight).astype(np.float64))
    return merged.take(np.argsort(labels[first], kind="stable"))


def _log_loss(net: Snapshot, rows: Rows) -> float:
    return float(-(log_softmax(net.predict(rows.x), axis=1) * rows.y).sum(axis=1) @ rows.weight)


def _renamed(net: Snapshot, input_names: list[str], output_names: list[str]) -> Snapshot:
    system = net.system()
    inputs, outputs = (
        [replace(variable, name=name) for variable, name in zip(variables, names, strict=True)]
        for variables, names in ((system.inputs, input_names), (system.outputs, output_names))
    )
    named = Snapshot(replace(system, inputs=inputs, output=outputs))
    return named.with_arrays(premises=net.premises, consequents=net.consequents)


def _clusters_by_place(variable: Variable, digits: int) -> Variable:
    """`variable` with "cluster 2" called "about 13.7": the middle of where the function is highest."""
    values = np.linspace(variable.range[0], variable.range[1], 1001)
    functions = list(variable.functions)
    for index, function in enumerate(functions):
        if function.name.startswith("cluster "):
            degrees = function(values)
            place = values[degrees >= (1 - 1e-9) * degrees.max()].mean()
            functions[index] = replace(function, name=f"about {float(f'{place:.{digits}g}'):.15g}")
    return replace(variable, functions=functions)


def _verdict(shares: Floats, classes: NDArray[Any]) -> str:
    if not shares.any():
        return "no class (covers no row)"
    own = shares / shares.sum()
    order = np.argsort(-own, kind="stable")
    shown = order[: max(1, np.count_nonzero(own >= _LEAST_SHARE_SHOWN))]
    return f"{', '.join(f'{classes[k]} ({own[k]:.0%})' for k in shown)}; covers {shares.sum():.0%} of the rows"
