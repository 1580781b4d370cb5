"""Dates that a spreadsheet has half swapped.

Typed day first into one that expects the month first, or the reverse, a date stays text if its day is over 12.
Otherwise it becomes a true date, with day and month exchanged.
"""

import numpy as np
from numpy.typing import NDArray

from ..._data import counted
from ..._errors import DataError
from ..table import Column, Mask, Table

Moments = NDArray[np.datetime64]
_BEYOND_CHANCE = 8  # so many dates all fall on the first 12 days of a month once in 1,700 files


def unswapped(column: Column, table: Table, written: Moments, is_text: Mask) -> Moments:
    """`is_text` marks the cells in which only the numbers' order tells the day from the month."""
    if is_text.all() or not is_text.any():
        return written
    months = written.astype("M8[M]")
    days = (written.astype("M8[D]") - months).astype(int)  # from 0, as the months below
    if (days[is_text] < 12).any() or (days[~is_text] >= 12).any():
        return written
    exchanged = (written.astype("M8[Y]").astype("M8[M]") + days).astype("M8[D]") + months.astype(int) % 12
    repaired = np.where(is_text, written, exchanged + (written - written.astype("M8[D]")))
    changed = repaired != written
    if not changed.any():
        return written
    # The true dates lie closer together, and closer to those of the next row.
    scatter = [
        (np.ptp(dates).astype(float), np.abs(np.diff(dates)).sum().astype(float)) for dates in (written, repaired)
    ]
    gain = np.prod(scatter[0]) / np.prod(scatter[1])
    example = column.cite(int(changed.argmax()))
    if gain > 2:
        cause = f"{counted(int(changed.sum()), 'date')} had day and month swapped by a spreadsheet, and were put right."
        table.note("swapped-dates", f"{cause} The first is on {example}.")
        return repaired
    if gain > 0.5 and (~is_text).sum() >= _BEYOND_CHANCE:
        raise DataError(
            f"{example} may have had its day and month swapped by a spreadsheet, which kept only the days over 12 as"
            " text. Write every date like 2025-03-31.",
            code="swapped-dates",
        )
    return written
