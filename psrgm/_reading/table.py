"""A table of text cells, with the record of how it is being read."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._errors import DataError
from .._findings import Finding, Remedy, Setting
from .._source import Source
from .text.column_roles import Meaning, meaning_of, split_words

Cells = NDArray[np.object_]
Rows = NDArray[np.intp]
Mask = NDArray[np.bool_]
SAMPLE_ROWS = 300


@dataclass(frozen=True)
class Column:
    name: str
    cells: Cells
    lines: Rows
    place: str
    """What `lines` count: "line", "row" or "record"."""
    unwanted: Mask
    """The rows that a filter drops, and that may therefore lack a readable date."""

    def __len__(self) -> int:
        return len(self.cells)

    def take(self, rows: Rows | Mask | slice) -> Column:
        return replace(self, cells=self.cells[rows], lines=self.lines[rows], unwanted=self.unwanted[rows])

    def cite(self, row: int) -> str:
        """Such as "line 5: 'n/a' in 'failures'"."""
        cell = self.cells[row]
        return f"{self.place} {self.lines[row]}: {quote(cell) if cell else 'the cell'} in {quote(self.name)}"

    def refuse(self, bad: Mask, problem: str, remedy: Remedy | None = None, code: str = "bad-cell") -> None:
        """Stop at the first bad row. `problem` continues the sentence, and ends with a remedy that needs no option."""
        if bad.any():
            raise DataError(f"{self.cite(int(bad.argmax()))} {problem}.", code=code, remedy=remedy)


@dataclass(frozen=True)
class Choice:
    """What was asked of one column, by --where or --by."""

    values: list[str]
    """Empty if values were only left out."""
    rows: Rows
    """The rows of the file that it lets through, whatever was asked of other columns."""
    role: str
    is_graded: bool = False
    """Whether grades were asked for, so that the few rows with none are among those `Dropped`."""


@dataclass(frozen=True)
class Dropped:
    """Rows of the file that a filter drops, although they may be meant."""

    finding: Finding
    place: int
    """Of that filter, in `Table.admitted`."""
    rows: Rows


@dataclass(frozen=True)
class Pull:
    """What a pulled file says of itself."""

    at: str
    since: str
    query: str
    utc_offset: int = 0
    """Of the tracker's own time zone, in minutes."""


@dataclass
class Table:
    headings: list[str]
    """Empty where a column has none."""
    load: Callable[[int], Cells]
    """Every cell of one column. Columns load on demand, because most of an export is never needed."""
    samples: list[list[str]]
    """Each column's filled cells among the first rows."""
    lines: Rows
    place: str
    separator: str = ""
    is_series: bool = False
    rows: Rows | slice = field(default_factory=lambda: slice(None))
    findings: list[Finding] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)
    used: dict[int, str] = field(default_factory=dict)
    choices: dict[int, Choice] = field(default_factory=dict)
    admitted: tuple[Rows, ...] = ()
    """The rows of the file that were there to choose from, and those that each filter and the group let through."""
    dropped: tuple[Dropped, ...] = ()
    unwanted: Mask | None = None
    """Over the whole file. See `Column`."""
    stated_rows: int = 0
    """How many issues the file says that there are."""
    has_last_page: bool = False
    pull: Pull | None = None

    def __len__(self) -> int:
        return len(self.lines[self.rows])

    @cached_property
    def meanings(self) -> list[Meaning]:
        return [meaning_of(heading, tuple(sample)) for heading, sample in zip(self.headings, self.samples, strict=True)]

    @property
    def is_doubted(self) -> bool:
        return any(finding.is_doubt for finding in self.findings)

    def note(self, code: str, cause: str, remedy: Remedy | None = None, **facts: str | int) -> None:
        self.findings.append(Finding(code, cause, remedy or Remedy(), facts=facts))

    def doubt(self, code: str, cause: str, remedy: Remedy) -> None:
        self.findings.append(Finding(code, cause, remedy, is_doubt=True))

    def having(self, *roles: str) -> list[int]:
        """The columns with one of these roles, the most plainly named first."""
        found = [index for index, meaning in enumerate(self.meanings) if meaning.role in roles]
        return sorted(found, key=lambda index: self.meanings[index].vagueness)

    def by_heading(self) -> dict[str, list[int]]:
        """The columns under each heading. Jira repeats one for each label."""
        columns: dict[str, list[int]] = {}
        for index, heading in enumerate(self.headings):
            if heading:
                columns.setdefault(heading, []).append(index)
        return columns

    def name(self, index: int) -> str:
        return self.headings[index] or f"column {index + 1}"

    def names(self, indices: Iterable[int] | None = None) -> str:
        return listing(map(self.name, range(len(self.headings)) if indices is None else indices))

    def column(self, index: int, role: str | None = None) -> Column:
        """The cells of the selected rows. A `role` records the column as used."""
        if role is not None:
            self.used.setdefault(index, role)
        lines = self.lines[self.rows]
        unwanted = np.zeros(len(lines), bool) if self.unwanted is None else self.unwanted[self.rows]
        return Column(self.name(index), self.load(index)[self.rows], lines, self.place, unwanted)

    def judge(self, index: int, verdict: Callable[[str], object], dtype: type = bool) -> np.ndarray:
        """The verdict on each cell, asked once for each distinct one."""
        codes, cells = pd.factorize(self.column(index).cells)
        return np.fromiter(map(verdict, cells), dtype, len(cells))[codes]

    def spread(self, values: np.ndarray) -> np.ndarray:
        """The selected rows' values at their places in the whole table, so that any selection can look them up."""
        spread = np.zeros(len(self.lines), values.dtype)
        spread[self.rows] = values
        return spread

    def record_choice(
        self, indices: list[int], role: str, values: list[str], rows: Rows, is_graded: bool = False
    ) -> None:
        self.used |= {index: role for index in indices if index not in self.used}
        if earlier := self.choices.get(indices[0]):
            values, rows = values or earlier.values, rows[np.isin(rows, earlier.rows)]
            is_graded |= earlier.is_graded
        self.choices = self.choices | {indices[0]: Choice(values, rows, role, is_graded)}

    def places(self) -> Rows:
        """Where the selected rows stand in the whole table."""
        return np.arange(len(self.lines)) if isinstance(self.rows, slice) else self.rows

    def find(self, name: str, option: str) -> list[int]:
        """The columns with this heading (Jira repeats one for each label), or the column with this number."""
        for spell in (str, _plain, _stem):
            found = [index for index, heading in enumerate(self.headings) if spell(heading) == spell(name) != ""]
            if found:
                return found
        number = re.fullmatch(r"(?:column )?([0-9]{1,6})", name)
        if number and 1 <= int(number[1]) <= len(self.headings):
            return [int(number[1]) - 1]
        remedy = Remedy("Give {} a number from 1, or one of {}.", Setting(option), self.names())
        raise self.choice("no-such-column", f"there is no column {quote(name)}.", remedy)

    def choice(
        self, code: str, cause: str, remedy: Remedy, indices: Iterable[int] | None = None, option: str | None = None
    ) -> DataError:
        """The refusal that is settled by naming one of these columns."""
        names = map(self.name, range(len(self.headings)) if indices is None else indices)
        return DataError(cause, code=code, remedy=remedy, option=option, choices=dict.fromkeys(names))

    def select(self, rows: Rows | Mask, reason: str | None = None) -> Table:
        """A copy with only these of the selected rows. The others are left out for `reason`."""
        chosen = self.places()[rows]
        copy = replace(self, rows=chosen, findings=[*self.findings], left_out=self.left_out.copy(), used={**self.used})
        copy.meanings = self.meanings
        if reason is not None:
            copy.left_out[reason] += len(self) - len(chosen)
        return copy

    def without_unfilled_end(self, *indices: int | None) -> Table:
        """Leave out a run of last rows that are empty in these columns, as a plan's future weeks are.

        One such row alone is more likely forgotten or cut off, so it stays, to be refused.
        """
        is_filled = np.any([self.column(index).cells != "" for index in indices if index is not None], axis=0)
        unfilled = int(is_filled[::-1].argmax())
        return self.select(np.arange(len(self) - unfilled), "not filled in, at the end") if unfilled > 1 else self

    def source(self, shape: str, kind: str = "") -> Source:
        unused = [index for index in range(len(self.headings)) if index not in self.used]
        return Source(
            shape=shape,
            columns=tuple(dict.fromkeys((role, self.name(index)) for index, role in self.used.items())),
            ignored=tuple(dict.fromkeys(self.name(i) for i in unused if self.headings[i] or self.samples[i])),
            left_out=tuple((reason, int(rows)) for reason, rows in self.left_out.items() if rows),
            kind=kind,
        ).with_findings(sorted(self.findings, key=lambda finding: not finding.is_doubt))


def as_cells(texts: Iterable[str]) -> Cells:
    return np.fromiter(map(str.strip, texts), dtype=object)


def quote(text: str) -> str:
    """A file's text, safe and short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listing(names: Iterable[str], most: int = 20) -> str:
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - most:,} more" if len(distinct) > most else ""
    return ", ".join(map(quote, distinct[:most])) + more


def _plain(heading: str) -> str:
    return "".join(split_words(heading))


def _stem(heading: str) -> str:
    """One spelling for "Component", "Component/s", "fields.components" and "Custom field (Component)"."""
    return re.sub(r"^(customfield|fields|issue(?=type|key)|affects)|s?(name)?$", "", _plain(heading))
