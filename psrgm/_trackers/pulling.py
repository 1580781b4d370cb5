"""From a project's address to the file of its bugs."""

import json
import os
import re
import secrets
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any

import httpx

from .._errors import DataError
from .._findings import Finding, Remedy, Sentence
from .azure import Azure
from .client import Client, Progress, token_for
from .github import GitHub
from .gitlab import GitLab
from .jira import Jira
from .paging import Bug, collect
from .redmine import Redmine
from .tracker import Tracker, in_utc

TRACKERS: dict[str, type[Tracker]] = {
    "github": GitHub,
    "gitlab": GitLab,
    "jira": Jira,
    "azure": Azure,
    "redmine": Redmine,
}


@dataclass(frozen=True)
class Pull:
    """What `pull` fetched."""

    tracker: str
    url: str
    query: str
    """The filter that was used."""
    pulled_at: str
    bugs: int
    open: int
    fields: tuple[str, ...]
    """What `where` can filter by."""
    notes: tuple[str, ...]
    doubts: tuple[str, ...]
    """Why bugs may be missing. A gate on the file cannot be met while there is one."""

    @property
    def findings(self) -> tuple[Finding, ...]:
        """The `notes` and `doubts` as values."""
        return tuple(Sentence.of(text).finding for text in (*self.notes, *self.doubts))


def pull(
    url: str,
    path: str | os.PathLike[str],
    tracker: str | None = None,
    query: str | None = None,
    *,
    progress: Progress | None = None,
) -> Pull:
    """Fetch every bug of the project at `url`, open and closed, into a file for `read`.

    `tracker` is "github", "gitlab", "jira", "azure" or "redmine", where the host's name does not show it. `query` is
    the tracker's own filter. `progress` is called with a line of text. The token is taken from HPEIAM_TOKEN.
    A failure raises a `DataError`, and leaves an earlier file as it was.
    """
    name, adapter = locate(url, tracker)
    target = Path(path).resolve()
    if (target.exists() and not target.is_file()) or not target.parent.is_dir():
        raise DataError(f"Cannot write {path}: it is not a file in a folder that exists. Choose another place.")
    token = token_for(adapter.address)
    credentials = adapter.credentials(token) if token else {}
    client = Client(adapter.api, credentials, adapter.token_advice, progress or (lambda _: None))
    try:
        with client.http:
            document = _fetch(name, adapter, client, (query or "").strip())
    except DataError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, httpx.InvalidURL):
        raise DataError(
            f"{adapter.api.host} does not answer as {name} does.",
            code="wrong-tracker",
            remedy=Remedy("Check the address and {tracker}."),
        ) from None
    _write(target, document)
    counts: dict[str, Any] = {"bugs": len(document["bugs"]), "open": sum(not bug["closed"] for bug in document["bugs"])}
    return Pull(**{key: (document | counts)[key] for key in Pull.__dataclass_fields__})


def locate(url: str, tracker: str | None) -> tuple[str, Tracker]:
    """No message quotes the address as it was given, since it may hold a password or a key."""
    try:
        address = httpx.URL(url.strip()).copy_with(query=None, fragment=None)
    except httpx.InvalidURL:
        address = httpx.URL()
    if address.scheme not in ("http", "https") or not address.host:
        raise DataError("That is not a web address. Copy the project's from your browser, with its https://.")
    if address.password:
        raise DataError("The address holds a password. Take it out, and put a token in HPEIAM_TOKEN.")
    shown = (name for name, kind in TRACKERS.items() if re.search(kind.hosts, address.host))
    name = tracker.strip().lower() if tracker else next(shown, "")
    if name not in TRACKERS:
        cause = f"There is no tracker {tracker!r}" if tracker else f"{address.host} does not show which tracker it is"
        remedy = Remedy("Give {tracker} {}.", "|".join(TRACKERS))
        raise DataError(f"{cause}.", code="wrong-tracker", remedy=remedy, choices=TRACKERS)
    return name, TRACKERS[name](address.copy_with(userinfo=b""))


def _fetch(name: str, adapter: Tracker, client: Client, query: str) -> dict[str, Any]:
    since, queries = adapter.prepare(client), (query,) if query else adapter.defaults
    found: dict[str, Bug] = {}
    for each in queries:
        found |= collect(partial(adapter.pages, client, each), client.progress)
    bugs, used = sorted(found.values(), key=lambda bug: bug["created"]), " or ".join(queries)
    findings = (
        [] if client.signed_in else [Finding("no-token", "Pulled without a token, so any private bugs are missing.")]
    )
    if not bugs and query:
        remedy = Remedy("If there are bugs, check {query}.")
        findings.append(Finding("empty-query", f"The filter ({used}) matches nothing.", remedy))
    elif not bugs and any(page.bugs for page in adapter.pages(client, adapter.everything)):
        cause = f"The project has issues, but the default filter ({used}) matches none."
        otherwise = Remedy(" If there really is no bug yet, say so with {query}.", query=queries[0])
        remedy = Remedy.of(*adapter.query_advice.parts, *otherwise.parts)
        findings.append(Finding("empty-default-query", cause, remedy, is_doubt=True))
    elif not bugs:
        findings.append(Finding("no-issues", "The project has no issues at all."))
    # The tracker's clock may be ahead of ours, and imported bugs may be older than their project.
    stamps = [stamp for bug in bugs for stamp in (bug["created"], bug["resolved"]) if stamp]
    now, soon = (in_utc((datetime.now(UTC) + timedelta(hours=ahead)).isoformat()) for ahead in (0, 1))
    return {
        "format": "hpeiam-bugs",
        "version": 1,
        "tracker": name,
        "url": str(adapter.address),
        "query": used,
        "pulled_at": max([now, *(stamp for stamp in stamps if stamp < soon)]),
        "since": min([in_utc(since), *stamps]) if since else None,
        "utc_offset": adapter.utc_offset,
        "complete": True,
        "notes": tuple(Sentence.of(finding) for finding in findings if not finding.is_doubt),
        "doubts": tuple(Sentence.of(finding) for finding in findings if finding.is_doubt),
        "findings": [finding.to_dict() for finding in findings],
        "fields": adapter.fields,
        "bugs": bugs,
    }


def _write(target: Path, document: dict[str, Any]) -> None:
    """Whole or not at all, with a line for each bug."""
    head = json.dumps({key: value for key, value in document.items() if key != "bugs"})
    rows = ",\n".join(map(json.dumps, document["bugs"]))
    scratch = target.with_name(f".{secrets.token_hex(6)}.json")
    try:
        scratch.write_text(f'{head[:-1]}, "bugs": [\n{rows}\n]}}\n', encoding="utf-8")
        scratch.replace(target)
    except OSError as error:
        raise DataError(f"Cannot write {target}: {error.strerror}. Choose another place.") from None
    finally:
        scratch.unlink(missing_ok=True)
