"""How far ahead a question looks: a span such as "4w", a date, or a number of periods."""

import re
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from numbers import Real

import numpy as np

import psrgm

from .phrases import DAYS_IN, duration, plural, until

Horizon = float | str | date
_SUFFIXES = {"second": "s", "minute": "min", "hour": "h", "day": "d", "week": "w", "month": "mo"}
_UNITS = {spelling: unit for unit, suffix in _SUFFIXES.items() for spelling in (suffix, unit, f"{unit}s")}


@dataclass(frozen=True)
class Span:
    amount: float
    unit: str

    def words(self, qualifier: str = "") -> str:
        return plural(f"{self.amount:,.12g}", f"{qualifier} {self.unit}".strip())


@dataclass(frozen=True, eq=False)
class Ahead:
    """A horizon, placed on one series."""

    data: psrgm.FailureData
    period: float
    periods: float
    """Need not be whole."""
    asked: str = ""
    """A span in the words of the question, such as "4 weeks"."""

    @classmethod
    def of(cls, data: psrgm.FailureData, period: float, horizon: Horizon) -> "Ahead":
        """Excluded days do not count: a span reaches past them, and a date covers only the others."""
        given = parse_horizon(horizon)
        if is_today(horizon):
            raise ValueError("A horizon of 0 is today, which only the gate's limit on open bugs takes. Give 1 or more.")
        if isinstance(given, int | float):
            return cls(data, period, given)
        length = _length_of(given, data) if isinstance(given, Span) else _length_to(given, data)
        periods = round(length / period, 9)
        if not 0 < periods <= psrgm.MAX_PERIODS:
            size = f"over {psrgm.MAX_PERIODS:,} periods ahead. Give a nearer" if periods else "too short. Give a longer"
            raise ValueError(f"The horizon, {horizon}, is {size} one.")
        asked = given.words(data.unit.rpartition(" ")[0]) if isinstance(given, Span) else ""
        return cls(data, period, int(periods) if periods.is_integer() else periods, asked)

    @property
    def length(self) -> float:
        return self.periods * self.period

    @property
    def words(self) -> str:
        if not self.asked and not self.data.unit and self.period == 1:
            return plural(f"{self.periods:,g}", "period")
        return self.asked or duration(self.data, self.length)

    @property
    def within(self) -> str:
        """Such as "in the next 4 weeks (to 2025-08-17)", or for a day inside a week "by 2025-08-06"."""
        end = until(self.data, self.length)
        if self._is_odd_day:
            return f"by {end.removeprefix(' (to ').removesuffix(')')}"
        return f"in the next {self.words.removeprefix('1 ')}{end}"

    @property
    def then(self) -> str:
        """Such as "in 4 weeks (on 2025-08-17)"."""
        day = self.data.calendar and self.data.calendar.day(self.data.end + self.length)
        return f"on {day}" if self._is_odd_day else f"in {self.words}{f' (on {day})' if day else ''}"

    @property
    def with_unit(self) -> str | None:
        """The same horizon as one would type it with a unit, if the data's unit is one of time."""
        unit = self.data.unit.rpartition(" ")[2]
        amount = np.format_float_positional(self.length, 4, fractional=False, trim="-")
        return amount + _SUFFIXES[unit] if unit in _SUFFIXES else None

    @property
    def _is_odd_day(self) -> bool:
        """Whether it is no whole number of the data's unit, but ends as a day does."""
        calendar, end = self.data.calendar, self.data.end + self.length
        if self.asked or calendar is None or abs(self.length - round(self.length)) < 1e-6:
            return False
        day = calendar.day(end)
        return day[0].isdigit() and abs(calendar.time(day) - end) < 1e-6


def parse_horizon(horizon: Horizon) -> float | date | Span:
    if isinstance(horizon, date):
        return date(horizon.year, horizon.month, horizon.day)
    if not isinstance(horizon, str):
        return _periods(horizon)
    text = horizon.strip().lower()
    if re.fullmatch(r"-?[0-9]{1,7}", text):
        return _periods(int(text))
    if re.fullmatch(r"-?[0-9]{0,7}\.[0-9]+", text):
        return _periods(float(text))
    if (span := re.fullmatch(r"([0-9]{1,15}(?:\.[0-9]+)?) ?([a-z]+)", text)) and span[2] in _UNITS:
        return Span(float(span[1]), _UNITS[span[2]])
    try:
        return date.fromisoformat(horizon.strip())
    except ValueError:
        raise ValueError(
            f"horizon is {horizon!r}. Give a span such as 100h, 10d, 4w or 3mo, a date as YYYY-MM-DD, "
            "or a number of periods."
        ) from None


def _periods(value: object) -> float:
    """An int where it is whole."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= psrgm.MAX_PERIODS:
        raise ValueError(f"horizon is {value!r}. Give a number of periods from 0 to {psrgm.MAX_PERIODS:,}.")
    return float(value) if float(value) % 1 else int(float(value))


def near_horizon(ahead: Ahead) -> Horizon:
    """The same with a unit, and three months at most, if the data's unit is one of time."""
    days = ahead.length * DAYS_IN.get(ahead.data.unit.rpartition(" ")[2], 0)
    return "3mo" if days > DAYS_IN["quarter"] else ahead.with_unit or int(ahead.periods)


def is_today(horizon: Horizon | None) -> bool:
    given = None if horizon is None else parse_horizon(horizon)
    return (given.amount if isinstance(given, Span) else given) == 0


def is_bare(horizon: Horizon | None) -> bool:
    """Whether it was given as a number of periods. A float is one that was worked out."""
    return horizon is not None and not isinstance(horizon, float) and isinstance(parse_horizon(horizon), int | float)


def _length_of(span: Span, data: psrgm.FailureData) -> float:
    calendar, unit = data.calendar, data.unit.rpartition(" ")[2]
    if calendar is None:
        if unit not in DAYS_IN:
            what = f"counts {data.unit}s" if data.unit else "has no dates and no unit of time"
            raise ValueError(
                f"The horizon is {span.words()}, but the data {what}. Give a number of periods, "
                "or head the time column with its unit, such as hours or week."
            )
        return span.amount * DAYS_IN[span.unit] / DAYS_IN[unit]
    # Months differ in length, so the span is laid out on a calendar of its own that starts where the data ends.
    try:
        end = _to_the_second(calendar.moment(data.end))
        if span.unit == "month":
            stop = psrgm.Calendar(end, "month", calendar.excluded).moment(span.amount)
        else:
            stop = psrgm.Calendar(end, "day", calendar.excluded).moment(span.amount * DAYS_IN[span.unit])
        return float(calendar.clock(_to_the_second(stop)) - calendar.clock(end))
    except OverflowError:
        raise ValueError(f"The horizon, {span.words()}, ends after the year 9999. Give a nearer one.") from None


def _to_the_second(moment: datetime) -> datetime:
    return (moment + timedelta(seconds=0.5)).replace(microsecond=0)


def _length_to(day: date, data: psrgm.FailureData) -> float:
    if data.calendar is None:
        raise ValueError(f"The horizon is a date, {day}, but the data has no dates. Give a number of periods.")
    length = data.calendar.time(day) - data.end
    if length < 1e-9:
        last = data.calendar.day(data.end)
        cause = "is not after" if day.isoformat() <= last else "leaves only excluded days after"
        raise ValueError(f"The horizon, {day}, {cause} the end of the data, {last}. Give a later date.")
    return length
