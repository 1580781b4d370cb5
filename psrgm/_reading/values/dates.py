"""Columns of dates, in any common spelling, and the evidence on whether the day or the month comes first."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta, timezone

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._errors import DataError, bad_option
from ..._findings import Remedy, Setting
from ..table import Cells, Column, Mask, Rows, Table, as_cells, quote
from ..text.cell_kinds import is_date, is_number
from ..text.date_patterns import Pattern, Span, patterns_of
from .swapped_dates import unswapped

Moments = NDArray[np.datetime64]
Groups = Sequence[tuple[Pattern | None, Rows]]
DAY = np.timedelta64(86_400, "s")
_HOUR = np.timedelta64(3600, "s")
_NEVER = np.datetime64("NaT", "s")
_SERIAL_ZERO = np.datetime64("1899-12-30", "s")
_ORDERS = ("dmy", "mdy", "ymd")
_MOST_PATTERNS = 50_000
_NUMBER_RANGES = ((2e4, 8e4), (3e8, 5e9), (3e11, 5e12))


@dataclass(frozen=True)
class Dates:
    written: Moments
    """As on the clock of whoever wrote them."""
    offsets: NDArray[np.timedelta64]
    zoned: Mask
    """Which have a time zone. The others have an offset of 0."""

    @classmethod
    def none(cls, rows: int) -> "Dates":
        return cls(np.full(rows, _NEVER), np.zeros(rows, "m8[s]"), np.zeros(rows, bool))

    @property
    def utc(self) -> Moments:
        """Dates without a time zone stay as written."""
        return self.written - self.offsets

    @property
    def zone(self) -> np.timedelta64 | None:
        """The commonest offset from UTC, if there is any."""
        offsets, rows = np.unique(self.offsets[self.zoned], return_counts=True)
        return offsets[rows.argmax()] if len(offsets) else None

    def local(self, zone: np.timedelta64 | None) -> Moments:
        """On the clock of a zone, or in UTC. An offset within an hour of it is its summer or winter time."""
        if zone is None:
            return self.utc
        is_foreign = self.zoned & ((np.abs(self.offsets - zone) > _HOUR) | (not self.offsets.any()))
        return np.where(is_foreign, self.utc + zone, self.written)


def name_zone(zone: np.timedelta64 | None) -> str:
    """Such as "UTC-08:00"."""
    return timezone(timedelta(seconds=0 if zone is None else int(zone.astype(int)))).tzname(None)


def parse_dates(
    column: Column, table: Table, order: str | None, is_likely: Callable[[Moments], bool] | None = None
) -> Dates:
    """NaT only in the column's unwanted rows.

    `is_likely` may tell the right order of day and month from the look of the whole series.
    """
    column.refuse((column.cells == "") & ~column.unwanted, "has no date. Fill it in, or delete the row")
    groups = _group(column.cells)
    possible = [name for name in _ORDERS if any(p and name in p.choices for p, _ in groups)]
    readings = {name: _read(column.cells, groups, name) for name in ([order] if order else possible or ["ymd"])}
    failed = {name: np.isnat(dates.written) for name, dates in readings.items()}
    valid = {name: dates for name, dates in readings.items() if not failed[name].any()}
    if not valid:
        closest = min(failed, key=lambda name: failed[name].sum())
        bad = failed[closest] & ~column.unwanted if (~failed[closest]).any() else failed[closest]
        if possible:
            column.refuse(bad, f"is not a date in the order {closest}", Remedy("Correct it, or set {date_order}."))
        column.refuse(bad, "is not a date. Write it like 2025-03-31")
        readable, dates = ~failed[closest], Dates.none(len(column))
        part = parse_dates(column.take(readable), table, order, is_likely)
        dates.written[readable], dates.offsets[readable], dates.zoned[readable] = part.written, part.offsets, part.zoned
        return dates
    _check_years(column, groups, next(iter(valid.values())))
    dates = valid.popitem()[1] if len(valid) == 1 else valid[_choose_order(column, table, valid, is_likely)]
    is_text = np.zeros(len(column), bool)
    for pattern, rows in groups:
        is_text[rows] = bool(pattern and pattern.choices)
    return replace(dates, written=unswapped(column, table, dates.written, is_text))


def parse_moment(
    text: str, option: str, order: str | None, *, closing: bool = False, zone: np.timedelta64 | None = None
) -> np.datetime64:
    """An option's date. With `closing`, a day or a month stands for its end."""
    cells = as_cells([text])
    groups = _group(cells)
    pattern = groups[0][0]
    readings = {_read(cells, groups, name).local(zone)[0] for name in ([order] if order else ["dmy", "mdy"])}
    moments = [moment for moment in readings if not np.isnat(moment)]
    if pattern is None or len(moments) != 1:
        raise bad_option(f"{quote(text)} is not one clear date.", "Write {} like 2025-03-31.", Setting(option))
    fields = {*pattern.spans, *next(iter(pattern.choices.values()), {})}
    if not closing or "hour" in fields:
        return moments[0]
    if fields & {"day", "week"}:
        return moments[0] + DAY * (7 if "week" in fields else 1)
    return (moments[0].astype("M8[M]") + (3 if "quarter" in fields else 1)).astype("M8[s]")


def _group(cells: Cells) -> Groups:
    """The rows that share each pattern."""
    joined = "\0".join(cells).encode(errors="replace").translate(bytes.maketrans(b"123456789", b"0" * 9))
    codes, texts = np.zeros(len(cells), np.intp), np.array(joined.split(b"\0", 1)[:1], dtype=object)
    if len(texts[0]) > 100 or joined + b"\0" != (texts[0] + b"\0") * len(cells):
        codes, texts = pd.factorize(np.array(joined.split(b"\0"), dtype=object))
    codes = np.minimum(codes, _MOST_PATTERNS).astype(np.uint16)
    rows = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    patterns, *rivals = patterns_of([text.decode() if len(text) < 100 else "" for text in texts[:_MOST_PATTERNS]])
    if rivals:
        cell = next(cells[at[0]] for at, one, other in zip(rows, patterns, rivals[0], strict=False) if one != other)
        raise DataError(f"{quote(cell)} is a different date in different languages. Write it like 2025-03-31.")
    return list(zip([*patterns, None], rows, strict=False))


def _read(cells: Cells, groups: Groups, order: str) -> Dates:
    """NaT for each cell that is no date in this order."""
    dates = Dates.none(len(cells))
    for pattern, rows in groups:
        if pattern is None:
            if is_number(cells[rows[0]]):
                dates.written[rows] = _from_numbers(cells[rows])
        elif not pattern.choices or order in pattern.choices:
            spans = pattern.spans | pattern.choices.get(order, {})
            dates.written[rows], dates.offsets[rows] = _from_fields(cells[rows], pattern, spans)
            dates.zoned[rows] = pattern.has_zone
    return dates


def _from_numbers(cells: Cells) -> Moments:
    """Spreadsheet serial days, or Unix seconds or milliseconds: their ranges do not overlap."""
    numbers = pd.to_numeric(pd.Series(cells).str.replace(",", "."), errors="coerce").to_numpy(float)
    serial, seconds, milliseconds = ((low <= numbers) & (numbers < high) for low, high in _NUMBER_RANGES)
    known = serial | seconds | milliseconds
    numbers = np.where(known, numbers, 0)
    elapsed = np.round(numbers * np.select([serial, milliseconds], [86_400, 1e-3], 1)).astype("m8[s]")
    return np.where(known, np.where(serial, _SERIAL_ZERO, np.datetime64(0, "s")) + elapsed, _NEVER)


def _from_fields(cells: Cells, pattern: Pattern, spans: dict[str, Span]) -> tuple[Moments, NDArray[np.timedelta64]]:
    characters = np.frombuffer("".join(cells).encode("utf-32-le"), "<u4").reshape(len(cells), -1)

    def number(name: str, default: int = 0) -> NDArray[np.int64]:
        if name not in spans:
            return np.full(len(cells), default)
        start, stop = spans[name]
        return (characters[:, start:stop].astype(np.int64) - ord("0")) @ 10 ** np.arange(stop - start)[::-1]

    year, day, hour, minute, second = number("year"), number("day", 1), *map(number, ("hour", "minute", "second"))
    if spans["year"][1] - spans["year"][0] <= 2:
        is_buddhist = (year >= 43) & bool(re.search("[ก-๎]", cells[0]))
        year += np.select([is_buddhist, year < 69], [2500, 2000], 1900)  # otherwise the POSIX rule
    if ((year >= 2513) & (year < 2600)).all():  # Thailand's Buddhist era, from 1970
        year -= 543
    month = 3 * number("quarter") - 2 if "quarter" in spans else number("month", pattern.month or 1)
    months = ((year - 1970) * 12 + month - 1).astype("M8[M]")
    days = months.astype("M8[D]") + (day - 1)
    valid = (year >= 1000) & (year < 9000) & (month >= 1) & (month <= 12) & (days.astype("M8[M]") == months)
    valid &= (hour <= 24) & (minute < 60) & (second <= 60)
    if "week" in spans:  # the first ISO week holds 4 January
        days = np.busday_offset(days + 3, 0, roll="backward", weekmask="Mon") + 7 * (number("week") - 1)
        valid &= (number("week") >= 1) & (number("week") <= 53)
    if pattern.half:
        is_late = (hour % 12 > 6) if pattern.half == "n" else pattern.half == "p"
        hour = np.where(hour > 12, hour, hour % 12 + 12 * is_late)
    zone = 60 * pattern.zone_hours + pattern.zone_sign * (60 * number("zone_hour") + number("zone_minute"))
    moments = days + (3600 * hour + 60 * minute + second).astype("m8[s]")
    return np.where(valid, moments, _NEVER), (60 * zone).astype("m8[s]")


def _check_years(column: Column, groups: Groups, dates: Dates) -> None:
    """Mar-25 is a month in a run of months, but a day without its year in Mar-04, Mar-11, Mar-18."""
    short = all(p and p.month and p.spans.keys() == {"year"} and np.ptp(p.spans["year"]) == 2 for p, _ in groups)
    if short and np.ptp(dates.written) > 100 * DAY * len(column):
        raise DataError(f"{column.cite(0)} seems to be a day without a year. Write it like 2025-03-31.")


def _choose_order(
    column: Column, table: Table, readings: dict[str, Dates], is_likely: Callable[[Moments], bool] | None
) -> str:
    written = {name: dates.written for name, dates in readings.items()}
    # Nearly any 31/03/25 also reads with the year first, but then scatters over decades.
    spans = {name: moments.max() - moments.min() for name, moments in written.items()}
    if "ymd" in written and 2 * spans["ymd"] >= min(span for name, span in spans.items() if name != "ymd"):
        del written["ymd"]
    names = list(written)
    differ = np.any([written[name] != written[names[0]] for name in names], axis=0)
    if not differ.any():
        return names[0]
    dated = (cells for m, cells in zip(table.meanings, table.samples, strict=True) if m.content == "date")
    samples = [cell for cells in dated for cell in cells if is_date(cell)]
    is_dotted = re.match(r"[0-9]+\. ?[0-9]+\.", column.cells[0]) is not None
    tests: dict[str, Callable[[str], bool]] = {
        "other dates in the file": lambda name: _fit(samples, name),
        "their even spacing": lambda name: is_likely is not None and is_likely(written[name]),
        "the dots in them": lambda name: name == "dmy" and "ymd" not in names and is_dotted,
    }
    for evidence, passes in tests.items():
        passing = list(filter(passes, names))
        if len(passing) == 1:
            table.note("guessed-date-order", f"Dates were read in the order {passing[0]}, going by {evidence}.")
            return passing[0]
    row = int(differ.argmax())
    days = " or ".join(f"{written[name][row].astype('M8[D]')} ({name})" for name in names)
    orders = (Setting("date_order", name) for name in names)
    remedy = Remedy("Say which, with " + " or ".join(["{}"] * len(names)) + ".", *orders)
    cause = f"{column.cite(row)} could be {days}, and no date in the file settles it."
    raise DataError(cause, code="unclear-date-order", remedy=remedy)


def _fit(samples: list[str], order: str) -> bool:
    cells = as_cells(samples or [""])
    groups = [(pattern, rows) for pattern, rows in _group(cells) if pattern and pattern.choices]
    written = _read(cells, groups, order).written
    return not any(np.isnat(written[rows]).any() for _, rows in groups)
