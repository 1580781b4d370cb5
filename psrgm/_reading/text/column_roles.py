"""What a column is for, judged by its heading and the look of its first cells."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

from . import tracker_words, vocabulary
from .cell_kinds import ERROR, is_date, is_number
from .date_names import fold
from .date_patterns import looks_like_date

ISSUE_KEY = re.compile(r"[A-Z][A-Z0-9_]*-[0-9]+")
_MONTH_AND_YEAR = re.compile(r"([^\W\d]{3,})\.?(?: de)?[ /-](?:19|20)?[0-9]{2}(?: г\.)?")
_BRACKETS = re.compile(r"[(\[].*?[)\]]")
_PHRASES = {"to date": "cumulative", "so far": "cumulative", "as of": "end", "since last": "between"}
_PHRASES |= {"since previous": "between", "open date": "created", "by week": "per week", "by day": "per day"}
_AFFIXED = re.compile(r"([^\W\d]+)[ .#_-]*([0-9]+)|([-+]?[0-9][0-9.,]*) ?([^\W\d]+)")
_DAY_NUMBER = re.compile(r"[2-6][0-9]{4}([.,][0-9]+)?|(19|20)[0-9]{2}[01][0-9][0-3][0-9]")  # 45719, 20250303
# To be refused by line, not overlooked as text.
_MEANT_AS_NUMBER = re.compile(r"[-–]|[0-9]+ (?:bug|defect|error|failure|fault)s?")
_EPOCH = re.compile(r"[12][0-9]{9}([0-9]{3})?(\.[0-9]+)?")


@dataclass(frozen=True)
class Meaning:
    role: str
    """One of: created, period, time, clock, width, times, gaps, count, effort, indicator, ordinal, id, type,
    tracker, pull request, other, unknown."""
    content: str
    """What the cells hold: date, number, text or empty."""
    phrase: str
    words: frozenset[str]
    vagueness: int
    """0 for a plain name. Among columns with one role, the lowest wins."""
    unit: str
    cumulative: bool | None
    """None when the heading does not say."""

    def says(self, words: frozenset[str]) -> bool:
        return not self.words.isdisjoint(words)


def split_words(heading: str) -> list[str]:
    text = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading[:200]))
    text = vocabulary.UNSPACED.sub(r" \g<0> ", text)
    return re.findall(r"[^\W_]+|[#%]", text)


@lru_cache(maxsize=4096)
def phrase_of(text: str) -> str:
    return " ".join(split_words(text))


def split_affix(cell: str) -> tuple[str, str]:
    """("3", "week") from "Week 3", and ("12", "hour") from "12 h". Any other cell comes back with no unit."""
    match = _AFFIXED.fullmatch(cell) if len(cell) < 50 else None
    if match:
        word = fold(match[1] or match[4])
        unit = "second" if word == "s" and match[4] else vocabulary.UNITS.get(word)
        if unit:
            return match[2] or match[3], unit
    return cell, ""


def is_known(heading: str) -> bool:
    """Whether the text reads as a heading of failure data or of a tracker export."""
    meaning = meaning_of(heading[:200], ())
    return meaning.role != "unknown" and meaning.vagueness < 6 and not heading[0].isdigit()


@lru_cache(maxsize=512)
def meaning_of(heading: str, sample: tuple[str, ...]) -> Meaning:
    heading = unicodedata.normalize("NFKC", re.sub(r"^Unnamed: \d+$", "", heading[:200]))
    phrase = phrase_of(heading)
    for spelling, word in _PHRASES.items():
        phrase = re.sub(rf"\b{spelling.replace(' ', ' (?:the )?')}\b", word, phrase)
    words = phrase.split()
    present = frozenset(words)
    key = "".join(split_words(_BRACKETS.sub("", heading))).removeprefix("fields").removeprefix("#")
    content = _content(sample, present)
    role = vocabulary.FIXED_ROLES.get(key, "")
    if role:
        strange = 0
        role = {"times": "created", "count": "other"}.get(role, role) if content == "date" else role
    else:
        strange = len(present - vocabulary.KNOWN - vocabulary.FILLER)
        role = _role_of_dates(words) if content == "date" else _role(words, content)
        if content == "text" and role == "unknown" and all(map(ISSUE_KEY.fullmatch, sample)):
            role = "id" if len(set(sample)) > len(sample) / 3 else role
    cumulative = None
    if key == "cfc" or present & vocabulary.CUMULATIVE:
        cumulative = True
    elif key == "fc" or present & vocabulary.PER_PERIOD or re.search(r"/ ?(day|week|month)", heading.lower()):
        cumulative = False
    units = [vocabulary.UNITS[word] for word in words if word in vocabulary.UNITS]
    unit = "second" if "(s)" in heading.split() else units[-1] if units else ""
    vagueness = 2 * strange + bool(_BRACKETS.search(heading)) + 4 * (content == "empty" and role == "count")
    return Meaning(role, content, phrase, present, vagueness, "" if unit == "period" else unit, cumulative)


def _content(sample: tuple[str, ...], words: frozenset[str]) -> str:
    cells = [cell for cell in sample[:: len(sample) // 30 + 1] if not ERROR.fullmatch(cell)]
    if not cells:
        return "number" if sample else "empty"
    kinds = Counter(map(_kind, cells))
    content = max(("date", "number", "text"), key=kinds.__getitem__)
    if content == "text":  # one cell is too little reason to load every language's months
        months = {match and not match[1].isupper() and match[1] for match in map(_MONTH_AND_YEAR.fullmatch, cells)}
        is_headed = words & (vocabulary.DATE | vocabulary.CREATED) or "month" in map(vocabulary.UNITS.get, words)
        if (is_headed or (len(months) > 1 and all(months))) and sum(looks_like_date(c, True) for c in cells) > len(
            cells
        ) / 2:
            return "date"
    if content == "number":
        calendar = any(vocabulary.UNITS.get(word) in ("day", "week", "month") for word in words)
        about_dates = bool(words & (vocabulary.DATE | vocabulary.CREATED | vocabulary.FOUND)) or calendar
        about_dates = about_dates or any(map(tracker_words.CLOSING.search, words))
        numbers = [cell for cell in cells if is_number(cell)]
        if numbers and about_dates and all(map(_DAY_NUMBER.fullmatch, numbers)):
            return "date"
        if numbers and (about_dates or words & vocabulary.TIME) and all(map(_EPOCH.fullmatch, numbers)):
            return "date"
    return content


@lru_cache(maxsize=4096)
def _kind(cell: str) -> str:
    if is_number(split_affix(cell)[0]):
        return "number"
    return "date" if is_date(cell) else "number" if _MEANT_AS_NUMBER.fullmatch(cell) else "text"


def _is_other(words: list[str]) -> bool:
    patterns = (tracker_words.CLOSING, tracker_words.UPDATED, tracker_words.REOPENED)
    return not vocabulary.OTHER.isdisjoint(words) or any(pattern.search(" ".join(words)) for pattern in patterns)


def _role_of_dates(ordered: list[str]) -> str:
    words = frozenset(ordered)
    if _is_other([word for word in ordered if word != "open"]):
        return "other"
    if words & (vocabulary.CREATED | vocabulary.FOUND | vocabulary.FAILURE):
        return "created"
    if words & (vocabulary.DATE | vocabulary.TIME):
        return "time"
    return "period" if words & {*vocabulary.PERIOD_UNITS, *vocabulary.START, *vocabulary.END} else "unknown"


def _role(words: list[str], content: str) -> str:
    present = frozenset(words)
    if not words:
        return "unknown"
    if words[:2] == ["count", "of"] and content != "text" and not _is_other(words):  # a pivot table's
        return "count"
    if words[-1] in ("id", "key"):
        return "id" if set(words[:-1]) <= vocabulary.FAILURE else "other"
    if _is_other(words):
        return "other"
    role = _role_of_numbers(words)
    if role == "unknown" or content == "text":
        if present & vocabulary.TRACKER:
            return "tracker"
        if present & vocabulary.CREATED and present <= vocabulary.KNOWN | vocabulary.FILLER:
            return "created"  # dates in a spelling that is not known: better refused by line than overlooked
        return role if role in ("period", "time", "ordinal") else "unknown"
    return role


def _role_of_numbers(words: list[str]) -> str:
    present = frozenset(words)
    failure = bool(present & vocabulary.FAILURE)
    found = bool(present & (vocabulary.FOUND | vocabulary.CREATED))
    period, clock = bool(present & vocabulary.PERIOD_UNITS.keys()), bool(present & vocabulary.CLOCK_UNITS.keys())
    time = bool(present & vocabulary.TIME)
    if present & vocabulary.GAP or (failure and words[-1] in ("interval", "intervals") and "per" not in present):
        return "gaps"
    if present & vocabulary.EFFORT:
        return "effort"
    if present & vocabulary.WIDTH:
        return "width" if present <= vocabulary.KNOWN | vocabulary.FILLER else "other"
    if (failure or found) and (time or clock) and not present & (vocabulary.COUNT | vocabulary.PER_PERIOD):
        return "times"
    if period and (failure or found) and _asks_when(words):
        return "times" if failure else "period"
    if failure and words[-1] in vocabulary.NUMBER and not present & vocabulary.CUMULATIVE:
        return "ordinal"
    if failure or present & vocabulary.COUNT or (found and not present & vocabulary.DATE):
        return "count"
    if clock or (time and present & {"cpu", "execution", "exec", "spent", "test", "testing"}):
        return "clock"
    if time or present & vocabulary.DATE or present <= vocabulary.END:
        return "time"
    if period:
        return "period"
    if present & (vocabulary.CUMULATIVE | vocabulary.TOTAL):
        return "count" if present <= vocabulary.KNOWN | vocabulary.FILLER else "unknown"
    return "ordinal" if present <= vocabulary.NUMBER else "unknown"


def _asks_when(words: list[str]) -> bool:
    """ "Day of failure" and "Week found" say when; "Failures per day" and "Week's defects" say how many."""
    counting = vocabulary.PER_PERIOD | vocabulary.COUNT | vocabulary.NUMBER | vocabulary.CUMULATIVE | {"in"}
    return not any(
        word in counting or (word in vocabulary.FAILURE and word not in ("failure", "fault")) for word in words
    )
