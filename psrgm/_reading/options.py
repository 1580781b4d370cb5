"""The reading options, checked, from Python values or a command line's strings."""

import codecs
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from .._calendar import Unit
from .._errors import DataError

Where = str | Iterable[str] | Mapping[str, Any]

_CHOICES = {
    "shape": ("counts", "cumulative", "widths", "times", "gaps", "events"),
    "period": ("day", "week", "month"),
    "date_order": ("dmy", "mdy", "ymd"),
    "decimal": (".", ","),
    "effort_shape": ("per-period", "cumulative"),
}
_SYNONYMS = {
    "period": {"daily": "day", "weekly": "week", "monthly": "month", "days": "day", "weeks": "week", "months": "month"},
    "decimal": {"point": ".", "dot": ".", "comma": ","},
    "effort_shape": {"period": "per-period", "per_period": "per-period", "per period": "per-period"},
}


@dataclass(frozen=True)
class Condition:
    """Keep the rows whose `column` holds one of `values`, or none of them when `negated`."""

    column: str
    values: tuple[str, ...]
    negated: bool = False

    def __str__(self) -> str:
        return f"{self.column}{'!=' if self.negated else '='}{','.join(self.values)}"


@dataclass(frozen=True)
class Options:
    sheet: str | None = None
    time: str | None = None
    failures: str | None = None
    effort: str | None = None
    shape: str | None = None
    period: Unit | None = None
    where: tuple[Condition, ...] = ()
    since: str | None = None
    until: str | None = None
    end: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    effort_shape: str | None = None

    @classmethod
    def parse(cls, where: Where | None = None, **given: Any) -> "Options":
        values: dict[str, Any] = {name: _text(name, value) for name, value in given.items() if value is not None}
        if "encoding" in values:
            _check_encoding(values["encoding"])
        return cls(where=_conditions(where), **values)

    def refuse(self, names: str, reason: str) -> None:
        """Stop if one of the space-separated options is set: ignoring it would hide a misunderstanding."""
        for name in names.split():
            if getattr(self, name) is not None:
                raise DataError(f"{_flag(name)} does not apply: {reason}. Leave it out.")


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _text(name: str, value: object) -> str:
    text = value.isoformat() if isinstance(value, date) else str(value).strip()
    if name not in _CHOICES:
        return text
    choice = _SYNONYMS.get(name, {}).get(text.lower(), text.lower())
    if choice not in _CHOICES[name]:
        raise DataError(f"{_flag(name)} cannot be {text!r}. Choose from {', '.join(map(repr, _CHOICES[name]))}.")
    return choice


def _check_encoding(name: str) -> None:
    try:
        "".encode(codecs.lookup(name).name)  # also turns down codecs that are not for text, such as zlib
    except (LookupError, ValueError):
        raise DataError(f"--encoding {name!r} is not known. Use a name such as utf-8, cp1252 or shift_jis.") from None


def _conditions(where: Where | None) -> tuple[Condition, ...]:
    if where is None:
        return ()
    if isinstance(where, Mapping):
        return tuple(Condition(str(column), _values(values)) for column, values in where.items())
    clauses = where if isinstance(where, Iterable) and not isinstance(where, str) else [where]
    return tuple(_condition(str(clause)) for clause in clauses)


def _condition(clause: str) -> Condition:
    column, equals, values = clause.partition("=")
    if not equals or not column.strip("! "):
        raise DataError(f"--where {clause!r} is not COLUMN=VALUES. Write it like --where Priority=Critical,Blocker.")
    return Condition(column.removesuffix("!").strip(), _values(values.removeprefix("=")), column.endswith("!"))


def _values(values: object) -> tuple[str, ...]:
    if isinstance(values, str):
        values = values.split(",")
    return tuple(str(value).strip() for value in (values if isinstance(values, Iterable) else [values]))
