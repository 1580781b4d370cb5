"""What is known of each bug in an export, worked out once for all the parts that are counted."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache

import numpy as np
import pandas as pd

from ..._data import counted
from ..._errors import DataError
from ..._source import Source
from ..meaning.closing import (
    closing_dates,
    closing_numbers,
    is_filled,
    read_closing,
    read_states,
    refuse_same,
    tells_apart,
)
from ..options import Options
from ..table import Choice, Column, Mask, Table
from ..text import tracker_words
from ..text.column_roles import phrase_of
from .doubts import CLOSED_ONLY, doubt_row_count, is_filled_in_later, lacks_open_bugs
from .identity import identities, other_reports

_VERSION_NUMBER = re.compile(r"(v|version |release[ /-])?[0-9]+\.[0-9x].*")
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
        self._whole, self._parse, self._stop = table, parse, stop
        self._is_dated = found.dtype.kind == "M"
        self.found = table.spread(found)
        self._identities = identities(table, found)
        self._others = list(other_reports(table))
        states, self._state_columns = read_states(table)
        self._states = table.spread(states)
        meaning = table.meanings[time]
        columns = closing_dates(table) if self._is_dated else closing_numbers(table, meaning, meaning.unit or "?")
        self._dates = read_closing(table, options, columns, lambda index: self._read_dates(index, time))
        self._is_dated_closed = np.zeros(len(self.found), bool) if self._dates is None else ~pd.isna(self._dates)
        self._closed = (self._states > 0) | (self._is_dated_closed & (self._states == 0))
        self._stand_in = "on creation"
        self.resolved = None if self._dates is None else self._resolved(self._dates)
        """When each bug was closed; NaT or NaN while it is open. None if the export does not say."""
        self._is_closed_only = cache(self._judge_closed_only)
        self._open_before, self._awaited = cache(self._find_open), cache(self._find_awaited)
        doubt_row_count(table, len(self.distinct(table)), found, stop)

    def distinct(self, table: Table) -> Table:
        """Each bug once. Of two copies the closed one is the newer."""
        if self._identities is None:
            return table
        order = np.argsort(~self._closed[table.rows], kind="stable")
        return table.select(
            np.sort(order[~pd.Index(self._identities[table.rows][order]).duplicated()]), "the same bug again"
        )

    def closure_notes(self, table: Table, known: Mask, stop: np.datetime64 | float) -> Iterator[str]:
        """How the odd ones among the `known` rows were treated."""
        assert self._dates is not None and self.resolved is not None
        dates, found, states, resolved = (
            values[table.rows][known] for values in (self._dates, self.found, self._states, self.resolved)
        )
        early = dates < (found.astype("M8[D]") if self._is_dated else found)
        for rows, problem in (
            (pd.isna(dates) & (states > 0), f"closed with no date of resolution; taken as closed {self._stand_in}"),
            (early & (states >= 0), "resolved before being created; taken as closed on creation"),
            ((dates < stop) & (states < 0), "with a date of resolution but an open status; taken as still open"),
            (
                (resolved >= stop) & (self._stop is None),
                "closed after the last new bug; taken as open, unless --until gives a later end",
            ),
        ):
            if rows.any():
                yield f"{counted(int(rows.sum()), 'bug')} {problem}."

    def source(self, table: Table, shape: str, stop: np.datetime64 | None = None) -> Source:
        """The record of the counted rows, with what is doubtful about them."""
        for what, rows, clause in self._others:
            if number := int(rows[table.rows].sum()):
                quoted = "'" + clause.replace("'", "'\\''") + "'"
                table.notes.append(f"The count includes {what} ({number:,}). Leave them out with --where {quoted}.")
        if len(table) >= _ENOUGH_BUGS and (self._states[table.rows] < 0).all():
            table.notes.append(
                "Every bug counted is open. If closed ones were left out, the failures are undercounted."
            )
        self._doubt_closed_only(table, stop)
        is_release = any(
            tracker_words.VERSION.search(table.meanings[i].phrase) or all(map(_VERSION_NUMBER.fullmatch, choice.values))
            for i, choice in table.choices.items()
            if choice.values
        )
        return table.source(shape, "release" if is_release else "ongoing")

    def _doubt_closed_only(self, table: Table, stop: np.datetime64 | None) -> None:
        for index, choice in table.choices.items():
            if doubt := self._doubt_choice(index, choice, stop):
                table.doubts.append(doubt)
                return
        if self._is_closed_only(stop):
            cause, remedy = "as the export has no other", "Export the open bugs too"
            table.doubts.append(CLOSED_ONLY.format(extent="Only", cause=cause, remedy=remedy))

    def _doubt_choice(self, index: int, choice: Choice, stop: np.datetime64 | None) -> str | None:
        """Each choice is judged alone: that the blockers among the valid bugs are all fixed is no fault of either."""
        whole, name = self._whole, self._whole.names([index])
        is_open = self._open_before(stop)
        kept_open, kept_closed = (
            np.count_nonzero(rows[choice.rows]) / (np.count_nonzero(rows) or 1) for rows in (is_open, self._closed)
        )
        is_state = index in self._state_columns or tracker_words.CLOSING.search(whole.meanings[index].phrase)
        is_lopsided = kept_open < kept_closed / 2 and (
            is_state or (not kept_open and tells_apart(whole, index, self._closed[whole.rows]))
        )
        by_name = bool(choice.values) and all(tracker_words.CLOSED.fullmatch(phrase_of(key)) for key in choice.values)
        if is_open.any() and (by_name or is_lopsided):
            extent = "Mostly" if kept_open and not by_name else "Only"
            return CLOSED_ONLY.format(extent=extent, cause=f"by the choice of {name}", remedy="Count the open bugs too")
        awaited = self._awaited(index, stop)
        if awaited is not None and not awaited[choice.rows].any():
            return (
                f"{name} is empty mostly in recent bugs, so choosing by it leaves them out, which looks like growth."
                " Fill it in, or count the bugs that have none too."
            )
        return None

    def _find_open(self, stop: np.datetime64 | None) -> Mask:
        rows = self._whole.rows
        return self._whole.spread(~self._closed[rows] & (stop is None or self.found[rows] < stop))

    def _find_awaited(self, index: int, stop: np.datetime64 | None) -> Mask | None:
        """The rows where this column is empty, if it seems to be filled in only as a bug is worked on."""
        found, blank = self.found[self._whole.rows], self._whole.column(index).cells == ""
        known = slice(None) if stop is None else found < stop
        return self._whole.spread(blank) if is_filled_in_later(blank[known], found[known]) else None

    def _judge_closed_only(self, stop: np.datetime64 | None) -> bool:
        rows = self._whole.rows
        if not self._closed[rows].all() or len(self._whole) < _ENOUGH_BUGS:
            return False
        if stop is None or self.resolved is None or not self._is_dated_closed[rows].any():
            return True
        return lacks_open_bugs(self.found[rows], self.resolved[rows], stop, max(self.resolved[rows].max(), stop))

    def _read_dates(self, index: int, time: int) -> np.ndarray:
        refuse_same(self._whole, index, time)
        dates = self._column_of_dates(index)
        self._whole.used[index] = "resolved"
        self._state_columns.append(index)
        return dates

    def _column_of_dates(self, index: int) -> np.ndarray:
        column = self._whole.column(index)
        filled = is_filled(column)
        dates = np.full(len(column), "NaT" if self._is_dated else np.nan, self.found.dtype)
        if filled.any():
            dates[filled] = self._parse(column.take(filled))
        return self._whole.spread(dates)

    def _resolved(self, dates: np.ndarray) -> np.ndarray:
        undated = self._closed & ~self._is_dated_closed
        for index, meaning in enumerate(self._whole.meanings if self._is_dated and undated.any() else []):
            if meaning.content == "date" and tracker_words.UPDATED.search(meaning.phrase):
                with suppress(DataError):
                    dates = np.where(undated, self._column_of_dates(index), dates)
                    self._stand_in = "at the last update"
                    break
        resolved = np.fmax(dates, self.found)
        resolved[~self._closed] = None
        return resolved
