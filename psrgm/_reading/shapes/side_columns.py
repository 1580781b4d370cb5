"""What a table of counts gives beside its failures: effort, covariates and closures."""

import numpy as np

from ..._closures import Closures
from ..._data import Array, counted
from ..._errors import DataError
from ..meaning.closing import closing_numbers, read_closing, refuse_same
from ..meaning.layout import Layout, rises, rises_but_for_a_slip
from ..options import Options
from ..table import Column, Table
from ..text import tracker_words, vocabulary
from ..values.numbers import parse_amounts, parse_numbers, peek
from .numbered_axis import Periods


def read_covariates(table: Table, layout: Layout, options: Options, periods: Periods) -> dict[str, Array]:
    covariates = {}
    for index in layout.covariates:
        column = table.column(index, "covariate").take(periods.counted)
        values = np.zeros(len(table))
        values[periods.counted] = parse_numbers(column, table, options.decimal)
        covariates[column.name] = periods.add_up(values)
    if covariates and periods.counted.sum() != len(periods.times):
        table.notes.append("Each covariate was added up over its period's rows, and is 0 in a period that has none.")
    return covariates


def read_closures(table: Table, layout: Layout, options: Options, periods: Periods, found: Array) -> Closures | None:
    """From a column of bugs closed. `found` is each row's failures."""
    assert layout.failures is not None
    beside_totals = table.used[layout.failures].startswith("cumulative")

    def read(index: int) -> Closures:
        refuse_same(table, index, layout.time, layout.failures)
        column, meaning = table.column(index), table.meanings[index]
        closed = parse_amounts(column, table, options.decimal, whole=True)
        is_cumulative = meaning.cumulative
        if is_cumulative is None:  # like the failures, unless only a running total stays below them
            fits_only_so = bool((closed.cumsum() > found.cumsum()).any() and (closed <= found.cumsum()).all())
            is_cumulative = rises(closed) and (beside_totals or meaning.says(vocabulary.TOTAL) or fits_only_so)
        if is_cumulative:
            closed = undo_totals(column, closed, "--resolved none")
        table.used[index] = "cumulative closed" if is_cumulative else "closed"
        backlog = np.cumsum(found - closed)
        earlier = max(-backlog.min(), _open_before(table, backlog), 0)
        if earlier:
            table.notes.append(f"To fit its numbers, the table starts with {counted(earlier, 'bug')} already open.")
        inside = periods.of_row >= 0
        earlier += (found - closed)[: int(inside.argmax())].sum()
        arrivals, departures = (
            np.bincount(periods.of_row[inside], v[inside], len(periods.times)) for v in (found, closed)
        )
        return Closures.from_counts(arrivals, departures, periods.times, earlier=int(earlier))

    return read_closing(table, options, closing_numbers(table, table.meanings[layout.failures]), read)


def _open_before(table: Table, backlog: Array) -> float:
    """The bugs from before the first row, if a column of open bugs runs that far above the table's own."""
    for index, meaning in enumerate(table.meanings):
        if meaning.content == "number" and index not in table.used and tracker_words.OPEN.search(meaning.phrase):
            cells = table.column(index).cells
            if all(cell.isdecimal() and len(cell) < 16 for cell in cells) and not np.ptp(cells.astype(float) - backlog):
                return float(cells[0]) - backlog[0]
    return 0


def undo_totals(column: Column, totals: Array, other_reading: str) -> Array:
    steps = np.diff(totals, prepend=0)
    column.refuse(
        steps < 0,
        f"falls from {totals[(steps < 0).argmax() - 1]:.10g}, which a cumulative value cannot."
        f" Correct it, or set {other_reading} if each row is for its own period",
    )
    return steps


def read_effort(table: Table, layout: Layout, options: Options, periods: Periods) -> Array | None:
    """Cumulative effort at the end of each period."""
    index = _effort_column(table, layout, options)
    if index is None:
        options.refuse("effort_shape", "no effort column was found; name one with --effort")
        return None
    column = table.column(index)
    values = parse_amounts(column, table, options.decimal)
    is_cumulative = table.meanings[index].cumulative
    if options.effort_shape is not None:
        is_cumulative = options.effort_shape == "cumulative"
    elif is_cumulative is None:
        is_cumulative = _effort_looks_cumulative(column, values)
    table.used[index] = "cumulative effort" if is_cumulative else "effort per period"
    steps = undo_totals(column, values, "--effort-shape per-period") if is_cumulative else values
    # The last running total within each period, less what was spent in the rows left out.
    totals = (values if is_cumulative else np.cumsum(values)) - np.cumsum(steps * ~periods.counted)
    reached = np.zeros(len(periods.times))
    np.maximum.at(reached, periods.of_row[periods.counted], totals[periods.counted])
    return np.maximum.accumulate(reached)


def _effort_column(table: Table, layout: Layout, options: Options) -> int | None:
    if options.effort is not None:
        return table.find(options.effort, "--effort")[0]
    for role in ("effort", "clock"):
        found = [index for index in table.having(role) if index not in (layout.time, layout.failures)]
        found = [i for i in found if table.meanings[i].content == "number" and table.meanings[i].vagueness < 4]
        if len(found) == 2:
            for each, total in (found, found[::-1]):
                first, second = np.cumsum(peek(table, each)), peek(table, total)
                if len(first) == len(second) and np.allclose(first, second, rtol=0.01):
                    return total
        if len(found) > 1 and table.meanings[found[0]].vagueness == table.meanings[found[1]].vagueness:
            table.notes.append(f"{table.names(found)} could each be the effort. To use one, name it with --effort.")
            return None
        if found:
            return found[0]
    return None


def _effort_looks_cumulative(column: Column, values: Array) -> bool:
    """Effort per period stays on one level or wanders; a running total climbs far above its start."""
    steps = np.diff(values)
    if not (steps > 0).any() or (not rises(values) and not rises_but_for_a_slip(values)):
        return False
    if rises(values) and (steps > 0).mean() >= 0.6 and values[-1] >= min(2, 1 + len(steps) / 4) * values[0]:
        return True
    raise DataError(
        f"{column.cite(int(steps.argmin()) + 1)} leaves it unclear whether effort is a running total."
        " Say which with --effort-shape cumulative or --effort-shape per-period."
    )
