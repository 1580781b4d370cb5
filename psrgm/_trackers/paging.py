"""Every bug of a list that comes in pages, and may change between them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import httpx

from .._errors import DataError
from .._findings import Remedy
from .client import Client, Progress

Bug = dict[str, Any]

_READINGS = 5


@dataclass(frozen=True)
class Page:
    bugs: list[Bug]
    total: int | None = None
    """How many the whole list holds, where the tracker says."""
    anchored: bool = False
    """Asked for as "after this bug", and not by its place in the list."""


def collect(pages: Callable[[], Iterator[Page]], progress: Progress) -> dict[str, Bug]:
    """The bugs by id, from pages that run from the oldest.

    When a bug leaves a page that was read, the rest move up, and one slips between two pages unseen. So a list
    that is paged by place is read again, until a reading finds none that the earlier ones missed.
    """
    found: dict[str, Bug] = {}
    for reading in range(_READINGS):
        newest = max((bug["created"] for bug in found.values()), default="9999")
        read: dict[str, Bug] = {}
        may_slip, total, stalled = False, None, 0
        for number, page in enumerate(pages()):
            before, total = len(read), page.total
            read |= {bug["id"]: bug for bug in page.bugs}
            may_slip |= number > 0 and not page.anchored
            stalled += bool(page.bugs) and len(read) == before
            if stalled > _READINGS:
                raise DataError("The tracker sends the same page again and again. Check any proxy or cache before it.")
            progress(f"{'Checking' if reading else 'Fetching'}: {len(read):,}{f' of {total:,}' if total else ''} bugs")
        missed = any(key not in found and bug["created"] <= newest for key, bug in read.items())
        found = found | read if may_slip else read
        if not (may_slip and missed) and len(found) >= (total or 0):
            return found
    cause = f"counts {total:,} bugs but gives {len(found):,}" if len(found) < (total or 0) else "keeps changing"
    raise DataError(
        f"The tracker's list {cause}.",
        code="missing-pages",
        remedy=Remedy("Try again later, or narrow it with {query}."),
    )


def by_links(client: Client, first: httpx.Response) -> Iterator[tuple[httpx.Response, bool]]:
    """Each answer that the Link headers lead to, and whether it was anchored."""
    response, visited = first, {first.url}
    while True:
        yield response, any(name in response.url.params for name in ("after", "cursor", "id_after"))
        if "next" not in response.links:
            return
        url = response.url.join(response.links["next"]["url"])
        if url in visited:
            raise DataError("The tracker's pages lead in a circle. Check any proxy or cache before it.")
        visited.add(url)
        response = client.send(url)


def by_offset(fetch: Callable[[int], Page]) -> Iterator[Page]:
    """Steps by what came, since a server may send fewer than it was asked for."""
    offset = 0
    while True:
        yield (page := fetch(offset))
        offset += len(page.bugs)
        if not page.bugs or offset >= (page.total or 0):
            return
