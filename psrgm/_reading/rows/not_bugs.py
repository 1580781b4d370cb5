"""Rows among the bugs that are none: a section's name, a bug's further lines, a template's unused ones."""

import re

import numpy as np
import pandas as pd

from ..._data import counted
from ..table import SAMPLE_ROWS, Cells, Mask, Table
from ..text import vocabulary

_CODE = re.compile(r"\D{0,20}[0-9][-_./0-9]*")
_USUALLY = 0.8
_TITLES = vocabulary.NAMING - vocabulary.PARTS


def without_other_rows(table: Table, time: int) -> Table:
    """Only a row with no date can be set aside, and not if it looks like a bug. That one is left to be refused."""
    undated = _undated(table, time)
    if not undated.any() or undated.all():
        return table
    fields = _Fields(table, time, undated)
    aside = undated & ~fields.look_like_bugs()
    if not aside.any():
        return table
    kept = table.select(~aside, "not a bug")
    line = f"{table.place} {table.lines[table.rows][aside][0]}"
    kept.note(
        "not-bugs",
        f"Set aside as no bug: {counted(int(aside.sum()), 'row')} with no date, from {line} on. Each names a section,"
        " continues a bug or is unused.",
    )
    return kept


def _undated(table: Table, time: int) -> Mask:
    """A section's name may stand in the column of dates, if that is the first: it is then alone in its row."""
    cells = table.column(time).cells
    undated = cells == ""
    others = [index for index, sample in enumerate(table.samples) if index != time and sample]
    if len(others) > 1 and others[0] > time:
        alone = ~undated
        for index in others:
            if not (alone := alone & (table.column(index).cells == "")).any():
                return undated
        usual = set(map(_form, cells[~alone & ~undated][: 10 * SAMPLE_ROWS]))
        undated[alone] = [bool(usual) and _form(cell) not in usual for cell in cells[alone]]
    return undated


def _form(cell: str) -> str:
    return re.sub(r"[^\W\d]+", "a", re.sub("[0-9]+", "0", cell))


class _Fields:
    """The fields that the dated rows usually fill in, among which are their id and their title."""

    def __init__(self, table: Table, time: int, undated: Mask) -> None:
        self._undated = undated
        columns = {i: table.column(i).cells for i, sample in enumerate(table.samples) if sample and i != time}
        bugs = {index: cells[~undated][:SAMPLE_ROWS] for index, cells in columns.items()}
        usual = [index for index, cells in bugs.items() if (cells != "").mean() >= _USUALLY]
        varied = [index for index in usual if len(set(bugs[index])) > len(bugs[index]) / 3]
        coded = [
            i
            for i in varied
            if table.meanings[i].content != "date" and all(map(_CODE.fullmatch, filter(None, bugs[i])))
        ]
        key = next((index for index in [*table.having("id", "ordinal"), *usual[:1]] if index in coded), None)
        texts = [index for index in usual if table.meanings[index].content == "text" and index != key]
        titles = [i for i in texts if table.meanings[i].says(_TITLES)] or [i for i in texts if i in varied]
        titles = titles or [index for index in texts if table.meanings[index].says(vocabulary.PROSE)]
        self._ids = None if key is None else columns[key]
        self._id_forms = set() if key is None else set(map(_form, bugs[key])) - {""}
        self._titles = columns[titles[0]] if titles else None
        self._others = [columns[index] for index in usual if index != key and index not in titles[:1]]

    def look_like_bugs(self) -> Mask:
        nothing = np.zeros(len(self._undated), bool)
        if (self._ids is not None) + (self._titles is not None) + len(self._others) < 2:
            return ~nothing  # a bug has too little here to be told from anything else
        has_id, repeats_id = (nothing, nothing) if self._ids is None else self._own_and_repeated(self._ids)
        others = sum((cells != "" for cells in self._others), np.zeros(len(nothing), int))
        is_full = others >= max(2, len(self._others) / 2)
        if self._titles is None:
            return ~repeats_id & (others > 0 if self._ids is None else is_full | (has_id & (others > 0)))
        has_title = (self._titles != "") & ~(repeats_id & (self._titles == self._above(self._titles)))
        if self._ids is not None:  # with neither id nor title, a further step may still have its own result
            is_full &= others >= max(3, len(self._others))
        only_title = self._undated & has_title & ~has_id & (others == 0)
        is_untitled_bug = ~repeats_id & (is_full | (has_id & (others > 0))) & ~self._are_unused(~has_title)
        return (has_title & ~self._are_layout(only_title)) | (~has_title & is_untitled_bug)

    def _own_and_repeated(self, ids: Cells) -> tuple[Mask, Mask]:
        is_id = ids != ""
        is_id[self._undated] = [_form(cell) in self._id_forms for cell in ids[self._undated]]
        repeats = is_id & (ids == self._above(ids))
        return is_id & ~repeats, repeats

    def _above(self, cells: Cells) -> Cells:
        """For each row, the cell of the nearest dated row at or above it."""
        return pd.Series(cells, dtype=object).mask(self._undated).ffill().to_numpy()

    def _are_layout(self, only_title: Mask) -> Mask:
        """A title alone is a hasty bug, unless such rows part the list again and again, or from its very top."""
        among_bugs = only_title & ~self._at_end(self._undated)
        is_habit = among_bugs.sum() >= (2 if only_title[0] else 3)
        return only_title & is_habit & (among_bugs | (not only_title[0] and (self._ids is not None)))

    def _are_unused(self, untitled: Mask) -> Mask:
        """A template's last lines may all have the same defaults, such as the status "New"."""
        last = self._at_end(self._undated & untitled)
        return last & (last.sum() > 1 and all(len(set(cells[last])) == 1 for cells in self._others))

    @staticmethod
    def _at_end(rows: Mask) -> Mask:
        return np.logical_and.accumulate(rows[::-1])[::-1]
