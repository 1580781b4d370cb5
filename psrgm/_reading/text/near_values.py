"""Whether a value may be meant by a filter that asks for another."""

import re
from functools import lru_cache

from .date_names import fold

# A version is one token, so that 2.0 is not found in 12.0 or 2.0.1. Chinese and Japanese have no spaces.
_TOKEN = re.compile(r"[0-9]+(?:\.[0-9]+)*|非常|[\u3040-\u9fff]|[^\W\d_\u3040-\u9fff]+")
_NEGATIONS = frozenset(fold("not non no un nicht kein keine pas sin sem nao niet nie не 不 非 無 无 未").split())
_ARTICLES = frozenset({"a", "an", "ein", "es", "un", "release"})
_TRIMMINGS = frozenset(
    {"v", "ver", "version", "r", "rel", "release", "p", "prio", "priority", "s", "sev", "severity", "type", "kind"}
)


def is_near(wanted: str, value: str, *, is_absent: bool = False, is_grade: bool = False) -> bool:
    """Whether `value` holds the one `wanted`, or is another spelling of it.

    More is allowed if no row has the one wanted, which may then be the misspelt one, and between grades.
    """
    asked, found = _tokens(wanted), _tokens(value)
    if not asked or not found:
        return False
    if "".join(asked) == "".join(found) or _bare(asked) == _bare(found):
        return True
    for start in range(len(found) - len(asked) + 1):
        pairs = zip(asked, found[start:], strict=False)
        if all(_is_same_word(*pair, is_absent, is_grade) for pair in pairs) and not _is_negated(found[:start]):
            return True
    return False


def tails(value: str) -> list[str]:
    """The value from each of its words on: "2.1" is a tail of "v2.1", and not of "12.1"."""
    return [
        value[match.start() :] for match in _TOKEN.finditer(value) if not _is_negated(_tokens(value[: match.start()]))
    ]


@lru_cache(maxsize=4096)
def _tokens(text: str) -> tuple[str, ...]:
    words = _TOKEN.findall(fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:200])))
    return tuple(re.sub(r"^([0-9]+\.[0-9]+)(\.0)+$", r"\1", word) for word in words)


def _bare(tokens: tuple[str, ...]) -> tuple[str, ...]:
    """Without what only dresses a value up: "v2.0" is "2", and "P1 - High" is "high"."""
    kept = [token for token in tokens if token not in _TRIMMINGS] or list(tokens)
    if len(kept) > 1 and kept[0].isdecimal() and kept[1].isalpha():
        del kept[0]
    if len(kept) == 1 and kept[0].isdecimal() and not set(tokens) <= {"v", "version", "release", kept[0]}:
        return tuple(token if token.isdecimal() else token[0] for token in tokens)  # "S1" is "Sev 1", and not "P1"
    return tuple(token.removesuffix(".0") for token in kept)


def _is_negated(before: tuple[str, ...]) -> bool:
    words = [word for word in before if word not in _ARTICLES or word == before[-1] == "un"]
    return bool(words) and words[-1] in _NEGATIONS


def _is_same_word(asked: str, found: str, is_absent: bool, is_grade: bool) -> bool:
    shorter, longer = sorted((asked, found), key=len)
    if asked == found or not (asked.isalpha() and found.isalpha()) or len(shorter) < 3:
        return asked == found
    if longer == shorter + "s":
        return True
    if longer.removeprefix("un") == shorter or longer.endswith("est"):  # "Highest" is a grade of its own
        return is_absent and asked.endswith("est") == found.endswith("est") and _slips(asked, found) == 1
    if is_grade and _shared_start(asked, found) >= max(4, min(5, len(shorter))):
        return True  # "Crit" and "Blocking"
    if len(longer) - len(shorter) > 2 or len(longer) < 4:
        return False
    if len(shorter) < 5:  # one letter makes another short word
        return _slips(asked, found) == 1 and (
            sorted(asked) == sorted(found) or (is_absent and len(shorter) < len(longer))
        )
    return _slips(asked, found) <= (2 if is_absent and len(shorter) > 6 else 1)


def _slips(first: str, second: str) -> int:
    """The fewest letters to add, drop, change or swap with a neighbour; 3 for any more than 2."""

    def within(one: str, other: str, slips: int) -> bool:
        shared = _shared_start(one, other)
        one, other = one[shared:], other[shared:]
        if one == other or slips == 0:
            return one == other
        rests = [(one[1:], other), (one, other[1:]), (one[1:], other[1:])]
        if one[:2] == other[:2][::-1]:
            rests.append((one[2:], other[2:]))
        return any(within(*rest, slips - 1) for rest in rests)

    return next((slips for slips in range(3) if within(first, second, slips)), 3)


def _shared_start(one: str, other: str) -> int:
    differing = (place for place, pair in enumerate(zip(one, other, strict=False)) if pair[0] != pair[1])
    return next(differing, min(len(one), len(other)))
