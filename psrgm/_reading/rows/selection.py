"""Choosing rows by the values in a column: --where, and groups."""

import re
import unicodedata
from itertools import chain

import numpy as np
import pandas as pd

from ..._errors import DataError
from ..limits import MAX_GROUPS
from ..options import Condition
from ..table import Rows, Table, listing, quote
from ..text.cell_kinds import LIST_MARK
from ..text.column_roles import split_words

NO_VALUE = "(none)"
_LISTS = frozenset({"labels", "components", "tags", "keywords", "versions", "assignees", "teams", "modules"})


def apply_where(table: Table, conditions: tuple[Condition, ...]) -> Table:
    for condition in conditions:
        names, members = _members(table, condition.column, "--where", "filter")
        # A value may hold a comma itself, so any run of the listed values is tried as one.
        values = condition.values
        runs = {(i, j): _key(",".join(values[i:j])) for i in range(len(values)) for j in range(i + 1, i + 5)}
        found = {span: key for span, key in runs.items() if key in members}
        absent = [value for at, value in enumerate(values) if not any(i <= at < j for i, j in found)]
        matches = np.zeros(len(table), bool)
        for key in found.values():
            matches[members[key]] = True
        kept = matches != condition.negated
        if not kept.any():
            raise DataError(
                f"--where {quote(str(condition))} leaves no rows. The values are {listing(names.values())}."
            )
        if absent:
            table.notes.append(f"No row has {listing(absent)} in {quote(condition.column)}.")
        table = table.select(kept, f"not {condition}")
    return table


def split_groups(table: Table, by: str) -> dict[str, Table]:
    """One table for each value. A row with several values is in each of their tables."""
    names, members = _members(table, by, "--by", "group")
    if len(members) > MAX_GROUPS:
        raise DataError(
            f"--by {quote(by)} makes {len(members):,} groups, over the limit of {MAX_GROUPS:,}."
            " Split by a column with fewer values, such as the component."
        )
    shared = np.bincount(np.concatenate(list(members.values()))) > 1
    groups = {}
    for key in sorted(members, key=lambda key: (key == "", key)):
        group = groups[names[key]] = table.select(members[key], f"in another group of {by}")
        if also := int(shared[members[key]].sum()):
            group.notes.append(f"{also:,} of its rows have several values in {quote(by)}, and count in each group.")
    return groups


def _key(value: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", value).casefold().split()).replace(", ", ",")
    return "" if text == NO_VALUE else text


def _members(table: Table, heading: str, flag: str, role: str) -> tuple[dict[str, str], dict[str, Rows]]:
    """The first spelling and the rows of each value, by its key. Rows with no value come under ""."""
    indices = table.find(heading, flag)
    # Jira gives each value a column of its own; other tools list them in one cell.
    words = split_words(table.name(indices[0]).replace("/s", "s"))
    is_list = len(indices) == 1 and table.place != "record" and not _LISTS.isdisjoint(words)
    separator = re.compile(f"[{LIST_MARK},;]" if is_list else LIST_MARK)
    names: dict[str, str] = {}
    parts: dict[str, list[Rows]] = {}
    valued = np.zeros(len(table), bool)
    for index in indices:
        codes, cells = pd.factorize(table.column(index, role).cells)
        order, stops = np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))
        for cell, start, stop in zip(cells, chain([0], stops), stops, strict=False):
            for value in separator.split(cell):
                if key := _key(value):
                    names.setdefault(key, value.strip())
                    parts.setdefault(key, []).append(order[start:stop])
                    valued[order[start:stop]] = True
    members = {
        key: rows[0] if len(rows) == 1 else np.sort(pd.unique(np.concatenate(rows))) for key, rows in parts.items()
    }
    if not valued.all():
        names[""], members[""] = NO_VALUE, np.flatnonzero(~valued)
    return names, members
