"""What is known of the open bugs."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar, overload

from ._closures import Closures

T = TypeVar("T")
_CLOSURES = ("closures", "unguessed", "later_closures")


@dataclass(frozen=True)
class BugStates:
    """Which bugs are open, and when. `FailureData` documents the fields, which it shows under the same names."""

    closures: Closures | None = None
    later_closures: Closures | None = None
    unguessed: Closures | None = None
    standing: tuple[int, int] | None = None

    def count_at(self, end: float) -> tuple[int, int] | None:
        """At the data's end: the bugs that are open, and those that are closed only by a guess. None if unknown."""
        if self.closures is None:
            return self.standing
        bugs = int(self.closures.open_at(end))
        return bugs, 0 if self.unguessed is None else int(self.unguessed.open_at(end)) - bugs

    def with_guesses_open(self) -> BugStates:
        closures = self.closures if self.unguessed is None else self.unguessed
        return replace(self, closures=closures, unguessed=None, standing=self.standing and (sum(self.standing), 0))

    def until(self, end: float, is_whole: bool) -> BugStates:
        """What was known at `end`. Statuses without dates describe only the end of the whole data."""
        closures, unguessed = (None if lives is None else lives.until(end) for lives in (self.closures, self.unguessed))
        return BugStates(closures, None, unguessed, self.standing if is_whole else None)

    def to_dict(self) -> dict[str, Any]:
        record = {name: None if (lives := getattr(self, name)) is None else lives.to_dict() for name in _CLOSURES}
        return record | {"standing": self.standing and list(self.standing)}

    @classmethod
    def from_dict(cls, record: Mapping[str, Any]) -> BugStates:
        lives = {name: Closures.from_dict(record[name]) for name in _CLOSURES if record.get(name) is not None}
        standing = record.get("standing")
        return cls(**lives, standing=None if standing is None else (int(standing[0]), int(standing[1])))


class StateField(Generic[T]):
    """A field of a dataclass that is kept in its `states`, and is None by default."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, instance: None, owner: type) -> None: ...
    @overload
    def __get__(self, instance: object, owner: type) -> T | None: ...
    def __get__(self, instance: object, owner: type) -> T | None:
        return None if instance is None else getattr(vars(instance)["_states"], self._name)

    def __set__(self, instance: object, value: T | None) -> None:
        changed: dict[str, Any] = {self._name: value}
        vars(instance)["_states"] = replace(vars(instance).get("_states", BugStates()), **changed)
