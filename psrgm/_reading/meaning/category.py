"""The category of each status, under a heading and in words that may both be unknown."""

import numpy as np
import pandas as pd

from ..table import Mask, Table
from ..text import tracker_words
from ..text.column_roles import phrase_of
from .closing import state_of

_CATEGORIES = 3  # to do, in progress and done
_ENOUGH_BUGS = 10


def category_column(table: Table, status: int, taken: list[int]) -> int | None:
    """A column of up to three values, always filled in, in which all bugs of one status agree."""
    statuses = pd.factorize(table.column(status).cells)[0]
    for index, meaning in enumerate(table.meanings if len(table) >= _ENOUGH_BUGS else ()):
        if meaning.content != "text" or index in taken or not 1 < len(set(table.samples[index])) <= _CATEGORIES:
            continue
        if tracker_words.GRADE_FIELD.search(meaning.phrase) or meaning.role == "type":
            continue
        codes, values = pd.factorize(table.column(index).cells)
        follows = len(np.unique(statuses * len(values) + codes)) == statuses.max() + 1
        if follows and all(values) and len(values) <= _CATEGORIES:
            return index
    return None


def judge_categories(table: Table, index: int, said: np.ndarray, dated: Mask | None) -> tuple[np.ndarray, Mask]:
    """The state that each bug's category gives it, as `state_of` does, and the bugs that it only casts doubt on.

    `said` is what the statuses say. Such a column may be something else, so it closes bugs only by a known word.
    """
    codes, values = pd.factorize(table.column(index).cells)
    rows = np.bincount(codes)
    states = np.array(list(map(state_of, values)))
    closed = np.bincount(codes, said > 0)
    dates = closed if dated is None or not dated.any() else np.bincount(codes, dated)
    done = states > 0 if (states > 0).any() else np.arange(len(values)) == (dates + closed / len(table)).argmax()
    is_other_end = np.array([tracker_words.DISMISSED.search(phrase_of(value)) is not None for value in values])
    unfinished = (states == 0) & ~done & ~is_other_end & (2 * dates < rows) & (dates[done].sum() > 0)
    by_category = np.where(unfinished, -1, states)[codes]
    return np.where(said < 0, np.minimum(by_category, 0), by_category), ~(done | is_other_end)[codes]
