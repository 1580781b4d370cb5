"""Calendar periods: days, weeks from Monday, and months."""

from dataclasses import dataclass
from datetime import date, datetime

import numpy as np

from ..._calendar import DAYS_IN, Calendar, Unit
from ..._errors import DataError, bad_option
from ..._findings import Remedy
from ..._source import AFTER_END, BEFORE_START
from ..limits import check_periods
from ..options import Options
from ..table import Column, Mask, Table
from .dates import DAY, Moments, name_zone, parse_moment

_FEWEST_WEEKS, _MOST_WEEKS = 8, 156
_STRAY_GAP = 180 * DAY


@dataclass(frozen=True)
class Window:
    """The span that --since and --until allow, and those that --exclude takes out. A stop lies just outside."""

    start: np.datetime64 | None
    stop: np.datetime64 | None
    excluded: tuple[tuple[np.datetime64, np.datetime64], ...]
    workdays: tuple[int, ...]
    holidays: str
    sprint: int | None

    @classmethod
    def of(cls, options: Options, zone: np.timedelta64 | None = None) -> "Window":
        """`zone` is the data's offset from UTC, if it has one."""

        def moment(text: str, option: str, closing: bool = False) -> np.datetime64:
            text = today(zone) if text.casefold() == "today" else text
            return parse_moment(text, option, options.date_order, closing=closing, zone=zone)

        since, until = options.since, options.until
        start = None if since is None else moment(since, "since")
        stop = None if until is None else moment(until, "until", closing=True)
        if start is not None and stop is not None and start >= stop:
            cause = f"the start, {since}, is not before the end, {until}."
            raise bad_option(cause, "Swap or correct {since} and {until}.")
        excluded = []
        for first, last in options.exclude or ():
            span = moment(first, "exclude"), moment(last, "exclude", closing=True)
            if span[0] >= span[1]:
                cause = f"the span {first}..{last} ends before it starts."
                raise bad_option(cause, "Swap or correct the ends of {exclude}.")
            excluded.append(span)
        return cls(start, stop, tuple(excluded), options.workdays or (), options.holidays or "", options.sprint)

    def keep(self, moments: Moments, table: Table) -> Mask:
        """Which rows lie inside. The table records the others as left out."""
        early = np.zeros(len(moments), bool) if self.start is None else moments < self.start
        late = np.zeros(len(moments), bool) if self.stop is None else moments >= self.stop
        table.left_out.update({BEFORE_START: int(early.sum()), AFTER_END: int(late.sum())})
        return ~(early | late)

    def inside(self, moments: Moments) -> Moments:
        """Those that count."""
        counts = ~self.excludes(moments) & (self.start is None or moments >= self.start)
        return moments[counts & (self.stop is None or moments < self.stop)]

    def excludes(self, moments: Moments) -> Mask:
        return sum(
            ((start <= moments) & (moments < stop) for start, stop in self.excluded), np.zeros(len(moments), bool)
        )

    def calendar(self, origin: np.datetime64, unit: Unit, table: Table) -> Calendar:
        if origin < np.datetime64(datetime.min, "s"):
            raise DataError("the dates span thousands of years. Correct the mistyped one.")
        for start, stop in self.excluded:
            effect = "lies before the data" if stop <= origin else "is off the clock"
            table.note("excluded-span", f"The excluded span {day(start)}..{day(stop - 1)} {effect}.")
        spans = tuple(map(tuple, np.array(self.excluded, "M8[s]").tolist()))
        return Calendar(origin.astype("M8[s]").item(), unit, spans, self.workdays, self.holidays, sprint=self.sprint)


def day(moment: np.datetime64) -> str:
    return str(moment.astype("M8[D]"))


def now() -> np.datetime64:
    return np.datetime64("now", "s")


def today(zone: np.timedelta64 | None) -> str:
    """In a time zone, or else by this computer's clock."""
    return date.today().isoformat() if zone is None else day(now() + zone)


def stamp(moment: np.datetime64, zone: np.timedelta64 | None = None) -> str:
    """In ISO form, with the zone if there is one."""
    return str(moment.astype("M8[s]")) + ("" if zone is None else name_zone(zone).removeprefix("UTC") or "Z")


def period_start(moment: np.datetime64, unit: Unit) -> np.datetime64:
    start = moment.astype("M8[M]" if unit == "month" else "M8[D]")
    if unit == "week":
        start = np.busday_offset(start, 0, roll="backward", weekmask="Mon")
    return start.astype("M8[s]")


def workable_unit(span: np.timedelta64) -> Unit:
    """Weeks even out weekends, so they are used unless they would be too few or too many."""
    weeks = span / (7 * DAY)
    return "day" if weeks < _FEWEST_WEEKS else "week" if weeks <= _MOST_WEEKS else "month"


def period_edges(start: np.datetime64, stop: np.datetime64, unit: Unit) -> Moments:
    """`start`, every start of a period after it, and `stop`."""
    remedy = Remedy("Correct a mistyped date, or use {since}, {until} or a longer {period}.")
    check_periods((stop - start) / DAY / DAYS_IN[unit], f"counting by {unit} from {day(start)} to {day(stop)}", remedy)
    first = period_start(start, unit)
    if unit == "month":
        starts = np.arange(first.astype("M8[M]"), stop.astype("M8[M]") + 1).astype("M8[s]")
    else:
        starts = np.arange(first, stop, DAY * int(DAYS_IN[unit]))
    return np.concatenate([[start], starts[(starts > start) & (starts < stop)], [stop]])


def note_part_periods(edges: Moments, unit: Unit, table: Table) -> None:
    for which, edge, width in (("first", edges[0], edges[1] - edges[0]), ("last", edges[-1], edges[-1] - edges[-2])):
        if period_start(edge, unit) != edge:
            table.note("part-period", part_period_note(which, unit, width))


def part_period_note(which: str, unit: str, width: np.timedelta64) -> str:
    amount, measure = (width / DAY, "day") if width >= DAY else (24 * (width / DAY), "hour")
    state = "unfinished" if which == "last" else "incomplete"
    covered = f"{amount:.3g} {measure}{'' if amount == 1 else 's'}"
    return f"The {which} {unit} is {state}: it covers {covered}, and counts for that length only."


def check_stray_dates(table: Table, column: Column, moments: Moments, window: Window) -> Mask:
    """A mistyped year would add years of silence, which looks like perfect reliability.

    Returns the stray rows that are not refused, since a filter drops them.
    """
    stray = np.zeros(len(moments), bool)
    if len(moments) < 5:
        return stray
    ordered = np.sort(moments)
    few = max(1, len(moments) // 50)
    gaps = np.diff(ordered)
    early, late = int(gaps[:few].argmax()), len(gaps) - few + int(gaps[-few:].argmax())
    first = early + 1 if gaps[early] > _STRAY_GAP else 0
    last = late if gaps[late] > _STRAY_GAP else len(gaps)
    span = ordered[last] - ordered[first]
    far = max(300 * DAY, 2 * span)
    problem = f"is far from the other dates, {day(ordered[first])} to {day(ordered[last])}"
    if window.start is None and gaps[early] > far:
        stray |= moments < ordered[first]
        remedy = Remedy("Correct its year, or set {since} to when observation began.")
        column.refuse(stray & ~column.unwanted, problem, remedy, "stray-date")
    if window.stop is None and (gaps[late] > far or ordered[last] < now() < ordered[-1] - 30 * DAY):
        stray |= moments > ordered[last]
        remedy = Remedy("Correct its year, or set {until} to when observation ended.")
        column.refuse(stray & ~column.unwanted, problem, remedy, "stray-date")
    elif window.stop is None and gaps[late] > max(_STRAY_GAP, span):
        straggler = column.cite(int((moments > ordered[last]).argmax()))
        table.note("stray-date", f"On {straggler} comes {gaps[late] / DAY:.0f} days after the rest. Check its year.")
    return stray
