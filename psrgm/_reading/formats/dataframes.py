"""DataFrames and Series."""

from collections.abc import Iterator
from itertools import chain

import pandas as pd

from ..limits import check_table
from ..table import Table
from ..text.cell_kinds import as_text
from .header_row import Row
from .tidying import build_table

_BATCH_ROWS = 20_000


def read_frame(source: pd.DataFrame | pd.Series) -> Table:
    is_series = isinstance(source, pd.Series)
    frame = source.to_frame(as_text(source.name)) if is_series else source
    check_table(*frame.shape)
    has_header = not pd.api.types.is_integer_dtype(frame.columns)
    headings = [" ".join(map(as_text, name)) if isinstance(name, tuple) else as_text(name) for name in frame.columns]
    index = frame.index
    counts_rows = index.equals(pd.RangeIndex(len(index))) or (pd.api.types.is_integer_dtype(index) and not is_series)
    if any(name is not None for name in index.names) or not counts_rows:
        unnamed = "index" if pd.api.types.is_numeric_dtype(index) else ""
        headings = [as_text(name) or unnamed for name in index.names] + headings
        frame = frame.set_axis(range(frame.shape[1]), axis=1).reset_index(allow_duplicates=True)
    has_header = has_header and any(headings)
    table = build_table(chain([(headings, 0)] if has_header else [], _rows(frame)), "row", has_header=has_header)
    table.is_series = is_series
    return table


def _rows(frame: pd.DataFrame) -> Iterator[Row]:
    for start in range(0, len(frame), _BATCH_ROWS):
        columns = (_texts(column) for _, column in frame.iloc[start : start + _BATCH_ROWS].items())
        yield from zip(map(list, zip(*columns, strict=True)), range(start + 1, len(frame) + 1), strict=False)


def _texts(column: pd.Series) -> list[str]:
    if pd.api.types.is_datetime64_dtype(column) or pd.api.types.is_integer_dtype(column):
        return column.astype(str).where(column.notna(), "").tolist()
    return list(map(as_text, column.tolist()))
