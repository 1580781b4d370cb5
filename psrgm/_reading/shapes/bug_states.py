"""When the bugs of an export were open, on the time axis of its failures."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..._closures import Closures
from ..._data import Array
from ..._states import BugStates
from ..rows.export import Export
from ..table import Table


def bug_states(
    export: Export,
    bugs: Table,
    table: Table,
    span: tuple[Any, Any],
    clock: Callable[[np.ndarray], Array],
    *,
    is_end_given: bool,
) -> BugStates:
    """Of all the `bugs` that were open within the `span`, whether or not `table` counts them. Notes go to `table`."""
    start, stop = span
    standing = export.standing(bugs, stop if is_end_given else None, table)
    if export.resolved is None:
        return BugStates(standing=standing)
    found, guessed, resolved = (values[bugs.rows] for values in (export.found, export.guessed, export.resolved))
    if not is_end_given:  # the export shows them as closed, whatever day it gives
        resolved = np.where(resolved >= stop, np.maximum(found, stop - 1), resolved)

    def closures(resolved: np.ndarray, stop: Any) -> Closures:
        known = (found < stop) & ~(resolved < start)
        closed = resolved[known] < stop
        times = np.full(len(closed), np.inf)
        times[closed] = clock(resolved[known][closed])
        return Closures(clock(found[known]), times)

    export.note_odd_closures(bugs, (found < stop) & ~(resolved < start), stop, table, is_end_given)
    unguessed = closures(np.where(guessed, stop, resolved), stop) if guessed.any() else None
    last = np.fmax(found, resolved).max(initial=start)
    later = closures(resolved, last + 1) if last >= stop and found.dtype.kind == "M" else None
    return BugStates(closures(resolved, stop), later, unguessed, standing)
