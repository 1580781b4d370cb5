"""backtest, tune and train."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd
from typer import Option

import psrgm

from .._forecasting.corrector import Corrector
from .._forecasting.kinds import KINDS, check_kind, kind_of
from .._learning import training as _training
from .._result.fitting import doubts
from .._studies import backtest as _backtest
from .._studies import tuning as _tuning
from .._support.phrases import counted, failures
from .._views.sentences import kinds_line
from .inputs import covariates_of, find_model, fit_options, horizon_of, read_data, read_many
from .options import (
    HORIZON,
    By,
    ChangePoint,
    Correcting,
    CorrectorName,
    Data,
    Histories,
    Jobs,
    Kind,
    Level,
    Method,
    ModelName,
    Plot,
    Reading,
    Seed,
)
from .output import Block, Output, data_output, draw, progress_bar

_ENOUGH_HISTORIES = 50


def backtest(
    data: Data,
    correcting: Correcting,
    reading: Reading,
    horizon: Annotated[
        str | None, Option(metavar=HORIZON, help="Such as 4w; as far as this day is; or periods. [default: a tenth]")
    ] = None,
    origins: Annotated[int, Option(help="How many past moments to forecast from.")] = 10,
    known_plan: Annotated[
        bool, Option("--known-plan", help="Give each forecast the covariates that followed, as a plan.")
    ] = False,
    level: Level = 0.9,
    plot: Plot = None,
    jobs: Jobs = None,
) -> Output:
    """See how forecasts would have done on your own past data."""
    series = read_data(data, reading)
    options: dict[str, Any] = fit_options(correcting, series) | {"known_plan": known_plan}
    with progress_bar("Backtesting") as progress:
        test = _backtest.backtest(
            series, horizon=horizon_of(horizon), origins=origins, level=level, jobs=jobs, progress=progress, **options
        )
    draw(plot, test.plot)
    shown = ["time", "actual", "median", "lower", "upper", "base", "recent", "open_actual", "open_median"]
    blocks: list[Block] = [("Kind", test.kind_note), test.rows.filter(shown), test.table]
    blocks += [test.text] if test.backlog is None else [test.backlog, test.text]
    document = {"horizon": test.horizon, "level": level, "summary": test.table, "origins": test.rows}
    document |= {"backlog": test.backlog, "notes": test.notes, "kind": test.kind, "kind_note": test.kind_note}
    return data_output(series, blocks, document, test.rows)


def tune(
    data: Data,
    reading: Reading,
    kind: Kind = None,
    model: ModelName = "auto",
    change_point: ChangePoint = None,
    iterations: Annotated[int, Option(help="The most iterations to try.")] = 10,
    n_mfs: Annotated[str | None, Option(metavar="2,3,4", help="Numbers of membership functions to try.")] = None,
    plot: Plot = None,
    corrector: CorrectorName = None,
    method: Method = "mle",
    seed: Seed = 0,
) -> Output:
    """Show fit and forecast error against the number of iterations, and pick one."""
    if n_mfs is not None and not all(part.strip().isdecimal() for part in n_mfs.split(",")):
        raise ValueError(f"--n-mfs is {n_mfs!r}. Give whole numbers with commas between, such as 2,3,4.")
    series, counts = read_data(data, reading), n_mfs and [int(part) for part in n_mfs.split(",")]
    options: dict[str, Any] = {"corrector": corrector, "method": method, "kind": kind}
    options |= {"covariates": covariates_of(series), "change_point": change_point}
    tuning = _tuning.tune(series, find_model(model), iterations, seed, n_mfs=counts or None, **options)
    draw(plot, tuning.plot)
    document = {"table": tuning.table, "iterations": tuning.iterations, "n_mfs": tuning.n_mfs}
    blocks: list[Block] = [
        ("Kind", tuning.kind_note),
        tuning.table.assign(pick=np.where(tuning.table.pick, "←", "")),
        tuning.text,
    ]
    return data_output(series, blocks, document | {"kind": tuning.kind, "kind_note": tuning.kind_note}, tuning.table)


def train(
    data: Histories,
    reading: Reading,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="Where to save the corrector.")],
    kind: Annotated[
        str | None, Option(metavar="test|release|ongoing", help="For all. [default: each one's folder, if so named]")
    ] = None,
    start: Annotated[str | None, Option(metavar="shipped|FILE", help="Add a stage to this corrector.")] = None,
    n_mfs: Annotated[int, Option(help="Fuzzy sets per splitting input.")] = 2,
    by: By = None,
    seed: Seed = 0,
    jobs: Jobs = None,
) -> Output:
    """Learn a corrector from finished projects. With under about fifty, add --start shipped."""
    check_kind(kind)
    sources, notes = _by_kind(data)
    histories: dict[str, psrgm.FailureData] = {}
    kinds: dict[str, str | None] = {}
    for source in sources:
        folder = Path(source).absolute() if Path(source).is_dir() else Path(source).absolute().parent
        named = folder.name if folder.name in KINDS and Path(source).exists() else None
        for name, series in read_many([source], by, reading).items():
            label = name if name.startswith(source) else f"{source}: {name}"
            if isinstance(series, Exception):
                raise ValueError(f"{label}: {series}")
            histories[label], kinds[label] = series, kind_of(series, kind or named)
    prior = Corrector.shipped() if start == "shipped" else start
    with progress_bar("Training") as progress:
        corrector = _training.train(
            histories, kind=list(kinds.values()), start=prior, n_mfs=n_mfs, seed=seed, jobs=jobs, progress=progress
        )
    corrector.save(output)
    rules, used = corrector.rules(), kinds_line(list(kinds.values()), kind is not None, "the folder or the export")
    doubted = [f"{name}: {doubt}" for name, series in histories.items() for doubt in doubts(series)]
    total = failures(sum(series.total for series in histories.values()))
    blocks: list[Block] = [("Data", f"{total} in {len(histories)} series"), *(("Doubt", text) for text in doubted)]
    blocks += [*(("Note", note) for note in notes), ("Kind", used)]
    stages = counted(len(corrector.stages), "stage")
    blocks.append(("Corrector", f"{len(rules)} rules, in {stages} and the spread; --export or --json lists them"))
    if start is None and len(histories) < _ENOUGH_HISTORIES:
        blocks.append(
            ("Warning", "So few series may give a worse corrector than the shipped one. Try --start shipped.")
        )
    document = {"output": str(output), "series": len(histories), "rules": rules}
    document |= {"kinds": kinds, "kind_note": used, "doubts": doubted, "notes": notes}
    blocks.append(f"Saved. Use it with --corrector {output}")
    return Output(blocks, lambda: document, pd.DataFrame({"rule": rules}))


def _by_kind(sources: list[str]) -> tuple[list[str], list[str]]:
    """A folder that holds folders named for the kinds stands for those. Also a note on each file that this skips."""
    found, notes = [], []
    for source in sources:
        sorted_by_kind = [str(folder) for kind in KINDS if any((folder := Path(source) / kind).glob("*.csv"))]
        found += sorted_by_kind or [source]
        if sorted_by_kind:
            loose = sorted(Path(source).glob("*.csv"))
            notes += [f"{path} is in no kind's folder, and was not used. Name it to use it." for path in loose]
    return found, notes
