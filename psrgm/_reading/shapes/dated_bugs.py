"""One row per bug with its date, counted into periods or kept as exact times."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from ..._calendar import DAYS_IN, Calendar, Unit
from ..._data import Array, FailureData
from ..._days import Days
from ..._errors import DataError, bad_option
from ..._findings import Finding, Remedy
from ..._guesses import LIMITS
from ..._source import EXCLUDED
from ..options import Options
from ..rows.export import ONE_ROW_PER_BUG, Export, chooses_release, starts_with_export
from ..table import Table, quote
from ..values.calendar_periods import (
    Window,
    day,
    note_part_periods,
    now,
    period_edges,
    period_start,
    stamp,
    workable_unit,
)
from ..values.dates import DAY, Moments, parse_dates, parse_moment
from .bug_states import bug_states
from .bulk_import import import_finding, imported_days, remedy_by_dates
from .creation_dates import CreationDates
from .guessing import FAILURES, Counted, Guess, filter_guesses, with_later_bugs, with_worse_readings
from .numbered_axis import Periods

_INSTANT = 1e-7  # moves a bug of Monday 00:00 off the end of the week before


@dataclass(frozen=True)
class _Scope(Counted):
    window: Window
    stop: np.datetime64 | None
    """The end of observation, if it is known."""


class DatedBugs:
    """Counts any part of an export up to the end of the whole, so that a part that went quiet shows it."""

    def __init__(self, table: Table, time: int, options: Options, *, exact: bool = False) -> None:
        options.refuse("failures effort effort_shape decimal covariates", "each row is one bug, with a date")
        if not exact:
            options.refuse("end", "bugs are counted up to a last day")
        elif options.shape == "gaps":
            raise bad_option(
                f"{quote(table.name(time))} holds dates, not gaps.", "Use {shape:times} or {shape:events}."
            )
        else:
            options.refuse("period", "each date is kept as an exact time")
        self.dates = dates = CreationDates.read(table, time, options, "failure time" if exact else "created")
        self.whole, self.window, self.exact = dates.table, dates.window, exact
        self.earliest, self.latest = dates.earliest, dates.latest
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
            stop = parse_moment(options.end, "end", options.date_order, closing=True, zone=dates.zone)
        if start is not None and start > (self.latest if stop is None else stop):
            remedy = Remedy("If there has been no bug since, give the export's day with {until}.")
            raise DataError(f"{held}.", code="no-rows-left", remedy=remedy)
        self.stop = stop
        parse = partial(parse_dates, table=self.whole, order=options.date_order)
        self.export = Export(self.whole, time, dates.found, lambda other: parse(other).local(dates.zone), options, stop)

    def settle_period(self, table: Table, grouped: bool) -> int:
        """Fix one period length for all parts of these rows, and return roughly how many periods they span."""
        found = self.export.found[table.rows]
        if grouped and len(found) and chooses_release(table):
            self.earliest = found.min()
        stop = self._end_of(self.latest, "week") if self.window.stop is None else self.window.stop
        span = stop - period_start(self._first(found[:0] if grouped else found, self.window), "day")
        self.period = self.period or workable_unit(span)
        return 0 if self.exact else int(span / DAY / DAYS_IN[self.period])

    def count(self, table: Table) -> FailureData:
        data = self._count_with_readings(_Scope(table, self.window, self.stop))
        data = replace(data, source=replace(data.source, as_of=self._as_of, is_pulled=self.whole.pull is not None))
        to_the_end = _Scope(table, replace(self.window, stop=self.dates.pulled), self.dates.pulled)
        return with_later_bugs(data, lambda: self._count_with_readings(to_the_end))

    @cached_property
    def _as_of(self) -> str:
        if self.dates.pulled is not None:
            return stamp(self.dates.pulled - 1, self.dates.zone)
        latest = self.export.latest_activity
        if latest > now() + DAY and (past := self.dates.found[self.dates.found <= now() + DAY]).size:
            latest = past.max()  # or a mistyped year would keep the data fresh
        return stamp(latest if self.dates.has_clock else self._end_of(latest, "week") - 1, self.dates.zone)

    def _count_with_readings(self, scope: _Scope) -> FailureData:
        data = self._count(scope)
        guessed_end = list(self._guess_end(scope))
        if not (guessed_end or self.exact or scope.stop is not None):
            cause = f"Counted up to the export's latest row, {day(self.latest)}."
            ended = Finding("end-of-export", cause, Remedy("Set a later end with {until}."))
            data = replace(data, source=data.source.with_findings([ended]))
        guesses = [*filter_guesses(scope), *self._guess_import(scope), *guessed_end]
        return with_worse_readings(data, scope, guesses, self._count)

    def _guess_import(self, scope: _Scope) -> Iterator[Guess[_Scope]]:
        """An import shows best in the whole export, but one version's bugs may have had their own."""
        window, stop = scope.window, self._stop(scope)
        own = window.inside(self.export.found[scope.table.rows])
        if (span := self._imported or imported_days(own, stop)) is None or span[0] == window.start:
            return
        start, since = span
        if since < self._stop_at_last_bug(scope) and (bugs := int(((own >= start) & (own < since)).sum())):
            when = day(start) if start + DAY == since else f"{day(start)} to {day(since - 1)}"
            finding = import_finding(bugs, when, remedy_by_dates(start, since))
            yield Guess(finding, LIMITS, lambda scope: replace(scope, window=replace(scope.window, start=since)))

    @cached_property
    def _imported(self) -> tuple[np.datetime64, np.datetime64] | None:
        return imported_days(self.window.inside(self.dates.found), self.latest if self.stop is None else self.stop)

    def _guess_end(self, scope: _Scope) -> Iterator[Guess[_Scope]]:
        """Bugs may be closed and updated long after anyone has looked for new ones."""
        if scope.stop is not None or (stop := self._stop_at_last_bug(scope)) == self._stop(scope):
            return
        last_bug, end = day(stop if self.exact else self.latest), day(self.export.latest_activity)
        cause = (
            f"Counted up to the export's latest closing or update, {end}. That no bug was missed after the last new"
            f" one, of {last_bug}, is a guess."
        )
        remedy = Remedy("Give the last day of observation with {until}.")
        finding = Finding("guessed-end", cause, remedy, facts={"last_bug": last_bug, "end": end})
        yield Guess(finding, FAILURES, lambda scope: replace(scope, stop=self._stop_at_last_bug(scope)))

    def _count(self, scope: _Scope) -> FailureData:
        assert self.period is not None
        window, stop = scope.window, self._stop(scope)
        bugs = self.export.distinct(scope.table)
        table = bugs.select(window.keep(self.export.found[bugs.rows], bugs))
        table = table.select(~window.excludes(self.export.found[table.rows]), EXCLUDED)
        moments = self.export.found[table.rows]
        first = self._first(moments[:0] if starts_with_export(table) else moments, window)
        start = period_start(first, self.period) if window.start is None else window.start
        calendar = window.calendar(start, self.period, table)
        if self.exact:
            if (moments > stop).any():
                cause = f"the end, {day(stop - 1)}, is before the last failure, at {moments.max()}."
                raise bad_option(cause, "Give {end} a later date.")
            data = FailureData.from_times(calendar.clock(np.sort(moments)), float(calendar.clock(stop)))
            stop += int(scope.stop is None or (moments == stop).any())  # what happened last belongs to the data
        else:
            edges = period_edges(start, stop, self.period)
            periods = Periods.between(edges, np.searchsorted(edges, moments, side="right") - 1, calendar)
            data = FailureData.from_counts(np.bincount(periods.of_row, minlength=len(periods.times)), periods.times)
            note_part_periods(edges, self.period, table)
        clock = partial(self._clock, calendar, start, stop, data.end)
        states = bug_states(self.export, bugs, table, (start, stop), clock, is_end_given=scope.stop is not None)
        found_until = min(stop, self._stop_at_last_bug(scope) + int(self.exact)) if scope.stop is None else stop
        source = self.export.source(table, bugs, "failure times" if self.exact else ONE_ROW_PER_BUG, found_until)
        if self.exact and not table.having("id", "tracker"):  # a log of failures, not an export
            source = replace(source, kind="")
        found = self.export.found[bugs.rows]
        times, counts = np.unique(clock(found[(found >= stop) & ~window.excludes(found)]), return_counts=True)
        data = replace(data, unit=self.period, calendar=calendar, days=Days.of(first, moments), later=(times, counts))
        return replace(data, source=replace(source, period_chosen=self.period_chosen)).with_states(states)

    def _first(self, moments: Moments, window: Window) -> np.datetime64:
        """A part with no bugs has been quiet for as long as the whole export runs."""
        if window.start is not None:
            return window.start
        return moments.min() if len(moments) else self.earliest

    def _stop(self, scope: _Scope) -> np.datetime64:
        """Unless it is given, an export ends with the last thing that happened in it."""
        if scope.stop is not None:
            return scope.stop
        if not self.exact:
            return self._end_of(self.export.latest_activity, self.period)
        is_tracked = self.export.resolved is not None or self.export.latest_activity > self.latest
        return self.export.latest_activity if is_tracked else self._stop_at_last_bug(scope)

    def _stop_at_last_bug(self, scope: _Scope) -> np.datetime64:
        """Exact times end with their own last failure, and counts with the whole export's."""
        if not self.exact:
            return self._end_of(self.latest, self.period)
        found = scope.window.inside(self.export.found[scope.table.rows])
        return found.max() if len(found) else self.latest

    def _end_of(self, moment: np.datetime64, unit: Unit | None) -> np.datetime64:
        """Observation lasted at least to the end of that day, or of that hour if days are counted."""
        return (moment.astype("M8[h]" if unit == "day" and self.dates.has_clock else "M8[D]") + 1).astype("M8[s]")

    def _clock(self, calendar: Calendar, start: np.datetime64, stop: np.datetime64, end: float, at: Moments) -> Array:
        """Each moment's time, which stays on its own side of the data's start and of its end."""
        times = calendar.clock(at) + (0 if self.exact else _INSTANT)
        return np.where(at < stop, np.minimum(times, np.where(at < start, 0, end)), np.maximum(times, end + _INSTANT))
