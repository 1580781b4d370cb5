"""Made-up tracker exports, which start on Monday 2025-03-03."""

import numpy as np
import pandas as pd

MONDAY = pd.Timestamp("2025-03-03")
FALLING = [22, 19, 17, 13, 12, 9, 8, 6, 5, 4, 3, 3]


def export(weekly, lifetime=9):
    """Bugs are filed and closed on weekdays only, and each takes up to `lifetime` working days to close."""
    weeks = np.repeat(np.arange(len(weekly)), weekly)
    number = np.arange(len(weeks))
    found = 5 * weeks + number % 5
    created, resolved = (
        pd.Series(np.busday_offset(MONDAY.date(), days)) for days in (found, found + 1 + number * 7 % lifetime)
    )
    resolved = resolved.where(resolved < MONDAY + pd.Timedelta(weeks=len(weekly)))
    status = np.where(resolved.isna(), "Open", "Closed")
    return pd.DataFrame({"Key": [f"B-{n}" for n in number], "Created": created, "Resolved": resolved, "Status": status})


def sunday(weeks):
    return str((MONDAY + pd.Timedelta(days=7 * weeks - 1)).date())


def fixed_since():
    """Eight weeks of new bugs, and then four in which bugs are only fixed. Three are left."""
    rows = export(FALLING[:8])
    late = rows.index[rows.Resolved.isna()][3:]
    rows.loc[late, "Resolved"] = MONDAY + pd.to_timedelta(81 - 3 * np.arange(len(late)), "D")
    rows.loc[late, "Status"] = "Closed"
    return rows
