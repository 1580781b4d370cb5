"""Azure DevOps Services, and Server from 2022: a query gives ids, and batches give their fields.

https://docs.microsoft.com/en-us/rest/api/azure/devops/wit/wiql/query%20by%20wiql
https://learn.microsoft.com/en-us/rest/api/azure/devops/wit/work-item-type-states/list
https://learn.microsoft.com/en-us/azure/devops/integrate/concepts/rate-limits
"""

import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import quote

from .._errors import DataError
from .._findings import Remedy
from .client import Client
from .paging import Bug, Page
from .tracker import Tracker, basic, without_order

_FIELDS = {
    "State": "System.State",
    "Reason": "System.Reason",
    "Work Item Type": "System.WorkItemType",
    "Priority": "Microsoft.VSTS.Common.Priority",
    "Severity": "Microsoft.VSTS.Common.Severity",
    "Tags": "System.Tags",
    "Area Path": "System.AreaPath",
    "Iteration Path": "System.IterationPath",
}
_DATES = ("System.CreatedDate", "Microsoft.VSTS.Common.ClosedDate", "Microsoft.VSTS.Common.StateChangeDate")
_VERSION = {"api-version": "7.0"}
_IDS = 10_000  # a query that finds over 20,000 is refused
_BATCH = 200  # the most allowed


class Azure(Tracker):
    hosts = r"^dev\.azure\.com$|\.visualstudio\.com$"
    example = "https://dev.azure.com/ORGANIZATION/PROJECT"
    defaults = ("[System.WorkItemType] = 'Bug'",)
    everything = "[System.Id] > 0"
    query_advice = Remedy("Give your own WIQL, as in {query}.", query='[System.WorkItemType] = "Issue"')
    token_advice = "Set HPEIAM_TOKEN to a personal access token with the scope Work Items (Read)."
    fields = tuple(_FIELDS)

    def locate(self) -> None:
        least = 1 if self.address.host.endswith(".visualstudio.com") else 2
        (project,) = self.path_parts(rf"((?:/[^/_][^/]*){{{least},}})(?:/_.*|/)?$")
        self.api = self.address.copy_with(raw_path=f"{project}/_apis/wit".encode())
        self._closed_states: dict[str, set[str]] = {}

    def credentials(self, token: str) -> dict[str, str]:
        return basic(f":{token}")

    def prepare(self, client: Client) -> None:
        """The first query shows whether the project is there."""

    def pages(self, client: Client, query: str) -> Iterator[Page]:
        whole = re.fullmatch(r"(?is)select\b.*?\bfrom\s+(\w+)(?:\s+where\b(.*))?", condition := without_order(query))
        if whole and whole[1].lower() != "workitems":
            remedy = Remedy("Give {query} a flat query, FROM WorkItems.")
            raise DataError("The query asks for links between work items.", code="bad-option", remedy=remedy)
        condition = (whole[2] or self.everything).strip() if whole else condition
        last = 0
        while True:
            wiql = (
                f"SELECT [System.Id] FROM WorkItems WHERE [System.TeamProject] = @project AND ({condition}) "
                f"AND [System.Id] > {last} ORDER BY [System.Id] ASC"
            )
            answer = client.json("/wiql", _VERSION | {"$top": _IDS}, body={"query": wiql})
            ids = [item["id"] for item in answer["workItems"] if item["id"] > last]
            if not ids:
                return
            for start in range(0, len(ids), _BATCH):
                # A work item deleted since the query comes back as null.
                batch = {"ids": ids[start : start + _BATCH], "fields": [*_DATES, *_FIELDS.values()]}
                items = client.json("/workitemsbatch", _VERSION, body=batch | {"errorPolicy": "omit"})["value"]
                yield Page([self._bug(client, item) for item in items if item], anchored=True)
            last = ids[-1]

    def _bug(self, client: Client, item: dict[str, Any]) -> Bug:
        fields = item["fields"]
        kind, tags = fields["System.WorkItemType"], [tag.strip() for tag in fields.get("System.Tags", "").split(";")]
        if kind not in self._closed_states:
            # The category Resolved is fixed but not verified, which Azure's own boards count as unfinished.
            states = client.json(f"/workitemtypes/{quote(kind, safe='')}/states", _VERSION)["value"]
            self._closed_states[kind] = {s["name"] for s in states if s["category"] in ("Completed", "Removed")}
        created, closed_on, changed_on = map(fields.get, _DATES)
        values = map((fields | {"System.Tags": tags}).get, _FIELDS.values())
        closed = fields["System.State"] in self._closed_states[kind]
        return self.bug(item["id"], created, closed_on or changed_on, closed, *values)
