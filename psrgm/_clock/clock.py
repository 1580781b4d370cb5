"""Working time: a clock that runs as fast as failures can be found on each day."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._calendar import DAYS_IN, Calendar
from .._data import Array, FailureData
from .._days import WEEKDAYS, name_workdays
from .diary import Diary
from .sprints import find_rhythm, sprint_factors
from .weekdays import learned_weekdays

_CREEP = 1e-3  # of the failures' pace, which the closures' clock keeps up even on days when nothing is closed
_MOST_DAYS = 36_525  # a series of over a century is no team's, and is not laid out day by day for its sprints
_FEWEST_WEEKS = 8  # with fewer, the days themselves are the periods


@dataclass(frozen=True, eq=False)
class WorkingClock:
    """Maps the data's time to working time, in the same unit: a whole week, or sprint, is as long on both.

    A day counts by its weight in that cycle, and an excluded one not at all. Data with no dates keeps its own time.
    """

    data: FailureData
    weekdays: Array
    """The weight of Monday to Sunday. Their mean is 1."""
    text: str = ""
    """What was used, in one line; empty if time runs evenly."""
    _midnights: Array | None = None
    _worked: Array | None = None
    _sprint: Array | None = field(default=None, kw_only=True)

    @classmethod
    def even(cls, data: FailureData) -> WorkingClock:
        return cls(data, np.ones(7))

    @classmethod
    def of(cls, data: FailureData) -> WorkingClock:
        """By the working days, holidays and sprint that the calendar states, and otherwise by the failures' days."""
        calendar = data.calendar
        if calendar is None:
            return cls.even(data)
        knows_days = bool(data.days or calendar.workdays or calendar.holidays)
        if not (knows_days or _may_have_sprints(data, calendar)):
            return cls.even(data)
        diary = Diary.of(data, calendar)
        clock = cls._of(data, diary, by_day=data.days is not None)
        if knows_days or clock.weeks > 1:
            return clock
        return replace(cls.even(data), text=_describe_sprint(diary, clock.cycle))

    @classmethod
    def _of(cls, data: FailureData, diary: Diary, by_day: bool, usual_weeks: int = 1) -> WorkingClock:
        calendar = diary.calendar
        cycle, weights = _weights(diary, by_day, usual_weeks)
        worked = np.append(0.0, np.cumsum(weights * np.diff(diary.midnights) / diary.lengths)) / DAYS_IN[calendar.unit]
        if np.interp(data.end, diary.midnights, worked) == 0:
            return cls.even(data)  # nothing but days off so far
        weekdays = cycle.reshape(-1, 7).mean(axis=0)
        parts = (_describe_sprint(diary, cycle), _describe_week(calendar, weekdays, len(cycle) > 7))
        return cls(data, weekdays, "; ".join(filter(None, parts)), diary.midnights, worked, _sprint=cycle)

    def for_closures(self) -> WorkingClock:
        """The clock on which bugs are closed. In a sprint, a team may well close them on other days than it files them.

        It is this clock, unless the failures or the closures follow a sprint.
        """
        data = self.data
        if data.calendar is None or data.closures is None or not _may_have_sprints(data, data.calendar):
            return self
        diary = Diary.of(data, data.calendar).of_closures(data, data.closures)
        own = self._of(data, diary, diary.resolution == 1, self.weeks)
        if own._worked is None or own.weeks == self.weeks == 1:
            return self
        # Were it to stand still while bugs arrive, they would have no time on it.
        return replace(own, _worked=own._worked + _CREEP * (self.working(diary.midnights) - own._worked))

    @property
    def cycle(self) -> Array:
        """The weight of each day of the week or the sprint, from the Monday of the data's first week. The mean is 1."""
        return self.weekdays if self._sprint is None else self._sprint

    @property
    def weeks(self) -> int:
        """The length of the sprint, or 1 for a plain week."""
        return len(self.cycle) // 7

    @property
    def is_even(self) -> bool:
        return self._worked is None

    def working(self, times: ArrayLike) -> Any:
        """The working time at each of the data's times."""
        times = np.asarray(times, dtype=float)
        if self._midnights is None or self._worked is None:
            return times[()]
        return np.interp(times, self._midnights, self._worked) + (times - self._midnights[-1]).clip(min=0)

    def shown(self, working: ArrayLike) -> Any:
        """The data's time at which each working time is first reached: the inverse of `working`."""
        working = np.asarray(working, dtype=float)
        if self._midnights is None or self._worked is None:
            return working[()]
        within = np.minimum(working, self._worked[-1])
        day = np.searchsorted(self._worked, within).clip(1, len(self._worked) - 1) - 1
        share = (within - self._worked[day]) / np.maximum(np.diff(self._worked)[day], 1e-300)
        return self._midnights[day] + share * np.diff(self._midnights)[day] + working - within

    def ahead(self, lengths: ArrayLike) -> Any:
        """The working time within those lengths of the data's time after its end."""
        if self.is_even:
            return np.asarray(lengths, dtype=float)[()]
        return self.working(self.data.end + np.asarray(lengths, dtype=float)) - self.working(self.data.end)

    def lengths(self, ahead: ArrayLike) -> Any:
        """How long after the data's end so much working time has passed: the inverse of `ahead`."""
        if self.is_even:
            return np.asarray(ahead, dtype=float)[()]
        reached = self.shown(self.working(self.data.end) + np.asarray(ahead, dtype=float))
        return np.maximum(reached - self.data.end, 0)

    def finest(self) -> FailureData:
        """The failures on working time, by day if their days are known. A day off joins the working day before it."""
        data = self.data
        if self._midnights is None:
            return data
        if data.exact:
            end = float(self.working(data.end))
            return FailureData.from_times(self.working(data.times).clip(max=end), end, unit=data.unit)
        if data.days is None:
            return self._counted(data.times, data.counts)
        ends = np.minimum(self._midnights[1 : np.searchsorted(self._midnights, data.end - 1e-9) + 1], data.end)
        return self._counted(ends, np.bincount(data.days.offsets.clip(max=len(ends) - 1), data.days.counts, len(ends)))

    def periods(self) -> FailureData:
        """The same in periods that do not depend on how it is shown: the weeks up to its end, or if few the days."""
        days = self.finest()
        if self.is_even or days.exact or self.data.days is None or self.data.calendar is None:
            return days
        week = 7 / DAYS_IN[self.data.calendar.unit]
        weeks = int(days.end / week + 0.5)
        if weeks < _FEWEST_WEEKS:
            return days
        last_days = np.searchsorted(days.times, days.end - week * (np.arange(weeks)[::-1] + 1e-6))
        last_days = np.unique(last_days)
        counts = np.diff(days.cumulative[last_days], prepend=0)
        return FailureData.from_counts(counts, days.times[last_days], unit=days.unit)

    def _counted(self, ends: Array, counts: NDArray[Any]) -> FailureData:
        times = self.working(ends)
        worked = np.diff(times, prepend=0) > 1e-9
        totals = np.bincount((np.cumsum(worked) - 1).clip(min=0), counts, worked.sum())
        return FailureData.from_counts(totals, times[worked], unit=self.data.unit)


def _may_have_sprints(data: FailureData, calendar: Calendar) -> bool:
    return calendar.sprint != 1 and data.end * DAYS_IN[calendar.unit] < _MOST_DAYS


def _weights(diary: Diary, by_day: bool, usual_weeks: int) -> tuple[Array, Array]:
    """Of each day of the cycle, and of each date. A table by week says nothing of days, so it is not `by_day`."""
    workdays, off = diary.calendar.workdays, diary.off
    if workdays:
        weekdays = np.isin(np.arange(7), workdays).astype(float)
    else:
        weekdays = learned_weekdays(diary) if by_day else np.ones(7)
    cycle = weekdays
    if rhythm := find_rhythm(diary, weekdays, usual_weeks):
        cycle = np.tile(weekdays, rhythm.weeks) * np.roll(sprint_factors(diary, weekdays, rhythm), diary.weekday[0])
    usual = cycle[(diary.weekday[0] + np.arange(len(off))) % len(cycle)]
    idle = 0.0
    if by_day:
        # Failures that did come on days off will come on them again, so those days count as far as the data shows.
        rate = float(diary.found @ ~off) / max(float(diary.seen @ (usual * ~off)), 1e-9)
        idle = min(float(diary.found @ off) / max(rate * float(diary.seen @ off), 1e-9), 1.0)
    if workdays:
        cycle = np.where(np.resize(weekdays, len(cycle)) == 0, idle, cycle)
    return cycle / cycle.mean(), np.where(off, idle, usual) / cycle.mean()


def _describe_sprint(diary: Diary, cycle: Array) -> str:
    stated, weeks = diary.calendar.sprint, len(cycle) // 7
    if weeks == 1:
        if stated in (None, 1):
            return ""
        return f"sprints of {stated} weeks are not allowed for, as that takes a whole sprint of failures by day or week"
    ahead = np.roll(cycle, -(diary.weekday[0] + diary.observed))
    shares = sum(np.roll(ahead, -day) for day in range(7)) / cycle.sum()
    busiest = int(np.argmax(shares.round(9)))
    return (
        f"sprints of {weeks} weeks, {'as given' if stated else 'learned from the dates'}; their busiest seven days, "
        f"next from {diary.dates[diary.observed + busiest]}, bring {shares[busiest]:.0%} of a sprint's bugs"
    )


def _describe_week(calendar: Calendar, weekdays: Array, in_sprints: bool) -> str:
    parts, shares = [], weekdays / max(np.sort(weekdays)[-3], 1e-9)
    if calendar.workdays:
        parts.append(f"{name_workdays(calendar.workdays)}, as given")
        if len(calendar.workdays) < 7 and shares.min() > 0:
            day_off = np.delete(weekdays, calendar.workdays)[0] / weekdays[list(calendar.workdays)].mean()
            parts.append(f"failures came on days off too, so each counts {day_off:.0%}")
    elif not in_sprints:
        if quiet := [f"{WEEKDAYS[day]} {shares[day]:.0%}" for day in np.flatnonzero(shares < 0.6)]:
            parts.append(f"learned from the dates; beside an ordinary day, {' and '.join(quiet)}")
        else:
            parts.append("every day of the week, as the dates show no day off")
    if calendar.holidays:
        parts.append(f"the public holidays of {calendar.holidays} are days off")
    return "; ".join(parts)
