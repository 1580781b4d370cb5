"""Parametric software reliability growth models: data, models, estimators and criteria."""

from importlib import import_module
from typing import TYPE_CHECKING

from ._calendar import Calendar
from ._clock import WorkingClock
from ._closures import Closures
from ._data import MAX_PERIODS, FailureData
from ._datasets import dataset_names, load_dataset
from ._days import Days
from ._errors import DataError
from ._findings import Finding, Remedy, Setting
from ._guesses import WorseReading
from ._models.base import Model, get_model, model_names
from ._result.change_point import ChangePoint
from ._result.fit import Fit
from ._result.fitting import fit, fit_many
from ._result.next_failure import NextFailure
from ._result.plans import PlanWarning
from ._source import Source
from ._statistics.criteria import criteria, relative_errors
from ._statistics.demonstration import Demonstration, demonstrate
from ._statistics.trend import Trend, laplace_test, running_average
from ._studies.compare import compare
from ._studies.predictive import Predictions, prequential
from ._studies.simulate import mean_value, simulate

__all__ = [
    "MAX_BYTES",
    "MAX_PERIODS",
    "Calendar",
    "ChangePoint",
    "Closures",
    "DataError",
    "Days",
    "Demonstration",
    "FailureData",
    "Finding",
    "Fit",
    "Model",
    "NextFailure",
    "PlanWarning",
    "Predictions",
    "Pull",
    "Remedy",
    "Setting",
    "Source",
    "Trend",
    "WorkingClock",
    "WorseReading",
    "compare",
    "condition",
    "criteria",
    "dataset_names",
    "demonstrate",
    "facets",
    "fit",
    "fit_many",
    "get_model",
    "laplace_test",
    "load_dataset",
    "mean_value",
    "model_names",
    "prequential",
    "pull",
    "read",
    "read_groups",
    "relative_errors",
    "running_average",
    "simulate",
]

if TYPE_CHECKING:
    from ._reading import MAX_BYTES, condition, facets, read, read_groups
    from ._trackers.pulling import Pull, pull
else:
    # The readers are a large part of the package, the trackers load httpx, and many programs need neither.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = "_trackers.pulling" if name in ("Pull", "pull") else "_reading"
        return getattr(import_module(f"{__name__}.{module}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
