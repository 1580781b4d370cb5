"""Choosing rows by `where`, and accounting for those that it drops."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

import numpy as np

from ..._errors import DataError
from ..._findings import Remedy
from ..options import Condition, unquoted
from ..table import Dropped, Mask, Table, listing, quote
from .cell_values import is_headed_as_list, is_pattern, key_of, matching
from .dropped import Clause


class Filters:
    """A value is looked for in all of the table, so that a rare combination is told from a misspelling."""

    def __init__(self, table: Table, conditions: tuple[Condition, ...]) -> None:
        self._clauses = [Clause.of(table, condition) for condition in conditions]
        for index in {clause.indices[0] for clause in self._clauses}:
            _refuse_contradiction([clause for clause in self._clauses if clause.indices[0] == index])
        self._dropped = tuple(
            Dropped(finding, place, np.flatnonzero(rows))
            for place, clause in enumerate(self._clauses, 1)
            for finding, rows in clause.dropped()
        )
        self._rows = len(table.lines)

    def unwanted(self) -> Mask:
        """The rows of the file that are dropped, and have no value that is nearly one asked for."""
        wanted = np.ones(self._rows, bool)
        for place, clause in enumerate(self._clauses, 1):
            passes = clause.passes.copy()
            for dropped in self._dropped:
                if dropped.place == place and dropped.finding.code == "near-value":
                    passes[dropped.rows] = True
            wanted &= passes
        return ~wanted

    def apply(self, table: Table, *, may_be_empty: bool = False) -> Table:
        """`table` may have lost rows since the filters were tried on it."""
        if not self._clauses:
            return table
        chosen, places = table, table.places()
        for clause in self._clauses:
            asked, values = clause.asked, listing(clause.names.values())
            chosen = chosen.select(clause.passes[chosen.rows], f"not {asked}")
            if not (clause.found or asked.negated or table.pull) or not (may_be_empty or len(chosen)):
                cause = f"the filter {quote(str(asked))} leaves no rows. The values are {values}."
                remedy = Remedy("Correct {where}.")
                raise DataError(cause, code="no-rows-left", remedy=remedy, choices=clause.names.values())
            if clause.absent:
                others = f" The values are {values}." if clause.names and not clause.found else ""
                chosen.note("absent-value", f"No row has {listing(clause.absent)} in {quote(asked.column)}.{others}")
            wanted = [] if asked.negated else [key for key in clause.found if key]
            chosen.record_choice(clause.indices, "filter", wanted, places[clause.passes[places]], clause.is_graded)
        chosen.admitted = (places, *(np.flatnonzero(clause.passes) for clause in self._clauses))
        chosen.dropped = self._dropped
        return chosen


def may_be_meant(table: Table) -> Iterator[Dropped]:
    """Those of the table's dropped rows that no other filter, and not its group, rules out."""
    if table.dropped:
        widest = reduce(widened, table.dropped, table).places()
        yield from (dropped for dropped in table.dropped if np.isin(dropped.rows, widest).any())


def widened(table: Table, dropped: Dropped) -> Table:
    """The table as it would be if its filter let these rows through."""
    admitted = list(table.admitted)
    admitted[dropped.place] = np.union1d(admitted[dropped.place], dropped.rows)
    wider = table.select(np.ones(len(table), bool))
    wider.rows = reduce(lambda some, others: np.intersect1d(some, others, assume_unique=True), admitted)
    wider.admitted = tuple(admitted)
    return wider


def _refuse_contradiction(clauses: list[Clause]) -> None:
    """Of conditions on one column, which must all hold. Only a bug with several values can have two."""
    first, keeping = clauses[0], [clause.asked for clause in clauses if not clause.asked.negated]
    literal = [condition for condition in keeping if not any(map(is_pattern, condition.values))]
    if len(clauses) < 2 or not (literal or len(keeping) > 1):
        return
    named = (unquoted(value) for condition in keeping for value in condition.values if not is_pattern(value))
    names = first.names | {key_of(value): value for value in named}
    allowed = set(names).difference(*(matching(c.asked.values, names)[0] for c in clauses if c.asked.negated))
    each = [allowed.intersection(matching(condition.values, names)[0]) for condition in keeping]
    has_several = sum(map(len, first.members.values())) > len(first.table)
    is_list = has_several or len(first.indices) > 1 or is_headed_as_list(first.table, first.indices[0])
    if all(each) if is_list else set.intersection(*each):
        return
    cause = f"no bug can satisfy the filters {listing(str(clause.asked) for clause in clauses)} together."
    remedy = Remedy("They must all hold, so take one out of {where}.")
    if all(each):
        values = tuple(dict.fromkeys(value for condition in keeping for value in condition.values))
        either = replace(keeping[0], values=values).clause
        remedy = Remedy("They must all hold. For bugs with any of the values, give one filter: {where}", where=either)
    raise DataError(cause, code="contradictory-filters", remedy=remedy)
