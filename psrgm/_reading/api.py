"""The entry points."""

import gc
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from typing import Any

from .._data import FailureData
from .._errors import DataError
from .._findings import Remedy
from .formats.opening import Input, identify, open_table
from .limits import MAX_GROUP_PERIODS
from .meaning.row_kind import find_layout
from .options import CHOICES, Options, Span, Where
from .rows.filters import Filters
from .rows.groups import list_facets, split_groups
from .rows.identity import without_pull_requests
from .rows.not_bugs import without_other_rows
from .shapes.counts import read_counts
from .shapes.dated_bugs import DatedBugs
from .shapes.failure_times import read_exact
from .shapes.numbered_bugs import NumberedBugs
from .table import Table, quote

_COLUMN_OPTIONS = ("time", "failures", "effort", "resolved", "covariates", "by")


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A large export makes millions of containers and no cycles: scanning them would cost more than parsing."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_collector_paused()
def read(
    source: Input,
    *,
    sheet: str | int | None = None,
    time: str | int | None = None,
    failures: str | int | None = None,
    effort: str | int | None = None,
    shape: str | None = None,
    period: str | None = None,
    where: Where | None = None,
    since: str | date | None = None,
    until: str | date | None = None,
    end: str | float | date | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    effort_shape: str | None = None,
    resolved: str | int | None = None,
    covariates: str | Iterable[str | int] | None = None,
    exclude: Span | Iterable[Span] | None = None,
    workdays: str | Iterable[str] | None = None,
    holidays: str | None = None,
    closed: str | Iterable[str] | None = None,
    also_closed: str | Iterable[str] | None = None,
    also_open: str | Iterable[str] | None = None,
    sprint: str | None = None,
) -> FailureData:
    """Read failure data from a path, "-" (standard input), an open file, a DataFrame or a Series.

    Options are needed only where the file is unclear, and the `DataError` then names the one to set.
    The result's `source` says how the file was understood.

    Args:
        sheet: A workbook's sheet, by name or by number from 1.
        time: The column of times or dates, by heading or by number from 1.
        failures: The column of counts.
        effort: The column of test effort.
        shape: "counts", "cumulative", "widths" (counts beside period lengths), "times", "gaps" or "events"
            (one row per bug).
        period: "day", "week" or "month", to count dated rows into.
        where: Rows to keep: "Priority=Critical,Blocker", "Status!=Invalid", "Version=3.3.*", a list of such, or a
            mapping. A value in double quotes is exact; `condition` writes such clauses.
        since: The first day of observation.
        until: The last day of observation, or "today".
        end: When observation stopped, for exact failure times.
        date_order: "dmy", "mdy" or "ymd".
        decimal: The decimal mark, "." or ",".
        encoding: The encoding of a text file, such as "cp1250".
        effort_shape: "per-period" or "cumulative".
        resolved: The column of resolution dates, or of bugs closed per period; "none" to read no closures.
        covariates: The columns of a table of counts to keep as covariates: a list, or "E,F,C".
        exclude: A span to take off the clock, such as "2025-12-22..2026-01-04", or a list of them. Both ends are
            included. Without dates, give period numbers, or times for exact failure times.
        workdays: The days of the week that are worked, such as "Mon-Fri". By default the dates show them.
        holidays: The country or region whose public holidays are days off, such as "US" or "DE-BY".
        closed: The statuses of closed bugs, as a list or "Done,Deployed". Every other status is then open.
        also_closed: Statuses to take as closed, while every other stays as it is read.
        also_open: The same for open ones. A status in both is open.
        sprint: The length of the team's sprints, "1w" to "4w". By default the dates show it, if plainly.
    """
    given = {name: value for name, value in locals().items() if name != "source"}
    reading = _Reading(source, given)
    return reading.series(reading.table, reading.name)


@_collector_paused()
def read_groups(source: Input, by: str | int, **options: Any) -> dict[str, FailureData | DataError]:
    """Read one series for each value of the column `by`, with the options of `read`.

    A bug with several values counts in each group, and bugs with none form the group "(none)". The groups of an
    export share one period length and end together. A group that cannot be read is given as its error.
    """
    reading = _Reading(source, options, str(by))
    with _errors_naming(reading.origin):
        tables = split_groups(reading.table, str(by), reading.whole)
        if len(tables) * reading.periods > MAX_GROUP_PERIODS:
            raise DataError(
                f"{len(tables):,} groups of {reading.periods:,} periods exceed the limit of {MAX_GROUP_PERIODS:,}"
                " in all.",
                code="too-many-periods",
                remedy=Remedy("Use a longer {period}, or {where}."),
            )
    groups: dict[str, FailureData | DataError] = {}
    for name, table in tables.items():
        try:
            groups[name] = reading.series(table, name)
        except DataError as error:
            groups[name] = error
    return groups


@_collector_paused()
def facets(source: Input, **options: Any) -> dict[str, dict[str, int]]:
    """The columns to filter or group by, such as type, priority and version, each with its values and their rows.

    The commonest value comes first, and rows with none are under "(none)". The options are those of `read`, but only
    those that open the file matter: all its rows are counted, except pull requests.
    """
    with _errors_naming(identify(source)[0]):
        return list_facets(without_pull_requests(open_table(source, Options.parse(**options))[0]))


class _Reading:
    """A source, opened and understood, ready to give the series of any of its rows."""

    def __init__(self, source: Input, given: dict[str, Any], by: str | None = None) -> None:
        self.origin, self.name = identify(source)
        with _errors_naming(self.origin):
            options = Options.parse(**given)
            table, sheet = open_table(source, options)
        if sheet:
            self.origin, self.name = f"{self.origin}, sheet {quote(sheet)}", sheet
        with _errors_naming(self.origin, table):
            selectors = {index for condition in options.where for index in table.find(condition.column, "where")}
            layout = find_layout(table, options, selectors.union([] if by is None else table.find(by, "by")))
            self.periods = 0
            self._build: Callable[[Table], FailureData]
            content = "date" if table.pull else table.meanings[layout.failures].content
            if layout.kind == "counts" or (layout.kind == "exact" and content != "date"):
                build = read_counts if layout.kind == "counts" else read_exact
                self.whole = self.table = Filters(table, options.where).apply(table)
                self._build = lambda rows: build(rows, layout, options)
                return
            table = without_pull_requests(table)
            table = table if table.pull else without_other_rows(table, layout.failures)
            filters = Filters(table, options.where)
            table.unwanted = filters.unwanted() if options.where else None
            bugs = (
                NumberedBugs(table, layout.failures, options)
                if content == "number"
                else DatedBugs(table, layout.failures, options, exact=layout.kind == "exact")
            )
            self.whole, self.table = bugs.whole, filters.apply(bugs.whole, may_be_empty=True)
            self.periods, self._build = bugs.settle_period(self.table, by is not None), bugs.count

    def series(self, table: Table, name: str) -> FailureData:
        with _errors_naming(self.origin, table):
            data = self._build(table)
        return replace(data, name=name, source=replace(data.source, origin=self.origin))


@contextmanager
def _errors_naming(origin: str, table: Table | None = None) -> Iterator[None]:
    """Put the source before each message, and offer the values that its option may have."""
    try:
        yield
    except DataError as error:
        choices: Iterable[str] = error.choices or CHOICES.get(error.option or "", ())
        if table is not None and not choices and error.option in _COLUMN_OPTIONS:
            choices = dict.fromkeys(map(table.name, range(len(table.headings))))
        cause = f"{origin}: {error.finding.cause}"
        raise DataError(cause, option=error.option, choices=choices, code=error.code, remedy=error.remedy) from None
    except RecursionError:
        raise DataError(f"{origin}: its values are nested too deeply. Export it again as a flat table.") from None
