"""Old bugs that were all entered at the start. They make whatever follows look like growth."""

import numpy as np

from ..._data import Array
from ..._findings import Finding, Remedy, Setting
from ..values.calendar_periods import day
from ..values.dates import DAY, Moments

_FEWEST_BUGS = 20
_TIMES_THE_REST = 4
_BEFORE = 0.2  # a few bugs may have been filed while the tracker was tried out


def imported_days(found: Moments, stop: np.datetime64) -> tuple[np.datetime64, np.datetime64] | None:
    """The start and the stop of up to a week of days that each have far more bugs than any in the weeks after."""
    days, counts = np.unique(found.astype("M8[D]"), return_counts=True)
    earlier = np.cumsum(counts) - counts
    for first in np.flatnonzero((counts >= _FEWEST_BUGS) & (earlier <= _BEFORE * counts)):
        since = (days - days[first]).astype(int)
        if days[first] + 14 * DAY > stop:
            return None
        busiest_later = counts[(since >= 7) & (since < 70)].max(initial=0)
        flooded = days[(since >= 0) & (since < 7) & (counts >= max(_FEWEST_BUGS, _TIMES_THE_REST * busiest_later))]
        if len(flooded):
            return flooded[0].astype("M8[s]"), (flooded[-1] + 1).astype("M8[s]")
    return None


def starts_with_import(counts: Array, widths: Array) -> bool:
    """Of a table of counts, whose first period may also be the longest."""
    if len(counts) < 4 or counts[0] < _FEWEST_BUGS:
        return False
    rates = counts / widths
    return bool(counts[0] >= _TIMES_THE_REST * counts[1:].max() and rates[0] >= _TIMES_THE_REST * rates[1:].max())


def import_finding(bugs: int, when: str, remedy: Remedy) -> Finding:
    cause = (
        f"{bugs:,} bugs are dated {when}, far more than at any time after. If they were imported, that is no growth."
    )
    return Finding("bulk-import", cause, remedy, facts={"bugs": bugs})


def remedy_by_dates(start: np.datetime64, stop: np.datetime64) -> Remedy:
    """A start that is set to the very day of the import says that it was none."""
    without, confirmed = (Setting("since", day(moment)) for moment in (stop, start))
    return Remedy("To leave them out, add {}. If they were really found then, say so with {}.", without, confirmed)
