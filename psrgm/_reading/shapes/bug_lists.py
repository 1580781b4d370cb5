"""One row per bug, counted into periods or kept as exact times."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..._calendar import DAYS_IN, Calendar, Unit
from ..._closures import Closures
from ..._data import Array, FailureData
from ..._days import Days
from ..._errors import DataError
from ..._findings import Remedy
from ..._source import EXCLUDED
from ..limits import check_periods
from ..options import Options, bad_option
from ..rows.export import Export, chooses_release
from ..table import Pull, Table, quote
from ..values.calendar_periods import (
    Window,
    check_stray_dates,
    day,
    note_part_periods,
    now,
    period_edges,
    period_start,
    workable_unit,
)
from ..values.dates import DAY, Dates, Moments, parse_dates, parse_moment
from ..values.numbers import parse_amounts, unit_in_cells
from .numbered_axis import Periods, without_excluded

_SHAPE = "one row per bug"
_INSTANT = 1e-7  # moves a bug of Monday 00:00 off the end of the week before


class DatedBugs:
    """Counts any part of an export up to the end of the whole, so that a part that went quiet shows it."""

    def __init__(self, table: Table, time: int, options: Options, *, exact: bool = False) -> None:
        options.refuse("failures effort effort_shape decimal covariates", "each row is one bug, with a date")
        self.window, self.exact = Window.of(options), exact
        if not exact:
            options.refuse("end", "bugs are counted up to a last day")
        elif options.shape == "gaps":
            raise bad_option(
                f"{quote(table.name(time))} holds dates, not gaps.", "Use {shape:times} or {shape:events}."
            )
        else:
            options.refuse("period", "each date is kept as an exact time")
        column = table.column(time, "failure time" if exact else "created")
        nothing = Dates(np.empty(0, "M8[s]"), np.empty(0, "m8[s]"))
        dates = parse_dates(column, table, options.date_order) if len(column) else nothing
        if dates.offsets.any():
            table.note("time-zone", "Times with a time zone were converted to UTC.")
        if table.pull is None:
            check_stray_dates(table, column, dates.utc, self.window)
            self.earliest, self.latest = dates.utc.min(), dates.utc.max()
        else:
            self._end_with_pull(table, table.pull, dates.utc)
        self.has_clock = bool((dates.written != dates.written.astype("M8[D]")).any())
        self.period: Unit | None = "day" if exact else options.period
        self.period_chosen = self.period is None
        start, stop = self.window.start, self.window.stop
        if not (exact or table.pull) and stop is not None and self.latest < now() < stop - 2 * DAY:
            raise bad_option(
                f"the end, {options.until}, is in the future, which would pass for quiet.",
                "Give {until} the export's day.",
            )
        held = (
            f"no row lies between the start and the end: the dates run from {day(self.earliest)} to {day(self.latest)}"
        )
        if stop is not None and stop <= self.earliest:
            raise DataError(f"{held}.", code="no-rows-left", remedy=Remedy("Set a later {until}."))
        if options.end is not None:
            options.refuse("until", "the end of observation is given twice")
            stop = parse_moment(options.end, "end", options.date_order, closing=True)
        if start is not None and start > (self.latest if stop is None else stop):
            remedy = Remedy("If there has been no bug since, give the export's day with {until}.")
            raise DataError(f"{held}.", code="no-rows-left", remedy=remedy)
        self.stop = stop
        parse = partial(parse_dates, table=table, order=options.date_order)
        self.export = Export(table, time, dates.utc, lambda other: parse(other).utc, options, stop)

    def _end_with_pull(self, table: Table, pull: Pull, found: Moments) -> None:
        """A tracker's clock may run ahead of ours, so its latest bug may seem to come after the pull."""
        pulled = parse_moment(pull.at, "pulled_at", None)
        stop = pulled + np.timedelta64(1, "s")  # a bug closed within the pull's own second is closed
        stop = max(stop, found.max() + 1) if len(found) else stop
        if self.window.stop is not None and self.window.stop > stop + DAY:
            table.note(
                "ends-at-pull",
                f"The bugs were pulled on {day(pulled)}, so the data ends there, before the day asked for.",
            )
        self.window = replace(self.window, stop=stop if self.window.stop is None else min(stop, self.window.stop))
        if not len(found):
            if not pull.since and self.window.start is None:
                table.note(
                    "no-bugs",
                    "There are no bugs, so only the pull's day is covered.",
                    Remedy("Give the start with {since}."),
                )
            found = np.array([min(parse_moment(pull.since, "since", None), stop - 1) if pull.since else stop - 1])
        self.earliest, self.latest = found.min(), found.max()

    def settle_period(self, table: Table, grouped: bool) -> int:
        """Fix one period length for all parts of these rows, and return roughly how many periods they span."""
        found = self.export.found[table.rows]
        if grouped and len(found) and chooses_release(table):
            self.earliest = found.min()
        span = self._stop("week") - period_start(self._first(found[:0] if grouped else found), "day")
        self.period = self.period or workable_unit(span)
        return 0 if self.exact else int(span / DAY / DAYS_IN[self.period])

    def count(self, table: Table) -> FailureData:
        assert self.period is not None
        bugs = self.export.distinct(table)
        moments = self.export.found[bugs.rows]
        table = bugs.select(self.window.keep(moments, bugs))
        table = table.select(~self.window.excludes(self.export.found[table.rows]), EXCLUDED)
        moments = self.export.found[table.rows]
        first = self._first(moments[:0] if _starts_with_export(table) else moments)
        start = period_start(first, self.period) if self.window.start is None else self.window.start
        calendar = self.window.calendar(start, self.period, table)
        if self.exact:
            stop = self.stop if self.stop is not None else moments.max() if len(moments) else self.latest
            if (moments > stop).any():
                raise bad_option(
                    f"the end, {day(stop - 1)}, is before the last failure, at {moments.max()}.",
                    "Give {end} a later date.",
                )
            data = FailureData.from_times(calendar.clock(np.sort(moments)), float(calendar.clock(stop)))
            stop += int((moments == stop).any())  # the last failure belongs to the data
        else:
            stop = self._stop(self.period)
            edges = period_edges(start, stop, self.period)
            periods = Periods.between(edges, np.searchsorted(edges, moments, side="right") - 1, calendar)
            data = FailureData.from_counts(np.bincount(periods.of_row, minlength=len(periods.times)), periods.times)
            note_part_periods(edges, self.period, table)
            if self.window.stop is None:
                table.note(
                    "end-of-export",
                    f"Counted up to the export's latest row, {day(self.latest)}.",
                    Remedy("Set a later end with {until}."),
                )
        clock = partial(self._clock, calendar, start, stop, data.end)
        backlog = _backlog(self.export, bugs, table, start, stop, clock)
        source = self.export.source(table, bugs, "failure times" if self.exact else _SHAPE, stop)
        if self.exact and not table.having("id", "tracker"):  # a log of failures, not an export
            source = replace(source, kind="")
        found = self.export.found[bugs.rows]
        times, counts = np.unique(clock(found[(found >= stop) & ~self.window.excludes(found)]), return_counts=True)
        data = replace(data, unit=self.period, calendar=calendar, days=Days.of(first, moments), later=(times, counts))
        return replace(data, source=replace(source, period_chosen=self.period_chosen), **backlog)

    def _first(self, moments: Moments) -> np.datetime64:
        """A part with no bugs has been quiet for as long as the whole export runs."""
        if self.window.start is not None:
            return self.window.start
        return moments.min() if len(moments) else self.earliest

    def _stop(self, unit: Unit) -> np.datetime64:
        """Observation lasted at least to the end of the latest row's day, or its hour if days are counted."""
        if self.window.stop is not None:
            return self.window.stop
        return (self.latest.astype("M8[h]" if unit == "day" and self.has_clock else "M8[D]") + 1).astype("M8[s]")

    def _clock(self, calendar: Calendar, start: np.datetime64, stop: np.datetime64, end: float, at: Moments) -> Array:
        """Each moment's time, which stays on its own side of the data's start and of its end."""
        times = calendar.clock(at) + (0 if self.exact else _INSTANT)
        return np.where(at < stop, np.minimum(times, np.where(at < start, 0, end)), np.maximum(times, end + _INSTANT))


class NumberedBugs:
    """Bugs that carry the number of their week or sprint in place of a date."""

    def __init__(self, table: Table, time: int, options: Options) -> None:
        options.refuse("failures effort effort_shape end covariates", "each row is one bug")
        undated = f"{quote(table.name(time))} holds numbers, not dates"
        options.refuse("period since until date_order workdays holidays", undated)
        column = table.column(time, "period")
        numbers = parse_amounts(column, table, options.decimal)
        column.refuse(
            numbers % 1 != 0, "is not the number of a period", Remedy("For failure times, use {shape:times}.")
        )
        self.first, self.last, self.options = numbers.min(), numbers.max(), options
        check_periods(
            self.last - self.first + 1, column.cite(int(numbers.argmax())), Remedy("Correct it, or use {shape:times}.")
        )
        self.unit = table.meanings[time].unit or unit_in_cells(column)
        self.export = Export(table, time, numbers, lambda other: parse_amounts(other, table, options.decimal), options)

    def settle_period(self, table: Table, grouped: bool) -> int:
        if grouped and len(table) and chooses_release(table):
            self.first = self.export.found[table.rows].min()
        return int(self.last - self.first + 1)

    def count(self, table: Table) -> FailureData:
        bugs = self.export.distinct(table)
        numbers = self.export.found[bugs.rows]
        first = numbers.min() if len(numbers) and not _starts_with_export(table) else self.first
        if first != 1:
            bugs.note("late-start", f"Time starts with {self.unit or 'period'} {first:g}, the first with a bug.")
        labels = np.arange(first, self.last + 1)
        periods = without_excluded(Periods(labels - first + 1, np.arange(len(labels))), bugs, self.options, labels)

        def period_of(values: Array) -> np.ndarray:
            return periods.of_row[(values - first).astype(np.intp)]

        table = bugs.select(~periods.skipped[(numbers - first).astype(np.intp)], EXCLUDED)
        counts = np.bincount(period_of(self.export.found[table.rows]), minlength=len(periods.times))
        backlog = _backlog(self.export, bugs, table, first, self.last + 1, lambda values: period_of(values) + 0.5)
        source = self.export.source(table, bugs, _SHAPE)
        return FailureData.from_counts(counts, unit=self.unit, labels=periods.labels, source=source, **backlog)


def _starts_with_export(table: Table) -> bool:
    """A component was there, and quiet, before its first bug. A version begins with its own first report."""
    return any(choice.role == "group" for choice in table.choices.values()) and not chooses_release(table, only="group")


def _backlog(
    export: Export,
    bugs: Table,
    table: Table,
    start: np.datetime64 | float,
    stop: np.datetime64 | float,
    clock: Callable[[np.ndarray], Array],
) -> dict[str, Any]:
    """The fields on all the `bugs` that were open between `start` and `stop`, whether or not `table` counts them."""
    fields = {"standing": export.standing(bugs, stop, table)}
    if export.resolved is None:
        return fields
    found, guessed = export.found[bugs.rows], export.guessed[bugs.rows]

    def closures(resolved: np.ndarray, stop: Any) -> Closures:
        known = (found < stop) & ~(resolved < start)
        closed = resolved[known] < stop
        times = np.full(len(closed), np.inf)
        times[closed] = clock(resolved[known][closed])
        return Closures(clock(found[known]), times)

    resolved = export.resolved[bugs.rows]
    export.note_odd_closures(bugs, (found < stop) & ~(resolved < start), stop, table)
    unguessed = closures(np.where(guessed, stop, resolved), stop) if guessed.any() else None
    last = np.fmax(found, resolved).max(initial=start)
    later = closures(resolved, last + 1) if last >= stop and found.dtype.kind == "M" else None
    return fields | {"closures": closures(resolved, stop), "unguessed": unguessed, "later_closures": later}
