"""What an adapter provides, and what adapters share."""

import base64
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import Any, ClassVar

import httpx

from .._errors import DataError
from .._findings import Remedy
from .client import Client
from .paging import Bug, Page


class Tracker(ABC):
    hosts: ClassVar[str]
    """A pattern for the host names that show the kind."""
    example: ClassVar[str]
    defaults: ClassVar[tuple[str, ...]]
    """A bug is an issue that one of these queries finds."""
    everything: ClassVar[str]
    """The query that finds every issue."""
    query_advice: ClassVar[Remedy]
    token_advice: ClassVar[str]
    fields: tuple[str, ...]
    """Named as the tracker's users know them."""
    api: httpx.URL

    def __init__(self, address: httpx.URL) -> None:
        """Makes no request."""
        self.address = address
        self.utc_offset = 0
        """In minutes: the time zone in which the tracker gave the last bug, which is the newest."""
        self.locate()

    @abstractmethod
    def locate(self) -> None:
        """Find the API and the project from the address."""

    def credentials(self, token: str) -> dict[str, str]:
        return {"Authorization": f"Bearer {token}"}

    @abstractmethod
    def prepare(self, client: Client) -> str | None:
        """Check that the project is there, and return when it was created, if the tracker says."""

    @abstractmethod
    def pages(self, client: Client, query: str) -> Iterator[Page]:
        """From the oldest bug to the newest."""

    def path_parts(self, pattern: str) -> tuple[str, ...]:
        """The pattern's groups in the address's path, still percent-encoded."""
        if match := re.match(pattern, self.address.raw_path.decode()):
            return match.groups("")
        raise DataError(f"{self.address} names no project. Give an address like {self.example}.")

    def bug(self, key: object, created: str, resolved: str | None, closed: bool, *values: Any) -> Bug:
        """`values` go with `fields`. A reopened bug may keep its old closing date, which is dropped."""
        self.utc_offset = (datetime.fromisoformat(created).utcoffset() or timedelta(0)) // timedelta(minutes=1)
        dates = {"created": in_utc(created), "resolved": in_utc(resolved) if closed and resolved else None}
        return {"id": str(key), **dates, "closed": closed, **dict(zip(self.fields, map(_text, values), strict=True))}


def in_utc(stamp: str) -> str:
    return datetime.fromisoformat(stamp).astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def _text(value: Any) -> Any:
    if isinstance(value, list):
        return [text for text in map(_text, value) if text]
    if isinstance(value, dict):
        return _text(value.get("name", value.get("title")))
    return None if value in (None, "") else str(value)


def basic(user_and_password: str) -> dict[str, str]:
    return {"Authorization": f"Basic {base64.b64encode(user_and_password.encode()).decode()}"}


def parameters(query: str, bare: str, fixed: dict[str, str]) -> httpx.QueryParams:
    """From "name=value&...", or from the value of `bare` alone. What is `fixed` keeps the history whole."""
    given = httpx.QueryParams(query if "=" in query else {bare: query})
    for name in given:
        if name in ("page", "offset") or given[name] != fixed.get(name, given[name]):
            cause = f"The query cannot set {name}: a pull takes all bugs, open and closed."
            raise DataError(cause, code="bad-option", remedy=Remedy("Leave it out of {query}."))
    return given.merge(fixed)


def without_order(query: str) -> str:
    """JQL or WIQL up to its ORDER BY, if it has one outside quotation marks."""
    words = re.finditer(r"""(?i)"(?:\\.|[^"\\])*"|'[^']*'|(\border\s+by\b)""", query)
    return query[: next((word.start() for word in words if word[1]), None)].strip()
