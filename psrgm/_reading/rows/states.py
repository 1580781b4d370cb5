"""Whether each bug is closed, by one order of evidence. A bug is open until it is shown to be closed."""

import re

import numpy as np

from ..._errors import DataError
from ..._findings import Remedy, Setting
from ..meaning.category import category_column, judge_categories
from ..meaning.closing import flag_of, has_value, said_unfixed, sent_back, state_of, status_columns
from ..options import Options, spell_values
from ..table import Mask, Table, listing, quote
from ..text import tracker_words
from ..text.column_roles import phrase_of
from .cell_values import NO_VALUE, matching, values_in

EVIDENCE = ("option", "tracker", "known", "no date", "guess")
_OPTION, _TRACKER, _KNOWN, _NO_DATE, _GUESS = range(5)
_FLAG = re.compile(rf"\bis (closed|open|resolved)$|{tracker_words.CATEGORY.pattern}")
_OWN_FLAG = re.compile(rf"((fields|system|issue|bug|status|state) )*({_FLAG.pattern})( key| name)?")


class States:
    """`dated` marks the bugs with a closing date, if there is such a column. The arrays cover every row of the file."""

    def __init__(self, table: Table, options: Options, dated: Mask | None, cancelled: Mask, is_plain: bool) -> None:
        meanings, nothing = table.meanings, np.zeros(len(table), np.int8)
        flags = {index: judge for index in range(len(meanings)) if (judge := flag_of(table, index))}
        own = [index for index in flags if _OWN_FLAG.fullmatch(meanings[index].phrase)]
        # Under a longer heading it may be the parent's or the sprint's, so it closes nothing.
        borrowed = [index for index in flags if _FLAG.search(meanings[index].phrase) and index not in own]
        hints = [i for i, m in enumerate(meanings) if tracker_words.RESOLUTION.fullmatch(m.phrase)]
        hints = [i for i in hints if meanings[i].content in ("text", "empty")] + [
            i for i in flags if i not in own + borrowed
        ]
        told = (*(options.closed or ()), *(options.also_closed or ()), *(options.also_open or ()))
        statuses = status_columns(table, dated) or (_holding(table, told) if told else [])
        self.columns = statuses + hints + own

        def first_said(indices: list[int]) -> np.ndarray:
            states = nothing
            for index in indices:
                states = np.where(states, states, table.judge(index, flags.get(index, state_of), np.int8))
            return states

        names, members = values_in(table, self.columns[:1], may_list=False)
        self.names, status = list(names.values()), np.zeros(len(table), np.intp)
        for code, key in enumerate(names):
            status[members[key]] = code
        chosen = _chosen(table, options, names, has_statuses=bool(self.columns))[status]
        worded = [np.array([key != "" and has_value(name) for key, name in names.items()], bool)[status]]
        worded += [table.judge(index, has_value) for index in hints]
        flag, known, hint = first_said(own), first_said(self.columns[:1]), first_said(statuses[1:] + hints)
        dismissed = _dismissed(table, self.columns)
        unfixed = said_unfixed(table, self.columns[:1] + borrowed)
        category = category_column(table, statuses[0], statuses[:1] + hints) if statuses else None
        if category is not None and not (flag > 0).any():
            by_category, doubted = judge_categories(table, category, known, dated)
            flag, unfixed = np.where((flag != 0) | dismissed, flag, by_category), unfixed | doubted
        disputed = sent_back(table) | (first_said(statuses[1:] + borrowed) < 0) | (unfixed & ~dismissed)
        hint = np.where(disputed, -1, hint)
        known = np.where(worded[0] | (known != 0), known, hint)
        is_dated = nothing > 0 if dated is None else dated
        rules = (
            (chosen != 0, chosen > 0, _OPTION),
            (flag != 0, flag > 0, _TRACKER),
            (cancelled, True, _TRACKER),
            ((known > 0) & disputed, True, _GUESS),  # fixed, says one; reopened, the other
            (known != 0, known > 0, _KNOWN),
            (hint < 0, False, _KNOWN),
            (is_dated & is_plain & ~np.any(worded, axis=0), True, _TRACKER),  # with no status, the date is all
            (is_dated | ((hint > 0) & (dated is None)), True, _GUESS),
        )
        applies, outcomes, grounds = zip(*rules, strict=True)
        self.closed = table.spread(np.select(applies, outcomes, False))
        self._evidence, self.status = table.spread(np.select(applies, grounds, _NO_DATE)), table.spread(status)
        self.guessed = self._evidence == _GUESS
        self.said_open = ~self.closed & (self._evidence != _NO_DATE)
        shares = np.bincount(status, self.closed[table.rows] - 0.5, len(names))
        mostly = (shares >= 0) if (shares >= 0).any() else np.bincount(status, self.guessed[table.rows]) > 0
        self.as_taken = Setting("closed", spell_values(np.array(self.names, object)[mostly]))
        for index in self.columns[:1]:
            table.used.setdefault(index, "status")

    def tally(self, rows: np.ndarray) -> tuple[tuple[str, int, str, str], ...]:
        """(status, bugs, state, evidence) for these rows, the commonest first."""
        bugs = np.bincount((self.status[rows] * 2 + self.closed[rows]) * 5 + self._evidence[rows])
        order = np.argsort(-bugs, kind="stable")[: np.count_nonzero(bugs) if self.columns else 0]
        return tuple(
            (self.names[k // 10], int(bugs[k]), ("open", "closed")[k // 5 % 2], EVIDENCE[k % 5]) for k in order
        )


def _dismissed(table: Table, columns: list[int]) -> Mask:
    """The bugs that were turned down. That they are not fixed is no reason to doubt that they are closed."""
    rows = np.zeros(len(table), bool)
    for index in columns:
        rows |= table.judge(index, lambda cell: tracker_words.DISMISSED.search(phrase_of(cell)))
    return rows


def _chosen(table: Table, options: Options, names: dict[str, str], has_statuses: bool) -> np.ndarray:
    """For each status: 1 if the options close it, -1 if they open it, and 0 if they leave it to the evidence."""
    chosen = np.full(len(names), 0 if options.closed is None else -1)
    for option, state in (("closed", 1), ("also_closed", 1), ("also_open", -1)):
        if (told := getattr(options, option)) is None:
            continue
        if not has_statuses and len(table):
            remedy = Remedy("{} does not apply: leave it out, or export the status.", Setting(option))
            raise DataError(f"no column holds statuses, among {table.names()}.", code="needless-option", remedy=remedy)
        keys, absent = matching(told, names)
        chosen[np.array([key in keys for key in names], bool)] = state
        if absent:
            table.note(
                "absent-status", f"No bug has the status {listing(absent)}. They have {listing(names.values())}."
            )
    return chosen


def named(statuses: tuple[tuple[str, int, str, str], ...], evidence: str) -> str:
    """Such as "'Deployed' (12), 'In QA' (3)"."""
    found = [f"{quote(name)} ({bugs:,})" for name, bugs, _, why in statuses if why == evidence and name != NO_VALUE]
    return ", ".join(found[:20]) + " and others" * (len(found) > 20)


def _holding(table: Table, closed: tuple[str, ...]) -> list[int]:
    """Under a heading that is not known, the statuses are where the values of --closed are."""
    texts = (index for index, meaning in enumerate(table.meanings) if meaning.content == "text")
    return [index for index in texts if matching(closed, values_in(table, [index], may_list=False)[0])[0]][:1]
