"""From the controls' text to the library's keywords."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Self

import psrgm

from .gates import JUDGING, GateList, Keywords
from .inputs import Input

Fields = dict[str, list[str]]
"""The values of each control that has any, as a form submits them."""
Facets = Mapping[str, Mapping[str, int]]

READING = (
    *("period", "since", "until", "end", "sheet", "time", "failures", "resolved", "effort"),
    *("shape", "effort_shape", "date_order", "decimal", "encoding", "workdays", "holidays", "sprint"),
)
"""The reader's options that take one value."""
_LISTS = ("where", "exclude", "closed", "also_closed", "also_open")


def _percent(text: str) -> float:
    if not 0 < Decimal(text) < 100:
        raise ValueError
    return float(Decimal(text) / 100)  # 99.9 / 100 in binary would put 0.9990000000000001 on the command line


def _assurance(text: str) -> float:
    """Nobody asks to be 0.9% sure, so that is the command line's 0.9. A 1 could mean either, and is refused."""
    if Decimal(text) == 1:
        raise ValueError
    return float(text) if 0 < Decimal(text) < 1 else _percent(text)


_WHOLE, _NUMBER, _PERCENT = (int, "a whole number"), (float, "a number"), (_percent, "a percentage between 0 and 100")
_ASSURANCE = (_assurance, "a percentage between 1 and 100")
_NUMBERS: dict[str, tuple[str, Callable[[str], float], str]] = {
    "head": ("The end of the range", *_WHOLE),
    "level": ("The interval", *_ASSURANCE),
    "max_failures": ("The limit on new failures", *_WHOLE),
    "max_open": ("The limit on open bugs", *_WHOLE),
    "confidence": ("The confidence", *_ASSURANCE),
    "iterations": ("The iteration count", *_WHOLE),
    "tolerance": ("The tolerance", *_NUMBER),
    "plan": ("A planned level", *_NUMBER),
    "objective": ("The objective", *_NUMBER),
    "discrimination": ("The discrimination ratio", *_NUMBER),
    "supplier_risk": ("The supplier's risk", *_PERCENT),
    "consumer_risk": ("The consumer's risk", *_PERCENT),
    "dispersion": ("The dispersion", *_NUMBER),
}


@dataclass(frozen=True)
class Choices:
    """Keywords by the call that takes them. Only what the user set is here, and each has a flag of the same name."""

    reading: Keywords
    head: int | None
    """How many rows of undated data to keep."""
    fitting: Keywords
    plan: dict[str, float]
    """The level of a covariate in the coming periods."""
    forecast: Keywords
    """The analysis adds the `horizon`."""
    gate: Keywords
    """Of the gate that the controls show."""
    demonstration: Keywords
    """Empty without an objective."""
    by: str | None
    comparing: Keywords

    @classmethod
    def of(cls, fields: Fields, facets: Facets) -> Self:
        def given(*names: str) -> Keywords:
            return {name: _value(name, fields[name][0]) for name in names if fields.get(name)}

        lists = {name: _lines(fields, name) for name in _LISTS}
        lists["where"][:0] = _conditions(fields, facets)
        lists["covariates"] = fields.get("covariates", [])
        fitting = given("kind", "model", "iterations", "tolerance", "change_point")
        if "model" in fitting and fitting["model"] not in psrgm.model_names(exact=True):
            raise ValueError("The page offers only the models of the catalogue. Use your own from the command line.")
        if fields.get("corrector") == ["residuals"]:  # anything else would be a file, and the page opens none
            fitting["corrector"] = "residuals"
        trust = {"trust_data": True} if fields.get("trust_data") else {}
        gate = given("horizon", "max_failures", "max_open", "confidence", "max_age") | trust
        gate["require_growth"] = bool(fields.get("require_growth"))
        if fields.get("horizon_date"):
            gate["horizon"] = fields["horizon_date"][0]
        if where := _lines(fields, "gate_where"):
            gate["where"] = where
        if demonstration := given("objective"):
            if fields.get("objective_as") == ["mtbf"]:
                demonstration = {"mtbf": demonstration["objective"]}
            demonstration |= given("discrimination", "supplier_risk", "consumer_risk", "dispersion") | trust
        end = {"until": "today"} if fields.get("until_today") else {}  # a day that is set goes before it
        return cls(
            reading=end | given(*READING) | {name: values for name, values in lists.items() if values},
            head=given("head").get("head"),
            fitting=fitting,
            plan={
                name: _value("plan", text) for name in lists["covariates"] for text in fields.get(f"plan-{name}", [])
            },
            forecast=given("level"),
            gate=gate,
            demonstration=demonstration,
            by=_numbered(list(facets), fields["by"][0]) if fields.get("by") else None,
            comparing=given("rank_by"),
        )


def first_fields(opened: Input, gates: GateList) -> Fields:
    """The controls' text for what hpeiam.toml holds."""
    controlled = {name: value for name, value in opened.options.items() if name not in opened.uncontrolled}
    page = dict(opened.app)
    if "mtbf" in page:
        page |= {"objective": page.pop("mtbf"), "objective_as": "mtbf"}
    page.pop("by", None)  # its control goes by the column's number, which is not known before the data is read
    return with_gate(_fields_of(controlled | page), gates)


def with_gate(fields: Fields, gates: GateList) -> Fields:
    """With the gate that is to be shown in the gate's controls."""
    others = {name: text for name, text in fields.items() if name not in (*JUDGING, "horizon_date")}
    judging = _fields_of({name: value for name, value in gates.options.items() if name in JUDGING})
    return others | judging | {"gate_name": [gates.name], "gate_where": list(gates.options.get("where", ()))}


def _fields_of(options: Mapping[str, Any]) -> Fields:
    fields: Fields = {}
    for name, value in options.items():
        if isinstance(value, bool):
            fields[name] = ["on"] if value else []
        elif name in ("supplier_risk", "consumer_risk") or (name in ("level", "confidence") and value > 0.01):
            fields[name] = [f"{(Decimal(str(value)) * 100).normalize():f}"]
        elif name == "until" and str(value).casefold() == "today":
            fields["until_today"] = ["on"]
        elif name == "covariates":
            fields[name] = [column.strip() for listed in value for column in listed.split(",")]
        elif (name, value) not in (("model", "auto"), ("iterations", "auto")):
            is_day = name == "horizon" and re.match(r"\d{4}-", str(value))
            fields["horizon_date" if is_day else name] = value if isinstance(value, list) else [str(value)]
    return fields


def _lines(fields: Fields, name: str) -> list[str]:
    return [line.strip() for text in fields.get(name, []) for line in text.splitlines() if line.strip()]


def _value(name: str, text: str) -> Any:
    if name not in _NUMBERS:
        return text
    label, convert, wanted = _NUMBERS[name]
    try:
        return convert(text)
    except (ValueError, ArithmeticError):
        raise ValueError(f"{label} must be {wanted}. Correct it, or leave it empty.") from None


def _conditions(fields: Fields, facets: Facets) -> list[str]:
    """The page names columns and values by number, because a browser tidies the white space in text."""
    return [
        psrgm.condition(
            column, [_numbered(list(values), tick) for tick in ticks], keep=fields.get(f"mode-{number}") != ["drop"]
        )
        for number, (column, values) in enumerate(facets.items())
        if (ticks := fields.get(f"facet-{number}"))
    ]


def _numbered(names: list[str], number: str) -> str:
    if not number.isdecimal() or int(number) >= len(names):
        raise ValueError("That choice is not in this file. Reload the page.")
    return names[int(number)]
