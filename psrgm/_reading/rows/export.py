"""What is known of each bug in an export, worked out once for all the parts that are counted."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..._data import counted
from ..._errors import DataError
from ..._findings import Finding, Remedy, Setting
from ..._source import Source
from ..formats.pulled import RESOLVED
from ..meaning.closing import (
    closing_dates,
    closing_numbers,
    is_filled,
    read_closing,
    state_of,
    strange_words,
    tells_apart,
)
from ..options import Options
from ..table import Choice, Column, Mask, Table, quote
from ..text import tracker_words, vocabulary
from ..text.column_roles import phrase_of
from ..values.calendar_periods import now
from ..values.dates import DAY
from .doubts import closed_only, doubt_row_count, is_filled_in_later, lacks_open_bugs
from .identity import identities, is_oldest_first, other_reports
from .states import States, named

_VERSION_NUMBER = re.compile(r"(v|version |release[ /-])?[0-9]+\.[0-9x].*")
_RELEASE_NAME = re.compile(r"[0-9]\.[0-9x]|[^\W\d] ?[1-9]")  # "3.0" or "Sprint 13", and not a flag such as 0
# A pull has the open bugs too, unless its query speaks of their state.
_ASKS_FOR_STATE = re.compile(r"(?i)stat(us|e)(?!_id=\*|=all)|resol|closed|reason|done|fixed|filter|\bwas\b")
_REOPENED = tracker_words.REOPENED
ONE_ROW_PER_BUG = "one row per bug"
_ENOUGH_BUGS = 10  # fewer may well all be closed, or all open


class Export:
    """`found` is each row's date or period number, as `parse` reads it. The arrays cover every row of the file."""

    def __init__(
        self,
        table: Table,
        time: int,
        found: np.ndarray,
        parse: Callable[[Column], np.ndarray],
        options: Options,
        stop: np.datetime64 | None = None,
    ) -> None:
        self._whole, self._parse = table, parse
        self._is_unwanted = (options.resolved or "").lower() == "none"
        self._is_dated = found.dtype.kind == "M"
        self.found = table.spread(found)
        self._others = list(other_reports(table))
        meaning = table.meanings[time]
        columns = closing_dates(table) if self._is_dated else closing_numbers(table, meaning, meaning.unit or "?")
        self._closing: int | None = None
        self._dates = read_closing(table, options, [RESOLVED] if table.pull else columns, self._read_closing)
        cancelled = self._dates_under(tracker_words.CANCELLED)
        is_plain = self._closing is None or bool(options.resolved) or not strange_words(table.meanings[self._closing])
        dated = None if self._dates is None else self._still_stand(self._dates)[table.rows]
        self.states = States(table, options, dated, ~pd.isna(cancelled[table.rows]), is_plain)
        self._closed, self._stand_in = self.states.closed, "on creation"
        if self._dates is not None:
            self._dates = np.where(pd.isna(cancelled), self._dates, cancelled)
        self.resolved = None if self._dates is None else self._resolved(self._dates)
        """When each bug was closed; NaT or NaN while it is open. None if the export does not say."""
        self._identities = identities(table, found, self.states.columns)
        self._is_current, self._is_unordered = self._latest_rows()
        self.guessed = self.states.guessed | self._is_unordered
        self._is_closed_only = cache(self._judge_closed_only)
        self._open_before, self._awaited = cache(self._find_open), cache(self._find_awaited)
        doubt_row_count(table, len(self.distinct(table)), found, stop)

    def distinct(self, table: Table) -> Table:
        """Each bug once, in its latest state."""
        if self._identities is None:
            return table
        current = np.flatnonzero(self._is_current[table.rows])
        repeated = pd.Index(self._identities[table.rows][current]).duplicated("last")
        return table.select(current[~repeated], "the same bug again")

    def _latest_rows(self) -> tuple[Mask, Mask]:
        """The rows that show each bug's latest state, and those that close it only by standing below an open one.

        The later row goes by the last update, and then by its place. One that only differs otherwise is as new.
        """
        nothing = np.zeros(len(self.found), bool)
        if (bugs := self._identities) is None:
            return ~nothing, nothing
        rows, updated = self._whole.places(), self._updated.view(np.int64)
        by_update, latest = rows[np.argsort(updated[rows], kind="stable")], np.zeros(len(bugs), np.intp)
        latest[bugs[by_update]] = by_update
        is_as_new, *agree = (values == values[latest[bugs]] for values in (updated, self.states.status, self._closed))
        is_current = np.all([is_as_new, *agree], axis=0)
        if is_oldest_first(bugs[rows], self.found[rows]):
            return is_current, nothing
        return is_current, is_current & self._closed & np.isin(bugs, bugs[rows][(is_as_new & ~self._closed)[rows]])

    @cached_property
    def _updated(self) -> np.ndarray:
        return self._dates_under(tracker_words.UPDATED)

    @cached_property
    def latest_activity(self) -> Any:
        """The latest creation, closing or update of any bug. A day that is yet to come is a plan or a slip."""
        rows = self._whole.rows
        found = self.found[rows]
        events = [self._updated[rows], *([] if self.resolved is None else [self.resolved[rows]])]
        if self._is_dated:
            limit = now() + DAY if found.max() < now() else found.max() + 365 * DAY
            events = [dates[dates < limit] for dates in events]
        return np.nanmax(np.concatenate([found, *events]))

    def standing(self, bugs: Table, stop: np.datetime64 | float | None, table: Table) -> tuple[int, int] | None:
        """The `bugs` that the export shows as open, and those guessed closed. `stop` is the end, if one was given."""
        if (stop is not None) if self.resolved is not None else (self._is_unwanted or not self.states.columns):
            return None  # the closures say it all, or nothing does
        rows = self._whole.rows
        if stop is not None and (np.fmax(self.found[rows], self._updated[rows]) >= stop).any():
            cause = "The statuses are of a later day than the end, so the bugs open then are not known."
            table.note("later-statuses", cause)
            return None
        return int((~self._closed[bugs.rows]).sum()), int(self.guessed[bugs.rows].sum())

    def note_odd_closures(
        self, bugs: Table, known: Mask, stop: np.datetime64 | float, table: Table, is_end_given: bool
    ) -> None:
        """Tell `table` how the odd ones among the `known` bugs were treated."""
        assert self._dates is not None and self.resolved is not None
        dates, found, closed, resolved = (
            values[bugs.rows][known] for values in (self._dates, self.found, self._closed, self.resolved)
        )
        early = dates < (found.astype("M8[D]") if self._is_dated else found)
        for rows, problem in (
            (pd.isna(dates) & closed, f"closed with no date of resolution; taken as closed {self._stand_in}"),
            (early & closed, "resolved before being created; taken as closed on creation"),
            ((dates < stop) & ~closed, "with a date of resolution but an open status; taken as still open"),
            ((resolved >= stop) & (not is_end_given), "closed on a day yet to come; taken as closed at the end"),
        ):
            if rows.any():
                table.note("odd-closure", f"{counted(int(rows.sum()), 'bug')} {problem}.")

    def source(self, table: Table, bugs: Table, shape: str, stop: np.datetime64 | None = None) -> Source:
        """The record of the rows that `table` counts, with what is doubtful about them, and of all the `bugs`.

        No bug that was found from `stop` on is counted.
        """
        for what, rows, clause in self._others:
            if number := int(rows[table.rows].sum()):
                remedy = Remedy("Leave them out with {where}.", where=clause)
                table.note("other-reports", f"The count includes {what} ({number:,}).", remedy)
        if len(table) >= _ENOUGH_BUGS and self.states.said_open[table.rows].all():
            table.note(
                "open-only", "Every bug counted is open. If closed ones were left out, the failures are undercounted."
            )
        self._doubt_closed_only(table, stop)
        known = bugs.places() if stop is None else bugs.places()[self.found[bugs.rows] < stop]
        statuses, advice = self.states.tally(known), ""
        if guesses := int(self.states.guessed[known].sum()):
            column = table.name(self._closing or 0)
            setting = self.states.as_taken if self.states.columns else Setting("resolved", column)
            which = named(statuses, "guess") or f"{counted(guesses, 'bug')} with a date in {quote(column)}"
            check = "Strike out of this every status that is not closed, and then add it"
            remedy = Remedy(
                "{}: {}", check if self.states.columns else "If those are the days of closing, add", setting
            )
            table.note("guessed-status", f"Taken as closed by a guess: {which}.", remedy, bugs=guesses)
            advice = setting.as_flag()
        if unordered := int(self._is_unordered[known].sum()):
            table.note(
                "guessed-row-order",
                f"Taken as closed by a guess: {counted(unordered, 'bug')} with an open row above the closed one, and"
                " nothing to say which is later.",
                Remedy("Export the time of the last update too, or keep one row for each bug."),
                bugs=unordered,
            )
        if self.resolved is None and (which := named(statuses, "no date")):
            table.note(
                "unknown-status",
                f"Taken as open, since nothing says otherwise: {which}.",
                Remedy("Name closed ones with {closed}."),
            )
        source = table.source(shape, "release" if chooses_release(table) else "ongoing")
        return replace(source, statuses=statuses, closed_advice=advice)

    def _doubt_closed_only(self, table: Table, stop: np.datetime64 | None) -> None:
        for index, choice in table.choices.items():
            if doubt := self._doubt_choice(index, choice, stop):
                table.findings.append(doubt)
                return
        if self._is_closed_only(stop):
            table.findings.append(closed_only("Only", "as the export has no other", "Export the open bugs too"))

    def _doubt_choice(self, index: int, choice: Choice, stop: np.datetime64 | None) -> Finding | None:
        """Each choice is judged alone: that the blockers among the valid bugs are all fixed is no fault of either."""
        whole, name = self._whole, self._whole.names([index])
        is_open, is_closed = self._open_before(stop), self._closed[whole.rows]
        kept_open, kept_closed = (
            np.count_nonzero(rows[choice.rows]) / (np.count_nonzero(rows) or 1) for rows in (is_open, self._closed)
        )
        phrase = whole.meanings[index].phrase
        is_state = index in (*self.states.columns, self._closing) or tracker_words.CLOSING.search(phrase)
        is_lopsided = (
            kept_open < kept_closed / 2
            and (is_state or (not (kept_open or choice.is_graded) and tells_apart(whole, index, is_closed)))
            and not self._plans_releases(index, is_open)
        )
        by_name = bool(choice.values) and all(map(_names_fixed, choice.values))
        if is_open.any() and (by_name or is_lopsided):
            extent = "Mostly" if kept_open and not by_name else "Only"
            return closed_only(extent, f"by the choice of {name}", "Count the open bugs too")
        awaited = None if choice.is_graded else self._awaited(index, stop)
        if awaited is not None and not awaited[choice.rows].any():
            cause = (
                f"{name} is empty mostly in recent bugs, so choosing by it leaves them out, which looks like growth."
            )
            return Finding(
                "filled-in-later", cause, Remedy("Fill it in, or count the bugs that have none too."), is_doubt=True
            )
        return None

    def _plans_releases(self, index: int, is_open: Mask) -> bool:
        """Whether most open bugs name a release in this column, which is then not one that is filled in on closing."""
        whole = self._whole
        if index in self.states.columns or not tracker_words.VERSION.search(whole.meanings[index].phrase):
            return False
        names_release = whole.judge(index, _RELEASE_NAME.search)[is_open[whole.rows]]
        return bool(2 * np.count_nonzero(names_release) > len(names_release))

    def _find_open(self, stop: np.datetime64 | None) -> Mask:
        rows = self._whole.rows
        return self._whole.spread(~self._closed[rows] & (stop is None or self.found[rows] < stop))

    def _find_awaited(self, index: int, stop: np.datetime64 | None) -> Mask | None:
        """The rows where this column is empty, if it seems to be filled in only as a bug is worked on."""
        found, blank = self.found[self._whole.rows], self._whole.column(index).cells == ""
        known = slice(None) if stop is None else found < stop
        return self._whole.spread(blank) if is_filled_in_later(blank[known], found[known]) else None

    def _judge_closed_only(self, stop: np.datetime64 | None) -> bool:
        rows, pull = self._whole.rows, self._whole.pull
        is_whole = pull is not None and not _ASKS_FOR_STATE.search(pull.query)
        if is_whole or not self._closed[rows].all() or len(self._whole) < _ENOUGH_BUGS:
            return False
        if stop is None or self.resolved is None or self._dates is None or pd.isna(self._dates[rows]).all():
            return True
        return lacks_open_bugs(self.found[rows], self.resolved[rows], stop, max(self.resolved[rows].max(), stop))

    def _read_closing(self, index: int) -> np.ndarray:
        dates = self._column_of_dates(index)
        self._closing, self._whole.used[index] = index, "resolved"
        return dates

    def _still_stand(self, dates: np.ndarray) -> Mask:
        """Which closing dates count as evidence: not a stand-in for "never", a day to come, or one since undone."""
        table, stand = self._whole, ~pd.isna(dates)
        if self._is_dated and len(found := self.found[table.rows]):
            is_ahead = (dates > now() + DAY) & (found.max() < now())
            stand &= ~(is_ahead | (dates < found.min() - 365 * DAY) | (dates <= self._dates_under(_REOPENED)))
        for index, meaning in enumerate(table.meanings):
            if meaning.content == "text" and _REOPENED.fullmatch(meaning.phrase):
                stand[table.rows] &= ~table.judge(index, lambda cell: tracker_words.YES.fullmatch(phrase_of(cell)))
        return stand

    def _column_of_dates(self, index: int | None) -> np.ndarray:
        dates = np.full(len(self._whole), "NaT" if self._is_dated else np.nan, self.found.dtype)
        if index is not None and (filled := is_filled(column := self._whole.column(index))).any():
            dates[filled] = self._parse(column.take(filled))
        return self._whole.spread(dates)

    def _dates_under(self, words: re.Pattern[str]) -> np.ndarray:
        """Of the first readable column with such a heading; all missing if there is none."""
        for index, meaning in enumerate(self._whole.meanings if self._is_dated else []):
            if meaning.content == "date" and words.search(meaning.phrase) and not meaning.says(vocabulary.NOT_CLOSURES):
                with suppress(DataError):
                    return self._column_of_dates(index)
        return self._column_of_dates(None)

    def _resolved(self, dates: np.ndarray) -> np.ndarray | None:
        undated = self._closed & pd.isna(dates)
        if undated.any() and not pd.isna(self._updated[undated]).all():
            dates, self._stand_in = np.where(undated, self._updated, dates), "at the last update"
        elif undated.sum() == self._closed.sum() >= _ENOUGH_BUGS:
            return None  # closing them all on creation would promise instant repairs
        resolved = np.fmax(dates, self.found)
        resolved[~self._closed] = None
        return resolved


def chooses_release(table: Table, only: str | None = None) -> bool:
    """Whether the rows were filtered or grouped by a version or a milestone; `only` is "filter" or "group"."""
    return any(
        tracker_words.VERSION.search(table.meanings[i].phrase) or all(map(_VERSION_NUMBER.fullmatch, choice.values))
        for i, choice in table.choices.items()
        if choice.values and only in (None, choice.role)
    )


def starts_with_export(table: Table) -> bool:
    """A component was there, and quiet, before its first bug. A version begins with its own first report."""
    return any(choice.role == "group" for choice in table.choices.values()) and not chooses_release(table, only="group")


def _names_fixed(value: str) -> bool:
    return state_of(value) > 0 and not tracker_words.NOT_A_BUG.search(value)
