"""The file that `pull` writes, in which nothing needs a guess."""

from typing import Any

from ..._errors import DataError
from ..._findings import Finding, Remedy
from ..._old_sentences import findings_in
from ..table import Pull, Table, quote
from ..text.cell_kinds import LIST_MARK, as_text

FORMAT, VERSION = "hpeiam-bugs", 1
CREATED, RESOLVED = 1, 2  # the columns


def pulled_bugs(document: dict[str, Any]) -> tuple[list[dict[str, Any]], list[str]]:
    """The records, and their keys in the order of the columns."""
    version, bugs, fields = (document.get(key) for key in ("version", "bugs", "fields"))
    if version != VERSION:
        raise DataError(
            f"it is {FORMAT} version {quote(as_text(version))}, and this release reads version {VERSION}."
            " Upgrade hpeiam, or pull the bugs again."
        )
    if not (isinstance(bugs, list) and isinstance(fields, list) and document.get("pulled_at")):
        raise DataError("it lacks its 'bugs', 'fields' or 'pulled_at'. Pull the bugs again.")
    for number, bug in enumerate(bugs, 1):
        if not isinstance(bug, dict) or not isinstance(bug.get("closed"), bool):
            raise DataError(f"record {number} does not say whether it is closed. Pull the bugs again.")
        bug["is_closed"] = bug["closed"]
    return bugs, list(dict.fromkeys(["id", "created", "resolved", "is_closed", *map(as_text, fields)]))


def mark_pulled(table: Table, document: dict[str, Any]) -> Table:
    offset = document.get("utc_offset", 0)
    if not isinstance(offset, int) or abs(offset) >= 24 * 60:
        raise DataError("its 'utc_offset' is not a time zone's, in minutes. Pull the bugs again.")
    at, since, query = (as_text(document.get(key)) for key in ("pulled_at", "since", "query"))
    table.pull = Pull(at, since, query, offset)
    table.has_last_page = True
    table.findings += _findings(document)
    if document.get("complete") is not True and not table.is_doubted:
        cause = "The pull did not get every bug that the tracker has."
        table.doubt("missing-pages", cause, Remedy("Pull them again."))
    return table


def _findings(document: dict[str, Any]) -> list[Finding]:
    """Another program may write the file, with sentences alone, or add some of its own."""
    try:
        findings = list(map(Finding.from_dict, document.get("findings", ())))
    except (TypeError, ValueError, LookupError):
        raise DataError("its 'findings' are damaged. Pull the bugs again.") from None
    notes, doubts = (list(filter(None, as_text(document.get(key)).split(LIST_MARK))) for key in ("notes", "doubts"))
    return findings + findings_in(notes, doubts)
