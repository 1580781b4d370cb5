"""Tables with one row per period: counts or cumulative counts."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..._data import Array, FailureData, counted
from ..._errors import DataError
from ..._findings import Remedy, Setting
from ..._guesses import LIMITS
from ..._source import EXCLUDED
from ..limits import check_periods
from ..meaning.layout import Layout, rises, rises_but_for_a_slip
from ..options import Options
from ..table import Column, Table, quote
from ..text import vocabulary
from ..values.calendar_periods import day
from ..values.numbers import parse_amounts
from .bulk_import import import_finding, remedy_by_dates, starts_with_import
from .dated_axis import dated_axis
from .failure_times import read_indicator
from .guessing import Counted, Guess, filter_guesses, with_later_bugs, with_worse_readings
from .numbered_axis import Axis, numbered_axis
from .side_columns import read_closures, read_covariates, read_effort, undo_totals


@dataclass(frozen=True)
class _Scope(Counted):
    options: Options


def read_counts(table: Table, layout: Layout, options: Options) -> FailureData:
    def count(scope: _Scope) -> FailureData:
        return _count(scope.table, layout, scope.options)

    def with_readings(scope: _Scope) -> FailureData:
        data = count(scope)
        return with_worse_readings(data, scope, [*filter_guesses(scope), *_guess_import(data, scope.options)], count)

    data = with_readings(_Scope(table, options))
    return with_later_bugs(data, lambda: with_readings(_Scope(table, replace(options, until=None))))


def _guess_import(data: FailureData, options: Options) -> Iterator[Guess[_Scope]]:
    """Only a table with dates has a way to say that its first period is sound: a start that is given."""
    if options.since is not None or not starts_with_import(data.counts.astype(float), data.widths):
        return
    span = data.span_of(0, 0)
    if data.calendar is None:
        first, last = span.split("..")
        remedy = Remedy("To leave them out, add {exclude}.", exclude=span)
        without = replace(options, exclude=(*(options.exclude or ()), (first, last)))
    else:
        start, stop = (np.datetime64(data.calendar.moment(time), "s") for time in (0, data.times[0]))
        remedy, without = remedy_by_dates(start, stop), replace(options, since=day(stop))
    finding = import_finding(int(data.counts[0]), "in the first period", remedy)
    yield Guess(finding, LIMITS, lambda scope: replace(scope, options=without))


def _count(table: Table, layout: Layout, options: Options) -> FailureData:
    options.refuse("closed also_closed also_open", "the table counts failures per period, and has no statuses")
    options.refuse("end", "the table counts failures per period, and ends with its last one")
    if options.period is None:
        check_periods(len(table), "one row for each period", Remedy("Use longer periods."))
    table = _without_bare_total(table, layout, options).without_unfilled_end(layout.failures)
    is_dated = layout.time is not None and table.meanings[layout.time].content == "date"
    axis = (dated_axis if is_dated else numbered_axis)(table, layout, options)
    table = table.select(axis.order)
    counts, was_cumulative = _failures(table, layout, options, axis)
    if layout.indicator is not None and (at_ends := read_indicator(table, layout.indicator)).any():
        counts = counts + at_ends
        table.note("indicator", "A failure marked by the indicator was counted in the period that it ends.")
    periods = axis.periods(table, counts, was_cumulative)
    if skipped := int(periods.skipped.sum()):
        table.left_out[EXCLUDED] += skipped
        table.note("excluded-rows", f"The excluded rows hold {counted(counts[periods.skipped].sum(), 'failure')}.")
    later = np.zeros(len(counts)) if periods.later is None else periods.later * (counts > 0)
    return FailureData.from_counts(
        periods.add_up(counts),
        periods.times,
        read_effort(table, layout, options, periods),
        covariates=read_covariates(table, layout, options, periods),
        closures=read_closures(table, layout, options, periods, counts),
        unit=periods.unit,
        calendar=periods.calendar,
        days=periods.days,
        labels=periods.labels,
        later=(later[later > 0], counts[later > 0].astype(np.int64)),
        source=replace(
            table.source("cumulative counts" if was_cumulative else "counts per period"), as_of=periods.as_of
        ),
    )


def _without_bare_total(table: Table, layout: Layout, options: Options) -> Table:
    """Drop a last row that has no time and the sum of the counts above it."""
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
            f"{column.cite(-1)} is the sum of the rows above.",
            code="unclear-total",
            remedy=Remedy("Delete it if it is a total, or set {shape:counts}."),
        )
    return table


def _failures(table: Table, layout: Layout, options: Options, axis: Axis) -> tuple[Array, bool]:
    """Failures per row, and whether the table gave running totals."""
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
        return undo_totals(column, values, Setting("shape", "counts")), True
    if layout.twin is not None:
        twin = table.column(layout.twin, "cross-check")
        totals, sums = parse_amounts(twin, table, options.decimal, whole=True), np.cumsum(values)
        wrong = totals != sums
        twin.refuse(
            wrong,
            f"disagrees with {quote(column.name)}, which adds up to {sums[wrong.argmax()]:.0f} there",
            Remedy("Correct one, or name the right column with {failures}."),
            "columns-disagree",
        )
    return values, False


def _looks_cumulative(table: Table, column: Column, values: Array, headed_total: bool) -> bool:
    """Counts that often fall are per period. Counts that never do may be either."""
    if rises_but_for_a_slip(values):
        row = int((np.diff(values) < 0).argmax()) + 1
        raise DataError(
            f"{column.cite(row)} falls in a column that otherwise rises, so it is either a mistyped running total"
            " or a count per period.",
            code="unclear-shape",
            remedy=Remedy("Correct it, or set {shape:counts}."),
        )
    if len(values) < 3 or not rises(values) or values[0] == values[-1]:
        return False
    if headed_total:
        table.note("guessed-shape", f"{quote(column.name)} never falls, so it was read as a running total.")
        return True
    raise DataError(
        f"{quote(column.name)} never falls ({values[0]:.0f} on {column.place} {column.lines[0]} to {values[-1]:.0f} on"
        f" {column.place} {column.lines[-1]}), so it could be a running total or the count of each period.",
        code="unclear-shape",
        remedy=Remedy("Say which with {shape:cumulative} or {shape:counts}."),
    )
