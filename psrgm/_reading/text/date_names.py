"""The words in dates: months, weekdays and halves of the day. All but English come from Babel, when first needed."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from functools import cache

_LANGUAGES = (
    "en de de_AT fr es pt it nl ru ja zh zh_Hant ko pl cs sk sv da nb fi tr uk hu ro bg el hr sl sr sr_Latn lt lv et"
    " ca gl is id ms vi hi he ar th"
)
LANGUAGES = tuple(_LANGUAGES.split())
_ENGLISH_MONTHS = "january february march april may june july august september october november december"
_ENGLISH_FILLER = (
    "st nd rd th at of week ending starting monday tuesday wednesday thursday friday saturday sunday"
    " mon tue tues wed thu thur thurs fri sat sun"
)
_OUTSIDE_CLDR = {"de": {"mrz": 3, "maerz": 3}}  # Windows writes Mrz
_HALVES = {"am": "a", "morning": "a", "pm": "p", "afternoon": "p", "evening": "p", "night": "n"}


@dataclass(frozen=True)
class Names:
    months: dict[str, int]
    halves: dict[str, str]
    """"a", "p", or "n" for the night, which lies on both sides of midnight."""
    filler: frozenset[str]
    """Weekdays, and the words that join a date's parts."""


def fold(text: str) -> str:
    """Lower case without accents."""
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return unicodedata.normalize("NFC", bare).casefold()


def date_words(text: str) -> list[str]:
    joined = re.sub(r"(?<=\b[^\W\dก-๎])\. ?(?=[^\W\d]\b)|(?<=[ก-๎])\.(?=[ก-๎])", "", fold(text))  # p. m., มี.ค.
    return re.findall(r"(?<=\d)[年月日]|[^\d\s,./'’()\u200e\u200f،-]+", joined)


@cache
def names_in(language: str) -> Names:
    """English is understood beside every language, as trackers mix the two."""
    if language == "en":
        months = [(name, number) for number, name in enumerate(_ENGLISH_MONTHS.split(), 1)]
        return Names(_with_abbreviations(months), {"am": "a", "pm": "p"}, frozenset(_ENGLISH_FILLER.split()))
    from babel import Locale

    locale, english = Locale.parse(language), names_in("en")
    forms = [(context, width) for context in ("format", "stand-alone") for width in ("wide", "abbreviated")]
    months = [*_OUTSIDE_CLDR.get(language, {}).items()]
    filler = [name for context, width in forms for name in locale.days[context][width].values()]
    filler += [*locale.days["format"]["short"].values(), "er um uhr à às kl klo พศ คศ"]
    for pattern in map(str, [*locale.date_formats.values(), *locale.datetime_formats.values()]):
        filler += [*re.findall("'(.*?)'", pattern), re.sub("'.*?'|[A-Za-z{}]", "0", pattern)]
    for number, name in (item for context, width in forms for item in locale.months[context][width].items()):
        words = date_words(name)
        is_numbered = any(map(str.isdigit, name))  # 3月, tháng 3
        filler += words if is_numbered else words[:-1]
        months += [] if is_numbered else [(words[-1], number)]
    periods = (item for context, width in forms for item in locale.day_periods[context][width].items())
    halves = {
        "".join(date_words(name)): _HALVES[key.rstrip("12")] for key, name in periods if key.rstrip("12") in _HALVES
    }
    return Names(
        english.months | _with_abbreviations(months),
        english.halves | halves,
        english.filler.union(*map(date_words, filler)),
    )


def is_month(cell: str, *, in_any_language: bool = False) -> bool:
    word = fold(cell[:20]).rstrip(".")
    return any(word in names_in(language).months for language in LANGUAGES[: None if in_any_language else 1])


def _with_abbreviations(months: list[tuple[str, int]]) -> dict[str, int]:
    starting: dict[str, set[int]] = defaultdict(set)
    for name, number in months:
        for length in range(3, len(name)):
            starting[name[:length]].add(number)
    return {start: min(numbers) for start, numbers in starting.items() if len(numbers) == 1} | dict(months)
