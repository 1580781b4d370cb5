"""Many series at once, riskiest first."""

from collections.abc import Mapping
from dataclasses import asdict
from datetime import date
from typing import Any

import pandas as pd

import psrgm

from .._decisions.gate import Limits
from .._forecasting.corrector import Corrector
from .._forecasting.plain import MAX_GROUPS, default_horizon
from .._forecasting.run import Run
from .._forecasting.settings import Settings
from .._result.correction import Correction
from .._support.checks import probability, whole
from .._support.files import PathLike
from .._support.horizons import Horizon, check_day
from .._support.parallel import Progress, spread
from .._support.phrases import duration
from .._support.types import ChangePoint, Covariates, ModelChoice
from .._support.warning import quietly

_FORECAST = ["failures", "horizon", "until", "mean", "median", "lower", "upper", "growth"]
_BACKLOG = ["open", "open_median", "open_lower", "open_upper"]
_REMARKS = ["status", "warnings", "doubts", "kind", "period"]


def forecast_many(
    series: Mapping[str, psrgm.FailureData | Exception],
    horizon: Horizon | None = None,
    level: float = 0.9,
    *,
    max_failures: int | None = None,
    max_open: int | None = None,
    confidence: float = 0.9,
    require_growth: bool = True,
    trust_data: bool = False,
    model: ModelChoice = "auto",
    iterations: int | str = "auto",
    tolerance: float | None = None,
    seed: int = 0,
    corrector: Corrector | PathLike | None = None,
    method: str = "mle",
    kind: str | None = None,
    covariates: Covariates = None,
    change_point: ChangePoint = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """One row per series, ranked by risk. A series that cannot be forecast is a last row, with the reason in `status`.

    Risk is the upper end of the interval, or with a limit the chance of exceeding it (`risk`, beside the gate's
    `verdict` and `text`). The default horizon is a quarter of the median series, the same for all. `period` is a
    period's length in words, and `doubts` and `warnings` have one sentence to a line. Series with closures add the bugs
    `open` now, and at the horizon `open_median`, `open_lower` and `open_upper`.
    """
    if not series:
        raise psrgm.DataError("There are no series to forecast. Give at least one.")
    settings = Settings.of(
        model,
        iterations,
        tolerance,
        seed,
        corrector=corrector,
        method=method,
        kind=kind,
        covariates=covariates,
        change_point=change_point,
    )
    if isinstance(model, str) and model != "auto":
        psrgm.get_model(model)  # a wrong name is the caller's mistake, not every series'
    if horizon is None:
        sizes = pd.Series(
            [min(len(d), MAX_GROUPS) if d.exact else len(d) for d in series.values() if not isinstance(d, Exception)]
        )
        horizon = default_horizon(sizes.median() if len(sizes) else 0)
    horizon = check_day(horizon) if isinstance(horizon, str | date) else whole(horizon, "horizon", 1, psrgm.MAX_PERIODS)
    limits = Limits(max_failures, max_open, confidence, require_growth, trust_data)
    question = horizon, probability(level, "level"), limits
    rows = spread(_row, [(data, *question, settings) for data in series.values()], jobs, progress)
    backlog = _BACKLOG if any("open" in row for row in rows) else []
    columns = [*_FORECAST, *(["risk", "verdict"] if limits else []), *_REMARKS, *backlog, *(["text"] if limits else [])]
    table = pd.DataFrame(rows, index=pd.Index(list(series), name="series"), columns=columns)
    counts = ["failures", *backlog[:1], *([] if isinstance(horizon, date) else ["horizon"])]
    table = table.astype(dict.fromkeys(counts, "Int64"))
    return table.sort_values(["risk" if limits else "upper", "mean"], ascending=False, kind="stable")


def _row(
    data: psrgm.FailureData | Exception, horizon: Horizon, level: float, limits: Limits, settings: Settings
) -> dict[str, Any]:
    if isinstance(data, Exception):
        return {"status": f"failed: {data}"}
    try:
        with quietly():  # the row has the warnings
            return _figures(Correction(Run.of(settings.fit_plain(data), settings)), horizon, level, limits)
    except ValueError as error:
        return {"failures": getattr(data, "total", None), "status": f"failed: {error}"}


def _figures(result: Correction, horizon: Horizon, level: float, limits: Limits) -> dict[str, Any]:
    data, last = result.data, result.forecast(horizon, level).iloc[-1]
    notes = [note for note in data.source.notes if note not in result.doubts]
    row = {
        "failures": data.total,
        "horizon": result.periods_ahead(horizon),
        "until": last.get("date", last["time"]),
        **last[["mean", "median", "lower", "upper"]],
        "growth": result.growth.evident,
        "status": "ok",
        "warnings": "\n".join([*result.doubts, *notes, *result.warnings_for(horizon)]),
        "doubts": "\n".join(result.doubts),
        "kind": result.kind,
        "period": duration(data, result.period) if data.unit or result.period != 1 else "1 period",
    }
    if data.closures is not None:
        left = result.backlog(horizon, level).iloc[-1]
        row |= {"open": int(data.closures.open_at(data.end)), **left[["median", "lower", "upper"]].add_prefix("open_")}
    if limits:
        gate = result.gate(horizon, **asdict(limits))
        row |= {"risk": 1 - gate.probability, "verdict": gate.verdict, "text": gate.text}
    return row
