"""The backlog so far."""

import numpy as np
import pandas as pd

import psrgm

from .._support.phrases import open_now

NO_CLOSURES = psrgm.Finding(
    "no-closures",
    "The data does not say when bugs were closed, so it has no backlog to forecast.",
    psrgm.Remedy(
        "Export every bug, open or closed, with its resolution date (Resolved in Jira, closedAt on GitHub, "
        "cf_last_resolved in Bugzilla), or add a Fixed or Closed column to a table of counts. If it is there under "
        "another heading, name it with {resolved}."
    ),
)


def no_closures(bugs_open: int | None = None) -> psrgm.DataError:
    cause = NO_CLOSURES.cause if bugs_open is None else f"{open_now(bugs_open)}. {NO_CLOSURES.cause}"
    return psrgm.DataError(cause, code=NO_CLOSURES.code, remedy=NO_CLOSURES.remedy)


def closures_of(data: psrgm.FailureData) -> psrgm.Closures:
    """The closures as they were known at the end of the data."""
    if data.closures is None:
        raise no_closures(data.open_now)
    return data.closures.until(data.end)


def open_today(data: psrgm.FailureData) -> int:
    if data.open_now is None:
        remedy = psrgm.Remedy(
            "Export every bug with its status or its resolution date. Statuses alone describe the day of the export, "
            "so with them leave out an earlier {until}."
        )
        raise psrgm.DataError("The data does not say which bugs are open at its end.", code="no-states", remedy=remedy)
    return data.open_now


def with_dates(table: pd.DataFrame, data: psrgm.FailureData) -> pd.DataFrame:
    return table if data.calendar is None else table.assign(date=table.time.map(data.calendar.day))


def history(periods: psrgm.FailureData) -> pd.DataFrame:
    """One row per period: the bugs `found` and `closed` in it, and those `open` at its end."""
    closures, ends = closures_of(periods), np.unique(np.append(periods.times[periods.times > 0], periods.end))
    edges = np.append(0.0, ends)
    closed, still_open = np.diff(closures.closed_by(edges)), closures.open_at(edges)
    table = {"time": ends, "found": np.diff(still_open) + closed, "closed": closed, "open": still_open[1:]}
    return with_dates(pd.DataFrame(table), periods)
