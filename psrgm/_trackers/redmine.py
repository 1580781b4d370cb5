"""Redmine.

https://www.redmine.org/projects/redmine/wiki/Rest_Issues
"""

from collections.abc import Iterator
from typing import Any

from .._errors import DataError
from .._findings import Remedy
from .client import Client
from .paging import Bug, Page, by_offset
from .tracker import Tracker, parameters

_FIELDS = {
    "Status": "status",
    "Tracker": "tracker",
    "Priority": "priority",
    "Category": "category",
    "Target version": "fixed_version",
}
_CUSTOM = ("Severity", "Resolution", "Affected version")  # other custom fields may hold texts or people
_FIXED = {"status_id": "*", "sort": "id", "limit": "100"}


class Redmine(Tracker):
    hosts = r"\bredmine\b"
    example = "https://HOST/projects/IDENTIFIER"
    defaults = ("Bug", "Defect")
    everything = "status_id=*"
    query_advice = Remedy("Name your tracker, as in {query:Incident}, or take every issue with {query:status_id=*}.")
    token_advice = (
        "Set HPEIAM_TOKEN to the API access key under My account; the REST web service must be on, under "
        "Administration, Settings, API."
    )
    fields = (*_FIELDS, *_CUSTOM)

    def locate(self) -> None:
        folder, self.project = self.path_parts(r"(.*?)/projects/([\w-]+)")
        self.api = self.address.copy_with(path=folder)

    def credentials(self, token: str) -> dict[str, str]:
        return {"X-Redmine-API-Key": token}

    def prepare(self, client: Client) -> str | None:
        if client.signed_in:  # elsewhere a bad key passes as anonymous, and private bugs would be missing
            client.json("/users/current.json")
        project = client.json(f"/projects/{self.project}.json")["project"]
        statuses = client.json("/issue_statuses.json")["issue_statuses"]
        self._closed = {status["id"] for status in statuses if status.get("is_closed")}
        self._trackers = {tracker["name"]: tracker["id"] for tracker in client.json("/trackers.json")["trackers"]}
        return project.get("created_on")

    def pages(self, client: Client, query: str) -> Iterator[Page]:
        if "=" not in query:
            ids = [number for name, number in self._trackers.items() if name.lower() == query.lower()]
            if not ids and query in self.defaults:
                return iter(())
            if not ids:
                raise DataError(f"Redmine has no tracker {query!r}. Choose from {', '.join(self._trackers)}.")
            query = f"tracker_id={ids[0]}"
        params = parameters(query, "tracker_id", _FIXED)
        if any(name in params for name in ("query_id", "f[]", "fields[]")):  # they would override status_id
            raise DataError("A saved or copied filter may leave out closed bugs. Write it like tracker_id=1&cf_2=UI.")

        def at(offset: int) -> Page:
            answer = client.json(f"/projects/{self.project}/issues.json", params.set("offset", offset))
            return Page([self._bug(issue) for issue in answer["issues"]], answer["total_count"])

        return by_offset(at)

    def _bug(self, issue: dict[str, Any]) -> Bug:
        custom = {field["name"].capitalize(): field.get("value") for field in issue.get("custom_fields", ())}
        values = [*map(issue.get, _FIELDS.values()), *map(custom.get, _CUSTOM)]
        closed = issue["status"]["id"] in self._closed
        return self.bug(issue["id"], issue["created_on"], issue.get("closed_on"), closed, *values)
