"""Where the fields of a date stand in its text.

A pattern is a cell with every digit turned to 0. A million dates share a few hundred patterns, so each is
understood once. pandas is not used for this: it guesses the order of day and month, and knows only English.
"""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from .date_names import LANGUAGES, Names, date_words, names_in

Span = tuple[int, int]
DIGITS_TO_ZERO = str.maketrans("123456789", "0" * 9)

# Abbreviations with several meanings (CST, IST, BST) are absent: such times are taken as written.
_ZONE_HOURS = {"Z": 0, "UTC": 0, "GMT": 0, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3, "JST": 9}
_ZONE_HOURS |= {"EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "AEST": 10, "AEDT": 11}
_CLOCK = re.compile(
    r"(?:(?<=0)T|(?<![0:]))(?P<hour>00?)(?:[:h時时]|시 ?)(?P<minute>00)[分분]?(?::(?P<second>00)(?:[.,]0+)?)?(?!0)"
    r"(?:\s*(?P<half>[AaPp])\.?\s?[Mm]\b\.?)?(?:\s*(?P<zone>Z|[A-Z]{3,4})\b)?"
    r"(?:\s*(?P<sign>[-+−])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?(?!0)(?: [A-Z]{3,4}\b)?)?"
    r"(?:\s*[(\[].*[)\]])?"
)
_DOTTED_CLOCK = re.compile(r"(0000,? (?:klo |kl\. )?)(00?\.00(?:\.00)?)$")
_COMPACT = re.compile(r"(?P<year>0000)(?P<month>00)(?:(?P<day>00)(?:T(?P<hour>00)(?P<minute>00)(?P<second>00)?Z?)?)?")
_NAMED_PERIODS = (
    re.compile(r"(?P<year>0000)[-/ ]?(?:W|KW|CW|week) ?(?P<week>00?)", re.IGNORECASE),
    re.compile(r"(?:W|KW|CW|week) ?(?P<week>00?)[-/, ]+(?P<year>0000)", re.IGNORECASE),
    re.compile(r"(?P<year>0000)[-/ ]?Q(?P<quarter>0)", re.IGNORECASE),
    re.compile(r"Q(?P<quarter>0)[-/ ]+(?P<year>0000)", re.IGNORECASE),
)
# What may be a full date with foreign words. Other text must not cost the loading of every language.
_FOREIGN = re.compile(
    r"(?:[^\s\d]+ )?(?=\d+\D+\d)(?:.*(?<!\d)(?:\d\d?:\d\d|19[789]\d|2[05]\d\d)(?!\d).*)|\d\d?[-/. ]+[^\s\d]+[-/. ]\d\d"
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
    has_zone: bool = False


def looks_like_date(cell: str, in_any_language: bool = False) -> bool:
    if len(cell) >= 80:
        return False
    text = cell.translate(DIGITS_TO_ZERO)
    languages = LANGUAGES if in_any_language or _FOREIGN.fullmatch(cell) else LANGUAGES[:1]
    return any(pattern_of(text, language) for language in languages)


def patterns_of(texts: list[str]) -> list[list[Pattern | None]]:
    """The readings of one column's patterns: one for each language that knows them all, if those disagree."""
    english = [pattern_of(text, "en") for text in texts]
    if all(pattern or not date_words(text) for text, pattern in zip(texts, english, strict=True)):
        return [english]
    readings: list[list[Pattern | None]] = []
    for language in LANGUAGES[1:]:
        if all(pattern_of(text, language) for text in texts):
            reading = [pattern_of(text, language) for text in texts]
            readings += [reading] * (reading not in readings)
    mixed = (filter(None, (pattern_of(text, language) for language in LANGUAGES)) for text in texts)
    return readings or [[next(patterns, None) for patterns in mixed]]


@lru_cache(maxsize=4096)
def pattern_of(text: str, language: str) -> Pattern | None:
    """Understand a cell whose digits are all 0, or return None if it is no date."""
    for whole in (_COMPACT, *_NAMED_PERIODS):
        if match := whole.fullmatch(text):
            return Pattern(_spans(match))
    text = _DOTTED_CLOCK.sub(lambda match: match[1] + match[2].replace(".", ":"), text)
    clock = _CLOCK.search(text)
    if clock:
        text = text[: clock.start()] + " " * len(clock[0]) + text[clock.end() :]
    digits = [run.span() for run in re.finditer("0+", text)]
    lengths = [stop - start for start, stop in digits]
    if not (_orders(lengths, True, text) or _orders(lengths, False, text)):
        return None
    month, half = _named(date_words(text), names_in(language), len(digits) < 3)
    orders = [] if month is None or (half and not clock) else _orders(lengths, bool(month), text)
    if month is None or not orders:
        return None
    choices = {order: {_ORDERS[letter]: span for letter, span in zip(order, digits, strict=True)} for order in orders}
    spans = choices.popitem()[1] if len(orders) == 1 else {}
    if not clock:
        return Pattern(spans, choices, month)
    half = clock["half"] or half or names_in(language).halves.get((clock["zone"] or "").lower(), "")
    sign = 0 if not clock["sign"] else 1 if clock["sign"] == "+" else -1
    hours = 0 if sign else _ZONE_HOURS.get(clock["zone"], 0)
    return Pattern(
        spans | _spans(clock), choices, month, half.lower(), sign, hours, bool(sign) or clock["zone"] in _ZONE_HOURS
    )


def _named(words: list[str], names: Names, needs_month: bool) -> tuple[int | None, str]:
    """The month (0 if none is named, None if the words are no date's) and the half of the day."""
    months = [word for word in words if word in names.months and (needs_month or word not in names.filler)]
    if len(months) > 1 and months[0] in names.filler:  # the Spanish "mar" is also a Tuesday
        del months[0]
    halves = [names.halves[word] for word in words if word in names.halves and word not in names.filler]
    if len(months) > 1 or not all(word in months or word in names.halves or word in names.filler for word in words):
        return None, ""
    return names.months[months[0]] if months else 0, "".join(halves[:1])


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
