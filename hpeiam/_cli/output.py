"""Printing: sentences and tables for people, or JSON."""

import json
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, is_dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

import psrgm

from .._checking.summaries import Case
from .._result.correction import Correction
from .._result.fitting import doubts
from .._support.horizons import Horizon
from .._support.parallel import Progress
from .._support.wording import worded
from .._views.sentences import data_facts, kind_note
from .._views.tables import cell, flat, is_numeric, printable

Block: TypeAlias = str | tuple[str, str] | pd.DataFrame
"""A sentence, a labelled line or a table."""
_PIPED_WIDTH = 1000


@dataclass(frozen=True)
class Output:
    blocks: Sequence[Block]
    document: Callable[[], dict[str, Any]]
    """What --json prints. Parts of it cost refits, so it is made only then."""
    table: pd.DataFrame
    """What --export saves."""
    exit_code: int = 0
    aside: Sequence[Block] = ()
    """For standard error, where standard output must stay one sentence."""
    cases: Sequence[Case] = ()
    """What --junit and --markdown write."""


def data_output(
    data: psrgm.FailureData, blocks: Sequence[Block], document: dict[str, Any], table: pd.DataFrame
) -> Output:
    """Opened by how the data was read, and by the doubts about it."""
    doubted = doubts(data)
    return Output([*data_facts(data, doubted), *blocks], lambda: {"data": data, "doubts": doubted, **document}, table)


def context(result: Correction) -> list[tuple[str, str]]:
    """What every answer rests on: the result's facts, less the workings."""
    return [fact for fact in result.facts() if fact[0] not in ("Model", "Iterations")]


def warning_blocks(result: Correction, horizon: Horizon | None, level: float = 0.9) -> list[tuple[str, str]]:
    return [("Warning", text) for text in result.warnings_for(horizon, level=level)]


def result_document(result: Correction, horizon: Horizon | None, level: float = 0.9) -> dict[str, Any]:
    return {
        "data": result.data,
        "model": result.model,
        "kind": result.kind,
        "kind_note": kind_note([result.kind], result.settings),
        **_additions(result),
        "period": result.period,
        "iterations": result.iterations,
        "forecast_iterations": result.forecast_iterations,
        "stop_reason": result.stop_reason,
        "growth": result.growth._asdict(),
        "doubts": result.doubts,
        "warnings": result.warnings_for(horizon, level=level),
    }


def _additions(result: Correction) -> dict[str, Any]:
    leader = result.leading_fit
    if leader is None:
        return {"covariates": (), "effects": None, "plan": {}, "change_point": None}
    return {
        "covariates": leader.covariates,
        "effects": leader.effects() if leader.covariates else None,
        "plan": leader.plan,
        "change_point": leader.change_point and leader.change_point.to_dict(),
    }


def draw(path: Path | None, *plots: Callable[[Any], Any]) -> None:
    """Several plots go side by side."""
    if path is not None:
        from .._views.axes import save_plots

        save_plots(plots, path)


def show(output: Output, document: dict[str, Any] | None) -> None:
    """The document as JSON if there is one, or else the blocks."""
    if document is not None:
        typer.echo(json.dumps(_plain(document), indent=2, allow_nan=False))
        return
    _print(output.aside, Console(highlight=False, stderr=True))
    _print(output.blocks, Console(highlight=False))


def _print(blocks: Sequence[Block], console: Console) -> None:
    if not console.is_terminal:
        console.width = _PIPED_WIDTH
    for block in blocks:
        if isinstance(block, pd.DataFrame):
            console.print(_table(block))
        elif isinstance(block, tuple):
            style = "bold yellow" if block[0] in ("Warning", "Doubt") else "bold"
            console.print(
                Text.assemble((f"{printable(block[0])}: ", style), _said(block[1])),
                soft_wrap=not console.is_terminal,
            )
        else:
            console.print(Text(_said(block)), soft_wrap=not console.is_terminal)


def _said(text: str) -> str:
    return printable(worded(text, psrgm.Setting.as_flag))


def _table(frame: pd.DataFrame) -> Table:
    frame = flat(frame)
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for position, (name, column) in enumerate(frame.items()):
        numeric = is_numeric(column)
        narrow = numeric or (position == 0 and column.astype(str).str.len().max() < 24)
        table.add_column(Text(cell(name)), justify="right" if numeric else "left", no_wrap=narrow, overflow="fold")
    for row in frame.astype(object).itertuples(index=False):
        table.add_row(*(Text(cell(value)) for value in row))
    return table


def _plain(value: Any) -> Any:
    """Standard JSON has no NaN or infinity: both become null."""
    if isinstance(value, psrgm.FailureData):
        # The closures have a row for each bug: the number open says enough here.
        record = replace(value, closures=None, unguessed=None, alternatives=(), with_later_bugs=None).to_dict()
        for name in ("closures", "unguessed", "later_closures", "standing", "later", "alternatives", "with_later_bugs"):
            record.pop(name, None)
        record |= {"open": value.open_now, "guessed_closed": value.guessed_closed}
        return _plain(record | {"periods": None if value.exact else len(value)})
    if isinstance(value, pd.DataFrame):
        return _plain(flat(value).astype(object).to_dict("records"))
    if is_dataclass(value) and not isinstance(value, type):
        return _plain(asdict(value))
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    if isinstance(value, str):
        return worded(value, psrgm.Setting.as_flag)
    value = value.item() if isinstance(value, np.generic) else value
    return None if value is pd.NA or (isinstance(value, float) and not math.isfinite(value)) else value


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """On standard error, and only in a terminal."""
    from rich.progress import Progress as Bars

    console = Console(stderr=True)
    with Bars(console=console, transient=True, disable=not console.is_terminal) as bars:
        task = bars.add_task(label, total=None)
        yield lambda done, total: bars.update(task, completed=done, total=total)
