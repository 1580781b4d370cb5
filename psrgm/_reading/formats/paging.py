"""What the pages of a tracker's API say about the pages that are not in the file."""

import re
from typing import Any

from ..._findings import Remedy
from ..table import Table, quote
from ..text.cell_kinds import as_text

# Keys are compared in lower case and without punctuation.
_BESIDE = frozenset({"pageinfo", "meta", "paging", "pagination", "links", "page", "cursor"})
_ROWS = "(?:issue|bug|result|record|item|element|row|hit|matche|entrie)s?"
_TOTAL = re.compile(f"total(?:{_ROWS})?(?:count|size)?|(?:{_ROWS}|odata)?count")
_MORE = frozenset({"hasnextpage", "hasnext", "hasmore", "more", "next", "nextpage", "nextpagetoken", "nextcursor"})
_MORE |= {"nextlink", "odatanextlink", "continuationtoken", "after"}
_PAGES = re.compile("(?:total|num)?pages|pagecount|lastpage")
_LAST = frozenset({"islast", "islastpage", "lastpage", "last"})
_TROUBLE = frozenset({"errors", "errormessages", "incompleteresults", "truncated"})


def check_pages(table: Table, pages: list[list[dict[str, Any]]]) -> None:
    """Each page is given as the objects around its records."""
    facts = list(map(_facts, pages))
    table.stated_rows = _largest(facts, _TOTAL)
    is_last = list(map(_is_last, facts))
    table.has_last_page = True in is_last
    # Pages may be joined in any order, and a last page may say nothing.
    lacks_an_end = all(last is False for last in is_last) or all(page.get("haspreviouspage") is True for page in facts)
    if lacks_an_end or (not table.stated_rows and _largest(facts, _PAGES) > len(pages)):
        table.doubt(
            "missing-pages",
            "The file says that there are more pages than it holds.",
            Remedy("Download every page, to the last."),
        )
    for key, value in (item for page in facts for item in page.items()):
        if key in _TROUBLE and value and isinstance(value, list | dict | str | bool):
            first = value[0] if isinstance(value, list) else value
            said = quote(as_text(first.get("message", first) if isinstance(first, dict) else first))
            problem = "that its results are incomplete" if value is True else f"an error beside the data, {said}"
            table.doubt(
                "missing-pages",
                f"The server reported {problem}, so pages or rows may be missing.",
                Remedy("Download it again."),
            )
            break


def _facts(around: list[dict[str, Any]]) -> dict[str, Any]:
    facts = {"".join(filter(str.isalnum, key.lower())): value for holder in around for key, value in holder.items()}
    inner = [facts[key] for key in sorted(_BESIDE & facts.keys()) if isinstance(facts[key], dict)]
    return facts | _facts(inner) if inner else facts


def _largest(facts: list[dict[str, Any]], keys: re.Pattern[str]) -> int:
    stated = (as_text(value) for page in facts for key, value in page.items() if keys.fullmatch(key))
    return max((int(text) for text in stated if re.fullmatch("[0-9]{1,12}", text)), default=0)


def _is_last(page: dict[str, Any]) -> bool | None:
    """A flag outranks a token, which some servers send with the last page too."""
    flags = [value == (key in _LAST) for key, value in page.items() if key in _LAST | _MORE and isinstance(value, bool)]
    tokens = [not value for key, value in page.items() if key in _MORE]
    return all(flags or tokens) if flags or tokens else None
