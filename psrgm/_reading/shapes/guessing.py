"""Counting an export once more for each guess, as if that guess were wrong."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, reduce
from typing import Generic, TypeVar

from ..._data import FailureData
from ..._findings import Finding
from ..._guesses import Limit, WorseReading

Scope = TypeVar("Scope")
FAILURES: tuple[Limit, ...] = ("failures",)
BOTH_LIMITS: tuple[Limit, ...] = ("failures", "open")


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
    def recount(wrong: tuple[Guess[Scope], ...]) -> FailureData:
        return count(reduce(lambda so_far, guess: guess.otherwise(so_far), wrong, scope))

    def reading(*wrong: Guess[Scope]) -> WorseReading[FailureData]:
        bearing = {limit: tuple(guess for guess in wrong if limit in guess.bears_on) for limit in BOTH_LIMITS}
        series = {limit: recount(some) for limit, some in bearing.items() if some}
        return WorseReading(tuple(guess.finding for guess in wrong), series)

    guesses = [guess for guess in guesses if not recount((guess,)).counts_the_same_as(data)]
    readings = [reading(guess) for guess in guesses] + ([reading(*guesses)] if len(guesses) > 1 else [])
    source = data.source.with_findings(guess.finding for guess in guesses)
    return replace(data, source=source, alternatives=tuple(readings))
