"""The time axis of a table of counts, when its rows carry dates."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..._calendar import Unit, add_months
from ..._data import Array
from ..._days import Days
from ..._errors import DataError, bad_option
from ..._findings import Remedy
from ..limits import check_periods
from ..meaning.layout import Layout
from ..options import Options
from ..table import Rows, Table, quote
from ..text import vocabulary
from ..text.column_roles import Meaning
from ..values.calendar_periods import (
    Window,
    check_stray_dates,
    day,
    note_part_periods,
    now,
    part_period_note,
    period_edges,
    stamp,
)
from ..values.dates import DAY, Moments, parse_dates
from .numbered_axis import Axis, Periods, refuse_repeated


@dataclass(frozen=True)
class _Rhythm:
    """Rows that come every `step` days or months, with perhaps some missing."""

    unit: Unit
    step: int
    slots: Rows
    """How many steps each date lies after the first."""


def dated_axis(table: Table, layout: Layout, options: Options) -> Axis:
    assert layout.time is not None
    meaning = table.meanings[layout.time]
    column = table.column(layout.time, "date")
    if options.shape == "widths":
        raise bad_option(f"{quote(column.name)} holds dates, not lengths.", "Leave out {shape}.")

    def is_even(moments: Moments) -> bool:
        rhythm = _rhythm(np.unique(moments.astype("M8[D]")), "")
        if rhythm is None or len(rhythm.slots) < 3 or rhythm.step > 31 or (np.diff(rhythm.slots) > 3).any():
            return False
        return meaning.unit in ("", rhythm.unit)

    moments = parse_dates(column, table, options.date_order, is_even).written
    window = Window.of(options)
    check_stray_dates(table, column, moments, window)
    days = moments.astype("M8[D]").astype("M8[s]")
    if options.period is not None or len(np.unique(days)) == len(days):
        moments = days
    order = np.argsort(moments, kind="stable")
    moments = moments[order]

    def periods(ordered: Table, counts: Array, was_cumulative: bool) -> Periods:
        is_log = was_cumulative and (counts == 1).all()  # a row for each failure, and two may come at once
        if not is_log and (was_cumulative or options.period is None):
            hint = "" if was_cumulative else ", and to add the rows up, {period}"
            refuse_repeated(column.take(order), pd.Index(moments).duplicated(), hint)
        dates, of_row = np.unique(moments, return_inverse=True)
        edges, slots, unit = _edges(ordered, meaning, dates, was_cumulative, options.period is not None)
        inside = window.keep(moments, ordered)
        if not inside.any():
            raise DataError(
                f"no row lies between the start and the end: the dates run from {day(dates[0])} to {day(dates[-1])}.",
                code="no-rows-left",
                remedy=Remedy("Widen the span from {since} to {until}."),
            )
        slots = slots[of_row]
        first, last = slots[inside][[0, -1]]
        bounds, is_later = edges[np.stack([slots, slots + 1])], slots > last
        edges, slots = edges[first : last + 2].copy(), np.where(inside, slots - first, -1)
        _end_last_period(ordered, edges, window.stop if inside[-1] else None)
        calendar = window.calendar(edges[0], options.period or unit, ordered)
        lengths = np.diff(calendar.clock(edges))
        shortened = lengths < np.diff(replace(calendar, excluded=()).clock(edges)) - 1e-9
        if (inside & shortened[slots] & (lengths[slots] > 0)).any():
            ordered.note(
                "excluded-rows", "A row that is only partly excluded keeps all of its failures, in a shorter period."
            )
        skipped = inside & (lengths[slots] == 0)
        counted, by_day = inside & ~skipped, (np.diff(edges)[slots[inside]] <= DAY).all()
        days = Days.of(edges[0], edges[slots[counted]], counts[counted]) if by_day else None
        if calendar.unit != unit:
            edges, merged = _merge(ordered, edges, calendar.unit)
            slots = np.where(inside, merged[slots], -1)
        starts, ends = calendar.clock(bounds)
        later = ends * (is_later & (ends > starts))  # only by its end have all of a row's failures surely come
        return replace(
            Periods.between(edges, slots, calendar),
            excluded=skipped,
            days=days,
            later=later,
            as_of=stamp(bounds.max() - 1),
        )

    return Axis(order, periods)


def _rhythm(dates: Moments, headed_unit: str) -> _Rhythm | None:
    """The regular step between distinct, sorted dates, if they have one."""
    days, months = dates.astype("M8[D]"), dates.astype("M8[M]")
    if len(dates) < 2 or (days != dates).any():
        return None
    unit: Unit = "month"
    offsets = (months - months[0]).astype(np.intp)
    if not (_are_month_ends(days) or np.ptp(days - months.astype("M8[D]")) == np.timedelta64(0, "D")):
        offsets = (days - days[0]).astype(np.intp)
        unit, offsets = ("day", offsets) if (offsets % 7).any() else ("week", offsets // 7)
    steps = np.diff(offsets)
    step = int(steps.min())
    if not (steps % step).any() and (steps == step).mean() >= 0.5:
        return _Rhythm(unit, step, offsets // step)
    return _Rhythm(unit, 1, offsets) if unit == headed_unit else None


def _are_month_ends(days: Moments) -> bool:
    return bool(((days + DAY).astype("M8[M]") != days.astype("M8[M]")).all())


def _edges(
    table: Table, meaning: Meaning, dates: Moments, was_cumulative: bool, regrouping: bool
) -> tuple[Moments, Rows, Unit]:
    """The edges of the periods, the period of each date, and the unit of time."""
    says_start, says_end = meaning.says(vocabulary.START), meaning.says(vocabulary.END)
    rhythm = _rhythm(dates, meaning.unit)
    if len(dates) == 1:
        rhythm = _Rhythm(
            "week" if meaning.unit == "week" else "month" if meaning.unit == "month" else "day", 1, np.arange(1)
        )
    elif rhythm is None and regrouping and not (was_cumulative or says_start or says_end):
        rhythm = _Rhythm("day", 1, ((dates - dates[0]) // DAY).astype(np.intp))
    if rhythm is None:
        return _uneven_edges(table, dates, says_start), np.arange(len(dates)), "day"
    unit, slots = rhythm.unit, rhythm.slots
    check_periods(slots[-1] + 1, f"{day(dates[0])} to {day(dates[-1])}", Remedy("Correct a mistyped date."))
    are_ends = not says_start and (says_end or (unit == "month" and _are_month_ends(dates)))
    if not (says_start or are_ends or meaning.unit or (unit, rhythm.step) == ("day", 1)):
        table.note(
            "guessed-period-starts",
            "Each date was taken as the first day of its period. If it is the last, head it 'Ending'.",
        )
    steps = (np.arange(slots[-1] + 2) - are_ends) * rhythm.step
    anchor = dates[0] + DAY * are_ends
    edges = add_months(anchor, steps) if unit == "month" else anchor + steps * DAY * (7 if unit == "week" else 1)
    missing = slots[-1] + 1 - len(slots)
    if missing and was_cumulative:  # the running total does not say in which of those periods it grew
        return edges[np.concatenate([[0], slots + 1])], np.arange(len(slots)), unit
    if missing:
        table.note("missing-periods", f"Periods that have no row ({missing:,}) were counted as having no failures.")
    return edges, slots, unit


def _uneven_edges(table: Table, dates: Moments, are_starts: bool) -> Moments:
    gaps = np.sort(np.diff(dates))
    usual = gaps[len(gaps) // 2]
    if are_starts:
        table.note(
            "uneven-dates", f"The dates are uneven. The last period was taken to last {usual / DAY:g} days, the median."
        )
        return np.append(dates, dates[-1] + usual)
    first = DAY if gaps[0] == DAY else usual
    table.note(
        "uneven-dates",
        f"The dates are uneven, so each row covers the time since the one before, and the first {first / DAY:g} days.",
    )
    ends = dates + DAY * bool((dates == dates.astype("M8[D]")).all())
    return np.insert(ends, 0, ends[0] - first)


def _end_last_period(table: Table, edges: Moments, stop: np.datetime64 | None) -> None:
    if stop is not None and edges[-2] < stop < edges[-1]:
        edges[-1] = stop
        table.note("part-period", part_period_note("last", "period", stop - edges[-2]))
    elif stop is None and edges[-2] < now() < edges[-1]:
        table.note(
            "running-period",
            "The last period is not over yet, but counts in full.",
            Remedy("Give the day of the data with {until}."),
        )


def _merge(table: Table, edges: Moments, unit: Unit) -> tuple[Moments, Rows]:
    """Longer periods, and which of them holds each of the present ones."""
    longer = period_edges(edges[0], edges[-1], unit)
    split = longer[~np.isin(longer, edges)]
    if len(split):
        raise bad_option(f"counting by {unit} would split the row that covers {day(split[0])}.", "Leave out {period}.")
    note_part_periods(longer, unit, table)
    return longer, np.searchsorted(longer, edges[:-1], side="right") - 1
