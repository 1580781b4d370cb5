"""Exact failure times, given as times or as the gaps between them."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..._data import Array, FailureData
from ..._errors import DataError, bad_option
from ..._findings import Remedy
from ..._source import EXCLUDED
from ..meaning.layout import Layout, rises
from ..options import Options
from ..table import Column, Mask, Rows, Table, quote
from ..values.numbers import parse_numbers, parse_spans, peek, unit_in_cells
from .guessing import Counted, filter_guesses, with_worse_readings

_SEVERITY = frozenset({"severity", "priority"})
_ENOUGH_TO_TELL = 6  # gaps come out sorted once in 720 such series


def read_exact(table: Table, layout: Layout, options: Options) -> FailureData:
    def count(scope: Counted) -> FailureData:
        return _count(scope.table, layout, options)

    scope = Counted(table)
    return with_worse_readings(count(scope), scope, list(filter_guesses(scope)), count)


def _count(table: Table, layout: Layout, options: Options) -> FailureData:
    options.refuse("failures effort effort_shape", "each row is one failure, with its time")
    options.refuse(
        "covariates resolved closed also_closed also_open", "the rows are failure times, not periods or dated bugs"
    )
    options.refuse("period since until date_order workdays holidays sprint", "the failure times are numbers, not dates")
    table, chosen = _on_one_clock(table)
    table = _in_numbered_order(table.without_unfilled_end(layout.failures, layout.twin))
    gaps = None
    tail = 0.0
    if layout.twin is not None:
        table, gaps, tail = _read_twin(table, layout.twin, options)
    column = table.column(layout.failures)
    values = parse_numbers(column, table, options.decimal)
    failed = np.ones(len(values), bool) if layout.indicator is None else read_indicator(table, layout.indicator)
    failed &= np.isin(column.lines, chosen)
    are_gaps = _are_gaps(table, layout, options, values)
    table.used[layout.failures] = "time between failures" if are_gaps else "failure time"
    if are_gaps and values[-1] < 0:
        values[-1], failed[-1] = -values[-1], False
    column.refuse(values < 0, "is negative. Correct it: only the last gap may be, for the time without failure")
    if not are_gaps and not rises(values) and gaps is None and (options.shape or rises(values[::-1])):
        order = np.argsort(values, kind="stable")
        column, values, failed = column.take(order), values[order], failed[order]
        table.note("sorted-rows", "The rows were sorted by time.")
    times = np.cumsum(values) if are_gaps else values
    column.refuse(
        np.diff(times, prepend=0) < 0,
        "is earlier than the failure above it",
        Remedy(
            "Correct it, or set {shape:times} to sort the rows or {shape:gaps} if these are times between failures."
        ),
        "unclear-shape",
    )
    if gaps is not None and layout.twin is not None:
        tail *= _twin_scale(table, column, times, table.column(layout.twin, "cross-check"), gaps)
    end = _end(table, options, times[failed].max(initial=0), times[-1] + tail)
    times, end, pauses = _without_excluded(table, options, times[failed], end)
    unit = table.meanings[layout.failures].unit or unit_in_cells(column)
    source = table.source("times between failures" if are_gaps else "failure times")
    return FailureData.from_times(times, end, unit=unit, source=source, pauses=pauses or None)


def _without_excluded(table: Table, options: Options, times: Array, end: float) -> tuple[Array, float, tuple[Any, ...]]:
    """The clock stands still from each span's start to its stop."""
    clock, written = np.append(times, end), np.append(times, end)
    kept, reached, pauses = np.ones(len(times), bool), 0.0, []
    for start, stop in sorted(parse_spans(options.exclude)):
        if start >= stop:
            raise bad_option(f"{start:g}..{stop:g} has no length.", "Give {exclude} FROM..TO in the unit of the times.")
        table.note("excluded-span", f"The excluded span {start:g}..{stop:g} is off the clock.")
        kept &= (times <= start) | (times > stop)
        start, reached = max(start, reached), max(stop, reached)
        clock -= np.clip(written, start, reached) - start
        pauses.append((float(start), float(reached)))
    if options.exclude and clock[-1] <= 0:
        raise bad_option("the excluded span leaves no time at all.", "Shorten {exclude}.")
    table.left_out[EXCLUDED] += int((~kept).sum())
    clock = np.maximum.accumulate(clock)  # against rounding
    return clock[:-1][kept], float(clock[-1]), tuple(pauses)


def read_indicator(table: Table, index: int) -> Mask:
    """Whether each row ends with a failure."""
    column = table.column(index, "indicator")
    cells = np.strings.lower(column.cells.astype("U8"))
    failed = np.isin(cells, ["1", "1.0", "true"])
    column.refuse(~failed & ~np.isin(cells, ["0", "0.0", "false"]), "must be 1 (a failure) or 0 (none). Correct it")
    return failed


def _on_one_clock(table: Table) -> tuple[Table, Rows]:
    """The rows that make up the clock, and the lines of those that count: time passes between minor failures too."""
    chosen, numbers = table.lines[table.rows], table.having("ordinal")
    by_severity = table.choices and all(table.meanings[i].says(_SEVERITY) for i in table.choices)
    if by_severity and numbers and (np.abs(np.diff(peek(table, numbers[0]))) == 1).all():
        table = replace(table, rows=slice(None))
    return table, chosen


def _in_numbered_order(table: Table) -> Table:
    """Gaps mean nothing out of order, so a list with the newest failure first is turned round."""
    for index in table.having("ordinal")[:1]:
        if table.meanings[index].content == "number" and len(table) > 1 and (np.diff(peek(table, index)) == -1).all():
            table = table.select(np.arange(len(table))[::-1])
            table.note("sorted-rows", f"The rows were put in the order of {quote(table.name(index))}.")
    return table


def _read_twin(table: Table, index: int, options: Options) -> tuple[Table, Array, float]:
    """The gaps beside the times, without a last row that only gives the failure-free tail."""
    column = table.column(index)
    skip = int(column.cells[0] in ("", "-") and len(column) > 1)  # the first failure has none before it
    gaps = np.concatenate([[0.0] * skip, parse_numbers(column.take(slice(skip, None)), table, options.decimal)])
    if gaps[-1] < 0 and len(gaps) > 1:
        return table.select(np.arange(len(gaps) - 1)), gaps[:-1], -gaps[-1]
    return table, gaps, 0.0


def _are_gaps(table: Table, layout: Layout, options: Options, values: Array) -> bool:
    meaning, name = table.meanings[layout.failures], quote(table.name(layout.failures))
    if options.shape is not None:
        return options.shape == "gaps"
    if meaning.role == "times" or meaning.cumulative:
        return False
    if meaning.role in ("gaps", "width") or values[-1] < 0:
        return True
    if rises(values) and len(np.unique(values)) >= _ENOUGH_TO_TELL:
        if layout.indicator is None and (np.diff(values) == values[0]).all():
            raise DataError(
                f"{name} rises evenly, like periods, but no column counts failures.",
                code="no-failure-data",
                remedy=Remedy("Name it with {failures}."),
            )
        table.note(
            "guessed-shape",
            f"{name} never falls, so it was read as failure times.",
            Remedy("If it holds gaps, set {shape:gaps}."),
        )
        return False
    is_numbered = any(rises(peek(table, index), strictly=True) for index in table.having("ordinal"))
    if is_numbered and len(values) > 2 * _ENOUGH_TO_TELL and 0.25 < (np.diff(values) < 0).mean() < 0.75:
        table.note(
            "guessed-shape", f"{name} often falls as the failures' numbers rise, so it was read as gaps between them."
        )
        return True
    if layout.indicator is not None or (meaning.words <= {"interval", "intervals"} and meaning.words):
        return True
    raise DataError(
        f"{name} could hold the time of each failure or the time since the one before.",
        code="unclear-shape",
        remedy=Remedy("Say which with {shape:times} or {shape:gaps}."),
    )


def _twin_scale(table: Table, column: Column, times: Array, twin: Column, gaps: Array) -> float:
    """How many units of the times make one of the gaps. Stops where no one factor fits, rounding aside."""
    steps, gaps = np.diff(times), gaps[1:]
    if not (gaps > 0).any():
        return 1.0
    long = gaps >= np.median(gaps[gaps > 0])
    ratios = (steps.sum() / gaps[gaps > 0].sum(), np.median(steps[long] / gaps[long]))
    scales = [1.0, *(ratio for ratio in ratios if ratio > 0 and not 0.8 < ratio < 1.25)]  # no two units are that close
    slack, gap_slack = _last_digit(times) + 1e-6 * times[1:], _last_digit(gaps)
    misses = [
        np.abs(steps - scale * gaps) > (slack + scale * gap_slack if scale != 1 else slack + min(gap_slack, 0.5))
        for scale in scales
    ]
    best = int(np.argmin([miss.sum() for miss in misses]))
    column.refuse(
        np.concatenate([[False], misses[best]]),
        f"disagrees with the running sum of {quote(twin.name)}",
        Remedy("Correct one, or name the right column with {time}."),
        "columns-disagree",
    )
    if best:
        table.note(
            "two-units",
            f"{quote(column.name)} and {quote(twin.name)} are in different units (a factor of {scales[best]:.4g});"
            f" times are in those of {quote(column.name)}.",
        )
    return float(scales[best])


def _last_digit(values: Array) -> float:
    """The place value to which the numbers were rounded."""
    for places in range(7):
        if np.allclose(values, np.round(values, places), rtol=1e-12, atol=0):
            return 10.0**-places
    return 1e-7


def _end(table: Table, options: Options, last_failure: float, last_row: float) -> float:
    if options.end is None:
        if last_row > last_failure > 0:
            table.note(
                "quiet-tail", f"Observation went on without failure for {last_row - last_failure:g} after the last."
            )
        return last_row
    try:
        end = float(options.end.replace(",", ".") if options.decimal == "," else options.end)
    except ValueError:
        raise bad_option(f"{quote(options.end)} is not a number.", "Give {end} a time, in the file's unit.") from None
    if not last_failure <= end < np.inf:
        raise bad_option(
            f"the end, {options.end}, is before the last failure, at {last_failure:g}.",
            "Give {end} a later, finite time.",
        )
    return end
