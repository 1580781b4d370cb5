"""forecast, backtest, tune and train."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd
from typer import Option

import psrgm

from .._forecasting.corrector import Corrector
from .._learning import training as _training
from .._result.correction import Correction
from .._studies import backtest as _backtest
from .._studies import tuning as _tuning
from .._studies.ranking import forecast_many
from .._views.tables import thinned
from .inputs import data_blocks, find_model, fit_options, get_result, is_many, read_data, read_many
from .options import (
    By,
    Correcting,
    CorrectorFile,
    Data,
    Horizon,
    Jobs,
    Level,
    ManyData,
    Method,
    ModelName,
    Plot,
    Reading,
    Seed,
)
from .output import Block, Output, progress_bar

_SCREEN_ROWS = 8


def draw(path: Path | None, plot: Callable[[Any], Any]) -> None:
    if path is not None:
        from .._views.plots import new_axes, save_plot

        save_plot(plot(new_axes()), path)


def result_document(result: Correction, horizon: float) -> dict[str, Any]:
    return {
        "data": result.data,
        "model": result.model,
        "period": result.period,
        "iterations": result.iterations,
        "forecast_iterations": result.forecast_iterations,
        "stop_reason": result.stop_reason,
        "growth": result.growth._asdict(),
        "warnings": result.warnings_for(horizon),
    }


def forecast(
    data: ManyData,
    correcting: Correcting,
    reading: Reading,
    horizon: Horizon = None,
    level: Level = 0.9,
    planned_effort: Annotated[float | None, Option(help="Effort per period, for dhaka-1 and dhaka-2.")] = None,
    plot: Plot = None,
    save: Annotated[Path | None, Option(metavar="FILE", help="Save the result, to use as DATA later.")] = None,
    by: By = None,
    jobs: Jobs = None,
) -> Output:
    """Forecast the failures to come. Several series give one table, ranked by risk."""
    if is_many(data, by):
        if plot or save or planned_effort is not None:
            raise ValueError(
                "--plot, --save and --planned-effort apply to one series. Pick one, with --where if need be."
            )
        return ranked(data, by, reading, correcting, horizon=horizon, level=level, jobs=jobs)
    result = get_result(data[0], reading, correcting)
    table = result.forecast(horizon, level, effort=planned_effort)
    rows, remaining = len(table), result.remaining(level)
    draw(plot, lambda ax: result.plot(ax, horizon=rows, level=level, effort=planned_effort))
    if save is not None:
        result.save(save)
    shown = thinned(table, _SCREEN_ROWS)
    shown = shown.set_index("date").drop(columns="time") if "date" in shown else shown
    partial = f" ({len(shown)} of {rows} rows; --export saves all)" if len(shown) < rows else ""
    blocks: list[Block] = [*result.facts(rows), f"New failures from the end of the data{partial}:", shown]
    blocks += [
        result.headline(rows, level, effort=planned_effort),
        remaining.text,
        *(("Warning", w) for w in result.warnings_for(rows)),
    ]
    document = result_document(result, rows) | {
        "level": level,
        "forecast": table,
        "history": result.history,
        "members": result.members(rows).assign(params=[fit.params for fit in result.fits]),
        "disagreement": result.disagreement(rows),
        "remaining": remaining,
    }
    return Output(blocks, document, table)


def ranked(sources: list[str], by: str | None, reading: Reading, correcting: Correcting, **question: Any) -> Output:
    series = read_many(sources, by, reading)
    with progress_bar("Forecasting") as progress:
        table = forecast_many(series, **question, **fit_options(correcting), progress=progress)
    failed = table.status != "ok"
    if failed.all():
        raise ValueError(f"No series could be forecast. {table.index[0]}: {table.status.iloc[0]}")
    hidden = ["horizon", "warnings", "status", *(["mean", "lower", "growth"] if "risk" in table else [])]
    shown = table.drop(columns=hidden).join(table.status[failed].str[:6] if failed.any() else pd.DataFrame())
    notes: dict[str, list[str]] = {}
    for name, text in table.status.where(failed, table.warnings).items():
        notes.setdefault(text, []).append(str(name))
    title = f"{len(table)} series, riskiest first. New failures in the next {table.horizon.max()} periods:"
    blocks: list[Block] = [title, shown, *((", ".join(names), text) for text, names in notes.items() if text)]
    return Output(blocks, {"series": table}, table)


def backtest(
    data: Data,
    correcting: Correcting,
    reading: Reading,
    horizon: Annotated[int | None, Option(help="Periods ahead. [default: a tenth of those observed]")] = None,
    origins: Annotated[int, Option(help="How many past moments to forecast from.")] = 10,
    level: Level = 0.9,
    plot: Plot = None,
    jobs: Jobs = None,
) -> Output:
    """See how forecasts would have done on your own past data."""
    series, options = read_data(data, reading), fit_options(correcting)
    with progress_bar("Backtesting") as progress:
        test = _backtest.backtest(
            series, horizon=horizon, origins=origins, level=level, jobs=jobs, progress=progress, **options
        )
    draw(plot, test.plot)
    rows = test.rows[["time", "actual", "median", "lower", "upper", "base", "recent"]]
    document = {"data": series, "horizon": test.horizon, "level": level, "summary": test.table, "origins": test.rows}
    blocks = [*data_blocks(series), rows, test.table, test.summary()]
    return Output(blocks, document | {"notes": test.notes}, test.rows)


def tune(
    data: Data,
    reading: Reading,
    model: ModelName = "auto",
    iterations: Annotated[int, Option(help="The most iterations to try.")] = 10,
    n_mfs: Annotated[str | None, Option(metavar="2,3,4", help="Numbers of membership functions to try.")] = None,
    plot: Plot = None,
    corrector: CorrectorFile = None,
    method: Method = "mle",
    seed: Seed = 0,
) -> Output:
    """Show fit and forecast error against the number of iterations, and pick one."""
    if n_mfs is not None and not all(part.strip().isdecimal() for part in n_mfs.split(",")):
        raise ValueError(f"--n-mfs is {n_mfs!r}. Give whole numbers with commas between, such as 2,3,4.")
    series, counts = read_data(data, reading), n_mfs and [int(part) for part in n_mfs.split(",")]
    tuning = _tuning.tune(
        series, find_model(model), iterations, seed, n_mfs=counts or None, corrector=corrector, method=method
    )
    draw(plot, tuning.plot)
    document = {"data": series, "table": tuning.table, "iterations": tuning.iterations, "n_mfs": tuning.n_mfs}
    shown = tuning.table.assign(pick=np.where(tuning.table.pick, "←", ""))
    return Output([*data_blocks(series), shown, tuning.summary()], document, tuning.table)


def train(
    data: ManyData,
    reading: Reading,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="Where to save the corrector.")],
    start: Annotated[str | None, Option(metavar="shipped|FILE", help="Refine this corrector.")] = None,
    n_mfs: Annotated[int, Option(help="Fuzzy sets per splitting input; 1 is one rule.")] = 2,
    by: By = None,
    seed: Seed = 0,
    jobs: Jobs = None,
) -> Output:
    """Learn a corrector from finished projects. With under about twenty, add --start shipped."""
    histories: list[psrgm.FailureData] = []
    for name, series in read_many(data, by, reading).items():
        if isinstance(series, Exception):
            raise ValueError(f"{name}: {series}")
        histories.append(series)
    prior = Corrector.shipped() if start == "shipped" else start
    with progress_bar("Training") as progress:
        corrector = _training.train(histories, start=prior, n_mfs=n_mfs, seed=seed, jobs=jobs, progress=progress)
    corrector.save(output)
    rules, total = corrector.rules(), sum(history.total for history in histories)
    blocks: list[Block] = [("Data", f"{total:,} failures in {len(histories)} series"), *rules]
    if start is None and len(histories) < 20:
        blocks.append(
            ("Warning", "So few series may give a worse corrector than the shipped one. Try --start shipped.")
        )
    document = {"output": str(output), "series": len(histories), "rules": rules}
    return Output([*blocks, f"Saved. Use it with --corrector {output}"], document, pd.DataFrame({"rule": rules}))
