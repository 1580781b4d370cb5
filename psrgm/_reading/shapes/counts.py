"""Tables with one row per period: counts or cumulative counts, and effort."""

import numpy as np

from ..._data import Array, FailureData
from ..._errors import DataError
from ..limits import check_periods
from ..meaning.layout import Layout, rises
from ..options import Options
from ..table import Column, Table, quote
from ..text import vocabulary
from ..values.numbers import parse_amounts, peek
from .dated_axis import dated_axis
from .failure_times import read_indicator
from .numbered_axis import Axis, numbered_axis


def read_counts(table: Table, layout: Layout, options: Options) -> FailureData:
    assert layout.failures is not None
    options.refuse("end", "the table counts failures per period, and ends with its last one")
    if options.period is None:
        check_periods(len(table), "one row for each period", "Use longer periods")
    table = _without_bare_total(table, layout, options).without_unfilled_end(layout.failures)
    is_dated = layout.time is not None and table.meanings[layout.time].content == "date"
    axis = (dated_axis if is_dated else numbered_axis)(table, layout, options)
    table = table.select(axis.order)
    counts, was_cumulative = _failures(table, layout, options, axis)
    if layout.indicator is not None and (at_ends := read_indicator(table, layout.indicator)).any():
        counts = counts + at_ends
        table.notes.append("A failure marked by the indicator was counted in the period that it ends.")
    effort = _effort(table, layout, options)
    periods = axis.periods(table, counts, was_cumulative)
    kept = periods.of_row >= 0

    def per_period(values: Array) -> Array:
        return np.bincount(periods.of_row[kept], values[kept], len(periods.times)).astype(np.float64)

    if effort is not None:
        # The last running total within each period, less what was spent before the first.
        before = effort[: int(kept.argmax())].max(initial=0)
        reached = np.zeros(len(periods.times))
        np.maximum.at(reached, periods.of_row[kept], effort[kept] - before)
        effort = np.maximum.accumulate(reached)
    source = table.source("cumulative counts" if was_cumulative else "counts per period")
    return FailureData.from_counts(
        per_period(counts), periods.times, effort, unit=periods.unit, calendar=periods.calendar, source=source
    )


def _without_bare_total(table: Table, layout: Layout, options: Options) -> Table:
    """Drop a last row that has no time and the sum of the counts above it."""
    assert layout.failures is not None
    if len(table) < 3 or (layout.time is not None and table.column(layout.time).cells[-1]):
        return table
    column = table.column(layout.failures)
    column = column.take(column.cells != "")
    if len(column) < 2 or column.lines[-1] != table.lines[table.rows][-1]:
        return table
    counts = parse_amounts(column, table, options.decimal, whole=True)
    if counts[-1] != counts[:-1].sum():
        return table
    if layout.time is not None:
        return table.select(np.arange(len(table) - 1), "totals")
    if options.shape is None and np.count_nonzero(counts) > 5 and not rises(counts):
        raise DataError(
            f"{column.cite(-1)} is the sum of the rows above. Delete it if it is a total, or set --shape counts."
        )
    return table


def _failures(table: Table, layout: Layout, options: Options, axis: Axis) -> tuple[Array, bool]:
    """Failures per row, and whether the table gave running totals."""
    assert layout.failures is not None
    column = table.column(layout.failures)
    values = parse_amounts(column, table, options.decimal, whole=True)
    meaning = table.meanings[layout.failures]
    if options.shape in ("cumulative", "counts"):
        is_cumulative = options.shape == "cumulative"
    elif meaning.cumulative is not None or layout.twin is not None or axis.of_lengths:
        is_cumulative = bool(meaning.cumulative)
    else:
        is_cumulative = _looks_cumulative(table, column, values, meaning.says(vocabulary.TOTAL))
    table.used[layout.failures] = "cumulative failures" if is_cumulative else "failures"
    if is_cumulative:
        _refuse_fall(column, values, "--shape counts")
        return np.diff(values, prepend=0), True
    if layout.twin is not None:
        twin = table.column(layout.twin, "cross-check")
        totals, sums = parse_amounts(twin, table, options.decimal, whole=True), np.cumsum(values)
        wrong = totals != sums
        twin.refuse(
            wrong,
            f"disagrees with {quote(column.name)}, which adds up to {sums[wrong.argmax()]:.0f} there."
            " Correct one, or name the right column with --failures",
        )
    return values, False


def _looks_cumulative(table: Table, column: Column, values: Array, headed_total: bool) -> bool:
    """Counts that often fall are per period. Counts that never do may be either."""
    remedy = "Say which with --shape cumulative or --shape counts."
    if _rises_but_for_a_slip(values):
        row = int((np.diff(values) < 0).argmax()) + 1
        raise DataError(
            f"{column.cite(row)} falls in a column that otherwise rises, so it is either a mistyped running total"
            " or a count per period. Correct it, or set --shape counts."
        )
    if len(values) < 3 or not rises(values) or values[0] == values[-1]:
        return False
    if headed_total:
        table.notes.append(f"{quote(column.name)} never falls, so it was read as a running total.")
        return True
    raise DataError(
        f"{quote(column.name)} never falls ({values[0]:.0f} on {column.place} {column.lines[0]} to {values[-1]:.0f} on"
        f" {column.place} {column.lines[-1]}), so it could be a running total or the count of each period. {remedy}"
    )


def _rises_but_for_a_slip(values: Array) -> bool:
    steps = np.diff(values)
    falls = (steps < 0).sum()
    climbs = (steps > 0).sum() >= max(6, len(steps) / 2) and values[-1] >= np.median(values) > values[0]
    return bool(0 < falls <= max(1, len(steps) // 25) and climbs)


def _refuse_fall(column: Column, values: Array, other_reading: str) -> None:
    falls = np.diff(values, prepend=0) < 0
    column.refuse(
        falls,
        f"falls from {values[falls.argmax() - 1]:.10g}, which a cumulative value cannot."
        f" Correct it, or set {other_reading} if each row is for its own period",
    )


def _effort(table: Table, layout: Layout, options: Options) -> Array | None:
    """Cumulative effort at each row."""
    index = _effort_column(table, layout, options)
    if index is None:
        options.refuse("effort_shape", "no effort column was found; name one with --effort")
        return None
    column = table.column(index)
    values = parse_amounts(column, table, options.decimal)
    is_cumulative = table.meanings[index].cumulative
    if options.effort_shape is not None:
        is_cumulative = options.effort_shape == "cumulative"
    elif is_cumulative is None:
        is_cumulative = _effort_looks_cumulative(column, values)
    table.used[index] = "cumulative effort" if is_cumulative else "effort per period"
    if is_cumulative:
        _refuse_fall(column, values, "--effort-shape per-period")
    return values if is_cumulative else np.cumsum(values)


def _effort_column(table: Table, layout: Layout, options: Options) -> int | None:
    if options.effort is not None:
        return table.find(options.effort, "--effort")[0]
    for role in ("effort", "clock"):
        found = [index for index in table.having(role) if index not in (layout.time, layout.failures)]
        found = [i for i in found if table.meanings[i].content == "number" and table.meanings[i].vagueness < 4]
        if len(found) == 2:
            for each, total in (found, found[::-1]):
                first, second = np.cumsum(peek(table, each)), peek(table, total)
                if len(first) == len(second) and np.allclose(first, second, rtol=0.01):
                    return total
        if len(found) > 1 and table.meanings[found[0]].vagueness == table.meanings[found[1]].vagueness:
            table.notes.append(f"{table.names(found)} could each be the effort. To use one, name it with --effort.")
            return None
        if found:
            return found[0]
    return None


def _effort_looks_cumulative(column: Column, values: Array) -> bool:
    """Effort per period stays on one level or wanders; a running total climbs far above its start."""
    steps = np.diff(values)
    if not (steps > 0).any() or (not rises(values) and not _rises_but_for_a_slip(values)):
        return False
    if rises(values) and (steps > 0).mean() >= 0.6 and values[-1] >= min(2, 1 + len(steps) / 4) * values[0]:
        return True
    raise DataError(
        f"{column.cite(int(steps.argmin()) + 1)} leaves it unclear whether effort is a running total."
        " Say which with --effort-shape cumulative or --effort-shape per-period."
    )
