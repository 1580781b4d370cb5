"""How far ahead a question looks: a number of periods, or a date."""

from datetime import date

import psrgm

from .checks import whole

Horizon = int | str | date


def periods_ahead(data: psrgm.FailureData, period: float, horizon: Horizon) -> float:
    """A date counts up to its end, less any excluded days, and so may fall inside a period."""
    if not isinstance(horizon, str | date):
        return whole(horizon, "horizon", 1, psrgm.MAX_PERIODS)
    day = check_day(horizon)
    if data.calendar is None:
        raise ValueError(f"The horizon is a date, {day}, but the data has no dates. Give a number of periods.")
    ahead = round((data.calendar.time(day) - data.end) / period, 9)
    if ahead <= 0:
        last = data.calendar.day(data.end)
        cause = "is not after" if day.isoformat() <= last else "leaves only excluded days after"
        raise ValueError(f"The horizon, {day}, {cause} the end of the data, {last}. Give a later date.")
    if ahead > psrgm.MAX_PERIODS:
        raise ValueError(f"The horizon, {day}, is over {psrgm.MAX_PERIODS:,} periods ahead. Give an earlier date.")
    return int(ahead) if ahead.is_integer() else ahead


def check_day(day: str | date) -> date:
    try:
        return date(day.year, day.month, day.day) if isinstance(day, date) else date.fromisoformat(day.strip())
    except ValueError:
        raise ValueError(f"horizon is {day!r}. Give a whole number of periods, or a date as YYYY-MM-DD.") from None
