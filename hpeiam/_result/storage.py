"""Save a result as JSON and load it back. No code is stored or run."""

import hashlib
import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import psrgm

from .._forecasting.corrector import Corrector
from .._forecasting.loop import Loop
from .._forecasting.plain import Plain
from .._forecasting.stages import Stage
from .._support.files import PathLike, check_format, read_json, write_json
from .correction import Correction

_FORMAT, _VERSION = "hpeiam-result", 1


def save(result: Correction, path: PathLike) -> None:
    body = {
        "data": result.data.to_dict(),
        "periods": len(result.periods),
        "fits": [fit.to_dict() for fit in result.fits],
        "corrector": result.corrector.to_dict(),
        "stages": [{"step": stage.step, "anfis": stage.net.to_dict()} for stage in result._loop.stages],
        "validation_errors": [None if np.isnan(error) else error for error in result._validation_errors],
        "forecast_iterations": result.forecast_iterations,
        "stop_reason": result.stop_reason,
        "tolerance": None if result.tolerance is None else float(result.tolerance),
        "iterations": "auto" if result._asked_iterations == "auto" else int(result._asked_iterations),
        "seed": result._loop.seed,
        # An optimiser is code. The stages it trained are saved all the same.
        "anfis": {
            key: np.asarray(value).tolist() for key, value in result._loop.settings.items() if not callable(value)
        },
    }
    write_json(path, {"format": _FORMAT, "version": _VERSION, "checksum": _checksum(body), **body})


def load(path: PathLike, model: Callable[..., Any] | None = None) -> Correction:
    """A saved result. If it was made with your own function, hand that in again as `model`."""
    return read_json(path, partial(_build, function=model))


def is_saved_result(path: PathLike) -> bool:
    if not Path(path).is_file():
        return False
    with Path(path).open("rb") as file:
        return f'"{_FORMAT}"'.encode() in file.read(64)


def _checksum(body: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()


def _build(document: Any, function: Callable[..., Any] | None) -> Correction:
    check_format(document, _FORMAT, _VERSION)
    body = {key: value for key, value in document.items() if key not in ("format", "version", "checksum")}
    if document["checksum"] != _checksum(body):
        raise ValueError("its contents do not match their checksum")
    from anfis import ANFIS

    data = psrgm.FailureData.from_dict(body["data"])
    periods = data.grouped(body["periods"])
    fitted_to = periods if len(body["fits"]) > 1 else data
    fits = tuple(psrgm.Fit.from_dict(record, fitted_to, function) for record in body["fits"])
    loop = Loop(Plain(data, periods, fits), Corrector.from_dict(body["corrector"]), body["anfis"], body["seed"])
    errors = tuple(np.array(body["validation_errors"], dtype=float))
    loop.replay(len(errors) - 1, [Stage(ANFIS.from_dict(stage["anfis"]), stage["step"]) for stage in body["stages"]])
    return Correction(
        loop, body["stop_reason"], errors, body["forecast_iterations"], body["tolerance"], body["iterations"]
    )
