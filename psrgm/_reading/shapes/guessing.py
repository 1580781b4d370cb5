"""Counting an export once more for each guess, as if that guess were wrong."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial, reduce
from typing import Generic, TypeVar

from ..._data import FailureData, counted
from ..._errors import DataError
from ..._findings import Finding, Remedy
from ..._guesses import LIMITS, Limit, WorseReading
from ..rows.filters import may_be_meant, widened
from ..table import Dropped, Table


@dataclass(frozen=True)
class Counted:
    """What is counted. Each shape of data adds its span."""

    table: Table


Scope = TypeVar("Scope", bound=Counted)
FAILURES: tuple[Limit, ...] = ("failures",)


@dataclass(frozen=True, eq=False)
class Guess(Generic[Scope]):
    finding: Finding
    bears_on: tuple[Limit, ...]
    otherwise: Callable[[Scope], Scope]
    """From the rows and the span that are counted to those that would be if the guess were wrong."""


def with_worse_readings(
    data: FailureData, scope: Scope, guesses: Sequence[Guess[Scope]], count: Callable[[Scope], FailureData]
) -> FailureData:
    """`data` is the `count` of `scope`. It gets a reading for each guess that matters, and one for them all."""

    @cache
    def recount(*wrong: Guess[Scope]) -> FailureData | None:
        try:
            return count(reduce(lambda so_far, guess: guess.otherwise(so_far), wrong, scope)) if wrong else data
        except DataError:  # as when the rows of two series, taken together, repeat their periods
            return None

    def differ(one: FailureData | None, other: FailureData | None) -> bool:
        return one is not None and other is not None and not one.counts_the_same_as(other)

    def matters(guess: Guess[Scope]) -> bool:
        """A bug may be dropped by two filters, and so come back only if both guesses are wrong."""
        others = (other for other in guesses if other is not guess)
        return recount(guess) is None or differ(recount(guess), data) or differ(recount(*others), recount(*guesses))

    def reading(*wrong: Guess[Scope]) -> WorseReading[FailureData]:
        counts = {limit: recount(*(guess for guess in wrong if limit in guess.bears_on)) for limit in LIMITS}
        series = {limit: other for limit, other in counts.items() if other is not None and differ(other, data)}
        return WorseReading(tuple(guess.finding for guess in wrong), series)

    noted = list(filter(matters, guesses))
    if not noted:
        return data
    possible = [guess for guess in noted if recount(guess) is not None]
    readings = [*map(reading, possible), *([reading(*possible)] if len(possible) > 1 else [])]
    source = data.source.with_findings(guess.finding for guess in noted)
    return replace(data, source=source, alternatives=tuple(each for each in readings if each.data))


def filter_guesses(scope: Scope) -> Iterator[Guess[Scope]]:
    def with_rows(dropped: Dropped, scope: Scope) -> Scope:
        return replace(scope, table=widened(scope.table, dropped))

    for dropped in may_be_meant(scope.table):
        yield Guess(dropped.finding, LIMITS, partial(with_rows, dropped))


def with_later_bugs(data: FailureData, count_all: Callable[[], FailureData]) -> FailureData:
    """If `until` leaves out later failures on any reading, a note says so, and the data holds the whole."""
    counts = [data, *(other for reading in data.alternatives for other in reading.data.values())]
    if not (later := int(data.later[1].sum()) or max(int(each.later[1].sum()) for each in counts)):
        return data
    cause = f"The source has {counted(later, 'later failure')}, after the end that was given."
    finding = Finding("later-bugs", cause, Remedy("To count them, leave out {until}."), facts={"bugs": later})
    try:
        whole = count_all()
    except DataError:  # such as a date that is centuries out
        whole = None
    return replace(data, source=data.source.with_findings([finding]), with_later_bugs=whole)
