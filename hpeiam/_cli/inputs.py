"""From arguments to data, models and results."""

import importlib.util
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

import psrgm

from .._checking import sources, terms
from .._checking.check import function_for_saved
from .._checking.terms import covariates_of, named_numbers
from .._result.correction import Correction
from .._result.fitting import fit, load
from .._result.storage import is_saved_result
from .._support.horizons import Horizon
from .._support.types import ModelChoice
from .options import Correcting, Reading


def horizon_of(text: str | None) -> Horizon | None:
    return int(text) if text is not None and text.strip().removeprefix("-").isdecimal() else text


def read_data(source: str, reading: Reading) -> psrgm.FailureData:
    return sources.read_data(source, asdict(reading))


def read_many(names: list[str], by: str | None, reading: Reading) -> sources.Series:
    return sources.read_many(names, by, asdict(reading))


def find_model(name: str) -> ModelChoice:
    """A catalogue name as it is, or the function that file.py:function names."""
    file, _, attribute = name.rpartition(":")
    if name.endswith(".py"):
        raise ValueError(f"Name the function too: --model {name}:function.")
    if not file:
        return name
    specification = importlib.util.spec_from_file_location("hpeiam_user_model", file)
    if specification is None or specification.loader is None or not Path(file).is_file():
        raise ValueError(f"There is no Python file {file}. Write the model as --model file.py:function.")
    module = importlib.util.module_from_spec(specification)
    sys.modules[specification.name] = module
    try:
        specification.loader.exec_module(module)
    except (Exception, SystemExit) as error:
        raise ValueError(f"The model file {file} failed to run: {type(error).__name__}: {error}") from None
    finally:
        del sys.modules[specification.name]  # workers cannot import it, so it must travel by value
    if not callable(function := getattr(module, attribute, None)):
        raise ValueError(f"{file} has no function named {attribute!r}. Define it as def {attribute}(t, a, b).")
    return function


def fit_options(correcting: Correcting, *series: psrgm.FailureData | Exception) -> dict[str, Any]:
    """The keywords of `hpeiam.fit`."""
    chosen = terms.fit_options(asdict(correcting) | {"model": find_model(correcting.model)})
    return chosen | {"covariates": covariates_of(*series)}


def costs_of(texts: list[str] | None) -> dict[str, float]:
    costs = named_numbers("costs", texts)
    if any(len(values) > 1 for values in costs.values()):
        raise ValueError("--costs takes one number for each covariate, as in --costs E=100,F=50.")
    return {name: values[0] for name, values in costs.items()}


def get_result(
    source: str, reading: Reading, correcting: Correcting, plan: list[str] | None, data: psrgm.FailureData | None = None
) -> Correction:
    """Fitted now, or loaded if `source` is a saved result. `data` is the source, if it has been read already."""
    levels = terms.plan_of(plan)
    if is_saved_result(source):
        return terms.planned(_load(source, reading, correcting), levels)
    data = read_data(source, reading) if data is None else data
    return terms.planned(fit(data, **fit_options(correcting, data)), levels)


def _load(source: str, reading: Reading, correcting: Correcting) -> Correction:
    given = asdict(reading) | fit_options(correcting)
    changes = {name: value for name, value in given.items() if value is not None and value is not False}
    return load(source, function_for_saved(source, changes))


def refuse_for_many(**given: object) -> None:
    for name, value in given.items():
        if value is not None:
            raise ValueError(f"--{name.replace('_', '-')} applies to one series. Pick one, with --where if need be.")
