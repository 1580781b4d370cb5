"""The link between a numeric time axis and real dates."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ._errors import DataError

Unit = Literal["day", "week", "month"]
DAYS_IN = {"day": 1, "week": 7, "month": 365.25 / 12}
SPRINT_WEEKS = (1, 2, 3, 4)
_HALF_SECOND = timedelta(seconds=0.5)


@dataclass(frozen=True)
class Calendar:
    """Time 0 is `origin`, and time 1 is one `unit` later. Every calendar month counts as 1."""

    origin: datetime
    unit: Unit
    excluded: tuple[tuple[datetime, datetime], ...] = ()
    """(start, stop) of each span, past or future, in which the clock stands still. `stop` is outside the span."""
    workdays: tuple[int, ...] = ()
    """The days of the week that are worked, with Monday as 0, if they were stated. See `WorkingClock`."""
    holidays: str = ""
    """The region whose public holidays are days off, such as "DE-BY"."""
    sprint: int | None = field(default=None, kw_only=True)
    """The weeks after which the team's rhythm repeats, from 1 (a plain week) to 4. With None, the dates show it."""

    def __post_init__(self) -> None:
        if self.sprint is not None:
            if self.sprint not in SPRINT_WEEKS:
                raise DataError(f"A sprint of {self.sprint!r} weeks is not possible. Give 1, 2, 3 or 4, or None.")
            object.__setattr__(self, "sprint", int(self.sprint))
        merged: list[tuple[datetime, datetime]] = []
        for start, stop in sorted(self.excluded):
            if stop <= start:
                raise DataError(f"The excluded span from {start} to {stop} ends before it starts. Swap its ends.")
            if merged and start <= merged[-1][1]:
                start, earlier_stop = merged.pop()
                stop = max(stop, earlier_stop)
            merged.append((start, stop))
        object.__setattr__(self, "excluded", tuple(merged))

    def moment(self, time: float) -> datetime:
        """The instant at `time`. Raises OverflowError past the year 9999.

        Where the clock stands still, it is the start of the excluded span, so that a period ends before it.
        """
        if not self.excluded:
            return self._after(time)
        spans = self._elapsed(self.excluded)
        elapsed = time - _skipped(spans, np.zeros(()))
        slack = 1e-9 if time > 0 else -1e-9
        for start, stop in spans:
            if elapsed > start + slack:
                elapsed += stop - start
        return (self._after(float(elapsed)) + _HALF_SECOND).replace(microsecond=0)

    def day(self, time: float) -> str:
        """The ISO date of the last day covered up to `time`: a week that starts on a Monday ends on a Sunday."""
        try:
            return (self.moment(time) - timedelta(seconds=1 if time > 0 else 0)).date().isoformat()
        except OverflowError:
            return "after 9999"

    def span(self, start: float, stop: float) -> str:
        """The FROM..TO that takes exactly the time from `start` to `stop` off the clock."""
        second = timedelta(seconds=1)
        first, last = ((self.moment(time) + _HALF_SECOND).replace(microsecond=0) for time in (start, stop))
        first = dict(self.excluded).get(first, first)
        if first.time() == last.time() == datetime.min.time():
            return f"{first.date()}..{(last - second).date()}"
        return f"{first.isoformat()}..{last.isoformat()}"

    def time(self, day: str | date) -> float:
        """The time at the end of `day`, a date or its ISO text."""
        try:
            parsed = day if isinstance(day, date) else datetime.fromisoformat(day.strip())
        except (ValueError, AttributeError):
            raise DataError(f"{day!r} is not a date. Write it as YYYY-MM-DD.") from None
        return float(self.clock(np.datetime64(date(parsed.year, parsed.month, parsed.day)) + np.timedelta64(1, "D")))

    def clock(self, moments: ArrayLike | datetime) -> NDArray[np.float64]:
        """The time at each instant: the inverse of `moment`."""
        elapsed = self._elapsed(moments)
        if not self.excluded:
            return elapsed
        spans = self._elapsed(self.excluded)
        # Rounding makes both ends of a span one time, and keeps whole periods whole.
        return np.round(elapsed - _skipped(spans, elapsed) + _skipped(spans, np.zeros(())), 10)

    def to_dict(self) -> dict[str, Any]:
        spans = [[start.isoformat(), stop.isoformat()] for start, stop in self.excluded]
        optional = {"excluded": spans, "workdays": list(self.workdays), "holidays": self.holidays}
        always = {"origin": self.origin.isoformat(), "unit": self.unit, "sprint": self.sprint}
        return always | {key: value for key, value in optional.items() if value}

    @classmethod
    def from_dict(cls, record: dict[str, Any]) -> Calendar:
        parse = datetime.fromisoformat
        spans = tuple((parse(start), parse(stop)) for start, stop in record.get("excluded", ()))
        worked = tuple(map(int, record.get("workdays", ()))), str(record.get("holidays", ""))
        # What was saved without a sprint was worked out on a plain week, and keeps its numbers only on one.
        return cls(parse(record["origin"]), record["unit"], spans, *worked, sprint=record.get("sprint", 1))

    def _after(self, elapsed: float) -> datetime:
        if self.unit != "month":
            return self.origin + timedelta(days=elapsed * DAYS_IN[self.unit])
        whole = int(elapsed // 1)
        if self.origin.year + whole // 12 >= datetime.max.year:
            raise OverflowError("date value out of range")
        first, following = (self.origin + pd.DateOffset(months=months) for months in (whole, whole + 1))
        return (first + (following - first) * (elapsed - whole)).to_pydatetime(warn=False)

    def _elapsed(self, moments: Any) -> NDArray[np.float64]:
        """Units since the origin, excluded spans and all."""
        instants, origin = np.asarray(moments, "M8[ms]"), np.datetime64(self.origin.replace(tzinfo=None), "ms")
        if self.unit != "month":
            return (instants - origin) / np.timedelta64(int(DAYS_IN[self.unit]), "D")
        whole = (instants.astype("M8[M]") - origin.astype("M8[M]")).astype(np.int64)
        whole = whole - (add_months(origin, whole) > instants)
        first, following = add_months(origin, whole), add_months(origin, whole + 1)
        return whole + (instants - first) / (following - first)


def add_months(moment: np.datetime64, months: ArrayLike) -> NDArray[np.datetime64]:
    """The same day and hour so many months on, or the last day of a month that is too short."""
    day, month = moment.astype("M8[D]"), moment.astype("M8[M]")
    later = month + np.asarray(months).astype("m8[M]")
    last_days = (later + np.timedelta64(1, "M")).astype("M8[D]") - np.timedelta64(1, "D")
    return np.minimum(later.astype("M8[D]") + (day - month.astype("M8[D]")), last_days) + (moment - day)


def _skipped(spans: NDArray[np.float64], elapsed: NDArray[np.float64]) -> NDArray[np.float64]:
    """How much of the spans lies before each time."""
    return sum((np.clip(elapsed, start, stop) - start for start, stop in spans), np.zeros(()))
