"""The groups of rows that share a value, and the columns that have such values."""

import numpy as np

from ..._errors import DataError
from ..._findings import Remedy
from ..limits import MAX_FACET_VALUES, MAX_GROUPS
from ..table import Table, quote
from ..text import tracker_words, vocabulary
from .cell_values import NO_VALUE, values_in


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
        if indices[0] not in table.choices:  # or else a value that the filter drops would be in no group
            group.admitted = (*table.admitted, places[everywhere[key]])
        if also := int(shared[members[key]].sum()):
            group.note("shared-rows", f"Rows with several values in {quote(by)} ({also:,}) count in each group.")
    return groups


def list_facets(table: Table) -> dict[str, dict[str, int]]:
    """The rows of each value, commonest first, in the columns that sort rows into kinds."""
    facets = {}
    for heading, indices in table.by_heading().items():
        meaning, sample = table.meanings[indices[0]], table.samples[indices[0]]
        is_field = meaning.role in ("tracker", "type") or tracker_words.VERSION.search(meaning.phrase)
        is_kind = meaning.content in ("text", "empty") and len(set(sample)) <= max(len(sample) / 2, 1)
        if (is_field or is_kind) and meaning.content != "date" and not meaning.says(vocabulary.PROSE):
            names, members = values_in(table, indices)
            if any(members) and len(members) <= MAX_FACET_VALUES:
                facets[heading] = {names[k]: len(members[k]) for k in sorted(members, key=lambda k: -len(members[k]))}
    return facets
