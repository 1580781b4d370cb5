"""Choosing rows by the values in a column: --where, and groups."""

import re
import unicodedata
from difflib import get_close_matches
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd

from ..._errors import DataError
from ..._findings import Remedy
from ..limits import MAX_FACET_VALUES, MAX_GROUPS
from ..options import Condition, unquoted
from ..table import Rows, Table, listing, quote
from ..text import tracker_words, vocabulary
from ..text.cell_kinds import LIST_MARK
from ..text.column_roles import split_words

NO_VALUE = "(none)"
_LISTS = frozenset({"labels", "components", "tags", "keywords", "versions", "assignees", "teams", "modules"})


def apply_where(table: Table, conditions: tuple[Condition, ...], *, may_be_empty: bool = False) -> Table:
    """A value is looked for in all of the table, so that a rare combination is told from a misspelling."""
    chosen, kept = table, np.ones(len(table), bool)
    for condition in conditions:
        indices = table.find(condition.column, "where")
        names, members = values_in(table, indices)
        found, absent = matching(condition.values, names)
        matches = np.zeros(len(table), bool)
        for key in found:
            matches[members[key]] = True
        passes = matches != condition.negated
        chosen, kept = chosen.select(passes[kept], f"not {condition}"), kept & passes
        if not (found or condition.negated or table.pull) or not (may_be_empty or kept.any()):
            raise DataError(
                f"the filter {quote(str(condition))} leaves no rows. The values are {listing(names.values())}.",
                code="no-rows-left",
                remedy=Remedy("Correct {where}."),
                choices=names.values(),
            )
        if absent:
            others = f" The values are {listing(names.values())}." * bool(names and not found)
            chosen.note("absent-value", f"No row has {listing(absent)} in {quote(condition.column)}.{others}")
        for value in absent if table.pull and not found and not condition.negated else ():
            # No blocker ever is the best outcome, but a misspelt "Blocker" finds none either. Versions are all alike.
            if not any(map(str.isdigit, value)) and (near := get_close_matches(_key(value), names, 1, 0.8)):
                chosen.doubt(
                    "misspelt-value",
                    f"{quote(value)} may be a misspelling of {quote(names[near[0]])}.",
                    Remedy("Correct it."),
                )
        wanted = [] if condition.negated else [key for key in found if key]
        chosen.record_choice(indices, "filter", wanted, table.places()[passes])
    return chosen


def split_groups(table: Table, by: str, whole: Table) -> dict[str, Table]:
    """One table for each value, even if it has rows only in the `whole`. A row with several values is in each."""
    indices = table.find(by, "by")
    names, everywhere = values_in(whole, indices)
    places, position = whole.places(), table.spread(np.arange(1, len(table) + 1))[whole.rows] - 1
    members = {key: position[rows][position[rows] >= 0] for key, rows in everywhere.items()}
    # An emptied group is good news, unless the filter was on this very column or there are too many to show.
    shows_empty = indices[0] not in table.choices and len(members) <= MAX_GROUPS
    members = {key: rows for key, rows in members.items() if len(rows) or (key and shows_empty)} or members
    if not members:
        return {NO_VALUE: table}
    if len(members) > MAX_GROUPS:
        raise DataError(
            f"{quote(by)} makes {len(members):,} groups, over the limit of {MAX_GROUPS:,}.",
            code="too-many-groups",
            remedy=Remedy("Give {by} a column with fewer values, such as the component."),
        )
    shared = np.bincount(np.concatenate(list(members.values()))) > 1
    groups = {}
    for key in sorted(members, key=lambda key: (key == "", key)):
        group = groups[names[key]] = table.select(members[key], f"in another group of {by}")
        group.record_choice(indices, "group", [key] if key else [], places[everywhere[key]])
        if also := int(shared[members[key]].sum()):
            group.note("shared-rows", f"Rows with several values in {quote(by)} ({also:,}) count in each group.")
    return groups


def list_facets(table: Table) -> dict[str, dict[str, int]]:
    """The rows of each value, commonest first, in the columns that sort rows into kinds."""
    facets = {}
    for heading in dict.fromkeys(filter(None, table.headings)):
        indices = [index for index, other in enumerate(table.headings) if other == heading]
        meaning, sample = table.meanings[indices[0]], table.samples[indices[0]]
        is_field = meaning.role in ("tracker", "type") or tracker_words.VERSION.search(meaning.phrase)
        is_kind = meaning.content in ("text", "empty") and len(set(sample)) <= max(len(sample) / 2, 1)
        if (is_field or is_kind) and meaning.content != "date" and not meaning.says(vocabulary.PROSE):
            names, members = values_in(table, indices)
            if any(members) and len(members) <= MAX_FACET_VALUES:
                facets[heading] = {names[k]: len(members[k]) for k in sorted(members, key=lambda k: -len(members[k]))}
    return facets


def values_in(table: Table, indices: list[int]) -> tuple[dict[str, str], dict[str, Rows]]:
    """The first spelling and the rows of each value, by its key. Rows with no value come under ""."""
    # Jira gives each value a column of its own; other tools list them in one cell.
    words = split_words("".join(map(table.name, indices[:1])).replace("/s", "s"))
    is_list = len(indices) == 1 and table.place != "record" and not _LISTS.isdisjoint(words)
    separator = re.compile(f"[{LIST_MARK},;]" if is_list else LIST_MARK)
    names: dict[str, str] = {}
    parts: dict[str, list[Rows]] = {}
    valued = np.zeros(len(table), bool)
    for index in indices:
        cells = pd.Series(table.column(index).cells, dtype=object)
        for cell, rows in cells.groupby(cells, sort=False).indices.items():
            for value in separator.split(cell):
                if key := _key(value):
                    names.setdefault(key, value.strip())
                    parts.setdefault(key, []).append(rows)
                    valued[rows] = True
    members = {
        key: rows[0] if len(rows) == 1 else np.sort(pd.unique(np.concatenate(rows))) for key, rows in parts.items()
    }
    if not valued.all():
        names[""], members[""] = NO_VALUE, np.flatnonzero(~valued)
    return names, members


def _key(value: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", value).casefold().split()).replace(", ", ",")
    return "" if text == NO_VALUE else text


def matching(values: tuple[str, ...], names: dict[str, str]) -> tuple[list[str], list[str]]:
    """The keys that the values stand for, and the values that stand for none."""
    found: list[str] = []
    absent = dict(enumerate(values))
    for first, value in enumerate(values):
        exact = unquoted(value)
        # A value may hold a comma itself, so any run of the listed values is tried as one.
        runs = {_key(",".join(values[first:stop])): stop for stop in range(first + 4, first, -1)}
        runs = runs if exact == value or _key(exact) not in names else {_key(exact): first + 1}
        hits = {key: stop for key, stop in runs.items() if key in names}
        if not hits and exact == value and re.search("[*?]", value):
            pattern = _key(value).replace("[", "[[]")
            hits = {key: first + 1 for key in names if key and fnmatchcase(key, pattern)}
        found += hits
        for position in range(first, max(hits.values(), default=first)):
            absent.pop(position, None)
    return found, list(absent.values())
