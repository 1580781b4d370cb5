"""Whether a table lists periods, failures or bugs, and in which columns."""

from dataclasses import replace

import numpy as np

from ..._errors import DataError, bad_option
from ..._findings import Remedy
from ..formats.pulled import CREATED
from ..options import Options
from ..table import Table, quote
from ..text import vocabulary
from .closing import closing_named, status_columns
from .count_columns import counts_by_heading, counts_by_position, time_column
from .creation_date import creation_column
from .layout import Columns, Layout, rises

_ONE_FAILURE = frozenset({"bug", "issue", "ticket", "defect", "incident", "failure", "error"})
_EDGES = vocabulary.START | vocabulary.END
_HITS = frozenset({"occurrences", "events", "hits", "seen"})
_COUNTING = vocabulary.FAILURE | vocabulary.COUNT | vocabulary.TOTAL | vocabulary.CUMULATIVE


def find_layout(table: Table, options: Options, selectors: set[int]) -> Layout:
    """`selectors` are the columns that choose rows."""
    time, failures, effort = (
        None if name is None else table.find(name, option)[0]
        for name, option in ((options.time, "time"), (options.failures, "failures"), (options.effort, "effort"))
    )
    if failures is not None and failures in (time, effort):
        raise DataError(f"{quote(table.name(failures))} is named for two roles. Give each option its own column.")
    # A column that chooses rows is a label, unless it is plainly the data itself.
    periods = table.having("period")
    labels = selectors.difference(
        table.having("count", "times", "gaps", "time", "created"), periods * (len(periods) == 1)
    )
    covariates = _covariates(table, options.covariates or (), (time, failures))
    named = {index for index in (time, failures, effort, *covariates) if index is not None}
    resolved = closing_named(table, options)
    layout = _layout(Columns(table, options, time, labels.union(named, resolved)), failures)
    if {layout.time, layout.failures}.intersection(resolved):
        raise bad_option(f"{table.names(resolved)} is read for something else.", "Name another with {resolved}.")
    return replace(layout, covariates=covariates)


def _covariates(table: Table, names: tuple[str, ...], others: tuple[int | None, ...]) -> tuple[int, ...]:
    parts = (part.strip() for name in names for part in ([name] if name in table.headings else name.split(",")))
    indices = tuple(dict.fromkeys(table.find(part, "covariates")[0] for part in parts))
    counts = table.having("count")
    for index in set(indices).intersection([*others, *(counts if len(counts) == 1 and others[1] is None else [])]):
        raise bad_option(
            f"{quote(table.name(index))} holds the failures or their times.", "Take it out of {covariates}."
        )
    return indices


def _layout(columns: Columns, failures: int | None) -> Layout:
    if columns.table.pull and columns.shape in (None, "events", "times"):
        time = CREATED if columns.time is None else columns.time
        return Layout("exact" if columns.shape == "times" else "events", time)
    if columns.shape == "events":
        return _events(columns)
    if columns.shape in ("times", "gaps"):
        return _exact(columns)
    if failures is not None:
        layout = Layout("counts", failures, time_column(columns, failures), indicator=columns.indicator())
        return _without_counters(columns, layout)
    if columns.shape is not None:
        counts = [index for index in columns.free("count") if not _numbers_bugs(columns, index)]
        return _without_counters(columns, counts_by_heading(columns, counts) if counts else counts_by_position(columns))
    return _without_shape(columns)


def _without_counters(columns: Columns, layout: Layout) -> Layout:
    """An option may point at the rows' own numbers, which would pass for steady growth or a steady rise."""
    failures = layout.failures
    meaning = columns.meanings[failures]
    # Counts may happen to change by one, and then their heading and the periods beside them say what they are.
    is_headed = meaning.role == "count" and not meaning.words <= _ONE_FAILURE and layout.time is not None
    is_counter = meaning.content == "number" and columns.is_counter(failures) and not is_headed
    is_running = columns.shape == "cumulative" or meaning.cumulative
    is_log = is_counter and is_running and columns.values(failures)[0] <= 1  # a running total of one failure a row
    if (is_counter or _numbers_bugs(columns, failures)) and not is_log:
        raise columns.only_numbers_rows(failures, "the failures of each period", "failures")
    if columns.shape == "widths" and layout.time is not None and columns.is_counter(layout.time):
        raise columns.only_numbers_rows(layout.time, "the length of each period", "time")
    return layout


def _without_shape(columns: Columns) -> Layout:
    counts = [index for index in columns.free("count") if not _numbers_failures(columns, index)]
    if dated := columns.holding("date"):  # an export's unused field counts nothing, whatever its name
        vaguest = 0 if columns.is_export or columns.has_moments(dated[0]) else 5
        counts = [i for i in counts if columns.table.samples[i] or columns.meanings[i].vagueness < vaguest]
    if _describes_bugs(columns):  # its numbers are each bug's comments, votes or links
        sides = [
            i for i in counts if columns.meanings[i].vagueness > 1 and not columns.meanings[i].says(vocabulary.FOUND)
        ]
        counts = [index for index in counts if index not in sides]
        for index in columns.holding("number", sides) if columns.dated("time", "period") and not counts else ():
            if columns.meanings[index].says(vocabulary.FAILURE) and not columns.dated("created"):
                raise _one_or_many(columns, index)
    if _lists_bugs(columns, counts):
        return _events(columns)
    if columns.indicator() is not None and all(set(columns.table.column(i).cells) <= {"0", "0.0"} for i in counts):
        return _exact(columns)
    if counts:
        return counts_by_heading(columns, counts)
    values = columns.unexplained()
    timed = columns.numeric("time", "clock") if columns.time is None else columns.holding("number", [columns.time])
    periods = columns.numeric("period") or [index for index in timed if columns.meanings[index].role == "period"]
    if columns.table.having("times", "gaps") and not (dated and columns.time in dated):
        return _exact(columns)
    if columns.is_export and (dated or any(map(columns.repeats, periods))):
        return _events(columns)
    if dated and columns.titles() and (len(dated) > 1 or columns.has_moments(dated[0])):
        return _events(columns)  # titles and their dates, under headings in any language
    if len(dated) > 1 and columns.has_moments(dated[0]) and all(map(columns.numbers_rows, values)):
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


def _describes_bugs(columns: Columns) -> bool:
    """Whether the rows have two of an id, a title and a status, as periods do not."""
    if not all(map(columns.repeats, columns.numeric("period"))):
        return False
    titles = [index for index in columns.titles() if columns.meanings[index].role in ("tracker", "unknown")]
    ids = columns.table.having("id") or [i for i in columns.unexplained() if i == 0 and not columns.repeats(i)]
    return bool(titles) + bool(ids) + bool(status_columns(columns.table) or columns.table.having("type")) > 1


def _numbers_failures(columns: Columns, index: int) -> bool:
    """Whether a column headed like a count, such as "Bug", holds each row's own number."""
    if columns.meanings[index].content != "number" or columns.repeats(index):
        return False
    if _numbers_bugs(columns, index):
        return True
    is_singular = columns.meanings[index].words <= _ONE_FAILURE
    if columns.numbers_rows(index):
        return is_singular or bool(columns.table.having("times", "gaps"))
    values = columns.values(index)
    return is_singular and bool(columns.holding("date")) and (len(values) > 20 or values.min() >= 100)


def _numbers_bugs(columns: Columns, index: int) -> bool:
    """The same by the cells alone: each number comes once, in rows that have titles or share their dates."""
    meaning, dated = columns.meanings[index], columns.holding("date")
    if meaning.content != "number" or meaning.cumulative or not dated or columns.repeats(index):
        return False
    if columns.is_counter(index):
        return columns.repeats(dated[0]) or bool(columns.holding("text"))
    values = columns.values(index)
    is_dense = len(values) > 20 and np.ptp(values) < 1.5 * len(values)  # in another order, or with a few deleted
    return bool(is_dense and columns.repeats(dated[0]))


def _lists_bugs(columns: Columns, counts: list[int]) -> bool:
    """A creation date marks an export, whatever side counts it has (comments, votes, "Found in")."""
    dated = columns.table.having("created") if columns.time is None else columns.holding("date", [columns.time])
    if not (dated and columns.meanings[dated[0]].says(vocabulary.CREATED)):
        _refuse_occurrences(columns, counts)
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
        raise _one_or_many(columns, plain[0])
    return not plain


def _refuse_occurrences(columns: Columns, counts: list[int]) -> None:
    """A crash reporter lists each fault once, from when it was first seen, with the hits of its whole life."""
    meanings = columns.meanings
    dates = [i for i in columns.dated("created", "period", "time", "unknown") if not meanings[i].says(_EDGES)]
    titled = any(meaning.says(vocabulary.PROSE - {"comment", "comments"}) for meaning in meanings)
    is_first = bool(columns.titles()) and any("first" in meanings[i].words and not meanings[i].unit for i in dates)
    is_listed = (len(columns.holding("date")) > 1) + titled + bool(columns.table.having("id")) > 1
    # A named test run may have its failures beside it, but a bare count beside a name may be of anything.
    is_listed |= bool(columns.titles()) and not any(meanings[i].says(vocabulary.FAILURE) for i in counts)
    if is_first or (dates and is_listed and (columns.repeats(dates[0]) or columns.has_moments(dates[0]))):
        for index in columns.holding("number"):
            is_count = index in counts and meanings[index].vagueness < 2 and meanings[index].says(_COUNTING)
            if is_count or (is_first and meanings[index].says(_HITS)):
                raise _one_or_many(columns, index)


def _one_or_many(columns: Columns, count: int) -> DataError:
    return DataError(
        f"each row could be one bug, or as many as {columns.table.names([count])} says.",
        code="unclear-shape",
        remedy=Remedy("Set {shape:events}, or name the column with {failures}."),
    )


def _exact(columns: Columns) -> Layout:
    indicator = columns.indicator()
    if columns.time is not None:
        return Layout("exact", columns.time, indicator=indicator)
    general = columns.numeric("time", "clock") or columns.numeric("period", "width") or columns.unexplained()
    times = columns.numeric("times") or [index for index in general if columns.meanings[index].cumulative]
    gaps = columns.numeric("gaps")
    if measured := [
        index for index in columns.holding("number") if index != indicator and not columns.is_counter(index)
    ]:
        # Whatever its heading, a counter gives way to any column that was measured.
        others = [index for index in columns.unexplained() if index in measured]
        times, gaps = ([index for index in found if index in measured] for found in (times, gaps))
        general = [index for index in general if index in measured] or (others if columns.shape else general)
    for rivals in (columns.plainest(times), columns.plainest(gaps)):
        _refuse_rivals(columns, rivals)
    if times and gaps and columns.shape is None:
        return Layout("exact", times[0], twin=gaps[0], indicator=indicator)
    general = [index for index in general if not columns.numbers_rows(index)] or general
    if columns.shape == "times":
        general.sort(key=lambda index: not rises(columns.values(index)))
        dated = columns.dated("time", "unknown")
        if (
            dated
            and general
            and columns.meanings[general[0]].role == "unknown"
            and not rises(columns.values(general[0]))
        ):
            general = dated  # the numbers are each bug's points or votes
        general = columns.dated("created") or general or dated
    named = gaps if columns.shape == "gaps" else times if columns.shape == "times" else times or gaps
    found = named or general or times or gaps or columns.free("times", "gaps") or columns.holding("number")
    if not found:
        raise columns.nothing_found()
    if columns.shape is None and not named and len(columns.plainest(found)) > 1:
        raise columns.rivals(found, "hold the failure times", "time")
    if columns.is_counter(found[0]) and (columns.shape == "gaps" or measured):
        raise columns.only_numbers_rows(found[0], "the times of the failures", "time")
    return Layout("exact", found[0], indicator=indicator)


def _refuse_rivals(columns: Columns, rivals: list[int]) -> None:
    """The same times in two units are one series. Anything else is two."""
    for other in rivals[1:]:
        first, second = columns.values(rivals[0]), columns.values(other)
        if len(first) != len(second) or not np.allclose(first * second.sum(), second * first.sum(), rtol=0.01):
            raise columns.rivals(rivals, "hold the failure times, and are different series", "time")


def _events(columns: Columns) -> Layout:
    return Layout("events", creation_column(columns) if columns.time is None else columns.time)
