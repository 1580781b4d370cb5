"""Which rows of an export are bugs, and which are one bug twice."""

import re
from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np
import pandas as pd

from ..._errors import DataError
from ..meaning.closing import state_of
from ..options import condition
from ..table import SAMPLE_ROWS, Mask, Rows, Table
from ..text import tracker_words, vocabulary
from ..text.cell_kinds import LIST_MARK
from ..text.column_roles import ISSUE_KEY, phrase_of
from .cell_values import values_in

_PULL_ADDRESS = re.compile(r"/(pulls?|pull-?requests?|merge_requests)/[0-9]+(/|#|$)|^PR_")
_ISSUE_ADDRESS = re.compile(r"/(issues|work_items)/[0-9]+(/|#|$)|^I_")
_LINKED_NUMBER = re.compile(r"(?:[/#!]|^(?=[0-9]{2}))([0-9]+)$")
_DATABASE_ID = re.compile(r"[0-9]{8,}")
_SYMPTOMS = frozenset({"crash", "error", "failure", "fault"})  # may be one kind of bug among others
_CODE = re.compile(r"[^\W\d]*[-#_]?[0-9]+")


def without_pull_requests(table: Table) -> Table:
    """GitHub's list of issues includes them. A flag, a type or the row's own address gives them away."""
    for index, (meaning, sample) in enumerate([] if table.pull else zip(table.meanings, table.samples, strict=True)):
        is_full = len(sample) == min(len(table.lines), SAMPLE_ROWS)
        if meaning.role == "pull request":
            is_pull = table.judge(index, _says_yes) & (not _links_to_fixes(table, index))
        elif meaning.role == "type":
            names = {"pullrequest", "mergerequest", *["pr"] * ("issue" in map(str.casefold, sample))}
            is_pull = table.judge(index, partial(_is_among, names))
        elif is_full and all(_ISSUE_ADDRESS.search(cell) or _PULL_ADDRESS.search(cell) for cell in sample):
            is_own = meaning.role == "id" or any(map(_ISSUE_ADDRESS.search, sample))  # not the link to its fix
            is_pull = table.judge(index, _PULL_ADDRESS.search) & is_own
        else:
            continue
        if is_pull.all():
            raise DataError(f"every row is a pull request, by {table.names([index])}. Export the issues.")
        table = table.select(~is_pull, "pull request") if is_pull.any() else table
    return table


def _links_to_fixes(table: Table, index: int) -> bool:
    """Whether the pull requests in this column have other numbers than their rows, and so are the bugs' fixes."""
    ids = [i for i in table.having("id", "ordinal") if not all(map(_DATABASE_ID.fullmatch, table.samples[i]))]
    links = [
        (row, match[1])
        for row, cell in enumerate(table.column(index).cells[:SAMPLE_ROWS])
        if (match := _LINKED_NUMBER.search(cell))
    ]
    own = (table.column(i).cells[row].split("/")[-1].lstrip("#") == number for i in ids for row, number in links)
    return bool(ids and links) and not any(own)


def _says_yes(cell: str) -> bool:
    return cell not in ("", "-", "0.0", "N/A") and not tracker_words.NO.fullmatch(phrase_of(cell))


def _is_among(names: set[str], cell: str) -> bool:
    return phrase_of(cell).replace(" ", "") in names


def identities(table: Table, found: np.ndarray, states: list[int]) -> Rows | None:
    """A code that is equal for the rows of one bug, or None if no bug appears twice."""
    meanings = table.meanings
    variety = [len(set(sample)) / min(len(table.lines) or 1, SAMPLE_ROWS) for sample in table.samples]
    titles = [index for index, meaning in enumerate(meanings) if meaning.content == "text" and variety[index] > 1 / 3]
    headed = table.having("id", "ordinal")
    coded = [
        index
        for index, sample in enumerate(table.samples)
        if meanings[index].content != "date" and index not in table.used and all(map(_CODE.fullmatch, sample or [""]))
        if index == 0 or titles not in ([], [index])
    ]
    keys = sorted(headed or coded, key=lambda index: -variety[index])
    if not keys:
        _note_copies(table, titles, found)
        return None
    ids = table.column(keys[0]).cells
    distinct = len(set(ids))
    if distinct == len(ids):
        return None
    if not headed:  # an id has one date, but unlike a nightly build's number, it tells a day's rows apart
        days = found.astype("M8[D]") if found.dtype.kind == "M" else found
        if not len(set(zip(ids, found, strict=True))) == distinct > max(len(np.unique(days)), len(ids) / 3):
            return None
        keys += [] if set(titles) - {keys[0]} else [i for i in range(len(meanings)) if i not in states]

    def codes_by(indices: Iterable[int], *more: np.ndarray) -> Rows:
        parts = [ids, np.where(ids == "", np.arange(len(ids)), -1), *(table.column(i).cells for i in indices), *more]
        return pd.DataFrame(dict(enumerate(parts))).groupby(list(range(len(parts))), sort=False).ngroup().to_numpy()

    # Numbers start again in each project, and a log kept by hand may give one id to several bugs of a day.
    is_key = ISSUE_KEY.fullmatch(ids[0]) is not None
    naming = [index for index, m in enumerate(meanings) if m.words and m.words <= vocabulary.NAMING]
    keys += [index for index in naming if meanings[index].says(vocabulary.PARTS) and not is_key]
    titles = sorted(set(titles).difference(keys, states), key=lambda index: (-variety[index], index))
    titles = [index for index in naming if meanings[index].says(vocabulary.PROSE)] or titles[:1]
    bugs, titled = codes_by(keys[1:], found), codes_by(keys[1:] + titles, found)
    stretch = np.cumsum(np.append(False, found[1:] != found[:-1]))
    overlaps = titled.max() < len(ids) - 1 or codes_by(keys[1:], stretch).max() > bugs.max()
    is_issued = codes_by(keys[1:]).max() == bugs.max() and (overlaps or "key" in meanings[keys[0]].words)
    has_clock = found.dtype.kind == "M" and len(np.unique(found - found.astype("M8[D]"))) > 2
    is_own = bool(meanings[keys[0]].words & {"key", "id"}) or not is_key  # under another heading, maybe the parent's
    codes = bugs if is_issued or (has_clock and is_own) else titled
    if (is_key or codes.max() > bugs.max()) and "" not in ids and codes.max() >= distinct:
        table.note(
            "reused-id", f"Some ids in {table.names(keys[:1])} come again in rows that differ, and count each time."
        )
    return table.spread(codes)


def is_oldest_first(bugs: Rows, found: np.ndarray) -> bool:
    """Whether the rows are downloads end to end, and the lower ones know of a newer bug than the first does."""
    seam = int(pd.Index(bugs).duplicated().argmax())
    return seam > 0 and bool(np.diff(bugs).all() and found[seam:].max() > found[:seam].max())


def _note_copies(table: Table, titles: list[int], found: np.ndarray) -> None:
    """With no ids, a row that comes again may be a second failure as well as a copy."""
    shared = pd.Index(found).duplicated(keep=False)
    if titles and shared.any():
        rows = pd.DataFrame({-1: found[shared]} | {index: table.column(index).cells[shared] for index in titles})
        if copies := int(rows.duplicated().sum()):
            table.note(
                "repeated-rows",
                f"Rows that repeat another's date and {table.names(titles)} ({copies:,}) count each time."
                " If exports overlap, include the bugs' ids.",
            )


def other_reports(table: Table) -> Iterator[tuple[str, Mask, str]]:
    """Each kind of row that may be no failure: its name, its rows, and the filter that leaves out only those."""
    for heading, indices in table.by_heading().items():
        meaning, sample = table.meanings[indices[0]], set(table.samples[indices[0]])
        is_state = tracker_words.STATE_FIELD.fullmatch(meaning.phrase)
        values = set(map(phrase_of, sample if len(sample) < 12 else ()))
        is_result = any(map(tracker_words.PASSED.fullmatch, values)) and (
            "passed" in values or any(map(tracker_words.FAILED.fullmatch, values)) or not any(map(state_of, values))
        )
        if not (is_state or is_result or meaning.role == "type"):
            if meaning.content != "text" or meaning.says(vocabulary.PROSE | vocabulary.PARTS) or len(sample) > 60:
                continue
            shown = {_kind(value) for cell in sample for value in re.split(f"[{LIST_MARK},;]", cell[:200])}
            has_others = any(map(tracker_words.NOT_A_FAILURE.fullmatch, shown))
            has_bugs = any(map(tracker_words.BUG.fullmatch, shown if has_others else shown - _SYMPTOMS))
            if not (has_bugs or "enhancement" in shown or any(map(tracker_words.NOT_A_BUG.fullmatch, shown))):
                continue
        names, members = values_in(table, indices)
        invalid, bugs, others = (
            [key for key in names if test(_kind(key))]
            for test in (
                tracker_words.NOT_A_BUG.search if is_state else tracker_words.NOT_A_BUG.fullmatch,
                tracker_words.BUG.search if meaning.role == "type" else tracker_words.BUG.fullmatch,
                tracker_words.NOT_A_FAILURE.fullmatch,
            )
        )
        for what, keys, keep in (
            ("duplicates and invalid reports", invalid, False),
            ("passed tests", [key for key in names if is_result and tracker_words.PASSED.fullmatch(_kind(key))], False),
            ("other types", [] if is_state else bugs or others, bool(bugs)),
        ):
            if keys:
                listed = np.isin(np.arange(len(table)), np.concatenate([members[key] for key in keys]))
                yield what, table.spread(listed != keep), condition(heading, [names[key] for key in keys], keep=keep)


def _kind(value: str) -> str:
    """A label may name its family first, as "type: bug" does."""
    return re.sub("^(type|kind|resolution|status) ", "", phrase_of(value))
