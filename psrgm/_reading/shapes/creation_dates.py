"""When each bug of an export was found, by the export's own clock, and the span that the export covers."""

from dataclasses import dataclass, replace

import numpy as np

from ..._data import counted
from ..._findings import Remedy
from ..options import Options
from ..table import Column, Table
from ..values.calendar_periods import Window, check_stray_dates, day, now
from ..values.dates import DAY, Dates, Moments, name_zone, parse_dates, parse_moment

UNDATED_AND_DROPPED = "dropped by the filter, with no usable date"


@dataclass(frozen=True)
class CreationDates:
    table: Table
    """Without the rows that the filter drops and whose date is missing or wrong."""
    found: Moments
    window: Window
    """It stops no later than a pull."""
    zone: np.timedelta64 | None
    has_clock: bool
    earliest: np.datetime64
    latest: np.datetime64
    pulled: np.datetime64 | None = None
    """Just after the pull."""

    @classmethod
    def read(cls, table: Table, time: int, options: Options, role: str) -> "CreationDates":
        column = table.column(time, role)
        dates = parse_dates(column, table, options.date_order) if len(column) else Dates.none(0)
        zone = dates.zone
        if table.pull and not zone:
            zone = np.timedelta64(60 * table.pull.utc_offset, "s")
        if zone or dates.offsets.any():
            table.note("time-zone", f"Days are those of the export's own time zone, {name_zone(zone)}.")
        found, window = dates.local(zone), Window.of(options, zone)
        usable = ~np.isnat(found)
        has_clock = bool((dates.written != dates.written.astype("M8[D]"))[usable].any())
        if table.pull is not None:
            table = table.select(usable, UNDATED_AND_DROPPED)
            return cls._pulled(table, found[usable], window, zone, has_clock)
        usable[usable] = ~check_stray_dates(table, column.take(usable), found[usable], window)
        if window.stop is None:
            usable[usable] = ~_check_future(column.take(usable), found[usable])
        table, found = table if usable.all() else table.select(usable, UNDATED_AND_DROPPED), found[usable]
        return cls(table, found, window, zone, has_clock, found.min(), found.max())

    @classmethod
    def _pulled(
        cls, table: Table, found: Moments, window: Window, zone: np.timedelta64 | None, has_clock: bool
    ) -> "CreationDates":
        """A tracker's clock may run a little ahead of ours, so its latest bug may seem to come after the pull."""
        assert table.pull is not None
        pull = table.pull
        pulled = parse_moment(pull.at, "pulled_at", None, zone=zone)
        if (ahead := found > pulled + DAY).any():
            first = table.column(0).cite(int(ahead.argmax()))
            cause = f"Dated after the pull, and counted on its day: {counted(int(ahead.sum()), 'bug')}, as on {first}."
            table.note("dated-ahead", cause, Remedy("Correct the date in the tracker."))
            found = np.where(ahead, pulled, found)
        stop = np.append(found, pulled).max() + 1  # a bug closed within the pull's own second is closed
        if window.stop is not None and window.stop > stop + DAY:
            cause = f"The bugs were pulled on {day(pulled)}, so the data ends there, before the day asked for."
            table.note("ends-at-pull", cause)
        window = replace(window, stop=stop if window.stop is None else min(stop, window.stop))
        known = found
        if not len(found):
            if not pull.since and window.start is None:
                remedy = Remedy("Give the start with {since}.")
                table.note("no-bugs", "There are no bugs, so only the pull's day is covered.", remedy)
            known = np.array(
                [min(parse_moment(pull.since, "since", None, zone=zone), pulled) if pull.since else pulled]
            )
        return cls(table, found, window, zone, has_clock, known.min(), known.max(), stop)


def _check_future(column: Column, found: Moments) -> np.ndarray:
    """Refuse a date well after today and after the rest, which would pass for silence. Gives the unwanted ones."""
    ahead = found > now() + DAY
    if not ahead.any() or ahead.mean() > 0.5:
        return np.zeros(len(found), bool)
    ahead &= found[ahead].min() - found[~ahead].max() > 7 * DAY
    remedy = Remedy("Correct it, or set {until} to when observation ended.")
    column.refuse(ahead & ~column.unwanted, "is in the future", remedy, "stray-date")
    return ahead
