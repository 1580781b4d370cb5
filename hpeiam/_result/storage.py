"""Save a result as JSON and load it back. No code is stored or run."""

import codecs
import hashlib
import json
import mmap
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import anfis
import psrgm

from .._forecasting.corrector import Corrector
from .._forecasting.kinds import check_kind
from .._forecasting.loops import start_loop
from .._forecasting.plain import Plain, in_periods
from .._forecasting.residuals import ResidualCorrector
from .._forecasting.run import Run
from .._forecasting.settings import Settings
from .._forecasting.stages import Stage
from .._support.files import PathLike, check_format, read_json, write_json

_FORMAT, _VERSION = "hpeiam-result", 4
_MARK = re.compile(rb'"format"\s*:\s*"%s"' % _FORMAT.encode())


def save_run(run: Run, path: PathLike) -> None:
    plain, settings = run.plain, run.settings
    body = {
        "data": plain.data.to_dict(),
        "periods": len(plain.periods),
        "periods_asked": settings.periods,
        "fits": [fit.to_dict() for fit in plain.fits],
        "paced_fits": [] if plain.clock.is_even else [fit.to_dict() for fit in plain.paced.fits],
        "corrector": settings.corrector.to_dict(),
        "stages": [{"step": stage.step, "anfis": stage.net.to_dict()} for stage in run.loop.stages],
        "validation_errors": [None if np.isnan(error) else error for error in run.validation_errors],
        "forecast_iterations": run.forecast_iterations,
        "stop_reason": run.stop_reason,
        "tolerance": settings.tolerance,
        "iterations": settings.iterations,
        "seed": settings.seed,
        "kind": settings.kind,
        # An optimiser is code. The stages it trained are saved all the same.
        "anfis": {key: np.asarray(value).tolist() for key, value in settings.anfis.items() if not callable(value)},
    }
    write_json(path, {"format": _FORMAT, "version": _VERSION, "checksum": _checksum(body, _VERSION), **body})


def load_run(path: PathLike, function: Callable[..., Any] | None) -> Run:
    return read_json(path, partial(_build, function=function))


def load_data(path: PathLike) -> psrgm.FailureData:
    """The data alone, which needs no function handed in."""
    return read_json(path, lambda document: psrgm.FailureData.from_dict(_body(document)["data"]))


def is_saved_result(path: PathLike) -> bool:
    """Whatever the order of its keys, and without parsing what may be a huge export."""
    if not Path(path).is_file():
        return False
    with Path(path).open("rb") as file:
        if not file.read(256).removeprefix(codecs.BOM_UTF8).lstrip().startswith(b"{"):
            return False
        with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as contents:
            return _MARK.search(contents) is not None


def _checksum(body: dict[str, Any], version: int) -> str:
    if version > 1:  # tools that reformat JSON write 17.0 as 17
        body = json.loads(json.dumps(body), parse_int=float)
    return hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()


def _body(document: Any) -> dict[str, Any]:
    check_format(document, _FORMAT, _VERSION)
    body = {key: value for key, value in document.items() if key not in ("format", "version", "checksum")}
    if document["checksum"] != _checksum(body, document["version"]):
        raise ValueError("its contents do not match their checksum")
    return body


def _periods_if_unusual(data: psrgm.FailureData, periods: psrgm.FailureData) -> int | None:
    """Formats 1 to 3 do not say whether the number of periods was asked for."""
    return None if len(periods) == len(in_periods(data)) else len(periods)


def _corrector(record: Any) -> Corrector | ResidualCorrector:
    return ResidualCorrector() if record == ResidualCorrector().to_dict() else Corrector.from_dict(record)


def _build(document: Any, function: Callable[..., Any] | None) -> Run:
    body = _body(document)
    data = psrgm.FailureData.from_dict(body["data"])
    periods = data.grouped(body["periods"])

    def fits_of(records: list[Any], fitted: psrgm.FailureData) -> tuple[psrgm.Fit, ...]:
        fitted = fitted.grouped(len(periods)) if len(records) > 1 else fitted
        return tuple(psrgm.Fit.from_dict(record, fitted, function) for record in records)

    fits, paced = fits_of(body["fits"], data), body.get("paced_fits")
    paced_fits = fits_of(paced, psrgm.WorkingClock.of(data).periods()) if paced else None
    asked = fits[0].settings if fits else {}
    settings = Settings(
        fits[0] if len(fits) == 1 else "auto",
        body["iterations"],
        body["tolerance"],
        body["seed"],
        _corrector(body["corrector"]),
        body["anfis"],
        next((fit.method for fit in fits if fit.method != "given"), "mle"),
        body.get("periods_asked", _periods_if_unusual(data, periods)),
        check_kind(body.get("kind")),
        asked.get("covariates"),
        asked.get("change_point"),
    )
    loop = start_loop(Plain(data, periods, fits, paced_fits), settings)
    errors = np.array(body["validation_errors"], dtype=float)
    stages = [Stage(anfis.Snapshot.from_dict(stage["anfis"]), stage["step"]) for stage in body["stages"]]
    loop.replay(len(errors) - 1, stages)
    return Run(loop, body["stop_reason"], body["forecast_iterations"], errors)
