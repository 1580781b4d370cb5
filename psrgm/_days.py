"""The day of each failure, and the days on which a team works."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from difflib import get_close_matches
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import bad_option

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


@dataclass(frozen=True, eq=False)
class Days:
    """The failures by day, whatever periods they are shown in."""

    first: date
    """The first day of observation."""
    offsets: NDArray[np.int64]
    """The days that have failures, rising, as days since `first`."""
    counts: NDArray[np.int64]

    @classmethod
    def of(cls, first: np.datetime64, moments: ArrayLike, counts: ArrayLike | None = None) -> Days:
        """From the moment of each failure, or of each row that holds so many."""
        start = first.astype("M8[D]")
        offsets, day = np.unique((np.asarray(moments, "M8[D]") - start).astype(np.int64), return_inverse=True)
        totals = np.bincount(day, None if counts is None else np.asarray(counts, float), len(offsets)).astype(np.int64)
        return cls(start.item(), offsets[totals > 0], totals[totals > 0])

    def earliest(self, failures: int) -> Days:
        counts = np.diff(np.minimum(self.counts.cumsum(), failures), prepend=0)
        return Days(self.first, self.offsets[counts > 0], counts[counts > 0])

    def to_dict(self) -> dict[str, Any]:
        return {"first": self.first.isoformat(), "offsets": self.offsets.tolist(), "counts": self.counts.tolist()}

    @classmethod
    def from_dict(cls, record: dict[str, Any]) -> Days:
        offsets, counts = (np.array(record[name], np.int64) for name in ("offsets", "counts"))
        return cls(date.fromisoformat(record["first"]), offsets, counts)


def parse_workdays(given: str | Iterable[str]) -> tuple[int, ...]:
    """From "Mon-Fri", "Sun-Thu" or "Mon,Wed,Fri" to the days' numbers, with Monday as 0."""
    text = given if isinstance(given, str) else ",".join(map(str, given))

    def number(name: str) -> int:
        known = [i for i, day in enumerate(WEEKDAYS) if len(name) > 1 and day.lower().startswith(name.lower())]
        if not known:
            raise bad_option(f"{name!r} is no day of the week.", "Write {workdays} like Mon-Fri or Mon,Tue,Thu.")
        return known[0]

    days: set[int] = set()
    for part in text.split(","):
        ends = [number(name.strip()) for name in re.split(r"[-–]|\.\.", part, maxsplit=1)]
        days |= {(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)}
    return tuple(sorted(days))


def name_workdays(days: tuple[int, ...]) -> str:
    """The inverse of `parse_workdays`."""
    starts = [day for day in days if (day - 1) % 7 not in days] or [0]
    if len(starts) == 1 and len(days) > 2:
        return f"{WEEKDAYS[starts[0]][:3]}-{WEEKDAYS[(starts[0] + len(days) - 1) % 7][:3]}"
    return ",".join(WEEKDAYS[day][:3] for day in days)


def parse_sprint(given: str) -> int:
    """From "2w", "2 weeks" or "14d" to the number of weeks."""
    length = re.fullmatch(r"([0-9]{1,3})\s*(?:(?P<weeks>w|weeks?)|d|days?)", str(given).strip().lower())
    if length is None:
        raise bad_option(f"{given!r} is no length of time.", "Write {sprint} with its unit, like 2w or 14d.")
    days = int(length[1]) * 7 if length["weeks"] else int(length[1])
    if days not in (7, 14, 21, 28):
        raise bad_option(
            f"{given!r} is not one to four whole weeks.", "Give {sprint} 1w, 2w, 3w or 4w, counting the days off too."
        )
    return days // 7


def public_holidays(region: str, years: Iterable[int] = ()) -> NDArray[np.datetime64]:
    """Of a country or a part of one, by its ISO 3166 code: "US", "DE-BY"."""
    import holidays

    country, _, part = region.partition("-")
    parts = holidays.list_supported_countries()
    if country.upper() not in parts:
        raise bad_option(
            f"{region!r} names no country.", "Give {holidays} its ISO code, such as US, or with a region DE-BY."
        )
    known = {name.upper(): name for name in parts[country.upper()]}
    if part and part.upper() not in known:
        nearest = get_close_matches(part.upper(), known, 8, 0) or ["none"]
        cause = f"{country.upper()} has no region {part!r}."
        raise bad_option(cause, "Leave it out of {holidays}, or give one such as: {}.", ", ".join(nearest))
    found = holidays.country_holidays(country.upper(), subdiv=known.get(part.upper()), years=years)
    return np.array(sorted(found), "M8[D]")
