"""Numbers, lengths of time and dates in words."""

import psrgm

_SHORTER = {
    "year": ("month", 12.0),
    "quarter": ("month", 3.0),
    "month": ("day", 365.25 / 12),
    "week": ("day", 7.0),
    "day": ("hour", 24.0),
    "hour": ("minute", 60.0),
    "minute": ("second", 60.0),
    "second": ("millisecond", 1000.0),
}


def number(value: float) -> str:
    return f"{value:,.0f}" if 100 <= abs(value) < 1e15 else f"{value:.3g}"


def count(value: float) -> str:
    return f"{value:,.0f}" if value < 1e15 else f"{value:.3g}"


def plural(figure: str, noun: str) -> str:
    return f"{figure} {noun}{'' if figure == '1' else 's'}"


def counted(value: float, noun: str) -> str:
    return plural(count(value), noun)


def failures(value: float, adjective: str = "") -> str:
    return counted(value, f"{adjective}failure")


def rate(data: psrgm.FailureData, value: float, noun: str = "failure") -> str:
    return f"{plural(number(value), noun)} per {data.unit or 'time unit'}"


def readable_unit(data: psrgm.FailureData, length: float) -> tuple[str, float]:
    """A unit in which `length` is at least 1 (hours, not 0.035 months), and how many of it make the data's."""
    qualifier, space, unit = (data.unit or "time unit").rpartition(" ")
    factor = 1.0
    while 0 < length * factor < 0.9995 and unit in _SHORTER:
        unit, parts = _SHORTER[unit]
        factor *= parts
    return f"{qualifier}{space}{unit}", factor


def duration(data: psrgm.FailureData, length: float) -> str:
    unit, factor = readable_unit(data, length)
    return plural(number(length * factor), unit)


def chance(value: float, threshold: float = -1.0) -> str:
    """A percentage that is never rounded to certainty, nor across the threshold it is compared with."""
    if value > max(0.999, threshold) and threshold <= 0.999:
        return "over 99.9%"
    if value < 0.001:
        return "under 0.1%"
    digits = next((d for d in range(6) if round(value * 100, d) not in (0, 100, round(threshold * 100, d))), 0)
    return f"{value * 100:.{digits}f}%"


def until(data: psrgm.FailureData, length: float) -> str:
    if data.calendar is None:
        return ""
    starts = (data.calendar.clock(start) for start, _ in data.calendar.excluded)
    skips = any(-1e-9 < start - data.end < length - 1e-9 for start in starts)
    return f" (to {data.calendar.day(data.end + length)}{', skipping the excluded days' * skips})"


def next_periods(data: psrgm.FailureData, period: float, horizon: float) -> str:
    """Such as "in the next 4 weeks (to 2025-08-17)", or for a day inside a week "by 2025-08-06"."""
    length = horizon * period
    if _is_odd_day(data, length):
        return f"by {until(data, length).removeprefix(' (to ').removesuffix(')')}"
    if not data.unit and period == 1:
        return "in the next period" if horizon == 1 else f"in the next {horizon:,g} periods"
    return f"in the next {duration(data, length).removeprefix('1 ')}{until(data, length)}"


def after_periods(data: psrgm.FailureData, period: float, horizon: float) -> str:
    """Such as "in 4 weeks (on 2025-08-17)"."""
    length, day = horizon * period, data.calendar and data.calendar.day(data.end + horizon * period)
    if _is_odd_day(data, length):
        return f"on {day}"
    if not data.unit and period == 1:
        return f"in {plural(f'{horizon:,g}', 'period')}"
    return f"in {duration(data, length)}{f' (on {day})' if day else ''}"


def _is_odd_day(data: psrgm.FailureData, length: float) -> bool:
    """Whether a length is no whole number of the data's unit, but ends as a day does."""
    if data.calendar is None or abs(length - round(length)) < 1e-6:
        return False
    day = data.calendar.day(data.end + length)
    return day[0].isdigit() and abs(data.calendar.time(day) - data.end - length) < 1e-6
