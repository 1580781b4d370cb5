"""Jira Cloud, which pages by token and gives no total, and Jira Data Center, which pages by offset.

https://developer.atlassian.com/cloud/jira/platform/rest/v3/api-group-issue-search/
https://developer.atlassian.com/cloud/jira/platform/rate-limiting
"""

import re
from collections.abc import Iterator
from typing import Any

from .._errors import DataError
from .._findings import Remedy
from .client import Client
from .paging import Bug, Page, by_offset
from .tracker import Tracker, basic, without_order

_FIELDS = {
    "Status": "status",
    "Resolution": "resolution",
    "Issue Type": "issuetype",
    "Priority": "priority",
    "Labels": "labels",
    "Components": "components",
    "Affects versions": "versions",
    "Fix versions": "fixVersions",
}
_NAMES_PROJECTS = r"(?i)\bproject\s*(=|in\b)"


class Jira(Tracker):
    hosts = r"\bjira\b|\.atlassian\.net$"
    example = "https://SITE.atlassian.net/browse/KEY"
    defaults = ("issuetype = Bug",)
    everything = "created is not EMPTY"
    query_advice = Remedy("Give your own JQL, as in {query}.", query="issuetype = Defect")
    token_advice = "Set HPEIAM_TOKEN to EMAIL:API_TOKEN for Jira Cloud, or to a personal access token for Data Center."
    fields = tuple(_FIELDS)

    def locate(self) -> None:
        # Data Center may be installed in a folder. Cloud has pages under /jira/, and its API at the top.
        pages = r"jira/(?:software|core|servicedesk)|browse|projects|issues|secure"
        (folder,) = self.path_parts(rf"(.*?)(?:/(?:{pages})(?:/.*)?|/)?$")
        self.cloud = self.address.host.endswith(".atlassian.net")
        self.api = self.address.copy_with(path=f"{'' if self.cloud else folder}/rest/api")
        named = re.search(r"/(?:browse|projects)/([A-Za-z]\w*)", self.address.path)
        self.project = named[1] if named else None

    def credentials(self, token: str) -> dict[str, str]:
        return basic(token) if ":" in token else super().credentials(token)

    def prepare(self, client: Client) -> None:
        if client.signed_in:  # a search with a bad token may pass as anonymous, and find fewer bugs or none
            client.json("/2/myself", tolerate=[404])
        self.cloud = self.cloud or (client.json("/2/serverInfo", tolerate=[404]) or {}).get("deploymentType") == "Cloud"
        if self.project:  # Cloud's search finds nothing, without complaint, in a project that it cannot see
            client.json(f"/2/project/{self.project}")

    def pages(self, client: Client, query: str) -> Iterator[Page]:
        if not self.project and query in self.defaults:
            remedy = Remedy("Give an address like {}, or JQL in {query}.", self.example)
            raise DataError(f"{self.address} names no project.", code="bad-address", remedy=remedy)
        jql = without_order(query) or self.everything
        if self.project and not re.search(_NAMES_PROJECTS, jql):
            jql = f'project = "{self.project}" AND ({jql})'
        wanted = ["created", "resolutiondate", *["statuscategorychangedate"] * self.cloud, *_FIELDS.values()]
        params = {"jql": f"{jql} ORDER BY created ASC, key ASC", "fields": ",".join(wanted), "maxResults": 1000}

        def at(offset: int) -> Page:
            answer = client.json("/2/search", params | {"startAt": offset})
            return Page([self._bug(issue) for issue in answer["issues"]], answer["total"])

        return self._by_token(client, params) if self.cloud else by_offset(at)

    def _by_token(self, client: Client, params: dict[str, Any]) -> Iterator[Page]:
        while True:
            answer = client.json("/3/search/jql", params)
            yield Page([self._bug(issue) for issue in answer["issues"]])
            token = answer.get("nextPageToken")
            if answer.get("isLast", not token):
                return
            if token in (None, params.get("nextPageToken")):
                raise DataError("Jira says that more bugs follow, but not where. Try again later.")
            params = params | {"nextPageToken": token}

    def _bug(self, issue: dict[str, Any]) -> Bug:
        fields = issue["fields"]
        closed = fields["status"]["statusCategory"]["key"] == "done"
        resolved = fields.get("resolutiondate") or fields.get("statuscategorychangedate")
        return self.bug(issue["key"], fields["created"], resolved, closed, *map(fields.get, _FIELDS.values()))
