"""Signs that an export lacks bugs. The missing ones are mostly recent, so their absence looks like growth."""

import numpy as np

from ..._findings import Finding, Remedy
from ..table import Mask, Table
from ..values.dates import DAY, Moments

_CAPS = frozenset({500, *range(1000, 10_001, 1000), 20_000, 65_535, 1_048_575})
_API_CAPS = frozenset({30, 100})  # GitHub's default and its largest page


def closed_only(extent: str, reason: str, advice: str) -> Finding:
    cause = (
        f"{extent} fixed or closed bugs are counted, {reason}. Recent bugs are not fixed yet, so their absence looks"
        " like growth."
    )
    example = "Resolution!=Duplicate,Invalid"
    remedy = Remedy("{}, and leave out only what is no bug, as with {where}.", advice, where=example)
    return Finding("closed-only", cause, remedy, is_doubt=True)


def doubt_row_count(table: Table, bugs: int, found: np.ndarray, stop: np.datetime64 | None) -> None:
    """`bugs` counts the distinct rows, and `found` is when each was, in the file's order."""
    rows = len(table.lines)
    held = bugs + rows - len(table)  # pull requests count towards a total and a cap
    if table.stated_rows > held:
        table.doubt(
            "missing-pages",
            f"The file holds only {held:,} of {table.stated_rows:,} issues, so pages are missing.",
            Remedy("Export them too."),
        )
    if table.stated_rows or table.has_last_page or table.is_doubted:
        return
    is_capped = bool({rows, held} & _CAPS) or (table.place == "record" and rows in _API_CAPS)
    if stop is not None:
        if stop <= found[-1] and (found[1:] >= found[:-1]).all():
            return  # oldest first, so whatever was cut off came after the end
        # These are too often a coincidence to be doubted alone. A cap may count the header, or be one over.
        if rows % 50 == 0 or {rows - 1, rows + 1} & _CAPS or (rows in (20, 25) and table.place == "record"):
            ordered = np.sort(found)
            last_ten = ordered[-1] - ordered[-10:][0]
            is_abrupt = last_ten * rows <= 20 * (ordered[-1] - ordered[0])  # at half the usual pace or more
            is_capped |= bool(is_abrupt and stop - ordered[-1] > max(last_ten, 7 * DAY))
    if is_capped:
        table.doubt(
            "row-cap",
            f"The export has exactly {rows if rows in _CAPS else held:,} rows, a usual row cap, so it was probably cut"
            " short.",
            Remedy("Export every page, or raise the limit, and compare with the tracker's own count."),
        )


def is_filled_in_later(blank: Mask, found: np.ndarray) -> bool:
    """Whether a field is empty far more often in the latest quarter of the bugs than in the first half."""
    if len(found) < 20 or not blank.any():
        return False
    ordered = blank[np.argsort(found, kind="stable")]
    early, late = ordered[: len(found) // 2], ordered[-(len(found) // 4) :]
    chance = np.sqrt(blank.var() * (1 / len(early) + 1 / len(late)))
    return bool(late.mean() - early.mean() > max(0.3, 3 * chance))


def lacks_open_bugs(created: Moments, resolved: Moments, stop: np.datetime64, exported: np.datetime64) -> bool:
    """Whether a bug from before `stop` should be open, at the pace at which these came and went.

    One is enough: the slow bugs are the missing ones, so the lives seen here are too short.
    """
    lives, ages = (resolved - created) / DAY, (exported - created) / DAY
    lag = max(0.0, float((exported - stop) / DAY))
    settled = max(float(np.quantile(lives, 0.9)), lag)  # older bugs are nearly all in the export
    span = max(settled - lag, 28)
    rate = ((ages >= settled) & (ages < settled + span)).sum() / np.clip(ages.max() - settled, 7, span)
    by_pace = rate * np.maximum(lives - lag, 0).mean()
    by_age = (1 - np.searchsorted(np.sort(lives), ages[created < stop], side="right") / len(lives)).sum()
    return bool(max(by_pace, by_age) >= 1)
