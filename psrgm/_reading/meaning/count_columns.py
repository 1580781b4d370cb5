"""In a table with one row per period, which column counts the failures and which gives the time."""

import re
from itertools import permutations

import numpy as np

from ..._findings import Remedy
from ..table import quote
from ..text import vocabulary
from .layout import Columns, Layout, outgrows_lengths, rises

# Headings that a program or a formula would give. Any other word may well mean something else.
_SYMBOL = re.compile(r"(\w{0,2}|values?|number|data|obs|(col|column|var|v) ?\d+)(\(\w\))?", re.IGNORECASE)
_TESTS = frozenset({"test", "tests", "testers", "run", "runs", "executed", "ok", "pass", "successes"})
_MOST_PARTS = 12


def counts_by_heading(columns: Columns, counts: list[int]) -> Layout:
    failures, twin = _choose(columns, counts)
    if rivals := _rivals(columns, failures):
        raise columns.rivals([failures, *rivals], "count the failures", "failures")
    return Layout("counts", failures, time_column(columns, failures), twin, columns.indicator())


def counts_by_position(columns: Columns) -> Layout:
    """Where no heading names the failures: time comes first, and the counts next."""
    table, values = columns.table, columns.unexplained()
    has_axis = columns.time is not None or bool(columns.holding("date") or columns.free("period", "time", "clock"))
    has_axis = has_axis or (table.is_series and len(table.headings) > 1)
    time = None
    if len(values) > 1 and not has_axis:
        ordered = list(filter(columns.climbs, values))
        time = ordered[0] if len(values) == 2 and ordered and columns.shape != "widths" else values[0]
        values.remove(time)
    if not values or (len(values) > 1 and any(table.headings)):
        raise columns.nothing_found()
    failures = values[0]
    if columns.shape == "cumulative":
        failures = next((index for index in values if rises(columns.values(index))), failures)
    if columns.shape is None:
        # Beside text, a column of numbers is as likely to hold ids.
        if not table.is_series and (columns.holding("text") or not _SYMBOL.fullmatch(table.headings[failures])):
            raise columns.nothing_found()
        if _could_be_gaps(columns, time, values) if time is not None else not (has_axis or table.is_series):
            raise columns.unclear(failures)
        table.note(
            "guessed-failures-column",
            f"No heading names the failures, so {quote(table.name(failures))} was taken to count them.",
        )
    return Layout("counts", failures, time_column(columns, failures) if time is None else time)


def time_column(columns: Columns, failures: int) -> int | None:
    """None when the rows are simply one period each."""
    if columns.time is not None:
        return columns.time
    columns.taken.add(failures)
    roles = ("period", "time", "created", "times")
    if dated := columns.dated(*roles) or columns.dated("unknown"):
        return dated[0]
    timed = sorted(columns.numeric(*roles), key=lambda index: _axis_rank(columns, index))
    lengths = columns.numeric("width", "gaps")
    if lengths and (columns.shape == "widths" or not timed or _is_bare_count_of_rows(columns, timed[0])):
        return lengths[0]
    clocks, unknown = columns.numeric("clock"), columns.unexplained()
    if columns.shape == "widths":
        return next((index for index in timed + clocks + unknown if not columns.numbers_rows(index)), None)
    ordinals = list(filter(columns.is_index, columns.numeric("ordinal")))
    if found := timed or columns.free(*roles) or list(filter(columns.climbs, clocks)) or ordinals or clocks:
        return found[0]
    # A covariate may rise too, so an unknown column is time only if it leads the table or is the only other.
    is_placed = bool(unknown) and (unknown[0] == 0 or len(columns.meanings) == 2)
    if is_placed and (columns.climbs(unknown[0]) or outgrows_lengths(columns.values(unknown[0]))):
        return unknown[0]
    labels = columns.holding("text", columns.free("tracker", "type", *["unknown"] * (len(columns.meanings) == 2)))
    if labels and labels[0] < failures and not columns.repeats(labels[0]) and len(columns.table) > 1:
        raise columns.table.choice(
            "not-over-time",
            f"it counts failures by {columns.table.names(labels[:1])}, not over time.",
            Remedy("If each row is a period, name the column that labels it with {time}."),
            labels,
        )
    return None


def _choose(columns: Columns, counts: list[int]) -> tuple[int, int | None]:
    """The column to read, and the running total to check it against."""
    meanings = columns.meanings
    running = [index for index in counts if meanings[index].cumulative]
    plain = [index for index in counts if index not in running]
    if plain and running:
        lead = meanings[plain[0]].vagueness - meanings[running[0]].vagueness
        if columns.shape == "cumulative" or (columns.shape is None and lead > 1):  # "Critical bugs", "Cumulative bugs"
            plain = []
        elif lead < -1 or not columns.table.samples[running[0]]:
            running = []
    best = columns.plainest(plain or running)
    if len(best) == 2:
        for each, total in (best, best[::-1]):
            if np.array_equal(np.cumsum(columns.values(each)), columns.values(total)):
                return (total, None) if columns.shape == "cumulative" else (each, total)
    if len(best) > 1:
        raise columns.rivals(best, "count the failures", "failures")
    return best[0], running[0] if plain and running else None


def _rivals(columns: Columns, failures: int) -> list[int]:
    """The columns whose values show that the likeliest one may be a part, the repairs or the backlog."""
    own, meaning = columns.values(failures), columns.meanings[failures]
    others = {
        index: values
        for index in columns.numeric("count", "unknown")[:_MOST_PARTS]
        if index != failures and len(values := columns.values(index)) == len(own) > 3
        if values.any() and not (values % 1).any() and not columns.numbers_rows(index)
        if not columns.meanings[index].says(_TESTS) and not np.array_equal(np.diff(values), own[1:])
    }
    if not others or not own.any():
        return []
    subsets = (np.arange(1, 2 ** len(others))[:, None] >> np.arange(len(others))) & 1
    sums = own + subsets @ np.array(list(others.values()))
    wholes = [index for index, values in others.items() if (sums == values).all(axis=1).any()]
    if wholes or meaning.says(vocabulary.FOUND | vocabulary.CREATED):
        return wholes
    # A backlog, whatever its name, changes by what came less what went.
    if flows := [i for i, j in permutations(others, 2) if np.array_equal(np.diff(own), (others[i] - others[j])[1:])]:
        return flows
    # A word that is not known may mean "fixed", which trails the findings, or "open", which rises by no more than them.
    return [
        index
        for index, values in others.items()
        if meaning.vagueness > 1 and columns.meanings[index].words and own.sum() > 0.3 * values.sum()
        if (own.cumsum() <= values.cumsum()).all() or (np.ptp(values) > 2 and (np.diff(own) <= values[1:]).all())
    ]


def _axis_rank(columns: Columns, index: int) -> tuple[bool, int, int, bool]:
    """Not a year that repeats beside its weeks, nor an interval's number or start beside its end."""
    meaning, sample = columns.meanings[index], columns.table.samples[index]
    is_calendar = meaning.role == "period" and meaning.unit in ("day", "week", "month")
    kind = 0 if is_calendar else 1 if meaning.role == "time" else 2
    return len(set(sample)) < len(sample) / 2, meaning.vagueness // 2, kind, meaning.says(vocabulary.START)


def _is_bare_count_of_rows(columns: Columns, index: int) -> bool:
    return not columns.meanings[index].unit and columns.numbers_rows(index)


def _could_be_gaps(columns: Columns, time: int, values: list[int]) -> bool:
    """Rows numbered 1, 2, 3 may be failures as well as periods. Gaps are large and scatter widely."""
    if not columns.numbers_rows(time):
        return False
    first, *rest = map(columns.values, values)
    has_sum = any(np.array_equal(np.cumsum(first), other) for other in rest)
    return bool(has_sum or (first < 0).any() or (np.median(first) > 30 and first.std() > 0.8 * first.mean()))
