"""The first gates on open bugs. They leave out only the grades known to be minor, so any other one blocks."""

import re
import unicodedata
from collections.abc import Mapping

import psrgm

Grades = Mapping[str, int]
"""The bugs of each value in a column."""
Facets = Mapping[str, Grades]

# All words are in lower case, and without the accents of Latin letters.
_SCALE = re.compile(
    r"prio\w*|pri|sev|severi\w+|importan\w+|urgen\w+|impact\w*|criticali\w+|criticit\w+|gravi[td]\w+|gravedad"
    r"|(fehler)?schwere\w*|dringlichkeit|wichtigkeit|ernst|waznosc|zavaznost|allvarlig\w+|vakavuus|oncelik"
    r"|приоритет|важность|серьезность|критичность|優先度|重要度|深刻度|重大度|緊急度|优先级|严重(程度|性)?|우선순위|심각도|중요도"
)
_MINOR = re.compile(
    r"minor|trivial|low(est|er)?|medium|med|moderate|normal|cosmetic|tweak|text|enhancement|feature|wishlist|nice"
    r"|(niedrig|gering|normal|mittl)(e|ere|ste|fugig)?|mittel|kosmetisch|unwesentlich|unbedeutend"
    r"|mineure?|bas(se)?|faible|moyen(ne)?|cosmetique|triviale|anodine?"
    r"|menor|minore|(baj|baix|bass|medi)[oa]|leve|cosmetic[oa]|laag(ste)?|gemiddeld|normaal"
    r"|(nisk|sredn|normaln|drobn|trywialn)\w{1,2}|(низк|средн|нормальн|обычн|незначительн|тривиальн)\w{2}"
    r"|最?低[いめ]?|中|軽微|通常|普通|些細|轻微|一般|次要|提示|建议|낮음|보통|사소|경미"
)
_GRAVE = re.compile(
    r"blocker|blocking|showstopper|stopper|critical|fatal|emergency|kritisch|bloquante?|critique|致命的?"
)
_FILLER = re.compile(r"custom|field|bug|defect|issue|level|very|sehr|tres|muy|to|have|release|show|[a-e]|\d+")
_CODE = re.compile(r"(?:p|s|pri|prio|priority|sev|severity) ?(\d)")
_FIRST_MINOR_CODE = 3
_AZURE_SEVERITIES = {"1 - Critical", "2 - High", "3 - Medium", "4 - Low"}
_UNGRADED = ("(none)", "--", "---")
_NEARLY_ALL = 0.75


def blocker_filters(facets: Facets) -> dict[str, str]:
    """By column, the filter of one gate each: a bug that is grave on any one scale must fail the file.

    Empty if there is no scale, or one has no grade known to be minor: every open bug may then be a blocker.
    """
    scales = {column: grades for column, grades in facets.items() if _is_scale(column, grades)}
    if not scales:
        return {}
    fullest = max(scales, key=lambda column: _graded_share(scales[column]))
    counts_down = "Work Item Type" in facets or any(grades.keys() <= _AZURE_SEVERITIES for grades in scales.values())
    filters = {}
    for column, grades in scales.items():
        minor = [grade for grade in grades if _is_minor(grade) or (counts_down and grade in ("3", "4"))]
        # A scale that is seldom filled in says nothing by a blank. The fullest one still stops a bug with no grade.
        if column != fullest and _graded_share(grades) < _NEARLY_ALL:
            minor += [grade for grade in grades if grade in _UNGRADED]
        if not minor:
            return {}
        filters[column] = psrgm.condition(column, minor, keep=False)
    for column, labels in facets.items():
        if column not in scales and (grave := [f'"{label}"' for label in labels if _is_grave(label)]):
            filters[column] = psrgm.condition(column, []) + ",".join(grave)  # in quotes, a value is exact
    return filters


def names_a_scale(heading: str) -> bool:
    return _says_only(_words(heading), _SCALE)


def _is_scale(column: str, grades: Grades) -> bool:
    """By its heading alone, or by grades under a longer heading, or by a grave grade beside mostly minor ones."""
    if names_a_scale(column):
        return True
    minor, grave = (sum(map(is_such, grades)) for is_such in (_is_minor, _is_grave))
    if any(map(_SCALE.fullmatch, _words(column))):
        return minor + grave > 0
    is_list = re.search(r"(?i)label|tag|keyword", column) is not None  # a minor label does not cancel a grave one
    return not is_list and minor > 0 and grave > 0 and 2 * (minor + grave) > len(grades)


def _is_minor(grade: str) -> bool:
    """A word outranks a number: "P3 - Critical" is not minor, and "1 - Low" is."""
    words = _words(grade)
    if code := _CODE.fullmatch(" ".join(words)):
        return int(code[1]) >= _FIRST_MINOR_CODE
    return _says_only(_without_scale(words), _MINOR)


def _is_grave(label: str) -> bool:
    words = _words(label)
    if code := _CODE.fullmatch(" ".join(words)):
        return code[1] == "0"
    return '"' not in label and _says_only(_without_scale(words), _GRAVE)


def _without_scale(words: list[str]) -> list[str]:
    """Of "Priority: Low" or "P4 - Low"."""
    return [word for word in words if not (_CODE.fullmatch(word) or re.fullmatch(r"prio\w*|sev(eri\w+)?", word))]


def _says_only(words: list[str], known: re.Pattern[str]) -> bool:
    telling = [word for word in words if not _FILLER.fullmatch(word)]
    return bool(telling) and all(map(known.fullmatch, telling))


def _words(text: str) -> list[str]:
    unaccented = re.sub(r"(?<=[a-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFKD", text.casefold()))
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFC", unaccented))


def _graded_share(grades: Grades) -> float:
    return sum(bugs for grade, bugs in grades.items() if grade not in _UNGRADED) / max(sum(grades.values()), 1)
