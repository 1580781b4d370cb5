import json
import shlex
import subprocess
import sys
from datetime import datetime, timedelta, timezone

import pytest
from hypothesis import given
from hypothesis import strategies as st

import psrgm
from psrgm._trackers.paging import Page, by_offset, collect
from psrgm._trackers.pulling import locate
from tests.psrgm.trackers.standins import Azure, GitHub, GitLab, Issue, JiraCloud, JiraDataCenter, Redmine, issues

every_tracker = pytest.mark.parametrize("kind", [GitHub, GitLab, JiraCloud, JiraDataCenter, Azure, Redmine])


def numbers(document):
    return [int(bug["id"].removeprefix("SHOP-")) for bug in document["bugs"]]


@every_tracker
def test_every_bug_comes_with_its_dates_and_the_trackers_own_flag(kind, serve, pull):
    shown = []
    document = pull(serve(kind(issues(250), cap=60)), progress=shown.append)
    assert numbers(document) == [n for n in range(1, 251) if n % 10]
    assert [bug["closed"] for bug in document["bugs"]] == [n % 3 > 0 for n in numbers(document)]
    first, _, third = document["bugs"][:3]
    assert (first["created"], first["resolved"]) == ("2025-01-06T10:00:00Z", "2025-01-08T10:00:00Z")
    assert third["resolved"] is None
    assert list(first) == ["id", "created", "resolved", "closed", *document["fields"]]
    assert (document["format"], document["version"], document["complete"]) == ("hpeiam-bugs", 1, True)
    assert "A private" not in json.dumps(document) and "?" not in document["url"]
    assert any("225" in line for line in shown)


@every_tracker
def test_the_file_is_read_up_to_the_pull_with_no_doubt_about_a_row_cap(kind, serve, pull, tmp_path):
    document = pull(serve(kind([Issue(n, closed=n > 7) for n in range(1, 101)])))
    data = psrgm.read(tmp_path / "bugs.json")
    assert (data.total, data.open_now, data.guessed_closed, data.source.doubts) == (100, 7, 0, ())
    zone = timezone(timedelta(hours=2 if kind in (JiraCloud, JiraDataCenter) else 0))
    pulled = datetime.fromisoformat(document["pulled_at"]).astimezone(zone)
    assert (data.calendar.day(data.end), datetime.fromisoformat(data.source.as_of)) == (str(pulled.date()), pulled)


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        (GitHub, {"State": "closed", "Labels": ["bug", "High"], "Milestone": "2.0", "Type": None}),
        (JiraCloud, {"Status": "Shipped", "Issue Type": "Bug", "Priority": "High", "Fix versions": ["2.0"]}),
        (Azure, {"State": "Shipped", "Priority": "2", "Tags": ["ui", "crash"], "Severity": None}),
    ],
)
def test_fields_have_the_names_that_the_trackers_users_know(kind, expected, serve, pull):
    assert pull(serve(kind(issues(1))))["bugs"][0].items() >= expected.items()


@every_tracker
def test_bugs_that_change_during_the_pull_are_neither_lost_nor_doubled(kind, serve, pull):
    server = serve(kind(issues(250), cap=60))
    changed = []

    def change_once(line):
        if not changed:  # the total stays the same, so counting alone would not notice
            changed.append(line)
            server.issues[:] = [*server.issues[2:-3], *server.issues[-2:], Issue(251), Issue(252), Issue(253)]

    found = numbers(pull(server, progress=change_once))
    assert len(found) == len(set(found))
    assert set(found) >= {issue.number for issue in server.of_kind("Bug")}


@given(st.integers(1, 5), st.lists(st.tuples(st.integers(0, 19), st.booleans()), max_size=3))
def test_no_bug_that_stays_is_lost_whatever_comes_and_goes(size, changes):
    listed, touched, pending = set(range(0, 20, 2)) | {1, 3}, {n for n, _ in changes}, list(changes)
    staying = listed - touched

    def at(offset):
        page = Page([{"id": n, "created": f"{n:02}"} for n in sorted(listed)[offset : offset + size]], len(listed))
        if pending:
            number, comes = pending.pop()
            (listed.add if comes else listed.discard)(number)
        return page

    assert set(collect(lambda: by_offset(at), lambda _: None)) >= staying


@every_tracker
def test_no_bugs_at_all_is_valid_but_a_default_that_misses_every_issue_is_doubted(kind, serve, pull):
    server = serve(kind())
    assert [pull(server)[key] for key in ("bugs", "doubts")] == [[], []]
    server.issues.append(Issue(1, kind="Task"))
    (doubt,) = pull(server)["doubts"]
    confirmed = pull(server, *shlex.split(doubt.split("say so with --query ")[1].removesuffix(".")))
    assert confirmed["doubts"] == [] and "matches nothing" in confirmed["notes"][-1]


@pytest.mark.parametrize(
    ("kind", "query"),
    [
        (GitHub, "task"),
        (GitLab, "labels=task&milestone=2.0"),
        (JiraCloud, "issuetype = Task order by updated DESC"),
        (Azure, "[System.WorkItemType] = 'Task'"),
        (Azure, "SELECT [System.Title] FROM workitems\nWHERE [System.WorkItemType] = 'Task' ORDER BY [System.Title]"),
        (Redmine, "task"),
        (Redmine, "tracker_id=2"),
    ],
)
def test_a_query_replaces_the_default(kind, query, serve, pull):
    server = serve(kind(issues(30)))
    document = pull(server, query)
    assert (numbers(document), document["query"]) == ([10, 20, 30], query)
    assert "updated" not in str(server.requests) and "Title" not in str(server.requests)


@pytest.mark.parametrize(
    ("query", "sent"),
    [
        ('a = 1 OR text ~ "order by"', 'project = "SHOP" AND (a = 1 OR text ~ "order by")'),
        ("project in (SHOP, PAY)", "project in (SHOP, PAY)"),
    ],
)
def test_jql_stays_in_the_project_unless_it_names_its_own(query, sent, serve, pull):
    pull(server := serve(JiraCloud()), query)
    assert server.requests[-1].params["jql"] == f"{sent} ORDER BY created ASC, key ASC"


@pytest.mark.parametrize(
    ("kind", "query", "message"),
    [
        (GitHub, "state=open", "open and closed"),
        (Redmine, "status_id=o", "open and closed"),
        (Redmine, "query_id=4", "may leave out closed bugs"),
        (Redmine, "Bugs", "Choose from Bug, Task"),
        (Azure, "SELECT [System.Id] FROM WorkItemLinks", "flat query"),
    ],
)
def test_a_query_that_would_mislead_is_refused(kind, query, message, serve, pull):
    with pytest.raises(psrgm.DataError, match=message):
        pull(serve(kind(issues(3))), query)


def test_github_leaves_out_pull_requests_and_takes_bugs_by_label_or_by_type(serve, pull):
    server = serve(GitHub([Issue(1), Issue(2, priority="pull request"), Issue(3, kind="Task")]))
    typed = [server.row(issue) | {"type": {"name": "Bug"}} for issue in (Issue(1), Issue(4, kind="Other"))]
    server.before = lambda request: "type" in request.params and (200, {}, typed)
    assert numbers(pull(server)) == [1, 4]
    server.before = lambda request: "type" in request.params and (422, {}, {"message": "Validation Failed"})
    assert numbers(pull(server)) == [1]


def test_gitlab_needs_no_total_and_may_be_installed_in_a_folder(serve, pull):
    server = serve(GitLab(issues(250)))
    server.counts_up_to, server.api = 100, "/acme/api/v4/projects/web%2Fshop"
    assert len(pull(server)["bugs"]) == 225


def test_azure_goes_past_20000_ids(serve, pull):
    server = Azure([Issue(n) for n in range(1, 20_051)])
    row = server.row(Issue(1))
    server.row = lambda issue: row | {"id": issue.number}
    assert numbers(pull(serve(server))) == list(range(1, 20_051))


def test_a_list_that_stops_short_of_its_total_is_an_error(serve, pull):
    server = serve(Redmine(issues(250)))
    server.before = lambda r: r.params.get("offset", "0") != "0" and (200, {}, {"issues": [], "total_count": 225})
    with pytest.raises(psrgm.DataError, match="counts 225 bugs but gives 100"):
        pull(server)


@pytest.mark.parametrize(
    ("url", "tracker", "api", "project"),
    [
        ("https://github.com/a/b.js/issues?q=is:open", None, "https://api.github.com/repos/a/b.js", None),
        ("https://www.github.com/a/b.git", None, "https://api.github.com/repos/a/b", None),
        ("https://acme.ghe.com/a/b", None, "https://api.acme.ghe.com/repos/a/b", None),
        ("https://code.test:8443/a/b/", "GitHub", "https://code.test:8443/api/v3/repos/a/b", None),
        ("https://gitlab.com/a/b/c/-/issues/4", None, "https://gitlab.com", "/api/v4/projects/a%2Fb%2Fc"),
        ("https://gitlab.acme.test/a/b.git", None, "https://gitlab.acme.test", "/api/v4/projects/a%2Fb"),
        ("https://a.atlassian.net/jira/software/projects/AB/list", None, "https://a.atlassian.net/rest/api", "AB"),
        ("https://a.atlassian.net/browse/AB-12", None, "https://a.atlassian.net/rest/api", "AB"),
        ("https://a.atlassian.net/issues/?jql=x", None, "https://a.atlassian.net/rest/api", None),
        ("https://issues.test/jira/browse/AB", "jira", "https://issues.test/jira/rest/api", "AB"),
        ("https://a@dev.azure.com/a/My%20App/_boards/x", None, "https://dev.azure.com/a/My%20App/_apis/wit", None),
        ("https://a.visualstudio.com/App", None, "https://a.visualstudio.com/App/_apis/wit", None),
        ("https://tfs.test/tfs/Main/App/_queries", "azure", "https://tfs.test/tfs/Main/App/_apis/wit", None),
        ("https://redmine.test/r/projects/my-app/issues?key=k", None, "https://redmine.test/r", "my-app"),
    ],
)
def test_the_address_bar_is_enough(url, tracker, api, project):
    _, adapter = locate(url, tracker)
    assert (str(adapter.api), getattr(adapter, "project", None)) == (api, project)


@pytest.mark.parametrize(
    ("url", "tracker", "message"),
    [
        ("bugs.csv", None, "not a web address"),
        ("https://bugs.test/a/b", None, "Give --tracker github"),
        ("https://bugs.test/a/b", "trac", "no tracker 'trac'"),
        ("https://github.com/a", None, "names no project"),
        ("https://gitlab.com/groups/a/-/issues", None, "names no project"),
        ("https://dev.azure.com/a/_settings", None, "names no project"),
        ("https://me:s3cret@github.com/a/b", None, "holds a password"),
        ("https://s3cret@redmine.test/issues?key=s3cret", None, "names no project"),
    ],
)
def test_a_bad_address_is_explained_without_its_secrets(url, tracker, message):
    with pytest.raises(psrgm.DataError, match=message) as caught:
        locate(url, tracker)
    assert "s3cret" not in str(caught.value)


def test_importing_psrgm_does_not_load_httpx():
    subprocess.run([sys.executable, "-c", "import psrgm, sys; assert 'httpx' not in sys.modules"], check=True)
