"""GitHub and GitHub Enterprise.

https://docs.github.com/rest/using-the-rest-api/using-pagination-in-the-rest-api
https://docs.github.com/rest/using-the-rest-api/best-practices-for-using-the-rest-api (rate limits, redirects)
"""

from collections.abc import Iterator
from typing import Any

import httpx

from .._findings import Remedy
from .client import Client
from .paging import Bug, Page, by_links
from .tracker import Tracker, parameters

_FIXED = {"state": "all", "sort": "created", "direction": "asc", "per_page": "100"}


class GitHub(Tracker):
    hosts = r"\bgithub\b|\.ghe\.com$"
    example = "https://github.com/OWNER/REPOSITORY"
    defaults = ("labels=bug", "type=Bug")
    everything = "state=all"
    query_advice = Remedy("Name your label, as in {query:kind/bug}, or take every issue with {query:state=all}.")
    token_advice = "Set HPEIAM_TOKEN to a token that may read the repository's issues."
    fields = ("State", "Reason", "Type", "Labels", "Milestone")

    def locate(self) -> None:
        owner, repository = self.path_parts(r"/(?!orgs/)([^/]+)/([^/]+?)(?:\.git)?(?:/|$)")
        host, path = self.address.host.removeprefix("www."), f"/repos/{owner}/{repository}"
        if host == "github.com" or host.endswith(".ghe.com"):
            self.api = self.address.copy_with(scheme="https", host=f"api.{host}", path=path)
        else:
            self.api = self.address.copy_with(path=f"/api/v3{path}")

    def prepare(self, client: Client) -> str | None:
        return client.json("").get("created_at")

    def pages(self, client: Client, query: str) -> Iterator[Page]:
        params = parameters(query, "labels", _FIXED)
        by_type = query == "type=Bug"
        first = client.send(httpx.URL(f"{self.api}/issues", params=params), tolerate=[422] * by_type)
        # A repository without issue types may refuse that filter or ignore it. Either way it has no such issue.
        if by_type and not (first.is_success and any(issue.get("type") for issue in first.json())):
            return
        for response, anchored in by_links(client, first):
            bugs = [self._bug(issue) for issue in response.json() if "pull_request" not in issue]
            yield Page([bug for bug in bugs if not by_type or (bug["Type"] or "").lower() == "bug"], anchored=anchored)

    def _bug(self, issue: dict[str, Any]) -> Bug:
        values = map(issue.get, ("state", "state_reason", "type", "labels", "milestone"))
        return self.bug(issue["number"], issue["created_at"], issue["closed_at"], issue["state"] == "closed", *values)
