"""The values in a column, and which of them a filter names."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd

from ..options import unquoted
from ..table import Rows, Table
from ..text import tracker_words
from ..text.cell_kinds import LIST_MARK, is_number
from ..text.column_roles import split_words

NO_VALUE = "(none)"
_LISTS = frozenset({"labels", "components", "tags", "keywords", "versions", "assignees", "teams", "modules"})
_SEPARATORS = (",", ";", "|", "\n", "/", "+", "&", "、", "，", "；")
_VERSION = re.compile(r"v?[0-9]+(\.[0-9x]+)+")


def values_in(table: Table, indices: list[int], *, may_list: bool = True) -> tuple[dict[str, str], dict[str, Rows]]:
    """The first spelling and the rows of each value, by its key. Rows with no value come under ""."""
    names: dict[str, str] = {}
    parts: dict[str, list[Rows]] = {}
    valued = np.zeros(len(table), bool)
    for index in indices:
        codes, cells = pd.factorize(table.column(index).cells)
        rows_of = dict(
            zip(cells, np.split(np.argsort(codes, kind="stable"), np.bincount(codes).cumsum()), strict=False)
        )
        # Jira gives each value a column of its own; other tools list them in one cell.
        marks = _separators(table, index, rows_of) if may_list and len(indices) == 1 else ""
        separator = re.compile(f"[{re.escape(LIST_MARK + marks)}]")
        for cell, rows in rows_of.items():
            for value in separator.split(cell):
                if key := key_of(value):
                    names.setdefault(key, value.strip())
                    parts.setdefault(key, []).append(rows)
                    valued[rows] = True
    members = {
        key: rows[0] if len(rows) == 1 else np.sort(pd.unique(np.concatenate(rows))) for key, rows in parts.items()
    }
    if not valued.all():
        names[""], members[""] = NO_VALUE, np.flatnonzero(~valued)
    return names, members


def is_headed_as_list(table: Table, index: int) -> bool:
    return not _LISTS.isdisjoint(split_words(table.name(index).replace("/s", "s")))


def _separators(table: Table, index: int, cells: Collection[str]) -> str:
    """The marks that stand between values in this column. "Fixed, awaiting retest" is one status."""
    meaning = table.meanings[index]
    if meaning.content == "date" or tracker_words.STATE_FIELD.fullmatch(meaning.phrase):
        return ""
    text = "".join(cells)
    if LIST_MARK in text:
        return ""
    by_heading = ",;" if table.place != "record" and is_headed_as_list(table, index) else ""
    return by_heading + "".join(mark for mark in _SEPARATORS if mark in text and _parts_values(mark, cells))


def _parts_values(mark: str, cells: Collection[str]) -> bool:
    """Whether what the mark parts are values in their own right, unlike the halves of "Doe, Jane" or of "I/O"."""
    lists = [[key_of(part) for part in cell.split(mark)] for cell in cells if mark in cell and not is_number(cell)]
    lists = [parts for parts in lists if sum(map(bool, parts)) > 1]
    places = defaultdict(set)
    for parts in lists:
        for place, part in enumerate(parts):
            places[part].add(place)
    known = {"", *(key_of(cell) for cell in cells if mark not in cell)}
    known |= {part for part, seen in places.items() if len(seen) > 1 or _VERSION.fullmatch(part)}
    return bool(lists) and 2 * sum(map(known.issuperset, lists)) >= len(lists)


def key_of(value: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", value).casefold().split()).replace(", ", ",")
    return "" if text == NO_VALUE else text


def is_pattern(value: str) -> bool:
    return unquoted(value) == value and re.search("[*?]", value) is not None


def fits(key: str, pattern: str) -> bool:
    return fnmatchcase(key, key_of(pattern).replace("[", "[[]"))


def matching(values: tuple[str, ...], names: dict[str, str]) -> tuple[list[str], list[str]]:
    """The keys that the values stand for, and the values that stand for none."""
    found: list[str] = []
    absent = dict(enumerate(values))
    for first, value in enumerate(values):
        exact = unquoted(value)
        # A value may hold a comma itself, so any run of the listed values is tried as one.
        runs = {key_of(",".join(values[first:stop])): stop for stop in range(first + 4, first, -1)}
        runs = runs if exact == value or key_of(exact) not in names else {key_of(exact): first + 1}
        hits = {key: stop for key, stop in runs.items() if key in names}
        if not hits and is_pattern(value):
            hits = {key: first + 1 for key in names if key and fits(key, value)}
        found += hits
        for position in range(first, max(hits.values(), default=first)):
            absent.pop(position, None)
    return found, list(absent.values())
