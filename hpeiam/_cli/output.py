"""Printing: sentences and tables for people, or JSON."""

import json
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, is_dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

import psrgm

from .._support.parallel import Progress
from .._views.tables import cell, flat, is_numeric, printable

Block: TypeAlias = str | tuple[str, str] | pd.DataFrame
"""A sentence, a labelled line or a table."""
_PIPED_WIDTH = 1000


@dataclass(frozen=True)
class Output:
    blocks: Sequence[Block]
    document: dict[str, Any]
    table: pd.DataFrame
    """What --export saves."""
    exit_code: int = 0
    aside: str = ""
    """For standard error, where standard output must stay one sentence."""


def show(output: Output, as_json: bool) -> None:
    if as_json:
        typer.echo(json.dumps(_plain(output.document), indent=2, allow_nan=False))
        return
    if output.aside:
        typer.echo(printable(output.aside), err=True)
    console = Console(highlight=False)
    if not console.is_terminal:
        console.width = _PIPED_WIDTH
    for block in output.blocks:
        if isinstance(block, pd.DataFrame):
            console.print(_table(block))
        elif isinstance(block, tuple):
            style = "bold yellow" if block[0] == "Warning" else "bold"
            console.print(Text.assemble((f"{printable(block[0])}: ", style), printable(block[1])))
        else:
            console.print(Text(printable(block)))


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
        return _plain(value.to_dict() | {"periods": None if value.exact else len(value)})
    if isinstance(value, pd.DataFrame):
        return _plain(flat(value).astype(object).to_dict("records"))
    if is_dataclass(value) and not isinstance(value, type):
        return _plain(asdict(value))
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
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
