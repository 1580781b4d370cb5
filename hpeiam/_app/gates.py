"""The page's gates. The controls show one of them at a time."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, NamedTuple, Self

Keywords = dict[str, Any]

JUDGING = ("horizon", "max_failures", "max_open", "confidence", "require_growth", "trust_data", "max_age")
EDITED = ("where", *JUDGING)
"""The keys of a gate that have a control. It keeps any others as they came."""
_LIMITS = ("max_failures", "max_open")
_FILE_DEFAULTS = {"confidence": 0.9, "require_growth": True, "trust_data": False, "max_age": "none"}
_FIRST_NAME = "Release"


def _has_limit(gate: Keywords) -> bool:
    return any(name in gate for name in _LIMITS)


class Entry(NamedTuple):
    name: str
    options: Keywords
    """With those that it inherits from the top of hpeiam.toml."""
    is_filed: bool = False
    """Whether it is a [[gate]] of that file. Any other is only a draft until it has a limit."""


@dataclass(frozen=True)
class GateList:
    entries: tuple[Entry, ...]
    shown: int = 0
    """Which of them the controls show."""
    inherited: Keywords = field(default_factory=dict)
    """The keys at the top of the file that the gates took over, but for the limits."""
    is_listed: bool = False
    """Whether they go by their names. A page that has only ever had one gate just asks for a limit."""

    @classmethod
    def of(cls, options: Mapping[str, Any], gates: Mapping[str, Keywords]) -> Self:
        """From hpeiam.toml. Its gates keep the command's defaults, and so the command's verdicts."""
        top = {name: value for name, value in options.items() if name in JUDGING}
        if not gates:
            return cls((Entry(_FIRST_NAME, {"require_growth": _has_limit(top)} | top),))
        entries = tuple(Entry(name, {"require_growth": True} | top | own, True) for name, own in gates.items())
        return cls(entries, 0, {name: value for name, value in top.items() if name not in _LIMITS}, True)

    @property
    def name(self) -> str:
        return self.entries[self.shown].name

    @property
    def options(self) -> Keywords:
        return self.entries[self.shown].options

    @property
    def to_check(self) -> dict[str, Keywords]:
        return {name: options for name, options, is_filed in self.entries if is_filed or _has_limit(options)}

    def edited(self, name: str, options: Keywords, default_horizon: float | str) -> Self:
        """With what the controls hold in the place of the gate shown."""
        entries, entry = list(self.entries), self.entries[self.shown]
        name = name.strip() or entry.name
        if any(other.name == name and other is not entry for other in entries):
            raise ValueError(f"Another gate is named {name!r} too. Give each its own name.")
        kept = {key: value for key, value in entry.options.items() if key not in EDITED}
        if "horizon" in entry.options or not entry.is_filed:  # a file's gate without one is an error here too
            kept["horizon"] = default_horizon
        entries[self.shown] = Entry(name, kept | options, entry.is_filed)
        return replace(self, entries=tuple(entries))

    def showing(self, number: int) -> Self:
        return replace(self, shown=number) if 0 <= number < len(self.entries) else self

    def with_another(self) -> Self:
        taken = {entry.name for entry in self.entries}
        name = next(name for number in count(len(taken) + 1) if (name := f"Gate {number}") not in taken)
        entries = (*self.entries, Entry(name, {"require_growth": False} | self.inherited))
        return replace(self, entries=entries, shown=len(self.entries), is_listed=True)

    def without_shown(self) -> Self:
        entries = (*self.entries[: self.shown], *self.entries[self.shown + 1 :])
        return replace(self, entries=entries, shown=max(self.shown - 1, 0)) if entries else self

    def for_file(self) -> tuple[Keywords, dict[str, Keywords]]:
        """The keys for the top of hpeiam.toml, and each gate's own. With no gate, the top has what the controls do."""
        if not self.to_check:
            return {name: value for name, value in self.options.items() if name in JUDGING}, {}
        implied, gates = _FILE_DEFAULTS | self.inherited, {}
        for name, gate in self.to_check.items():
            defaults = {key: value for key, value in _FILE_DEFAULTS.items() if key not in gate}
            gates[name] = {key: value for key, value in (gate | defaults).items() if value != implied.get(key)}
        return self.inherited, gates
