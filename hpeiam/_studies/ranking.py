"""Many series at once, riskiest first."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import Any

import pandas as pd

import psrgm

from .._backlog import open_today
from .._decisions.cautions import source_doubts
from .._decisions.evidence import same_failures
from .._decisions.gate import Gate, Limits
from .._forecasting.kinds import kind_of
from .._forecasting.outlook import Outlook
from .._forecasting.plain import MAX_GROUPS, Plain, default_horizon, fit_plains
from .._forecasting.run import Run
from .._forecasting.settings import CorrectorChoice, Settings
from .._forecasting.table import last_row
from .._result.correction import Correction
from .._result.fitting import check_change_point, checked_settings, judged
from .._support.checks import probability
from .._support.horizons import Horizon, is_today, parse_horizon
from .._support.parallel import Progress, spread_batches
from .._support.phrases import duration
from .._support.types import ChangePoint, Covariates, ModelChoice
from .._support.warning import quietly
from .._support.wording import Sentence
from .._views.sentences import notes_on

_FORECAST = ["failures", "horizon", "until", "mean", "median", "lower", "upper", "growth"]
_BACKLOG = ["open", "open_median", "open_lower", "open_upper"]
_REMARKS = ["status", "warnings", "doubts", "kind", "period"]
_SENTENCES = ["status", "warnings", "doubts", "text"]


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
    max_age: str | None = None,
    model: ModelChoice = "auto",
    iterations: int | str = "auto",
    tolerance: float | None = None,
    seed: int = 0,
    corrector: CorrectorChoice = None,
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
    `open` now, and at the horizon `open_median`, `open_lower` and `open_upper`. A horizon of 0 judges
    `max_open` on today's count, and fits nothing.
    """
    settings = checked_settings(
        model=model,
        iterations=iterations,
        tolerance=tolerance,
        seed=seed,
        corrector=corrector,
        method=method,
        kind=kind,
        covariates=covariates,
        change_point=change_point,
    )
    limits = Limits(max_failures, max_open, confidence, require_growth, trust_data, max_age)
    return rank(series, horizon, level, limits, settings, jobs, progress)[0]


def rank(
    series: Mapping[str, psrgm.FailureData | Exception],
    horizon: Horizon | None,
    level: float,
    limits: Limits,
    settings: Settings,
    jobs: int | None,
    progress: Progress | None,
) -> tuple[pd.DataFrame, dict[str, Gate]]:
    """The table of `forecast_many`, and with a limit each series' gate, in the same order."""
    if not series:
        raise psrgm.DataError("There are no series to forecast. Give at least one.")
    check_change_point(settings, *series.values())
    given = horizon
    if horizon is None:
        sizes = pd.Series(
            [min(len(d), MAX_GROUPS) if d.exact else len(d) for d in series.values() if not isinstance(d, Exception)]
        )
        horizon = default_horizon(sizes.median() if len(sizes) else 0)
    if is_today(horizon):
        limits.checked_horizon(horizon)
    work = partial(_rows, horizon, given, probability(level, "level"), limits, settings)
    rows = spread_batches(work, list(series.values()), settings.batches, jobs, progress)
    backlog = _BACKLOG if any("open" in row for row in rows) else []
    columns = [*_FORECAST, *(["risk", "verdict"] if limits else []), *_REMARKS, *backlog, *(["text"] if limits else [])]
    table = pd.DataFrame(rows, index=pd.Index(list(series), name="series"), columns=columns)
    counts = ["failures", *backlog[:1], *(["horizon"] if isinstance(parse_horizon(horizon), int) else [])]
    table = table.astype(dict.fromkeys(counts, "Int64"))
    for name in table.columns.intersection(_SENTENCES):  # as objects, or pandas would drop their findings
        table[name] = pd.Series([row.get(name) for row in rows], table.index, object)
    order = ["risk" if limits else "upper", "open" if backlog and is_today(horizon) else "mean"]
    table = table.sort_values(order, ascending=False, kind="stable")
    by_name = dict(zip(series, rows, strict=True))
    return table, {name: by_name[name]["gate"] for name in table.index} if limits else {}


def _rows(
    horizon: Horizon,
    given: Horizon | None,
    level: float,
    limits: Limits,
    settings: Settings,
    series: Sequence[psrgm.FailureData | Exception],
) -> list[dict[str, Any]]:
    runs = _runs(series, settings) if settings.batches and not is_today(horizon) else {}
    all_refits = cache(partial(_refits, runs, settings))  # made only once a gate's odds pass

    def refits_of(data: object) -> list[Run]:
        return all_refits().get(id(data), [])

    with quietly():  # the rows have the warnings
        return [
            _row(data, runs.get(id(data)), partial(refits_of, data), horizon, given, level, limits, settings)
            for data in series
        ]


def _refits(runs: Mapping[int, Run], settings: Settings) -> dict[int, list[Run]]:
    """For each series, the runs on those of its worse readings that have other failures."""
    readings: dict[int, list[psrgm.FailureData]] = {}
    for key, run in runs.items():
        distinct = [run.plain.data]
        for reading in run.plain.data.worse_readings():
            for other in reading.data.values():
                if not any(same_failures(other, known) for known in distinct):
                    distinct.append(other)
        readings[key] = distinct[1:]
    fitted = _runs([other for others in readings.values() for other in others], settings)
    return {key: [fitted[id(other)] for other in others if id(other) in fitted] for key, others in readings.items()}


def _runs(series: Sequence[psrgm.FailureData | Exception], settings: Settings) -> dict[int, Run]:
    """By the id of their data. What fails here is left out, to fail on its own with its own reason."""
    usable = [data for data in series if isinstance(data, psrgm.FailureData)]
    try:
        plains = fit_plains(usable, str(settings.model), settings.method, settings.corrector.ensemble)
        runs = Run.of_each([plain for plain in plains if isinstance(plain, Plain)], settings)
    except ValueError:
        return {}
    return {id(run.plain.data): run for run in runs}


def _row(
    data: psrgm.FailureData | Exception,
    run: Run | None,
    refits: Callable[[], list[Run]],
    horizon: Horizon,
    given: Horizon | None,
    level: float,
    limits: Limits,
    settings: Settings,
) -> dict[str, Any]:
    if isinstance(data, Exception):
        return _failed(data) | _verdict(Gate.unjudged("cannot-tell", data))
    fitted = cache(lambda: run or Run.of(settings.fit_plain(data), settings))
    result = cache(lambda: Correction(fitted(), _refits=refits))
    verdict: dict[str, Any] = {}
    try:
        if limits:
            verdict = _verdict(judged(data, horizon, limits, result))
        if is_today(horizon):
            day = data.calendar.day(data.end) if data.calendar else data.end
            row = {"horizon": 0, "until": day, "kind": kind_of(data, settings.kind), "open": open_today(data)}
            return _remarks(data, source_doubts(data), ()) | row | verdict
        asked = float(result().periods_ahead(horizon)) if given is None else given
        remarks = _remarks(data, _findings(result().doubts), _findings(result().warnings_for(asked, level=level)))
        return remarks | _figures(result(), fitted().outlook, horizon, level) | verdict
    except ValueError as error:
        failures = {"failures": getattr(data, "total", None)}
        return failures | _failed(error) | (verdict or _verdict(Gate.unjudged("cannot-tell", error)))


def _failed(error: Exception) -> dict[str, Any]:
    return {"status": Sentence.of_error(error, "failed: ")}


def _findings(sentences: Sequence[Sentence]) -> list[psrgm.Finding]:
    return [finding for sentence in sentences for finding in sentence.findings]


def _remarks(
    data: psrgm.FailureData, doubts: Sequence[psrgm.Finding], warnings: Sequence[psrgm.Finding]
) -> dict[str, Any]:
    lines = partial(Sentence.of, separator="\n")
    row = {"failures": data.total, "status": "ok", "warnings": lines(*doubts, *_findings(notes_on(data)), *warnings)}
    return row | {"doubts": lines(*doubts)} | ({} if data.open_now is None else {"open": data.open_now})


def _figures(result: Correction, outlook: Outlook, horizon: Horizon, level: float) -> dict[str, Any]:
    data, periods = result.data, result.periods_ahead(horizon)
    last = last_row(outlook, periods, level)
    row: dict[str, Any] = {
        "horizon": periods,
        "until": data.calendar.day(last["time"]) if data.calendar else last["time"],
        **{name: last[name] for name in ("mean", "median", "lower", "upper")},
        "growth": result.growth.evident,
        "kind": result.kind,
        "period": duration(data, result.period) if data.unit or result.period != 1 else "1 period",
    }
    if data.closures is not None:
        row |= dict(result.backlog(horizon, level).iloc[-1][["median", "lower", "upper"]].add_prefix("open_"))
    return row


def _verdict(gate: Gate) -> dict[str, Any]:
    return {"risk": 1 - gate.probability, "verdict": gate.verdict, "text": gate.text, "gate": gate}
