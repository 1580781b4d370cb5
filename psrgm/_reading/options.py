"""The reading options, checked, from Python values or a command line's strings."""

import codecs
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from .._calendar import Unit
from .._days import parse_sprint, parse_workdays, public_holidays
from .._errors import DataError, bad_option
from .._findings import Remedy, Setting

Where = str | Iterable[str] | Mapping[str, Any]
Span = str | int | date | tuple[Any, Any]

CHOICES = {
    "shape": ("counts", "cumulative", "widths", "times", "gaps", "events"),
    "period": ("day", "week", "month"),
    "date_order": ("dmy", "mdy", "ymd"),
    "decimal": (".", ","),
    "effort_shape": ("per-period", "cumulative"),
}
_QUOTED = r'"(?:[^"]|"")*"'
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

    @property
    def clause(self) -> str:
        """As `where` takes it, whatever the heading holds."""
        return str(replace(self, column=_spell(self.column, '[=!"]')))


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
    resolved: str | None = None
    covariates: tuple[str, ...] | None = None
    exclude: tuple[tuple[str, str], ...] | None = None
    workdays: tuple[int, ...] | None = None
    holidays: str | None = None
    closed: tuple[str, ...] | None = None
    also_closed: tuple[str, ...] | None = None
    also_open: tuple[str, ...] | None = None
    sprint: int | None = None

    @classmethod
    def parse(cls, where: Where | None = None, covariates: Any = None, exclude: Any = None, **given: Any) -> "Options":
        workdays = given.pop("workdays", None)
        statuses = {name: _listed(given.pop(name, None)) for name in ("closed", "also_closed", "also_open")}
        values: dict[str, Any] = {name: _text(name, value) for name, value in given.items() if value is not None}
        if workdays is not None:
            values["workdays"] = parse_workdays(workdays)
        for name, parts in statuses.items():
            values[name] = tuple(value for part in parts for value in _values(str(part))) or None
        if "sprint" in values:
            values["sprint"] = parse_sprint(values["sprint"])
        if "holidays" in values:
            public_holidays(values["holidays"])
        if "encoding" in values:
            _check_encoding(values["encoding"])
        names = tuple(str(name).strip() for name in _listed(covariates))
        return cls(where=_conditions(where), covariates=names or None, exclude=_spans(exclude) or None, **values)

    def refuse(self, names: str, reason: str) -> None:
        """Stop if one of the space-separated options is set: ignoring it would hide a misunderstanding."""
        for name in names.split():
            if getattr(self, name) is not None:
                raise DataError(
                    f"{reason}.",
                    code="needless-option",
                    remedy=Remedy("{} does not apply: leave it out.", Setting(name)),
                )


def condition(column: str, values: str | Iterable[str], *, keep: bool = True) -> str:
    """The `where` clause that keeps, or leaves out, exactly these values, whatever characters they hold."""
    return _spell(column, '[=!"]') + ("=" if keep else "!=") + spell_values(values)


def spell_values(values: str | Iterable[str]) -> str:
    return ",".join(_spell(str(value), '[,*?"]|^=') for value in _listed(values))


def _spell(text: str, special: str) -> str:
    return '"' + text.replace('"', '""') + '"' if re.search(special, text) else text


def unquoted(text: str) -> str:
    return text[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, text) else text


def _text(name: str, value: object) -> str:
    text = value.isoformat() if isinstance(value, date) else str(value).strip()
    if name not in CHOICES:
        return text
    choice = _SYNONYMS.get(name, {}).get(text.lower(), text.lower())
    if choice not in CHOICES[name]:
        listed = ", ".join(map(repr, CHOICES[name]))
        raise bad_option(f"{text!r} is not possible.", "Choose from {} for {}.", listed, Setting(name))
    return choice


def _check_encoding(name: str) -> None:
    try:
        "".encode(codecs.lookup(name).name)  # also turns down codecs that are not for text, such as zlib
    except (LookupError, ValueError):
        raise bad_option(
            f"the encoding {name!r} is not known.", "Give {encoding} a name such as utf-8, cp1252 or shift_jis."
        ) from None


def _conditions(where: Where | None) -> tuple[Condition, ...]:
    if isinstance(where, Mapping):
        return tuple(Condition(str(column), _values(values)) for column, values in where.items())
    return tuple(_condition(str(clause)) for clause in _listed(where))


def _condition(clause: str) -> Condition:
    match = re.fullmatch(rf"\s*({_QUOTED}|[^=]*?)\s*(!?)\s*==?(.*)", clause, re.DOTALL)
    if not match or not match[1]:
        raise bad_option(
            f"the filter {clause!r} is not COLUMN=VALUES.", "Write {where} like Priority=Critical,Blocker."
        )
    return Condition(unquoted(match[1]), _values(match[3]), bool(match[2]))


def _values(values: object) -> tuple[str, ...]:
    if isinstance(values, str):
        values = re.findall(rf"(\s*{_QUOTED}\s*|[^,]*),", values + ",")
    return tuple(str(value).strip() for value in _listed(values))


def _listed(values: Any) -> list[Any]:
    if isinstance(values, Iterable) and not isinstance(values, str):
        return list(values)
    return [] if values is None else [values]


def _spans(exclude: Any) -> tuple[tuple[str, str], ...]:
    if (
        isinstance(exclude, tuple)
        and len(exclude) == 2
        and not any(isinstance(e, tuple) or ".." in str(e) for e in exclude)
    ):
        raise bad_option("a pair could be one span or two.", "Write {exclude} as FROM..TO, or give a list.")
    spans = []
    for span in _listed(exclude):
        ends = [_text("exclude", end) for end in (span.split("..") if isinstance(span, str) else _listed(span))]
        if len(ends) not in (1, 2) or not all(ends):
            raise bad_option(
                f"the span {span!r} is not FROM..TO.", "Write {exclude} like 2025-12-22..2026-01-04, or 15..16."
            )
        spans.append((ends[0], ends[-1]))
    return tuple(spans)
