"""The time axis of a table of counts, when it is numbers or labels."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..._calendar import Calendar
from ..._data import Array
from ..._days import Days
from ..._errors import DataError, bad_option
from ..._findings import Remedy
from ..meaning.layout import Layout, outgrows_lengths, rises
from ..options import Options
from ..table import Column, Mask, Rows, Table, quote
from ..text import vocabulary
from ..values.numbers import parse_amounts, parse_spans, unit_in_cells

_OR_LENGTHS = "; if it is each period's length, set {shape:widths}"
_YEAR_ENDS = {"week": (52, 53), "month": (12,), "quarter": (4,)}


@dataclass(frozen=True)
class Periods:
    times: Array
    of_row: Rows
    """The period that each row counts in, or -1 if it is left out."""
    unit: str = ""
    calendar: Calendar | None = None
    excluded: Mask | None = None
    """The rows whose failures do not count. Their bugs join the backlog in the next period that does."""
    days: Days | None = None
    labels: tuple[str, ...] = ()
    later: Array | None = None
    """The time of each row that lies after the end, and 0 for the others."""
    as_of: str = ""
    """The end of the last row's period, if the rows have dates."""

    @classmethod
    def between(cls, edges: np.ndarray, of_row: Rows, calendar: Calendar) -> "Periods":
        times = calendar.clock(edges)
        return cls(times[1:], of_row, calendar.unit, calendar).without(np.diff(times) == 0)

    @property
    def skipped(self) -> Mask:
        return np.zeros(len(self.of_row), bool) if self.excluded is None else self.excluded

    @property
    def counted(self) -> Mask:
        return (self.of_row >= 0) & ~self.skipped

    def add_up(self, values: Array) -> Array:
        return np.bincount(self.of_row[self.counted], values[self.counted], len(self.times)).astype(np.float64)

    def without(self, gone: Mask) -> "Periods":
        """Take these periods off the clock."""
        if gone.all():
            raise bad_option("the excluded span leaves no time at all.", "Shorten {exclude}.")
        times = self.times - np.cumsum(np.diff(self.times, prepend=0) * gone)
        following = np.minimum(np.cumsum(~gone) - ~gone, (~gone).sum() - 1)
        inside = self.of_row >= 0
        of_row = np.where(inside, following[self.of_row], -1)
        return replace(self, times=times[~gone], of_row=of_row, excluded=inside & gone[self.of_row])


@dataclass(frozen=True)
class Axis:
    """Order comes first, because running totals can be told and undone only in order of time."""

    order: Rows
    periods: Callable[[Table, Array, bool], Periods]
    """From the ordered table, its failures per row, and whether those came from running totals."""
    of_lengths: bool = False


def refuse_repeated(column: Column, repeated: Mask, or_else: str = "") -> None:
    """`or_else` continues the template of the remedy."""
    remedy = Remedy("Correct it; if the table holds several series, use {where} or {by}" + or_else + ".")
    column.refuse(repeated, "repeats an earlier row's period", remedy, "repeated-period")


def without_excluded(
    periods: Periods, table: Table, options: Options, numbers: Array | None = None, names: Iterable[str] = ()
) -> Periods:
    """`numbers` are the periods' own, such as weeks of the year, and `names` their cells; else 1, 2, 3."""
    is_labelled = numbers is not None
    numbers = np.arange(1.0, len(periods.times) + 1) if numbers is None else numbers
    names = [re.sub(r"\.+", ".", name).strip(".") for name in names]  # ".." parts the ends of a span
    labels = pd.Series(names or [f"{number:.12g}" for number in numbers], dtype=object)
    turns = labels.groupby(labels.str.casefold()).cumcount() + 1
    labels = labels.where(~labels.str.casefold().duplicated(keep=False), labels + "#" + turns.astype(str))
    places = {label.casefold(): place for place, label in enumerate(labels if options.exclude else ())}
    gone = np.zeros(len(numbers), bool)
    for span in options.exclude or ():
        start, stop = (places.get(end.casefold().strip("."), -1) for end in span)
        inside = (start <= np.arange(len(gone))) & (np.arange(len(gone)) <= stop)
        if not 0 <= start <= stop:
            ((first, last),) = parse_spans((span,), f"{labels.iloc[0]}..{labels.iloc[-1]}")
            wraps = first > last and not rises(numbers)  # weeks 52..1
            inside = (numbers >= first) | (numbers <= last) if wraps else (numbers >= first) & (numbers <= last)
            if not inside.any() and not numbers[-1] < first <= last:
                raise bad_option(
                    f"{first:g}..{last:g} covers no period. They run from {numbers[0]:g} to {numbers[-1]:g}.",
                    "Correct {exclude}.",
                )
        effect = "is off the clock" if inside.any() else "lies ahead, where only periods of testing are counted"
        table.note("excluded-span", f"The excluded span {'..'.join(span)} {effect}.")
        gone |= inside
    return replace(periods.without(gone), labels=tuple(labels[~gone]) if names or is_labelled or gone.any() else ())


def numbered_axis(table: Table, layout: Layout, options: Options) -> Axis:
    def axis(periods: Periods, of_lengths: bool = False, names: Iterable[str] = ()) -> Axis:
        return Axis(rows, lambda ordered, *_: without_excluded(periods, ordered, options, None, names), of_lengths)

    options.refuse("since until date_order workdays holidays sprint", "the periods have no dates")
    rows = np.arange(len(table))
    numbered = np.arange(1, len(table) + 1, dtype=np.float64)
    if layout.time is None:
        options.refuse("period", "the rows have no dates")
        if options.shape == "widths":
            raise bad_option("no column of period lengths was found.", "Name it with {time}.")
        return axis(Periods(numbered, rows))
    meaning = table.meanings[layout.time]
    column = table.column(layout.time)
    unit = meaning.unit or unit_in_cells(column)
    if options.period != unit:
        options.refuse("period", f"{quote(column.name)} holds no dates")
    if meaning.content in ("text", "empty"):
        table.used[layout.time] = "period"
        column.refuse(column.cells == "", "is empty. Fill it in, or delete the row")
        repeated = pd.Index(column.cells).duplicated()
        if unit == "month":  # names come round again after a year
            repeated[12:] &= column.cells[12:] != column.cells[:-12]
        refuse_repeated(column, repeated)
        table.note(
            "rows-as-periods",
            f"{quote(column.name)} holds no numbers or full dates, so each row is one period, in order.",
        )
        return axis(Periods(numbered, rows, unit), names=column.cells)
    values = written = parse_amounts(column, table, options.decimal)
    if _are_lengths(table, layout, options, values):
        table.used[layout.time] = "period length"
        return axis(_from_lengths(column, values, unit), of_lengths=True)
    table.used[layout.time] = "time"
    are_labels = meaning.role in ("period", "ordinal") or unit_in_cells(column) in vocabulary.PERIOD_UNITS
    if are_labels:
        values = _across_new_year(values, unit, any(other.unit == "year" for other in table.meanings))
    order = _order(column, values)

    def periods(ordered: Table, counts: Array, was_cumulative: bool) -> Periods:
        ends, of_row = np.unique(values[order], return_inverse=True)
        if len(ends) < len(order):
            # Failures may share an instant. A period's number, or a step of an even clock, comes twice by mistake.
            is_clock = not are_labels and len(ends) > 3 and (np.diff(ends) == np.median(np.diff(ends))).mean() <= 0.5
            may_tie = ((was_cumulative or not are_labels) and (counts == 1).all()) or (
                is_clock and (was_cumulative or meaning.role in ("clock", "width"))
            )
            refuse_repeated(column, pd.Index(values).duplicated() & (not may_tie), _OR_LENGTHS)
            ordered.note("tied-rows", f"Rows with the same time in {quote(column.name)} were added up.")
        firsts = order[np.searchsorted(values[order], ends)]
        distinct = _from_ends(ordered, column.take(firsts), ends, counts[of_row == 0], unit, are_labels)
        kept = firsts[distinct.of_row >= 0]
        own = (written[kept], column.cells[kept]) if are_labels else (None, ())
        return without_excluded(replace(distinct, of_row=distinct.of_row[of_row]), ordered, options, *own)

    return Axis(order, periods)


def _are_lengths(table: Table, layout: Layout, options: Options, values: Array) -> bool:
    assert layout.time is not None
    meaning, name = table.meanings[layout.time], quote(table.name(layout.time))
    unclear = DataError(
        f"{name} could be each period's end or its length.",
        code="unclear-shape",
        remedy=Remedy("Set {shape:counts} or {shape:widths}."),
    )
    if meaning.role == "width" and options.shape in (None, "counts") and outgrows_lengths(values):
        if options.shape is None:
            raise unclear
        return False
    if options.shape == "widths" or meaning.role in ("width", "gaps"):
        return True
    falls = (np.diff(values) <= 0).mean() if len(values) > 2 else 0
    wanders = falls > 0.2 and not (_runs(values) or _runs(values[::-1]))
    if meaning.role == "clock" and not meaning.cumulative and wanders:
        table.note("guessed-shape", f"{name} does not rise, so it was read as the length of each period.")
        return True
    if meaning.words != {"time"} or table.meanings[layout.failures].words != {"fault"}:
        return False
    # pysrat's and Rsrat's pair of headings, which people also choose for period ends.
    if not _runs(values) or len(values) == 1:
        return True
    is_clear = rises(values, strictly=True) and (len(values) > 5 or (np.diff(values) == values[0]).all())
    if options.shape is None and not is_clear:
        if layout.indicator is not None:
            return True
        raise unclear
    table.note(
        "guessed-shape",
        f"{name} always rises, so it was read as period ends.",
        Remedy("For lengths, set {shape:widths}."),
    )
    return False


def _runs(values: Array) -> bool:
    """Whether the values climb like a clock, which may stand still now and then, and unlike a few usual lengths."""
    return rises(values, strictly=True) or (
        rises(values) and len(set(values)) > (2 if values[-1] > 5 * values[0] else 3)
    )


def _from_lengths(column: Column, lengths: Array, unit: str) -> Periods:
    """A row of no length joins the period before it: its failures came at that period's end."""
    ends = np.cumsum(lengths)
    column.refuse(np.full(len(ends), ends[-1] == 0), "is 0, like every other length. Give the length of each period")
    times = np.unique(ends[ends > 0])
    return Periods(times, np.searchsorted(times, ends), unit)


def _across_new_year(values: Array, unit: str, has_years: bool) -> Array:
    """Weeks 51, 52, 1, 2 and months 202511, 202512, 202601 run on."""
    within = np.where((values > 190_000) & (values < 210_000), values % 100, values)
    turns = np.isin(within[:-1], _YEAR_ENDS.get(unit, ())) & (within[1:] == 1)
    if not turns.any() or (values[0] == 1 and unit != "week" and not has_years):
        return values  # 1 to 12 and again 1 to 12 may as well be two series
    return values[0] + np.concatenate([[0], np.cumsum(np.where(turns, 1, np.diff(values)))])


def _order(column: Column, values: Array) -> Rows:
    """Rows may be reversed, or shuffled if evenly spaced. Other disorder is more likely a typing mistake."""
    if rises(values) or rises(values[::-1]):
        return np.arange(len(values))[:: 1 if rises(values) else -1]
    order = np.argsort(values, kind="stable")
    refuse_repeated(column, pd.Index(values).duplicated(), _OR_LENGTHS)
    steps = np.diff(values[order])
    if not np.allclose(steps, steps[0], rtol=1e-6, atol=0):
        falls = np.diff(values, prepend=0) < 0
        column.refuse(falls, "is earlier than the row above", Remedy(f"Correct it or sort the rows{_OR_LENGTHS}."))
    return order


def _from_ends(table: Table, column: Column, ends: Array, opening: Array, unit: str, are_labels: bool) -> Periods:
    """`opening` holds the failures at the first of the `ends`."""
    rows, steps, name = np.arange(len(ends)), np.diff(ends), quote(column.name)
    step = float(np.median(steps)) if len(steps) else 1.0
    if ends[0] == 0 and not opening.any() and len(ends) > 1:
        table.left_out["the start, at time 0"] += 1
        return Periods(ends[1:], rows - 1, unit)
    if ends[0] == 0:
        column.refuse(
            (rows == 0) & (not np.allclose(steps, step, rtol=1e-6, atol=0)),
            "is 0, yet the row has failures. Give the time at which each period ends",
        )
        table.note("guessed-period-starts", f"{name} starts at 0, so it was read as the start of each period.")
        return Periods(ends + step, rows, unit)
    if are_labels and step == 1 and ends[0] > 1 and len(ends) > 1:
        table.note("late-start", f"{name} starts at {ends[0]:g}, which was taken as the first period.")
        ends = ends - ends[0] + 1
    elif len(steps) > 1 and ends[0] > 5 * steps.max():
        table.note("long-first-period", f"The first period runs from 0 to {ends[0]:g}, far longer than the others.")
    if are_labels and step == 1 and (steps > 1).any():
        table.note("missing-periods", f"{name} skips some numbers; the row after each gap was taken to cover it.")
    return Periods(ends, rows, unit)
