"""One row per bug, with the number of its week or sprint in place of a date."""

from dataclasses import dataclass, replace

import numpy as np

from ..._data import Array, FailureData
from ..._errors import bad_option
from ..._findings import Finding, Remedy
from ..._source import AFTER_END, EXCLUDED
from ..limits import check_periods
from ..options import Options
from ..rows.export import ONE_ROW_PER_BUG, Export, chooses_release, starts_with_export
from ..table import Table, quote
from ..text.cell_kinds import is_number
from ..text.column_roles import split_affix
from ..values.numbers import parse_amounts, unit_in_cells
from .bug_states import bug_states
from .creation_dates import UNDATED_AND_DROPPED
from .guessing import FAILURES, Counted, Guess, filter_guesses, with_later_bugs, with_worse_readings
from .numbered_axis import Periods, without_excluded


@dataclass(frozen=True)
class _Scope(Counted):
    last: float | None
    """The last period, if it is known."""


class NumberedBugs:
    def __init__(self, table: Table, time: int, options: Options) -> None:
        options.refuse("failures effort effort_shape end covariates", "each row is one bug")
        undated = f"{quote(table.name(time))} holds numbers, not dates"
        options.refuse("period since date_order workdays holidays sprint", undated)
        if table.unwanted is not None and not table.unwanted[table.rows].all():
            is_number_cell = table.judge(time, lambda cell: is_number(split_affix(cell)[0]))
            table = table.select(is_number_cell | ~table.unwanted[table.rows], UNDATED_AND_DROPPED)
        self.whole, column = table, table.column(time, "period")
        numbers = parse_amounts(column, table, options.decimal)
        column.refuse(
            numbers % 1 != 0, "is not the number of a period", Remedy("For failure times, use {shape:times}.")
        )
        self.first, self.last_new, self.options = numbers.min(), numbers.max(), options
        remedy = Remedy("Correct it, or use {shape:times}.")
        check_periods(self.last_new - self.first + 1, column.cite(int(numbers.argmax())), remedy)
        self.until = None
        if options.until is not None:
            if not options.until.isdecimal() or float(options.until) < self.first:
                raise bad_option(f"{undated}.", "Give {until} the number of a period, from {}.", f"{self.first:g}")
            self.until = float(options.until)
        self.unit = table.meanings[time].unit or unit_in_cells(column)
        self.export = Export(table, time, numbers, lambda other: parse_amounts(other, table, options.decimal), options)
        self.last = self.export.latest_activity if self.until is None else self.until
        check_periods(self.last - self.first + 1, f"ending with {self.last:g}", Remedy("Correct it, or set {until}."))

    def settle_period(self, table: Table, grouped: bool) -> int:
        if grouped and len(table) and chooses_release(table):
            self.first = min(self.export.found[table.rows].min(), self.last)
        return int(self.last - self.first + 1)

    def count(self, table: Table) -> FailureData:
        data = self._count_with_readings(_Scope(table, self.until))
        return with_later_bugs(data, lambda: self._count_with_readings(_Scope(table, None)))

    def _count_with_readings(self, scope: _Scope) -> FailureData:
        guesses, last = list(filter_guesses(scope)), self.export.latest_activity
        if scope.last is None and last > self.last_new:
            cause = (
                f"Counted up to the latest closing, in {self.unit or 'period'} {last:g}. That testing went on"
                f" after the last new bug, in {self.last_new:g}, is a guess."
            )
            finding = Finding("guessed-end", cause, Remedy("Give the last period of testing with {until}."))
            guesses.append(Guess[_Scope](finding, FAILURES, lambda scope: replace(scope, last=self.last_new)))
        return with_worse_readings(self._count(scope), scope, guesses, self._count)

    def _count(self, scope: _Scope) -> FailureData:
        last = self.export.latest_activity if scope.last is None else scope.last
        bugs = self.export.distinct(scope.table)
        later, later_counts = np.unique(self.export.found[bugs.rows], return_counts=True)
        bugs = bugs.select(self.export.found[bugs.rows] <= last, AFTER_END)
        numbers = self.export.found[bugs.rows]
        first = numbers.min() if len(numbers) and not starts_with_export(bugs) else self.first
        if first != 1:
            bugs.note("late-start", f"Time starts with {self.unit or 'period'} {first:g}, the first with a bug.")
        labels = np.arange(first, last + 1)
        periods = without_excluded(Periods(labels - first + 1, np.arange(len(labels))), bugs, self.options, labels)

        def period_of(values: Array) -> np.ndarray:
            return periods.of_row[(values - first).astype(np.intp)]

        table = bugs.select(~periods.skipped[(numbers - first).astype(np.intp)], EXCLUDED)
        counts = np.bincount(period_of(self.export.found[table.rows]), minlength=len(periods.times))
        span, is_end_given = (first, last + 1), scope.last is not None
        states = bug_states(self.export, bugs, table, span, lambda at: period_of(at) + 0.5, is_end_given=is_end_given)
        return FailureData.from_counts(
            counts,
            unit=self.unit,
            labels=periods.labels,
            source=self.export.source(table, bugs, ONE_ROW_PER_BUG),
            later=(later[later > last] - last + len(counts), later_counts[later > last]),
        ).with_states(states)
