"""Which columns hold the failure data, and the questions asked of a table to find out."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..._data import Array
from ..._errors import DataError
from ..._findings import Remedy, Setting
from ..options import Options
from ..table import Table, quote
from ..values.numbers import peek

_ENOUGH_STEPS = 7


@dataclass(frozen=True)
class Layout:
    kind: Literal["counts", "exact", "events"]
    failures: int
    """The column of their counts, times or dates."""
    time: int | None = None
    """The periods, beside counts."""
    twin: int | None = None
    """A second column for the same failures (CFC beside FC, IF beside FT), which must agree."""
    indicator: int | None = None
    covariates: tuple[int, ...] = ()


def rises(values: Array, *, strictly: bool = False) -> bool:
    steps = np.diff(values)
    return bool((steps > 0).all() if strictly else (steps >= 0).all())


def outgrows_lengths(values: Array) -> bool:
    """Whether the values climb as only a running clock does: far, in most rows, and never back."""
    return len(values) > 5 and rises(values) and (np.diff(values) > 0).mean() > 0.6 and values[-1] > 5 * values[0]


def rises_but_for_a_slip(values: Array) -> bool:
    steps = np.diff(values)
    falls = (steps < 0).sum()
    climbs = (steps > 0).sum() >= max(6, len(steps) / 2) and values[-1] >= np.median(values) > values[0]
    return bool(0 < falls <= max(1, len(steps) // 25) and climbs)


class Columns:
    """The columns of a table, by number, with what the options have settled."""

    def __init__(self, table: Table, options: Options, time: int | None, taken: set[int]) -> None:
        self.table, self.shape, self.date_order, self.time = table, options.shape, options.date_order, time
        self.meanings = table.meanings
        self.taken = taken
        self.is_export = bool(table.having("id", "tracker"))

    def free(self, *roles: str) -> list[int]:
        """The columns with these roles that no option names, the most plainly headed first."""
        return [index for index in self.table.having(*roles) if index not in self.taken]

    def numeric(self, *roles: str) -> list[int]:
        return self.holding("number", self.free(*roles))

    def dated(self, *roles: str) -> list[int]:
        return self.holding("date", self.free(*roles))

    def holding(self, content: str, among: Iterable[int] | None = None) -> list[int]:
        indices = range(len(self.meanings)) if among is None else among
        return [index for index in indices if self.meanings[index].content == content]

    def plainest(self, indices: list[int]) -> list[int]:
        return [index for index in indices if self.meanings[index].vagueness == self.meanings[indices[0]].vagueness]

    def values(self, index: int) -> Array:
        return peek(self.table, index)

    def climbs(self, index: int) -> bool:
        return rises(self.values(index), strictly=True)

    def repeats(self, index: int) -> bool:
        return len(set(self.table.samples[index])) < len(self.table.samples[index])

    def has_moments(self, index: int) -> bool:
        """Whether the dates come at various times of day, as events do and periods do not."""
        return len({time for cell in self.table.samples[index] for time in re.findall(r"\d\d?:\d\d", cell)[:1]}) > 2

    def titles(self) -> list[int]:
        """The columns of text that is different in every row."""
        return [index for index in self.holding("text") if not self.repeats(index)]

    def numbers_rows(self, index: int) -> bool:
        """Whether the column runs 1, 2, 3, ... or 0, 1, 2, ..."""
        values = self.values(index)
        return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())

    def is_counter(self, index: int) -> bool:
        """Whether nearly every value is one more than the last, as no measurement is. Or one less, for long."""
        values = self.values(index)
        steps = np.diff(values[~np.isnan(values)])  # a section's name may stand between them
        if len(steps) < _ENOUGH_STEPS:
            return False
        return bool((steps == 1).mean() >= 0.8 or ((steps == -1).mean() >= 0.9 and len(steps) > 3 * _ENOUGH_STEPS))

    def is_index(self, index: int) -> bool:
        """Whether the column only tells rows apart, as those that R and pandas add do."""
        meaning = self.meanings[index]
        if meaning.role == "ordinal":  # "N" or "Number" may as well be a count
            return (
                "index" in meaning.words
                or bool((np.abs(np.diff(self.values(index))) == 1).all())
                or self.is_counter(index)
            )
        return any(self.table.headings) and not meaning.words and self.numbers_rows(index)

    def unexplained(self) -> list[int]:
        """The columns of numbers whose headings say nothing, from left to right."""
        return [index for index in sorted(self.numeric("unknown", "ordinal")) if not self.is_index(index)]

    def indicator(self) -> int | None:
        found = self.free("indicator")
        if not found and self.table.having("time"):  # Rsrat calls it "type"
            found = [index for index in self.numeric("type") if set(self.table.samples[index]) <= {"0", "1"}]
        return found[0] if found else None

    def rivals(self, indices: list[int], role: str, option: str) -> DataError:
        cause = f"{self.table.names(indices)} could each {role}."
        return self.table.choice("unclear-column", cause, Remedy("Pick one with {}.", Setting(option)), indices)

    def unclear(self, index: int) -> DataError:
        remedy = Remedy(
            "Add a heading, or set {shape}: counts (failures per period), cumulative, times (of each failure) or gaps"
            " (between failures)."
        )
        cause = f"nothing says what the numbers in {quote(self.table.name(index))} are."
        return DataError(cause, code="unclear-shape", remedy=remedy)

    def only_numbers_rows(self, index: int, role: str, option: str) -> DataError:
        cause = f"{quote(self.table.name(index))} only numbers the rows, so it does not hold {role}."
        remedy = Remedy("Name the right column with {}, or say what the rows are with {shape}.", Setting(option))
        others = [other for other in self.holding("number") if other != index]
        return self.table.choice("counter", cause, remedy, others, None if others else "shape")

    def nothing_found(self) -> DataError:
        measured = [index for index in self.holding("number") if not self.is_counter(index)]
        return self.table.choice(
            "no-failure-data",
            f"no failure counts, failure times or creation dates were found among {self.table.names()}.",
            Remedy("Name the columns with {failures} and {time}, or say what the rows are with {shape}."),
            measured or None,
            option="failures" if measured else "time",
        )
