"""The reader's guesses, as the options that would make them."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import psrgm

from .file import Options

Read = Callable[..., psrgm.FailureData]

# The roles that `Source.columns` gives to the column of each option.
_COLUMNS = {
    "time": "created|date|time|period|period length|failure time|time between failures",
    "failures": "(cumulative )?failures",
    "effort": "cumulative effort|effort per period",
    "resolved": "resolved|(cumulative )?closed",
}
_NOTED = {"sheet": "guessed-sheet", "encoding": "guessed-encoding"}
_CHOICES = {
    "shape": ("counts", "cumulative", "widths", "times", "gaps", "events"),
    "effort_shape": ("per-period", "cumulative"),
    "date_order": ("dmy", "mdy", "ymd"),
    "decimal": (".", ","),
}


def guessed_options(data: psrgm.FailureData, read: Read, given: Options) -> Options:
    """Each is tried, and kept only if it reads the same `data`. A choice that makes no difference is no guess."""
    found: Options = {}
    expected = _numbers(data)

    def reads_the_same(name: str, value: Any) -> bool:
        with suppress(psrgm.DataError):
            return _numbers(read(**found, **{name: value})) == expected
        return False

    for name, values in _candidates(data):
        fitting = [] if name in given else [value for value in values if reads_the_same(name, value)]
        if len(fitting) == 1:
            found[name] = fitting[0]
    return found


def closed_statuses(data: psrgm.FailureData) -> list[str]:
    """As `closed` takes them, whatever characters they hold."""
    closed = dict.fromkeys(status for status, _, state, _ in data.source.statuses if state == "closed")
    return [psrgm.condition("_", status).removeprefix("_=") for status in closed]


def _candidates(data: psrgm.FailureData) -> Iterator[tuple[str, list[Any]]]:
    source = data.source
    for name, code in _NOTED.items():
        yield name, [finding.facts[name] for finding in source.findings if finding.code == code]
    for name, roles in _COLUMNS.items():
        yield name, [heading for role, heading in source.columns if re.fullmatch(roles, role)]
    for name, values in _CHOICES.items():
        yield name, list(values)
    # A tracker's own flag is better than a list, and a list would turn a guess into a fact.
    if closed_statuses(data) and not {evidence for *_, evidence in source.statuses} & {"tracker", "guess"}:
        yield "closed", [closed_statuses(data)]


def _numbers(data: psrgm.FailureData) -> Options:
    return data.to_dict() | {"source": data.source.doubts}
