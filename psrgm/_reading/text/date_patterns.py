"""Where the fields of a date stand in its text.

A pattern is a cell with every digit turned to 0. A million dates share a few hundred patterns, so each is
understood once. pandas is not used for this: it guesses the order of day and month, and knows only English.
"""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import lru_cache

Span = tuple[int, int]
DIGITS_TO_ZERO = str.maketrans("123456789", "0" * 9)

_MONTH_NAMES = (
    "january januar janner janvier enero gennaio janeiro januari январь января",
    "february februar fevrier febrero febbraio fevereiro februari февраль февраля",
    "march marz maerz mrz mars marzo marco maart mrt март марта",
    "april avril abril aprile апрель апреля",
    "may mai mayo maggio maio mei май мая",
    "june juni juin junio giugno junho июнь июня",
    "july juli juillet julio luglio julho июль июля",
    "august aout agosto augustus август августа",
    "september septembre septiembre settembre setembro сентябрь сентября",
    "october oktober octobre octubre ottobre outubro октябрь октября",
    "november novembre noviembre novembro ноябрь ноября",
    "december dezember decembre diciembre dicembre dezembro декабрь декабря",
)
_FILLER = re.compile(
    r"st|nd|rd|th|er|at|of|de|um|uhr|г|[年月日년월일]|week|ending|starting|mo|di|mi|do|fr|sa|so"
    r"|(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|(mon|diens|donners|frei|sams|sonn)tag|mittwoch"
)
# Abbreviations with several meanings (CST, IST, BST) are absent: such times are taken as written.
_ZONE_HOURS = {"Z": 0, "UTC": 0, "GMT": 0, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3, "JST": 9}
_ZONE_HOURS |= {"EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "AEST": 10, "AEDT": 11}
_CLOCK = re.compile(
    r"(?:(?<=0)T|(?<![0:]))(?P<hour>00?):(?P<minute>00)(?::(?P<second>00)(?:[.,]0+)?)?(?!0)"
    r"(?:\s*(?P<half>[AaPp])\.?\s?[Mm]\b\.?)?(?:\s*(?P<zone>Z|[A-Z]{3,4})\b)?"
    r"(?:\s*(?P<sign>[-+−])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?(?!0)(?: [A-Z]{3,4}\b)?)?"
    r"(?:\s*[(\[].*[)\]])?"
)
_COMPACT = re.compile(r"(?P<year>0000)(?P<month>00)(?:(?P<day>00)(?:T(?P<hour>00)(?P<minute>00)(?P<second>00)?Z?)?)?")
_NAMED_PERIODS = (
    re.compile(r"(?P<year>0000)[-/ ]?(?:W|KW|CW|week) ?(?P<week>00?)", re.IGNORECASE),
    re.compile(r"(?:W|KW|CW|week) ?(?P<week>00?)[-/, ]+(?P<year>0000)", re.IGNORECASE),
    re.compile(r"(?P<year>0000)[-/ ]?Q(?P<quarter>0)", re.IGNORECASE),
    re.compile(r"Q(?P<quarter>0)[-/ ]+(?P<year>0000)", re.IGNORECASE),
)
_ORDERS = {"d": "day", "m": "month", "y": "year"}


@dataclass(frozen=True)
class Pattern:
    spans: dict[str, Span]
    """The digits whose meaning is certain."""
    choices: dict[str, dict[str, Span]] = field(default_factory=dict)
    """The meaning of the other digits under each possible order, such as "dmy"."""
    month: int = 0
    """A month given by name."""
    half: str = ""
    """"a" or "p" on a 12-hour clock."""
    zone_sign: int = 0
    zone_hours: int = 0


def fold(text: str) -> str:
    """Lower case without accents."""
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return unicodedata.normalize("NFC", bare).casefold()


def _month_abbreviations() -> dict[str, int]:
    months: dict[str, set[int]] = {}
    for number, names in enumerate(_MONTH_NAMES, 1):
        for name in fold(names).split():
            for length in range(3, len(name) + 1):
                months.setdefault(name[:length], set()).add(number)
    return {prefix: min(numbers) for prefix, numbers in months.items() if len(numbers) == 1}


MONTHS = _month_abbreviations()


def looks_like_date(cell: str) -> bool:
    return len(cell) < 80 and pattern_of(cell.translate(DIGITS_TO_ZERO)) is not None


@lru_cache(maxsize=4096)
def pattern_of(text: str) -> Pattern | None:
    """Understand a cell whose digits are all 0, or return None if it is no date."""
    for whole in (_COMPACT, *_NAMED_PERIODS):
        if match := whole.fullmatch(text):
            return Pattern(_spans(match))
    clock = _CLOCK.search(text)
    if clock:
        text = text[: clock.start()] + " " * len(clock[0]) + text[clock.end() :]
    if re.search(r"[^\w\s,./'’()-]", text):
        return None
    words = [fold(word) for word in re.findall(r"[^\W\d_]+", text)]
    named = [MONTHS.get(word, 0) for word in words if not _FILLER.fullmatch(word)]
    if len(named) > 1 or 0 in named:
        return None
    digits = [run.span() for run in re.finditer("0+", text)]
    orders = _orders([stop - start for start, stop in digits], bool(named), text)
    if not orders:
        return None
    choices = {order: {_ORDERS[letter]: span for letter, span in zip(order, digits, strict=True)} for order in orders}
    spans = choices.popitem()[1] if len(orders) == 1 else {}
    month = named[0] if named else 0
    if not clock:
        return Pattern(spans, choices, month)
    sign = 0 if not clock["sign"] else 1 if clock["sign"] == "+" else -1
    hours = 0 if sign else _ZONE_HOURS.get(clock["zone"], 0)
    return Pattern(spans | _spans(clock), choices, month, (clock["half"] or "").lower(), sign, hours)


def _orders(lengths: list[int], month_is_named: bool, text: str) -> list[str]:
    """What runs of digits with these lengths can stand for."""
    kinds = "".join("Y" if length == 4 else "n" if length <= 2 else "?" for length in lengths)
    if month_is_named:
        if kinds == "n":  # Excel's Mar-25; "Mar 25" and "25-Mar" are days without a year
            return ["y"] if re.fullmatch(r"[^\W\d]+\.?(-| ?['’])00", text) else []
        if kinds == "nn":
            return ["dy"] if lengths[1] == 2 else []
        return {"Y": ["y"], "nY": ["dy"], "Yn": ["yd"]}.get(kinds, [])
    if kinds == "nnn":
        return ["dmy", "mdy"] * (lengths[2] == 2) + ["ymd"] * (lengths[0] == 2)
    if kinds in ("Yn", "nY") and not re.search("[-/年년]", text):
        return []
    return {"Ynn": ["ymd"], "nnY": ["dmy", "mdy"], "Yn": ["ym"], "nY": ["my"]}.get(kinds, [])


def _spans(match: re.Match[str]) -> dict[str, Span]:
    return {name: match.span(name) for name, text in match.groupdict().items() if text and text[0] == "0"}
