"""Adaptive neuro-fuzzy inference systems (Jang, 1993) for PyTorch and scikit-learn."""

from importlib import import_module
from typing import TYPE_CHECKING

from anfis._snapshot.snapshot import Snapshot
from anfis._system.values import Membership, Rule, System, Variable

__all__ = [
    "ANFIS",
    "ANFISClassifier",
    "ANFISRegressor",
    "History",
    "Membership",
    "Rule",
    "Snapshot",
    "System",
    "Variable",
    "plot_history",
    "plot_memberships",
    "plot_surface",
    "train",
]

if TYPE_CHECKING:
    from anfis._estimators.classifier import ANFISClassifier
    from anfis._estimators.regressor import ANFISRegressor
    from anfis._network.module import ANFIS
    from anfis._plots import plot_history, plot_memberships, plot_surface
    from anfis._training.loop import History, train
else:
    # Loaded on first use, because torch and scikit-learn each take a second to import.
    _HOMES = {
        "ANFIS": "_network.module",
        "ANFISClassifier": "_estimators.classifier",
        "ANFISRegressor": "_estimators.regressor",
        "History": "_training.loop",
        "plot_history": "_plots",
        "plot_memberships": "_plots",
        "plot_surface": "_plots",
        "train": "_training.loop",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
