"""From arguments to data, models and results."""

import importlib.util
import sys
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import psrgm

from .._result.correction import Correction
from .._result.fitting import fit, load
from .._result.storage import is_saved_result
from .._support.types import ModelChoice
from .._views.sentences import data_line
from .options import Correcting, Reading
from .output import Block

Series = dict[str, psrgm.FailureData | Exception]


def _given(reading: Reading) -> dict[str, Any]:
    return {name: value for name, value in asdict(reading).items() if value is not None and name != "on_effort"}


def _on_axis(data: psrgm.FailureData, reading: Reading) -> psrgm.FailureData:
    return data.on_effort() if reading.on_effort else data


def read_data(source: str, reading: Reading) -> psrgm.FailureData:
    options = _given(reading)
    if source in psrgm.dataset_names() and not Path(source).is_file():
        if options:
            raise ValueError(f"--{min(options).replace('_', '-')} applies to files, and {source} is a bundled dataset.")
        return _on_axis(psrgm.load_dataset(source), reading)
    if source != "-" and not Path(source).exists():
        raise ValueError(f"There is no file or bundled dataset named {source}. `hpeiam datasets` lists the datasets.")
    return _on_axis(psrgm.read(source, **options), reading)


def read_many(sources: list[str], by: str | None, reading: Reading) -> Series:
    """A source that cannot be read stays in, as its error. A folder stands for the CSV files in it."""
    paths = [str(p) for s in sources for p in (sorted(Path(s).glob("*.csv")) if Path(s).is_dir() else [s])]
    series: Series = {}
    for path in paths:
        try:
            if by is None:
                series[path] = read_data(path, reading)
                continue
            for name, group in psrgm.read_groups(path, by, **_given(reading)).items():
                key = name if len(paths) == 1 else f"{path}: {name}"
                series[key] = group if isinstance(group, Exception) else _on_axis(group, reading)
        except ValueError as error:
            if len(paths) == 1:
                raise
            series[path] = error
    if not series:
        raise ValueError(f"There are no CSV files in {', '.join(sources)}. Name the files themselves.")
    return series


def is_many(sources: list[str], by: str | None) -> bool:
    return len(sources) > 1 or by is not None or (Path(sources[0]).is_dir() and sources[0] not in psrgm.dataset_names())


def data_blocks(data: psrgm.FailureData) -> list[Block]:
    return [("Data", data_line(data)), *(("Note", note) for note in data.source.notes)]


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


def fit_options(correcting: Correcting) -> dict[str, Any]:
    text = correcting.iterations
    iterations = int(text) if text.removeprefix("-").isdecimal() else text
    return asdict(correcting) | {"model": find_model(correcting.model), "iterations": iterations}


def get_result(source: str, reading: Reading, correcting: Correcting) -> Correction:
    """Fitted now, or loaded if `source` is a saved result."""
    options = fit_options(correcting)
    if not is_saved_result(source):
        return fit(read_data(source, reading), **options)
    function = options["model"] if callable(options["model"]) else None
    if reading != Reading() or (replace(correcting, model="auto") if function else correcting) != Correcting():
        raise ValueError(f"{source} is a saved result, so it cannot be read or fitted differently. Give the data file.")
    return load(source, function)
