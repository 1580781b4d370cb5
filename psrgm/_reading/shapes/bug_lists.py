"""One row per bug, counted into periods."""

from collections import Counter

import numpy as np
import pandas as pd

from ..._calendar import Unit
from ..._data import FailureData
from ..._errors import DataError
from ..limits import check_periods
from ..options import Options
from ..table import Rows, Table, quote
from ..values.calendar_periods import (
    Window,
    check_stray_dates,
    day,
    note_part_periods,
    now,
    period_edges,
    period_start,
    time_axis,
    workable_unit,
)
from ..values.dates import DAY, parse_dates
from ..values.numbers import parse_amounts, unit_in_cells

_SHAPE = "one row per bug"
_NAMING_WORDS = frozenset({"summary", "title", "subject", "project", "product", "repository", "repo"})


class DatedEvents:
    """Counts any part of an export up to the end of the whole, so that a part that went quiet shows it."""

    def __init__(self, table: Table, time: int, options: Options) -> None:
        options.refuse("failures effort effort_shape decimal", "each row is one bug, with a date")
        options.refuse("end", "bugs are counted up to --until")
        column = table.column(time, "created")
        dates = parse_dates(column, table, options.date_order)
        if dates.offsets.any():
            table.notes.append("Times with a time zone were converted to UTC.")
        self.moments = _by_row(table, dates.utc)
        self.window = Window.of(options)
        check_stray_dates(table, column, dates.utc, self.window)
        self.latest = dates.utc.max()
        self.has_clock = bool((dates.written != dates.written.astype("M8[D]")).any())
        self.identities = _identities(table, dates.utc)
        self.period = options.period
        stop = self.window.stop
        if stop is not None and self.latest < now() < stop - 2 * DAY:
            raise DataError(
                f"--until {options.until} is in the future, which would pass for quiet. Give the export's day."
            )

    def settle_period(self, table: Table) -> int:
        """Fix one period length for all parts of these rows, and return roughly how many periods they span."""
        moments = self.moments[table.rows]
        first = moments.min() if self.window.start is None else self.window.start
        span = self._stop("week") - period_start(first, "day")
        self.period = self.period or workable_unit(span)
        return int(span / DAY / {"day": 1, "week": 7, "month": 30}[self.period])

    def count(self, table: Table) -> FailureData:
        assert self.period is not None
        table = _distinct_bugs(table, self.identities)
        moments = self.moments[table.rows]
        inside = self.window.keep(moments, table)
        table, moments = table.select(inside), moments[inside]
        start = period_start(moments.min(), self.period) if self.window.start is None else self.window.start
        edges = period_edges(start, self._stop(self.period), self.period)
        counts = np.bincount(np.searchsorted(edges, moments, side="right") - 1, minlength=len(edges) - 1)
        note_part_periods(edges, self.period, table)
        if self.window.stop is None:
            table.notes.append(
                f"Counted up to the export's latest row, {day(self.latest)}. Set a later end with --until."
            )
        _note_types(table)
        times, calendar = time_axis(edges, self.period)
        return FailureData.from_counts(counts, times, unit=self.period, calendar=calendar, source=table.source(_SHAPE))

    def _stop(self, unit: Unit) -> np.datetime64:
        """Observation lasted at least to the end of the latest row's day, or its hour if days are counted."""
        if self.window.stop is not None:
            return self.window.stop
        return (self.latest.astype("M8[h]" if unit == "day" and self.has_clock else "M8[D]") + 1).astype("M8[s]")


class NumberedEvents:
    """Bugs that carry the number of their week or sprint in place of a date."""

    def __init__(self, table: Table, time: int, options: Options) -> None:
        options.refuse("failures effort effort_shape end", "each row is one bug")
        options.refuse("period since until date_order", f"{quote(table.name(time))} holds numbers, not dates")
        column = table.column(time, "period")
        numbers = parse_amounts(column, table, options.decimal)
        self.numbers = _by_row(table, numbers)
        column.refuse(numbers % 1 != 0, "is not the number of a period. For failure times, use --shape times")
        self.last = numbers.max()
        self.periods = self.last - numbers.min() + 1
        check_periods(self.periods, column.cite(int(numbers.argmax())), "Correct it, or use --shape times")
        self.unit = table.meanings[time].unit or unit_in_cells(column)
        self.identities = _identities(table, numbers)

    def settle_period(self, table: Table) -> int:
        return int(self.periods)

    def count(self, table: Table) -> FailureData:
        table = _distinct_bugs(table, self.identities)
        numbers = self.numbers[table.rows]
        first = numbers.min()
        if first != 1:
            table.notes.append(f"Time starts with {self.unit or 'period'} {first:g}, the first with a bug.")
        counts = np.bincount((numbers - first).astype(np.intp), minlength=int(self.last - first) + 1)
        _note_types(table)
        return FailureData.from_counts(counts, unit=self.unit, source=table.source(_SHAPE))


def without_pull_requests(table: Table) -> Table:
    """GitHub's list of issues includes them."""
    for index in table.having("pull request"):
        is_issue = pd.Series(table.column(index).cells).isin(["", "False", "false", "FALSE", "0", "null"]).to_numpy()
        if not is_issue.any():
            raise DataError("every row is a pull request. Export the issues.")
        table = table.select(is_issue, "pull request")
    return table


def _by_row(table: Table, values: np.ndarray) -> np.ndarray:
    """The selected rows' values at their places in the whole table, so that any selection can look them up."""
    spread = np.zeros(len(table.lines), values.dtype)
    spread[table.rows] = values
    return spread


def _identities(table: Table, moments: np.ndarray) -> Rows | None:
    """A code that is equal for the rows of one bug, or None if no bug appears twice."""
    keys = table.having("id", "ordinal")
    if not keys:
        return None
    ids = table.column(keys[0]).cells
    if len(set(ids)) == len(ids):
        return None
    # Numbers start again in each project, so the same number alone is not the same bug.
    naming = [index for index, meaning in enumerate(table.meanings) if meaning.words and meaning.words <= _NAMING_WORDS]
    parts = pd.DataFrame({index: pd.factorize(table.column(index).cells)[0] for index in [*keys, *naming]})
    parts[-1] = moments
    parts[-2] = np.where(ids == "", np.arange(len(ids)), -1)
    return _by_row(table, parts.groupby(list(parts.columns), sort=False).ngroup().to_numpy())


def _distinct_bugs(table: Table, identities: Rows | None) -> Table:
    if identities is None:
        return table
    return table.select(~pd.Index(identities[table.rows]).duplicated(), "the same bug again")


def _note_types(table: Table) -> None:
    for index in table.having("type")[:1]:
        types = Counter(table.column(index).cells)
        bugs = [name for name in types if name.casefold() in ("bug", "defect", "fehler")]
        if bugs and len(types) > 1 and index not in table.used:
            others = len(table) - types[bugs[0]]
            clause = quote(f"{table.name(index)}={bugs[0]}")
            table.notes.append(
                f"{others:,} rows of other types were counted too. Leave them out with --where {clause}."
            )
