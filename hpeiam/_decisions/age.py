"""How old the data is. It goes by the whole source, so that no filter and no `until` makes it look fresh."""

from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Self

import psrgm
from psrgm import Finding, Remedy

from .._support.horizons import Span, parse_horizon
from .._support.phrases import DAYS_IN, counted
from .._support.wording import refusal

AGE_CODES = ("old-data", "data-age")
_ANY_AGE = "none"
_DAYS_WORTH_SAYING = 7


@dataclass(frozen=True)
class Age:
    days: float
    source: psrgm.Source

    @classmethod
    def of(cls, data: psrgm.FailureData) -> Self | None:
        """None without dates. Data that does not say when it was taken, as in older saved results, goes by its end."""
        source = data.source
        if not source.as_of and data.calendar is not None:
            source = replace(source, as_of=f"{data.calendar.day(data.end)}T23:59:59")
        age = source.age()
        return None if age is None else cls(age / timedelta(days=1), source)

    @property
    def words(self) -> str:
        """Such as "75 days old (pulled on 2026-10-10)"."""
        unit = "day" if self.days >= 2 else "hour"
        when = "pulled on" if self.source.is_pulled else "its latest date is"
        return f"{counted(int(self.days / DAYS_IN[unit]), unit)} old ({when} {self.source.as_of[:10]})"

    def finding(self, code: str, cause: str, remedy: Remedy) -> Finding:
        return Finding(code, cause, remedy, facts={"days": int(self.days), "as_of": self.source.as_of})


def allowed_age(max_age: object) -> Span | None:
    """None if any age will do."""
    if max_age is None or max_age == _ANY_AGE:
        return None
    try:
        span = parse_horizon(max_age) if isinstance(max_age, str) else None
    except ValueError:
        span = None
    if not isinstance(span, Span) or span.amount <= 0:
        cause = f"The greatest age of the data, {max_age!r}, is no length of time."
        raise refusal("bad-option", cause, "Give {max_age} a span such as 12h, 3d or 2w.")
    return span


def check_dated(data: psrgm.FailureData, max_age: str | None) -> None:
    if allowed_age(max_age) is not None and Age.of(data) is None:
        raise refusal("no-age", "The data has no dates, so its age is not known.", "Leave out {max_age}.")


def too_old(data: psrgm.FailureData, max_age: str | None) -> Finding | None:
    age, allowed = Age.of(data), allowed_age(max_age)
    if age is None or allowed is None or age.days <= allowed.amount * DAYS_IN[allowed.unit]:
        return None
    cause = f"The data is {age.words}, and may be at most {allowed.words()} old."
    remedy = Remedy("{} it again, or raise {max_age}.", "Pull" if age.source.is_pulled else "Export")
    return age.finding("old-data", cause, remedy)


def age_note(data: psrgm.FailureData, max_age: str | None) -> Finding | None:
    """What a verdict says of the age: that it is over the limit, or with no limit that it is over a week."""
    if allowed_age(max_age) is not None:
        return too_old(data, max_age)
    age = Age.of(data)
    if age is None or age.days <= _DAYS_WORTH_SAYING:
        return None
    return age.finding("data-age", f"The data is {age.words}.", Remedy())
