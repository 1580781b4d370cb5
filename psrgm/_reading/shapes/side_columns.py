"""What a table of counts gives beside its failures: effort, covariates and closures."""

import re
from contextlib import suppress
from itertools import product

import numpy as np

from ..._closures import Closures
from ..._data import Array, counted
from ..._errors import DataError, bad_option
from ..._findings import Remedy, Setting
from ..meaning.closing import closing_numbers, read_closing
from ..meaning.layout import Layout, rises, rises_but_for_a_slip
from ..options import Options
from ..table import Column, Table
from ..text import tracker_words, vocabulary
from ..values.numbers import parse_amounts, parse_numbers, peek
from .numbered_axis import Periods

_MOST_BACKLOGS, _MOST_FLOWS, _FIRST_ROWS = 20, 6, 50  # keep the search for what explains a backlog small
_ALL_OPEN = vocabulary.PLAIN.difference(vocabulary.CLOCK_UNITS) | vocabulary.STILL


def read_covariates(table: Table, layout: Layout, options: Options, periods: Periods) -> dict[str, Array]:
    covariates = {}
    for index in layout.covariates:
        column = table.column(index, "covariate").take(periods.counted)
        values = np.zeros(len(table))
        values[periods.counted] = parse_numbers(column, table, options.decimal)
        covariates[column.name] = periods.add_up(values)
    if covariates and periods.counted.sum() != len(periods.times):
        table.note(
            "summed-covariates",
            "Each covariate was added up over its period's rows, and is 0 in a period that has none.",
        )
    return covariates


def read_closures(table: Table, layout: Layout, options: Options, periods: Periods, found: Array) -> Closures | None:
    """From a column of bugs closed. `found` is each row's failures."""
    beside_totals = table.used[layout.failures].startswith("cumulative")

    def read(index: int) -> Closures:
        closed = per_period(index, "closed")
        for other in _headed(table, tracker_words.REOPENED)[:1]:
            closed = closed - per_period(other, "reopened")
        backlog = _backlog(table, options, found, closed)
        earlier = max(backlog[0] - found[0] + closed[0], backlog[0] - found[0], 0)
        if earlier:
            table.note(
                "earlier-bugs", f"To fit its numbers, the table starts with {counted(earlier, 'bug')} already open."
            )
        # Closings are net of reopenings, which would otherwise promise a faster fall than the backlog has had.
        closed = found - np.diff(backlog, prepend=earlier)
        inside = periods.of_row >= 0
        earlier += (found - closed)[: int(inside.argmax())].sum()
        flows = (found - np.minimum(closed, 0), np.maximum(closed, 0))
        arrivals, departures = (np.bincount(periods.of_row[inside], v[inside], len(periods.times)) for v in flows)
        return Closures.from_counts(arrivals, departures, periods.times, earlier=int(earlier))

    def per_period(index: int, role: str) -> Array:
        column, meaning = table.column(index), table.meanings[index]
        bugs = parse_amounts(column, table, options.decimal, whole=True)
        is_cumulative = meaning.cumulative
        if is_cumulative is None:  # like the failures, unless only a running total stays below them
            fits_only_so = bool((bugs.cumsum() > found.cumsum()).any() and (bugs <= found.cumsum()).all())
            is_cumulative = rises(bugs) and (beside_totals or meaning.says(vocabulary.TOTAL) or fits_only_so)
        bugs = undo_totals(column, bugs, Setting("resolved", "none")) if is_cumulative else bugs
        table.used[index] = "cumulative " * is_cumulative + role
        return bugs

    return read_closing(table, options, closing_numbers(table, table.meanings[layout.failures]), read)


def _headed(table: Table, words: re.Pattern[str]) -> list[int]:
    """The unused columns of numbers of bugs with such a heading, the plainest first."""
    found = [i for i, m in enumerate(table.meanings) if m.content == "number" and words.search(m.phrase)]
    found = [i for i in found if i not in table.used and not table.meanings[i].says(vocabulary.NOT_CLOSURES)]
    return sorted(found, key=lambda index: table.meanings[index].vagueness)


def _backlog(table: Table, options: Options, found: Array, closed: Array) -> Array:
    """The table's own count of open bugs, if its other columns explain it or it is the higher; otherwise ours."""
    change = found - closed
    excess = max(-np.cumsum(change).min(), 0)
    ours = np.cumsum(change) + excess
    numbers = {}
    for index in (i for i, m in enumerate(table.meanings) if m.content == "number" and i not in table.used):
        with suppress(DataError):
            numbers[index] = parse_amounts(table.column(index), table, options.decimal, whole=True)
    headed = _headed(table, tracker_words.BACKLOG)[:_MOST_BACKLOGS]
    for index in [i for i in headed if i in numbers] + list(numbers)[:_MOST_FLOWS] * (len(ours) > 5):
        # Any other column may add to the backlog, as reopened bugs do, or take from it, as rejected ones do.
        flows = np.array([numbers[i][1:] for i in numbers if i != index][:_MOST_FLOWS] or [change[1:] * 0])
        rest = np.diff(numbers[index]) - change[1:]
        signs = np.array(list(product((0, 1, -1), repeat=len(flows))))
        signs = signs[(signs @ flows[:, :_FIRST_ROWS] == rest[:_FIRST_ROWS]).all(axis=1)][:1]
        # The reopened bugs may have no column, and show only in a backlog that starts as ours does.
        outgrows = index not in headed and numbers[index][0] == change[0] and (rest >= 0).all()
        is_explained = outgrows or (len(signs) and (signs @ flows == rest).all())
        if is_explained and (index in headed or not rises(numbers[index])):
            table.used[index] = "open"
            return numbers[index]
    for index in headed:
        if set(tracker_words.BACKLOG.sub("", table.meanings[index].phrase).split()) - _ALL_OPEN:
            continue  # such as "Active users", or only the critical bugs
        column = table.column(index)
        own = parse_amounts(column.take(slice(-1, None)), table, options.decimal, whole=True)[0]
        if (numbers[index].sum() if index in numbers else own) == ours[-1]:
            break  # of each period's own bugs, or not always filled in
        differs = f"{column.cite(-1)} disagrees with the bugs found and closed, which leave {ours[-1]:.0f} open"
        if own >= ours[-1] and index in numbers:
            name = table.names([index])
            table.note(
                "backlog-disagrees", f"The open bugs are those of {name}, which the other columns do not add up to."
            )
            table.used[index] = "open"
            return numbers[index]
        if own > ours[-1] or not options.resolved:
            remedy = Remedy("Correct it, or to go by the closings, name their column with {resolved}.")
            raise DataError(f"{differs}.", code="columns-disagree", remedy=remedy)
        table.note("backlog-disagrees", f"The higher count was taken: {differs}.")
    for index in set(numbers).intersection(table.having("unknown") if excess and not options.resolved else ()):
        if excess <= numbers[index].sum() < closed.sum() / 2:
            raise DataError(
                f"more bugs are closed than found, so {table.names([index])} may count reopened ones.",
                code="columns-disagree",
                remedy=Remedy("If so, head it 'Reopened'; if not, name the column of closings with {resolved}."),
            )
    return ours


def undo_totals(column: Column, totals: Array, other_reading: Setting) -> Array:
    steps = np.diff(totals, prepend=0)
    remedy = Remedy("Correct it, or set {} if each row is for its own period.", other_reading)
    if rises_but_for_a_slip(totals):  # read in any other way, it would add up to far too much
        remedy = Remedy("Correct it.")
    problem = f"falls from {totals[(steps < 0).argmax() - 1]:.10g}, which a cumulative value cannot"
    column.refuse(steps < 0, problem, remedy, "falling-total")
    return steps


def read_effort(table: Table, layout: Layout, options: Options, periods: Periods) -> Array | None:
    """Cumulative effort at the end of each period."""
    index = _effort_column(table, layout, options)
    if index is None:
        if options.effort_shape is not None:
            raise bad_option("no effort column was found.", "{effort_shape} does not apply: name one with {effort}.")
        return None
    column = table.column(index)
    values = parse_amounts(column, table, options.decimal)
    is_cumulative = table.meanings[index].cumulative
    if options.effort_shape is not None:
        is_cumulative = options.effort_shape == "cumulative"
    elif is_cumulative is None:
        is_cumulative = _effort_looks_cumulative(column, values)
    table.used[index] = "cumulative effort" if is_cumulative else "effort per period"
    steps = undo_totals(column, values, Setting("effort_shape", "per-period")) if is_cumulative else values
    # The last running total within each period, less what was spent in the rows left out.
    totals = (values if is_cumulative else np.cumsum(values)) - np.cumsum(steps * ~periods.counted)
    reached = np.zeros(len(periods.times))
    np.maximum.at(reached, periods.of_row[periods.counted], totals[periods.counted])
    return np.maximum.accumulate(reached)


def _effort_column(table: Table, layout: Layout, options: Options) -> int | None:
    if options.effort is not None:
        return table.find(options.effort, "effort")[0]
    for role in ("effort", "clock"):
        found = [index for index in table.having(role) if index not in (layout.time, layout.failures)]
        found = [i for i in found if table.meanings[i].content == "number" and table.meanings[i].vagueness < 4]
        if len(found) == 2:
            for each, total in (found, found[::-1]):
                first, second = np.cumsum(peek(table, each)), peek(table, total)
                if len(first) == len(second) and np.allclose(first, second, rtol=0.01):
                    return total
        if len(found) > 1 and table.meanings[found[0]].vagueness == table.meanings[found[1]].vagueness:
            table.note(
                "unclear-effort",
                f"{table.names(found)} could each be the effort.",
                Remedy("To use one, name it with {effort}."),
            )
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
        f"{column.cite(int(steps.argmin()) + 1)} leaves it unclear whether effort is a running total.",
        code="unclear-effort-shape",
        remedy=Remedy("Say which with {effort_shape:cumulative} or {effort_shape:per-period}."),
    )
