"""Numbers, lengths of time and dates in words."""

import psrgm


def number(value: float) -> str:
    return f"{value:,.0f}" if 100 <= abs(value) < 1e15 else f"{value:.3g}"


def count(value: float) -> str:
    return f"{value:,.0f}" if value < 1e15 else f"{value:.3g}"


def failures(value: float, adjective: str = "") -> str:
    return f"{count(value)} {adjective}failure{'' if count(value) == '1' else 's'}"


def chance(value: float, threshold: float = -1.0) -> str:
    """A percentage that is never rounded to certainty, nor across the threshold it is compared with."""
    if value > max(0.999, threshold) and threshold <= 0.999:
        return "over 99.9%"
    if value < 0.001:
        return "under 0.1%"
    digits = next((d for d in range(6) if round(value * 100, d) not in (0, 100, round(threshold * 100, d))), 0)
    return f"{value * 100:.{digits}f}%"


def until(data: psrgm.FailureData, length: float) -> str:
    return "" if data.calendar is None else f" (to {data.calendar.day(data.end + length)})"


def next_periods(data: psrgm.FailureData, period: float, horizon: float) -> str:
    length = horizon * period
    if not data.unit and period == 1:
        return "in the next period" if horizon == 1 else f"in the next {horizon:,g} periods"
    return f"in the next {data.span(length).removeprefix('1 ')}{until(data, length)}"
