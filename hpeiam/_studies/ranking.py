"""Many series at once, riskiest first."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

import psrgm

from .._forecasting.corrector import Corrector
from .._forecasting.plain import MAX_GROUPS, default_horizon
from .._forecasting.run import Run
from .._forecasting.settings import Settings
from .._forecasting.table import forecast_table
from .._result.correction import Correction
from .._support.checks import probability, whole
from .._support.files import PathLike
from .._support.parallel import Progress, spread
from .._support.types import ModelChoice

_COLUMNS = ["failures", "horizon", "until", "mean", "median", "lower", "upper", "growth", "status", "warnings"]


def forecast_many(
    series: Mapping[str, psrgm.FailureData | Exception],
    horizon: int | None = None,
    level: float = 0.9,
    *,
    max_failures: int | None = None,
    confidence: float = 0.9,
    model: ModelChoice = "auto",
    iterations: int | str = "auto",
    tolerance: float | None = None,
    seed: int = 0,
    corrector: Corrector | PathLike | None = None,
    method: str = "mle",
    kind: str | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """One row per series, ranked by risk. A series that cannot be forecast is a last row, with the reason in `status`.

    Risk is the upper end of the interval, or with `max_failures` the chance of exceeding that (`risk`, beside the
    gate's `verdict`). The default horizon is a quarter of the median series, the same for all.
    """
    if not series:
        raise psrgm.DataError("There are no series to forecast. Give at least one.")
    settings = Settings.of(model, iterations, tolerance, seed, corrector=corrector, method=method, kind=kind)
    if isinstance(model, str) and model != "auto":
        psrgm.get_model(model)  # a wrong name is the caller's mistake, not every series'
    if horizon is None:
        sizes = pd.Series(
            [min(len(d), MAX_GROUPS) if d.exact else len(d) for d in series.values() if not isinstance(d, Exception)]
        )
        horizon = default_horizon(sizes.median() if len(sizes) else 0)
    limit = (
        None if max_failures is None else (whole(max_failures, "max_failures"), probability(confidence, "confidence"))
    )
    question = whole(horizon, "horizon", 1, psrgm.MAX_PERIODS), probability(level, "level"), limit
    rows = spread(_row, [(data, *question, settings) for data in series.values()], jobs, progress)
    columns = [*_COLUMNS[:-2], *(["risk", "verdict"] if limit else []), *_COLUMNS[-2:]]
    table = pd.DataFrame(rows, index=pd.Index(list(series), name="series"), columns=columns)
    table = table.astype({"failures": "Int64", "horizon": "Int64"})
    return table.sort_values(["risk" if limit else "upper", "mean"], ascending=False, kind="stable")


def _row(
    data: psrgm.FailureData | Exception,
    horizon: int,
    level: float,
    limit: tuple[int, float] | None,
    settings: Settings,
) -> dict[str, Any]:
    if isinstance(data, Exception):
        return {"status": f"failed: {data}"}
    try:
        run = Run.of(settings.fit_plain(data), settings)
        last = forecast_table(run.outlook, horizon, level).iloc[-1]
    except ValueError as error:
        return {"failures": getattr(data, "total", None), "status": f"failed: {error}"}
    result = Correction(run)
    row = {"failures": data.total, "horizon": horizon, "until": last.get("date", last["time"]), "status": "ok"}
    row |= {name: last[name] for name in ("mean", "median", "lower", "upper")}
    row |= {"growth": result.growth.evident, "warnings": " ".join([*data.source.notes, *result.warnings_for(horizon)])}
    if limit:
        gate = result.gate(horizon, *limit)
        row |= {"risk": 1 - gate.probability, "verdict": gate.verdict}
    return row
