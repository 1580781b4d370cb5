"""GitLab, hosted or self-managed.

https://docs.gitlab.com/api/issues/
https://docs.gitlab.com/api/rest/#pagination (no total past 10,000; keyset paging of issues since 18.3)
"""

from collections.abc import Iterator
from typing import Any

import httpx

from .._findings import Remedy
from .client import Client
from .paging import Bug, Page, by_links
from .tracker import Tracker, parameters

_FIXED = {"state": "all", "scope": "all", "order_by": "created_at", "sort": "asc", "per_page": "100"}


class GitLab(Tracker):
    hosts = r"\bgitlab\b"
    example = "https://gitlab.com/GROUP/PROJECT"
    defaults = ("labels=bug", "labels=Bug", "labels=type::bug")
    everything = "state=all"
    query_advice = Remedy("Name your label, as in {query:defect}, or take every issue with {query:state=all}.")
    token_advice = "Set HPEIAM_TOKEN to an access token with the scope read_api."
    fields = ("State", "Type", "Severity", "Labels", "Milestone")

    def locate(self) -> None:
        (path,) = self.path_parts(r"/(?!groups/)([^/]+/(?!-/).+?)(?:\.git)?(?:/-/.*|/issues(?:/\d+)?/?|/)?$")
        self.api, self.names = self.address.copy_with(path=""), path.split("/")
        self.project = self._project(0)

    def _project(self, folders: int) -> str:
        """The project's path in the API, if GitLab is installed so many folders below the host."""
        return "/".join(["", *self.names[:folders], "api/v4/projects", "%2F".join(self.names[folders:])])

    def credentials(self, token: str) -> dict[str, str]:
        return {"PRIVATE-TOKEN": token}

    def prepare(self, client: Client) -> str | None:
        may_be_in_folder = len(self.names) > 2 and self.address.host != "gitlab.com"
        project = client.json(self.project, tolerate=[404] * may_be_in_folder)
        if project is None:
            self.project = self._project(1)
            project = client.json(self.project)
        return project.get("created_at")

    def pages(self, client: Client, query: str) -> Iterator[Page]:
        params = parameters(query, "labels", _FIXED | {"pagination": "keyset"})
        first = client.send(httpx.URL(f"{self.api}{self.project}/issues", params=params))
        for response, anchored in by_links(client, first):
            total = response.headers.get("x-total")
            yield Page([self._bug(issue) for issue in response.json()], int(total) if total else None, anchored)

    def _bug(self, issue: dict[str, Any]) -> Bug:
        values = map(issue.get, ("state", "issue_type", "severity", "labels", "milestone"))
        return self.bug(issue["iid"], issue["created_at"], issue["closed_at"], issue["state"] == "closed", *values)
