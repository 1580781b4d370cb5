"""In a list of bugs, which column says when each was found."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from ..._errors import DataError
from ..._findings import Remedy
from ..table import SAMPLE_ROWS
from ..text import vocabulary
from ..values.dates import DAY, Moments, parse_dates
from .closing import state_of, status_columns
from .layout import Columns

_MOST_DATES = 100  # each is compared with every other
_FINDING = vocabulary.CREATED | vocabulary.FOUND
_PLANNED = vocabulary.START | vocabulary.END | vocabulary.NOT_CLOSURES | {"build", "release", "version", "sprint"}


def creation_column(columns: Columns) -> int:
    table, meanings = columns.table, columns.meanings
    dated = columns.holding("date")
    created = columns.plainest(columns.dated("created") or columns.free("created"))
    created = [index for index in created if meanings[index].says(vocabulary.CREATED)] or created
    # "Date found" settles it. "Defect sign-off date" only mentions a defect, so the values must bear it out.
    is_vague = bool(created) and (meanings[created[0]].vagueness > 0 or meanings[created[0]].says(vocabulary.END))
    has_bare_date = any(not meanings[index].vagueness for index in columns.dated("time"))
    if len(dated) == 1 and _is_lone_stranger(columns, dated[0]):
        follows = _follows_ids(columns, dated[0])
        if follows or (follows is None and created):
            reason = "rises with the bugs' numbers" if follows else "is the only date"
            table.note(
                "guessed-time-column",
                f"{table.names(dated)} {reason}, so it was taken for when each bug was found."
                " If it is when they were closed, export the creation date too.",
            )
            return dated[0]
        created = []
    if created and (len(dated) < 2 or not is_vague or (meanings[created[0]].says(_FINDING) and not has_bare_date)):
        if len({table.headings[index] for index in created}) > 1:
            raise columns.rivals(created, "be when a bug was found", "time")
        return created[0]
    plain = created + [index for index in dated if _is_plain_date(columns, index, alone=len(dated) == 1)]
    earliest = _earliest(columns, dated)
    if earliest is not None and (earliest in plain or not plain):
        if plain != [earliest]:
            table.note(
                "guessed-time-column",
                f"{table.names([earliest])} is never later than the other dates, so bugs were counted by it.",
                Remedy("Name another column with {time}."),
            )
        return earliest
    if len(created) == 1 and meanings[created[0]].says(_FINDING):
        return created[0]
    rivals = [*plain, earliest] if created and earliest is not None else plain
    if len(rivals) == 1:
        return plain[0]
    if rivals:
        raise columns.rivals(rivals, "be when a bug was found", "time")
    if dated and (columns.is_export or columns.shape or columns.dated("other") or len(dated) > 1):
        raise table.choice(
            "no-creation-date",
            f"it has no creation date: {table.names(dated)} may not be when each bug was found.",
            Remedy(
                "Export it again with the Created (in Bugzilla, Opened) column, or name the column to count by"
                " with {time}."
            ),
            dated,
        )
    numbered = columns.numeric("period") or [i for i in columns.numeric("time", "unknown") if not columns.is_counter(i)]
    if dated or not numbered:
        raise columns.nothing_found()
    return numbered[0]


def _is_lone_stranger(columns: Columns, index: int) -> bool:
    """Whether the heading has an unknown word, which may mean "closed", and none that says what the date is."""
    meaning = columns.meanings[index]
    is_strange = meaning.vagueness > 1 or (meaning.role == "created" and meaning.says(vocabulary.END))
    return is_strange and meaning.role != "other" and not meaning.says(_FINDING | (_PLANNED - vocabulary.END))


def _follows_ids(columns: Columns, index: int) -> bool | None:
    """Bugs are numbered within days of being found, but closed in another order. None without numbers."""
    dates = _first_dates(columns, index)
    for key in columns.table.having("id", "ordinal")[:1]:
        ids = pd.Series(columns.table.column(key).cells[: len(dates)]).str.extract(r"^(\D*)([0-9]{1,15})$")
        bugs = ids.assign(date=dates).dropna().astype({1: int}).sort_values(1)
        steps = bugs.groupby(0).date.diff().dropna()
        for status in status_columns(columns.table)[:1]:  # an open bug's date is earlier than its closed neighbour's
            states = pd.Series(columns.table.judge(status, state_of, int)[bugs.index] > 0, bugs.index).astype(int)
            into_open, into_closed = (steps[states.diff()[steps.index] == turn] < 0 * DAY for turn in (-1, 1))
            if len(into_open) >= 5 and into_open.mean() > into_closed.mean() + 0.4:
                return False
        if len(steps) >= 10:
            return bool((steps < -7 * DAY).mean() < 0.05) and not np.isnat(dates).any()
    return None


def _earliest(columns: Columns, dated: list[int]) -> int | None:
    """The date that every bug has, and that comes before its others: nothing happens to a bug before it is found."""
    meanings = columns.meanings
    happened = [index for index in dated if meanings[index].role == "created" or not meanings[index].says(_PLANNED)]
    if len(happened) > _MOST_DATES:
        return None
    dates = {index: _first_dates(columns, index) for index in happened}
    is_bug = np.any([~np.isnat(own) for own in dates.values()], axis=0)  # a section's name has no date at all
    dates = {index: own[is_bug] for index, own in dates.items()}
    for index, own in dates.items():
        others = [other for at, other in dates.items() if at != index and (other != own).any()]
        if meanings[index].role == "other" or np.isnat(own).any() or not any((other > own).any() for other in others):
            continue
        # A release's or a sprint's date may be earlier too, but many bugs share it.
        if not any((other < own - DAY).any() or len(np.unique(other)) > 3 * len(np.unique(own)) for other in others):
            return index
    return None


def _first_dates(columns: Columns, index: int) -> Moments:
    """NaT where there is none, or if they cannot be read."""
    column = columns.table.column(index).take(slice(10 * SAMPLE_ROWS))
    dates, filled = np.full(len(column), "NaT", "M8[s]"), column.cells != ""
    with suppress(DataError):
        dates[filled] = parse_dates(column.take(filled), replace(columns.table, findings=[]), columns.date_order).utc
    return dates


def _is_plain_date(columns: Columns, index: int, *, alone: bool) -> bool:
    """ "Date" will do. "Start date" is something else, and "Week" over distinct dates has lost its counts."""
    meaning = columns.meanings[index]
    if meaning.role == "unknown":
        return alone and not meaning.words
    if meaning.role == "other" or meaning.vagueness > 1:
        return False
    if columns.shape == "events":
        return True
    return not meaning.says(vocabulary.START | vocabulary.END) and (meaning.role == "time" or columns.repeats(index))
