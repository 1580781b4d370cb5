"""Which columns say whether, and when, a bug was closed."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import islice
from operator import itemgetter
from typing import TypeVar

import numpy as np
import pandas as pd

from ..._errors import DataError
from ..._findings import Remedy
from ..options import Options
from ..table import Column, Mask, Table
from ..text import tracker_words, vocabulary
from ..text.cell_kinds import is_date
from ..text.column_roles import Meaning, phrase_of

T = TypeVar("T")
# What trackers and databases write for "not yet", cut to ten characters.
_NOT_YET = {"", "-", "–", "---", "0", "null", "NULL", "None", "NaT", "nan", "NA", "N/A", "n/a", "Unresolved", "open"}
_NOT_YET |= {"Open", "0000-00-00", "0001-01-01", "1970-01-01", "9999-12-31"}
_NOT_BUGS = vocabulary.TIME | {"done", "completed", "completion"}
_MOST_STATES = 20
_MOST_TRIED, _MOST_DATES = 200, 20  # of the columns that are tried by their values, where a table has thousands
_MOSTLY = 0.7
_ASKED_OF = vocabulary.FAILURE | {"or", "oder", "ou", "yn", "yet", "flag", "是否"}
_MARKS = dict.fromkeys("✓✔✅☑○◯済", 1) | dict.fromkeys("✗✘❌☐×未", -1)


def closing_named(table: Table, options: Options) -> list[int]:
    """The column that --resolved names, if it names one."""
    name = options.resolved
    return [] if name is None or name.lower() == "none" else table.find(name, "resolved")[:1]


def read_closing(table: Table, options: Options, found: list[int], read: Callable[[int], T]) -> T | None:
    """Read the column that --resolved names, or else the first one `found`.

    Closures that nobody asked for must not stop the failures from being read, so their faults become a note.
    """
    if options.resolved is not None:
        return next(map(read, closing_named(table, options)), None)
    if not found:
        return None
    try:
        closures = read(found[0])
    except DataError as error:
        table.note("unread-closures", f"Closures were not read: {error.finding.cause}", error.remedy)
        return None
    if rivals := [index for index in found if table.name(index) != table.name(found[0])]:
        table.note(
            "guessed-closing-column",
            f"Closures were read from {table.names(found[:1])}, not {table.names(rivals)}.",
            Remedy("Choose with {resolved}."),
        )
    return closures


def closing_dates(table: Table) -> list[int]:
    """The columns that may say when each bug was closed; the plainest and fullest first."""
    found = []
    for index, meaning in _headed_closing(table):
        dates, strange = list(filter(has_value, table.samples[index])), strange_words(meaning)
        # Under a plain heading, no bug may be closed yet. "Resolution" and "Fixed in" then hold something else.
        is_plain = not (strange or "in" in meaning.words or tracker_words.RESOLUTION.fullmatch(meaning.phrase))
        if meaning.content == "date" or (is_plain and (all(map(is_date, dates[:1])) or meaning.says(vocabulary.DATE))):
            found.append((len(strange), index))
    if len(found) > 1:
        found.sort(key=lambda entry: (entry[0], -is_filled(table.column(entry[1])).sum()))
    unknown = (
        i for i in table.having("unknown", "time") if table.meanings[i].content == "date" and i not in table.used
    )
    columns = [index for _, index in found[:_MOST_DATES]]
    columns = columns or [i for i in islice(unknown, _MOST_DATES) if _goes_by_state(table, is_filled(table.column(i)))]
    return [index for index in columns if not _is_promise(table, index)]


def _is_promise(table: Table, index: int) -> bool:
    """Whether most of the bugs that were never closed have a date there too, under a heading that is not plain."""
    statuses = status_columns(table)[:1] if strange_words(table.meanings[index]) else []
    if not statuses:
        return False
    waits = table.judge(statuses[0], lambda v: state_of(v) < 0 and not tracker_words.REOPENED.search(phrase_of(v)))
    if is_promise := 2 * is_filled(table.column(index))[waits].sum() > waits.sum():
        table.note("promised-date", f"Open bugs have a date in {table.names([index])} too, so it closes nothing.")
    return bool(is_promise)


def closing_numbers(table: Table, beside: Meaning, unit: str = "") -> list[int]:
    """The columns of bugs closed per period, or with a `unit`, of the period in which each was closed."""
    return [
        index
        for index, meaning in _headed_closing(table)
        if meaning.content == "number" and strange_words(meaning) <= beside.words and not meaning.says(_NOT_BUGS)
        if meaning.unit == unit or (not unit and meaning.says(vocabulary.PER_PERIOD))
    ]


def _headed_closing(table: Table) -> Iterator[tuple[int, Meaning]]:
    for index, meaning in enumerate(table.meanings):
        is_other = tracker_words.OPEN.search(meaning.phrase) or tracker_words.VERSION.search(meaning.phrase)
        if index in table.used or is_other or meaning.says(vocabulary.NOT_CLOSURES):
            continue
        if tracker_words.CLOSING.search(meaning.phrase):
            yield index, meaning


def strange_words(meaning: Meaning) -> set[str]:
    """The words of a heading about closing that may change its sense, as "ETA" does. Particles do not."""
    words = set(tracker_words.CLOSING.sub(" ", meaning.phrase).split()) - vocabulary.PLAIN
    return {word for word in words if len(word) > (2 if word < "\u1100" else 1)}


def status_columns(table: Table, dated: Mask | None = None) -> list[int]:
    """By a plain heading, else by one that mentions a status, by known values, or by which bugs are `dated`."""
    texts = [i for i, meaning in enumerate(table.meanings) if meaning.content == "text" and not flag_of(table, i)]
    known = {i: list(map(state_of, table.samples[i])) for i in texts if len(set(table.samples[i])) <= _MOST_STATES}
    unknown = [i for i in known if table.meanings[i].role == "unknown"]
    unknown = [i for i in unknown if not tracker_words.RESOLUTION.fullmatch(table.meanings[i].phrase)]
    may_be = set(unknown)
    found = [i for i in texts if tracker_words.STATUS.fullmatch(table.meanings[i].phrase)] or [
        index
        for index, states in known.items()
        if tracker_words.STATUS.search(table.meanings[index].phrase)
        or (_are_states(states) and 2 * len(set(table.samples[index])) <= len(states) and index in may_be)
    ]
    if not found and dated is not None:  # unlike a fix version or a resolution, every bug has a status
        return [i for i in unknown[:_MOST_TRIED] if tells_apart(table, i, dated, 0.9) and all(table.column(i).cells)][
            :1
        ]
    return sorted(found, key=lambda index: -np.count_nonzero(known.get(index, [])))


def _are_states(states: list[int]) -> bool:
    return 1 in states and (-1 in states or states.count(0) < len(states) / 2)


def flag_of(table: Table, index: int) -> Callable[[str], int] | None:
    """The state of a cell, if the column says yes or no to "closed" or "open", or holds the status's category."""
    meaning, phrase = table.meanings[index], re.sub(r"^(.* )?is ", "", table.meanings[index].phrase)
    if tracker_words.CATEGORY.search(phrase) and meaning.content == "text" and "color" not in phrase:
        knows_done = 1 in map(state_of, table.samples[index])  # then every other category is an open one
        return lambda cell: state_of(cell) or -(knows_done and has_value(cell))
    phrase = " ".join(word for word in phrase.split() if not (_answer(word) or word in _ASKED_OF))  # "Fixed (Y/N)"
    sign = 1 if tracker_words.FIXED.fullmatch(phrase) else -1 if phrase == "open" else 0
    sample = table.samples[index]
    if sign and meaning.content != "date" and sum(_answer(cell) != 0 for cell in sample) > _MOSTLY * len(sample):
        is_number = meaning.content == "number" and not all(map(_answer, sample))
        return None if is_number else lambda cell: sign * _answer(cell)
    return None


def sent_back(table: Table) -> Mask:
    """The bugs that some column says are reopened, or have failed a test that others passed."""
    rows = np.zeros(len(table), bool)
    for index, values in _few_values(table):
        is_check = tracker_words.CHECK.search(table.meanings[index].phrase) and _is_status(table.meanings[index])
        failed = is_check or any(map(tracker_words.PASSED.fullmatch, values))
        if failed and any(map(tracker_words.FAILED.fullmatch, values)):
            rows |= table.judge(index, lambda cell: tracker_words.FAILED.fullmatch(phrase_of(cell)))
        if any(map(tracker_words.REOPENED.fullmatch, values)):
            rows |= table.judge(index, lambda cell: tracker_words.REOPENED.fullmatch(phrase_of(cell)))
    return rows


def said_unfixed(table: Table, statuses: list[int]) -> Mask:
    """The bugs that a column beside the `statuses` says are not fixed, as a tester's verdict or a flag may."""
    rows = np.zeros(len(table), bool)
    for index, values in _few_values(table):
        meaning = table.meanings[index]
        if index in statuses or tracker_words.RESOLUTION.fullmatch(meaning.phrase):
            continue
        if flag := flag_of(table, index):
            rows |= table.judge(index, flag, np.int8) < 0
        elif tracker_words.CHECK.search(meaning.phrase) and _is_status(meaning):
            rows |= table.judge(index, lambda cell: state_of(cell) < 0 or _says_unfixed(cell))
        elif any(map(tracker_words.NOT_FIXED.fullmatch, values)):
            rows |= table.judge(index, _says_unfixed)
    return rows


def _says_unfixed(cell: str) -> bool:
    return tracker_words.NOT_FIXED.fullmatch(phrase_of(cell)) is not None


def _is_status(meaning: Meaning) -> bool:
    return bool(tracker_words.STATUS.search(meaning.phrase))


def _few_values(table: Table) -> Iterator[tuple[int, list[str]]]:
    """The columns of text that sort bugs into a few kinds, each with all its values as phrases."""
    for index, (meaning, sample) in enumerate(zip(table.meanings, table.samples, strict=True)):
        if meaning.content == "text" and len(set(sample)) <= _MOST_STATES:
            values = pd.unique(table.column(index).cells) if _may_judge(meaning) else set(sample)
            yield index, [phrase_of(value) for value in islice(values, 10 * _MOST_STATES)]


def _may_judge(meaning: Meaning) -> bool:
    return _is_status(meaning) or bool(tracker_words.CHECK.search(meaning.phrase))


def _answer(cell: str) -> int:
    phrase = phrase_of(cell)
    return _MARKS.get(cell.removesuffix("\ufe0f"), 0) or bool(tracker_words.YES.fullmatch(phrase)) - bool(
        tracker_words.NO.fullmatch(phrase)
    )


def _goes_by_state(table: Table, closed: Mask) -> bool:
    return any(tells_apart(table, index, closed) for index, _ in islice(_few_values(table), _MOST_TRIED))


def tells_apart(table: Table, index: int, closed: Mask, share: float = 1) -> bool:
    """Whether the column has a few values, some for closed bugs and some for open ones, in this `share` of rows."""
    fewer = min(closed.sum(), (~closed).sum())
    if fewer < (5 if share == 1 else 2) or len(set(table.samples[index])) > _MOST_STATES:
        return False
    groups = pd.Series(closed).groupby(table.column(index).cells).agg(["sum", "size"])
    strays = np.minimum(groups["sum"], groups["size"] - groups["sum"]).sum()
    return len(groups) <= min(_MOST_STATES, len(table) / 4) and bool(strays <= (1 - share) * fewer)


def has_value(cell: str) -> bool:
    return cell[:10] not in _NOT_YET


def is_filled(column: Column) -> Mask:
    return ~np.fromiter(map(_NOT_YET.__contains__, map(itemgetter(slice(10)), column.cells)), bool, len(column))


@lru_cache(maxsize=4096)
def state_of(value: str) -> int:
    """1 for a status that is known, as a whole, to be a closed bug's; -1 for an open one's; 0 for any other text."""
    phrase = re.sub("^[0-9]+ ", "", phrase_of(value))  # "5 - Closed"
    if phrase and not re.search("[?？]", value) and not tracker_words.CLOSED.sub("", phrase).strip(" 已済み了됨"):
        return 1
    return -1 if tracker_words.OPEN.match(phrase) or tracker_words.NOT_CLOSED.match(phrase) else 0
