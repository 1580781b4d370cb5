"""The rows that a filter drops, although they may be meant."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._data import counted
from ..._findings import Finding, Remedy, Setting
from ..options import Condition, condition, spell_values, unquoted
from ..table import Mask, Rows, Table, listing, quote
from ..text import tracker_words
from ..text.column_roles import phrase_of
from ..text.near_values import is_near, tails
from .cell_values import fits, is_headed_as_list, is_pattern, key_of, matching, values_in

_NEARLY_ALL = 0.75
_MOST_VALUES = 10_000  # a column with more holds ids or prose, and no kinds of bug


@dataclass(frozen=True)
class Clause:
    """One condition, tried on the rows of a table."""

    table: Table
    asked: Condition
    indices: list[int]
    names: dict[str, str]
    members: dict[str, Rows]
    found: list[str]
    """The keys of the values that it names."""
    absent: list[str]
    """The values that it names and no row has."""

    @classmethod
    def of(cls, table: Table, asked: Condition) -> "Clause":
        indices = table.find(asked.column, "where")
        names, members = values_in(table, indices)
        return cls(table, asked, indices, names, members, *matching(asked.values, names))

    @cached_property
    def passes(self) -> Mask:
        """Over the whole file, as every mask here. A bug with two grades is left out only if both are."""
        if self.asked.negated and self._is_headed_as_grade:
            return self.having([key for key in self.names if key not in self.found])
        return self.table.spread(self.having(self.found)[self.table.rows] != self.asked.negated)

    def having(self, keys: list[str]) -> Mask:
        rows = np.zeros(len(self.table), bool)
        for key in keys:
            rows[self.members[key]] = True
        return self.table.spread(rows)

    @cached_property
    def is_graded(self) -> bool:
        """Whether it asks for grades of severity or priority, and nearly all rows have one."""
        if self.asked.negated or len(self.names) > _MOST_VALUES:
            return False
        return bool(self.having(self._grades).sum() >= _NEARLY_ALL * len(self.table) > 0)

    def dropped(self) -> Iterator[tuple[Finding, Mask]]:
        """Each kind of row that may be meant, and the filters that say whether it is. Quotes make a value exact."""
        loose = [value for value in self.asked.values if unquoted(value) == value and key_of(value)]
        if self.asked.negated or not loose or len(self.names) > _MOST_VALUES:
            return
        if near := self._near(loose):
            listed = listing(self.names[key] for key in near)
            cause = f"The filter {quote(str(self.asked))} leaves out {listed}, which may be meant too."
            yield self._finding("near-value", cause, *self._answers(near)), self.having(near) & ~self.passes
        ungraded = self.table.spread(~(self.having(self._grades) | self.passes)[self.table.rows])
        if self.is_graded and ungraded.any():
            cause = (
                f"The filter {quote(str(self.asked))} leaves out {counted(int(ungraded.sum()), 'row')} with no grade"
                " yet, where nearly all others have one."
            )
            yield self._finding("ungraded", cause, *self._answers_on_ungraded()), ungraded

    @property
    def _is_headed_as_grade(self) -> bool:
        return tracker_words.GRADE_FIELD.search(self.table.meanings[self.indices[0]].phrase) is not None

    @cached_property
    def _is_grade_column(self) -> bool:
        """By its heading, or by most of its values if no row has several."""
        if self._is_headed_as_grade:
            return True
        values = [name for key, name in self.names.items() if not _is_no_grade(key)]
        is_single = sum(map(len, self.members.values())) == len(self.table)
        is_single &= not is_headed_as_list(self.table, self.indices[0])
        return is_single and 2 * sum(map(_is_grade, values)) > len(values)

    @cached_property
    def _grades(self) -> list[str]:
        if self._is_grade_column:
            return [key for key in self.names if not _is_no_grade(key)]
        if all(map(_is_grade, self.asked.values)):  # among other labels
            return [key for key, name in self.names.items() if _is_grade(name)]
        return []

    def _near(self, loose: list[str]) -> list[str]:
        others = {key: name for key, name in self.names.items() if key and key not in self.found}
        near: set[str] = set()
        for place, value in enumerate(loose):
            if any(self._is_near(earlier, value) for earlier in loose[:place] if not is_pattern(value)):
                continue  # it answers an earlier doubt, and must not raise the next
            near |= {key for key, name in others.items() if self._is_near(value, name)}
        return [key for key in others if key in near]

    def _is_near(self, value: str, name: str) -> bool:
        if is_pattern(value):
            return any(fits(tail, value) for tail in tails(key_of(name)[:200]))
        return is_near(value, name, is_absent=value in self.absent, is_grade=self._is_grade_column)

    def _answers(self, keys: list[str]) -> tuple[str, str | None]:
        """The filter that keeps these values too, and one to add that drops them, unless it would drop more."""
        names = [self.names[key] for key in keys]
        wider = replace(self.asked, values=(*self.asked.values, spell_values(names)))
        is_shared = (self.having(keys) & self.passes).any()
        return wider.clause, None if is_shared else condition(self.asked.column, names, keep=False)

    def _answers_on_ungraded(self) -> tuple[str, str | None]:
        others = [key for key in self.names if key not in self.found]
        if self._is_grade_column:
            return self._answers([key for key in others if _is_no_grade(key)])
        lesser = [self.names[key] for key in others if key in self._grades]
        return condition(self.asked.column, lesser, keep=False) if lesser else f"{self.asked.column}=*,(none)", None

    def _finding(self, code: str, cause: str, wider: str, narrowing: str | None) -> Finding:
        """The first setting takes the filter's place. The second does too, unless it is a `!=`, to be added."""
        if narrowing is None:
            exact = replace(self.asked, values=tuple(f'"{unquoted(value)}"' for value in self.asked.values))
            otherwise = Remedy("change it to {where}", where=exact.clause)
        else:
            otherwise = Remedy("add {where}", where=narrowing)
        opening = ("To count them, change it to ", Setting("where", wider), ". To leave them out, ")
        return Finding(code, cause, Remedy.of(*opening, *otherwise.parts, "."), facts={"filter": self.asked.clause})


def _is_grade(value: str) -> bool:
    phrase = phrase_of(value)
    return bool(tracker_words.GRADE.search(phrase) or re.fullmatch(r"(p|s|prio|priority|sev|severity) ?[0-5]", phrase))


def _is_no_grade(key: str) -> bool:
    """Trackers fill in a stand-in, such as "--" or "Untriaged". Stars and the like are grades."""
    return not key.strip("-–—?. ") or tracker_words.NO_GRADE.fullmatch(phrase_of(key)) is not None
