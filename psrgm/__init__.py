"""Parametric software reliability growth models: data, models, estimators and criteria."""

from ._calendar import Calendar
from ._closures import Closures
from ._compare import compare
from ._criteria import criteria, relative_errors
from ._data import MAX_PERIODS, FailureData
from ._datasets import dataset_names, load_dataset
from ._errors import DataError
from ._estimation import fit
from ._fit import Fit
from ._models import get_model, model_names
from ._models.base import Model
from ._reading import read, read_groups
from ._simulate import mean_value, simulate
from ._source import Source
from ._trend import Trend, laplace_test, running_average

__all__ = [
    "MAX_PERIODS",
    "Calendar",
    "Closures",
    "DataError",
    "FailureData",
    "Fit",
    "Model",
    "Source",
    "Trend",
    "compare",
    "criteria",
    "dataset_names",
    "fit",
    "get_model",
    "laplace_test",
    "load_dataset",
    "mean_value",
    "model_names",
    "read",
    "read_groups",
    "relative_errors",
    "running_average",
    "simulate",
]
