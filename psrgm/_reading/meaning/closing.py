"""Which columns say whether, and when, a bug was closed."""

from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np
import pandas as pd

from ..._errors import DataError
from ..options import Options
from ..table import Column, Mask, Table, quote
from ..text import tracker_words, vocabulary
from ..text.cell_kinds import is_date
from ..text.column_roles import Meaning, phrase_of

T = TypeVar("T")
# What trackers and databases write for "not yet", cut to ten characters.
_NOT_YET = ["", "-", "–", "---", "0", "null", "NULL", "None", "NaT", "nan", "NA", "N/A", "n/a", "Unresolved", "open"]
_NOT_YET += ["Open", "0000-00-00", "0001-01-01", "1970-01-01", "9999-12-31"]
_NOT_BUGS = vocabulary.TIME | {"done", "completed", "completion"}
_MOST_STATES = 12


def read_closing(table: Table, options: Options, found: list[int], read: Callable[[int], T]) -> T | None:
    """Read the column that --resolved names, or else the first one `found`.

    Closures that nobody asked for must not stop the failures from being read, so their faults become a note.
    """
    if options.resolved is not None:
        return None if options.resolved.lower() == "none" else read(table.find(options.resolved, "--resolved")[0])
    if not found:
        return None
    try:
        closures = read(found[0])
    except DataError as error:
        table.notes.append(f"Closures were not read: {error}")
        return None
    if rivals := [index for index in found if table.name(index) != table.name(found[0])]:
        table.notes.append(
            f"Closures were read from {table.names(found[:1])}, not {table.names(rivals)}. Choose with --resolved."
        )
    return closures


def closing_dates(table: Table) -> list[int]:
    """The columns that may say when each bug was closed; the plainest and fullest first."""
    found = []
    for index, meaning, strange in _headed_closing(table):
        dates = [cell for cell in table.samples[index] if cell[:10] not in _NOT_YET]
        # Under a plain heading, no bug may be closed yet. "Resolution" and "Fixed in" then hold something else.
        is_plain = not (strange or "in" in meaning.words or tracker_words.RESOLUTION.fullmatch(meaning.phrase))
        if meaning.content == "date" or (is_plain and (all(map(is_date, dates[:1])) or meaning.says(vocabulary.DATE))):
            found.append((len(strange), -int(is_filled(table.column(index)).sum()), index))
    return [index for *_, index in sorted(found)] or _closing_by_values(table)


def closing_numbers(table: Table, beside: Meaning, unit: str = "") -> list[int]:
    """The columns of bugs closed per period, or with a `unit`, of the period in which each was closed."""
    return [
        index
        for index, meaning, strange in _headed_closing(table)
        if meaning.content == "number" and strange <= beside.words and not meaning.says(_NOT_BUGS)
        if meaning.unit == unit or (not unit and meaning.says(vocabulary.PER_PERIOD))
    ]


def _headed_closing(table: Table) -> Iterator[tuple[int, Meaning, set[str]]]:
    """The unused columns whose headings speak of closing, each with its words that are not known."""
    for index, meaning in enumerate(table.meanings):
        is_other = tracker_words.OPEN.search(meaning.phrase) or tracker_words.VERSION.search(meaning.phrase)
        if index in table.used or is_other or meaning.says(vocabulary.NOT_CLOSURES):
            continue
        if tracker_words.CLOSING.search(meaning.phrase):
            yield index, meaning, {w for w in meaning.words - vocabulary.PLAIN if not tracker_words.CLOSING.search(w)}


def _closing_by_values(table: Table) -> list[int]:
    """Dates under an unknown heading that are there for some states of a bug and missing for all the others."""
    found = []
    for index in table.having("unknown", "time"):
        if table.meanings[index].content == "date" and index not in table.used:
            filled = is_filled(table.column(index))
            texts = (other for other, meaning in enumerate(table.meanings) if meaning.content == "text")
            found += [index] * any(tells_apart(table, other, filled) for other in texts)
    return found


def tells_apart(table: Table, index: int, closed: Mask) -> bool:
    """Whether the column has a few values, each of them only for closed bugs or only for open ones."""
    if min(closed.sum(), (~closed).sum()) < 5 or len(set(table.samples[index])) > _MOST_STATES:
        return False
    shares = pd.Series(closed).groupby(table.column(index).cells).mean()
    return len(shares) <= min(_MOST_STATES, len(table) / 4) and bool(shares.isin([0, 1]).all())


def is_filled(column: Column) -> Mask:
    return ~np.isin(column.cells.astype("U10"), _NOT_YET)


def state_of(value: str) -> int:
    """1 for a closed bug's status, -1 for an open one's, and 0 for any other text."""
    phrase = phrase_of(value)
    if tracker_words.NOT_A_BUG.match(phrase) or phrase.replace(" ", "") in ("wontfix", "wontdo", "notplanned"):
        return 1
    return -1 if tracker_words.OPEN.match(phrase) else 1 if tracker_words.CLOSED.match(phrase) else 0


def read_states(table: Table) -> tuple[np.ndarray, list[int]]:
    """Each row's state as `state_of` gives it, and the columns that tell it. A status outranks a resolution."""
    states = np.zeros(len(table), np.int8)
    statuses: list[int] = []
    resolutions, flags = [], []
    for index, (meaning, sample) in enumerate(zip(table.meanings, table.samples, strict=True)):
        if tracker_words.RESOLUTION.fullmatch(meaning.phrase) and meaning.content in ("text", "empty"):
            resolutions.append(index)
        elif tracker_words.STATUS.fullmatch(meaning.phrase):
            statuses.insert(0, index)
        elif meaning.role == "unknown" and 0 < len(set(sample)) <= min(_MOST_STATES, len(sample) / 2):
            known = list(map(state_of, sample))
            statuses += [index] * (1 in known and known.count(0) < len(known) / 2)
        elif meaning.phrase.removeprefix("is ") in ("closed", "resolved", "fixed") and 0 < len(sample) == sum(
            cell.lower() in ("true", "false", "yes", "no") for cell in sample
        ):
            flags.append(index)
    for index in flags[:1]:
        states = table.judge(index, lambda cell: cell.lower() in ("true", "yes"), np.int8)
    for index in statuses:
        states = np.where(states == 0, table.judge(index, state_of, np.int8), states)
    for index in resolutions:
        states[(states == 0) & is_filled(table.column(index)) & (table.judge(index, state_of, np.int8) >= 0)] = 1
    return states, flags + statuses + resolutions


def refuse_same(table: Table, index: int, *others: int | None) -> None:
    if index in others:
        raise DataError(f"{quote(table.name(index))} is read for something else. Name another with --resolved.")
