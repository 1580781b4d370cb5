"""The failures, or the closures, of each date."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._calendar import Calendar
from .._closures import Closures
from .._data import Array, FailureData
from .._days import public_holidays

_DAYS_AHEAD = 7 * 520  # ten years, after which the clock runs evenly


@dataclass(frozen=True, eq=False)
class Diary:
    """Its arrays have a value for each date, from the data's first to long after its last."""

    calendar: Calendar
    dates: NDArray[np.datetime64]
    midnights: Array
    """The data's time at the start of each date, and at the end of the last."""
    lengths: Array
    """Of each date in the data's unit, were none of it excluded."""
    seen: Array
    """The share of each date that was observed."""
    found: Array
    resolution: int = 1
    """How many days were counted together. If more than one, their count is spread evenly over them."""

    @classmethod
    def of(cls, data: FailureData, calendar: Calendar) -> Diary:
        first = np.datetime64(calendar.origin.date() if data.days is None else data.days.first, "D")
        dates = np.arange(first, np.datetime64(calendar.day(data.end)) + _DAYS_AHEAD + 2)
        midnights = calendar.clock(dates).clip(min=0)
        lengths = np.diff(replace(calendar, excluded=()).clock(dates))
        seen = np.diff(np.minimum(midnights, data.end)) / lengths
        blank = cls(calendar, dates[:-1], midnights, lengths, seen, np.zeros(len(seen)))
        if data.days is not None:
            return replace(blank, found=np.bincount(data.days.offsets, data.days.counts, len(seen)).astype(float))
        if data.exact:
            return blank._with_moments(data.times, data.counts)
        return blank._with_periods(data.times, data.counts)

    def of_closures(self, data: FailureData, closures: Closures) -> Diary:
        """The same dates, with the bugs closed on each."""
        if not closures.aged or (data.days is None and not data.exact):
            return self._with_periods(data.times, np.diff(closures.closed_by(np.append(0.0, data.times))))
        within = (closures.resolved > 0) & (closures.resolved <= data.end)
        return self._with_moments(closures.resolved[within], closures.counts[within])

    @cached_property
    def observed(self) -> int:
        """How many dates there are up to the last that was seen."""
        return int(np.flatnonzero(self.seen).max(initial=0)) + 1

    @cached_property
    def weekday(self) -> NDArray[np.int64]:
        """Monday is 0."""
        return (self.dates.astype(np.int64) + 3) % 7

    @cached_property
    def off(self) -> NDArray[np.bool_]:
        """Whether the calendar states that the date is not worked."""
        calendar, off = self.calendar, np.zeros(len(self.dates), bool)
        if calendar.holidays:
            first, last = self.dates[[0, -1]].astype("M8[Y]").astype(int) + 1970
            off |= np.isin(self.dates, public_holidays(calendar.holidays, range(first, last + 1)))
        if calendar.workdays:
            off |= ~np.isin(self.weekday, calendar.workdays)
        return off

    def _with_moments(self, times: Array, counts: NDArray[np.int64]) -> Diary:
        day = (np.searchsorted(self.midnights, times + 1e-9) - 1).clip(0, self.observed - 1)
        return replace(self, found=np.bincount(day, counts, len(self.seen)).astype(float), resolution=1)

    def _with_periods(self, ends: Array, counts: NDArray[np.int64]) -> Diary:
        edges = np.append(0.0, ends)
        found = np.diff(np.interp(self.midnights, edges, np.append(0, np.cumsum(counts))))
        return replace(self, found=found, resolution=max(round(np.median(np.diff(edges)) / self.lengths[0]), 1))


def moving_sum(values: Array, days: int) -> Array:
    """Over so many days around each. At either end it stays at the nearest sum that is whole."""
    return np.pad(np.convolve(values, np.ones(days), "valid"), (days // 2, (days - 1) // 2), "edge")


def without_bulk(found: Array, days: int) -> Array:
    """A bulk import says little about its day, so none counts for over twice the busiest within `days` of it."""
    nearby = np.lib.stride_tricks.sliding_window_view(np.pad(found, days), 2 * days + 1)
    busiest = np.maximum(nearby[:, :days].max(axis=1), nearby[:, days + 1 :].max(axis=1))
    capped: Array = np.minimum(found, 2 * busiest + 1)
    return capped
