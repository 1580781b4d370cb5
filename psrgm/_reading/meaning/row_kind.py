"""Whether a table lists periods, failures or bugs, and in which columns."""

import numpy as np

from ..._errors import DataError
from ..options import Options
from ..table import Table, quote
from ..text import vocabulary
from .count_columns import counts_by_heading, counts_by_position, time_column
from .layout import Columns, Layout, rises

_ONE_FAILURE = frozenset({"bug", "issue", "ticket", "defect", "incident", "failure", "error"})
_COUNTING = vocabulary.FAILURE | vocabulary.COUNT | vocabulary.TOTAL | vocabulary.CUMULATIVE


def find_layout(table: Table, options: Options, selectors: set[int]) -> Layout:
    """`selectors` are the columns that choose rows."""
    time, failures, effort = (
        None if name is None else table.find(name, flag)[0]
        for name, flag in ((options.time, "--time"), (options.failures, "--failures"), (options.effort, "--effort"))
    )
    if failures is not None and failures in (time, effort):
        raise DataError(f"{quote(table.name(failures))} is named for two roles. Give each option its own column.")
    # A column that chooses rows is a label, unless it is plainly the data itself.
    periods = table.having("period")
    labels = selectors.difference(
        table.having("count", "times", "gaps", "time", "created"), periods * (len(periods) == 1)
    )
    columns = Columns(table, options.shape, time, labels | {i for i in (time, failures, effort) if i is not None})
    if options.shape == "events":
        return _events(columns)
    if options.shape in ("times", "gaps"):
        return _exact(columns)
    if failures is not None:
        return Layout("counts", time_column(columns, failures), failures, indicator=columns.indicator())
    if options.shape is not None:
        counts = columns.free("count")
        return counts_by_heading(columns, counts) if counts else counts_by_position(columns)
    return _without_shape(columns)


def _without_shape(columns: Columns) -> Layout:
    counts = [index for index in columns.free("count") if not _numbers_failures(columns, index)]
    if _lists_bugs(columns, counts):
        return _events(columns)
    if columns.indicator() is not None and all(set(columns.table.column(i).cells) <= {"0", "0.0"} for i in counts):
        return _exact(columns)
    if counts:
        return counts_by_heading(columns, counts)
    dated, values = columns.holding("date"), columns.unexplained()
    timed = columns.numeric("time", "clock") if columns.time is None else columns.holding("number", [columns.time])
    periods = columns.numeric("period") or [index for index in timed if columns.meanings[index].role == "period"]
    if columns.table.having("times", "gaps") and not (dated and columns.time in dated):
        return _exact(columns)
    if columns.is_export and (dated or any(map(columns.repeats, periods))):
        return _events(columns)
    if dated and (not values or columns.repeats(dated[0])):
        return _events(columns)
    # With nothing to count beside it, a time is that of a failure. "Days" may be too, but not over 1, 2, 3.
    has_times = timed or not all(map(columns.numbers_rows, periods))
    if has_times and not dated and all(map(columns.numbers_rows, values)):
        return _exact(columns)
    if len(values) == 1 and not (dated or timed or periods):
        has_tail = columns.table.column(values[0]).cells[-1].startswith("-")
        if has_tail or (columns.values(values[0]) % 1 > 0).any():
            return Layout("exact", values[0])
    return counts_by_position(columns)


def _numbers_failures(columns: Columns, index: int) -> bool:
    """Whether a column headed like a count, such as "Bug", holds each row's own number."""
    if columns.meanings[index].content != "number" or columns.repeats(index):
        return False
    is_singular = columns.meanings[index].words <= _ONE_FAILURE
    if columns.numbers_rows(index):
        return is_singular or bool(columns.table.having("times", "gaps"))
    values = columns.values(index)
    return is_singular and bool(columns.holding("date")) and (len(values) > 20 or values.min() >= 100)


def _lists_bugs(columns: Columns, counts: list[int]) -> bool:
    """A creation date marks an export, whatever side counts it has (comments, votes, "Found in")."""
    dated = columns.table.having("created") if columns.time is None else columns.holding("date", [columns.time])
    if not dated:
        return False
    plain = [index for index in columns.holding("number", counts) if columns.meanings[index].vagueness < 2]
    if not columns.is_export:
        if not columns.meanings[dated[0]].says(vocabulary.CREATED):
            return not counts and not columns.unexplained() and not columns.table.having("times", "gaps")
        # "Number" is an issue's own, unless it repeats and the dates do not.
        return not plain and (columns.repeats(dated[0]) or not any(map(columns.repeats, columns.numeric("ordinal"))))
    plain = [index for index in plain if columns.meanings[index].says(_COUNTING)]
    if plain and columns.table.having("id"):
        raise DataError(
            f"each row could be one bug, or as many as {columns.table.names(plain[:1])} says."
            " Set --shape events, or name the column with --failures."
        )
    return not plain


def _exact(columns: Columns) -> Layout:
    indicator = columns.indicator()
    if columns.time is not None:
        return Layout("exact", columns.time, indicator=indicator)
    general = columns.numeric("time", "clock") or columns.numeric("period", "width") or columns.unexplained()
    times = columns.numeric("times") or [index for index in general if columns.meanings[index].cumulative]
    gaps = columns.numeric("gaps")
    for rivals in (columns.plainest(times), columns.plainest(gaps)):
        _refuse_rivals(columns, rivals)
    if times and gaps and columns.shape is None:
        return Layout("exact", times[0], twin=gaps[0], indicator=indicator)
    general = [index for index in general if not columns.numbers_rows(index)] or general
    if columns.shape == "times":
        general.sort(key=lambda index: not rises(columns.values(index)))
        general = columns.dated("created") or general or columns.dated("time", "unknown")
    named = gaps if columns.shape == "gaps" else times if columns.shape == "times" else times or gaps
    found = named or general or times or gaps or columns.free("times", "gaps") or columns.holding("number")
    if not found:
        raise columns.nothing_found()
    if columns.shape is None and not named and len(columns.plainest(found)) > 1:
        raise DataError(f"{columns.table.names(found)} could each hold the failure times. Pick one with --time.")
    return Layout("exact", found[0], indicator=indicator)


def _refuse_rivals(columns: Columns, rivals: list[int]) -> None:
    """The same times in two units are one series. Anything else is two."""
    for other in rivals[1:]:
        first, second = columns.values(rivals[0]), columns.values(other)
        if len(first) != len(second) or not np.allclose(first * second.sum(), second * first.sum(), rtol=0.01):
            raise DataError(f"{columns.table.names(rivals)} are different series. Pick one with --time.")


def _events(columns: Columns) -> Layout:
    return Layout("events", _creation_column(columns) if columns.time is None else columns.time)


def _creation_column(columns: Columns) -> int:
    table, meanings = columns.table, columns.meanings
    if created := columns.dated("created") or columns.free("created"):
        best = columns.plainest(created)
        best = [index for index in best if meanings[index].says(vocabulary.CREATED)] or best
        if len({table.headings[index] for index in best}) > 1:
            raise DataError(f"{table.names(best)} could each be when a bug was found. Pick one with --time.")
        return best[0]
    dated = columns.holding("date")
    plain = [index for index in dated if _is_plain_date(columns, index, alone=len(dated) == 1)]
    if len(plain) == 1:
        return plain[0]
    if dated and (columns.is_export or columns.shape or columns.dated("other")):
        raise DataError(
            f"it has no creation date: {table.names(dated)} may not be when each bug was found. Export it again"
            " with the Created (in Bugzilla, Opened) column, or name the column to count by with --time."
        )
    numbered = columns.numeric("period") or columns.numeric("time", "unknown")
    if dated or not numbered:
        raise columns.nothing_found()
    return numbered[0]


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
