import json
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

import psrgm

MONDAY = date(2025, 3, 3)
ISSUES = [{"id": n, "createdAt": f"2025-03-{n + 2:02}T10:00:00Z"} for n in range(1, 7)]
FIRST, SECOND = ISSUES[:3], ISSUES[3:]


def graphql(nodes, **beside):
    return {"data": {"repository": {"issues": {"nodes": nodes, **beside}}}}


@pytest.mark.parametrize(
    "pages",
    [
        [{"issues": FIRST, "isLast": False}],
        [{"issues": FIRST, "nextPageToken": "b"}, {"issues": SECOND, "nextPageToken": "c"}],
        [graphql(FIRST, pageInfo={"hasNextPage": True, "endCursor": "b"})],
        [graphql(SECOND, pageInfo={"hasNextPage": False, "hasPreviousPage": True})],
        [graphql(FIRST, totalCount=6)],
        [graphql(ISSUES) | {"errors": [{"message": "Timeout on part of the query"}]}],
        [{"total": 6, "issues": FIRST}, {"total": 6, "issues": FIRST}],
        [{"total_count": 6, "incomplete_results": True, "items": ISSUES}],
        [{"issues": FIRST, "total_count": 6, "offset": 0, "limit": 3}],
        [{"value": FIRST, "@odata.nextLink": "https://example.com/2"}],
        [{"values": FIRST, "next": "https://example.com/2", "pagelen": 3}],
        [{"data": FIRST, "links": {"next": "/2"}}],
        [{"data": FIRST, "meta": {"has_more": True}}],
    ],
)
def test_missing_pages(read, pages):
    source = read("\n".join(map(json.dumps, pages))).source
    assert len(source.doubts) == 1
    assert "page" in source.doubts[0]
    assert source.doubts[0] in source.notes


@pytest.mark.parametrize(
    "pages",
    [
        [{"issues": FIRST, "isLast": False, "nextPageToken": "b"}, {"issues": SECOND, "isLast": True}],
        [{"issues": SECOND}, {"issues": FIRST, "nextPageToken": "b"}],
        [graphql(FIRST, pageInfo={"hasNextPage": True}), graphql(SECOND, pageInfo={"hasNextPage": False})],
        [graphql([issue | {"labels": {"nodes": [], "pageInfo": {"hasNextPage": True}}} for issue in ISSUES])],
        [{"total": 6, "issues": ISSUES[:4]}, {"total": 6, "issues": SECOND, "errorMessages": []}],
        [{"total_count": 7, "items": [*ISSUES, {"id": 9, "createdAt": "2025-03-04", "pull_request": {"url": "x"}}]}],
        [{"values": ISSUES, "next": None}],
        [{"total": 6, "rows": [{"week": 1, "failures": 4}, {"week": 2, "failures": 2}]}],
    ],
)
def test_all_pages(read, pages):
    data = read("\n".join(map(json.dumps, pages)))
    assert (data.total, data.source.doubts) == (6, ())


def steady(rows, per_day=2):
    days = [str(MONDAY + timedelta(row // per_day)) for row in range(rows)]
    return pd.DataFrame({"Key": [f"A-{row}" for row in range(rows)], "Created": days})


@pytest.mark.parametrize(
    ("rows", "options", "doubted"),
    [
        (1000, {}, True),
        (500, {}, True),
        (3000, {"where": "Key=A-1*"}, True),
        (999, {}, False),
        (1001, {}, False),
        (1000, {"until": "2025-03-20"}, False),
        (100, {}, False),
        (100, {"until": "2025-03-09"}, False),
        (100, {"until": "2025-05-01"}, True),
        (101, {"until": "2025-05-01"}, False),
    ],
)
def test_row_caps(rows, options, doubted):
    doubts = psrgm.read(steady(rows, 20), **options).source.doubts
    assert ["row cap" in doubt for doubt in doubts] == [True] * doubted


def test_a_page_of_an_api_is_a_cap_unless_it_is_known_to_be_all(read):
    page = steady(30).to_dict("records")
    assert "exactly 30 rows" in read(json.dumps(page)).source.doubts[0]
    assert not read(json.dumps({"total": 30, "issues": page})).source.doubts


def tracked(status=("Status", "Closed", "Open"), resolved="Resolved", lives=None):
    """Two bugs a day for twelve weeks, each closed some three weeks later, as exported on the last day."""
    bugs = steady(168)
    lives = np.random.default_rng(0).integers(5, 40, len(bugs)) if lives is None else lives
    closed = pd.to_datetime(bugs.Created) + pd.to_timedelta(lives, unit="D")
    is_closed = closed <= "2025-05-25"
    bugs["Priority"] = np.where(is_closed & (bugs.index % 9 == 0), "Blocker", "Major")
    if status:
        bugs[status[0]] = np.where(is_closed, *status[1:])
    if resolved:
        bugs[resolved] = closed.where(is_closed)
    return bugs, is_closed


STATUSES = [
    ("Status", "Closed", "Open"),
    ("state", "CLOSED", "OPEN"),
    ("Resolution", "Fixed", ""),
    ("Resolution", "FIXED", "---"),
    ("Lösung", "Behoben", "Nicht erledigt"),
    ("Estado", "Cerrada", "En curso"),
    ("ステータス", "完了", "未対応"),
    ("closed", "true", "false"),
    ("Phase", "Done", "To Do"),
]


@pytest.mark.parametrize("resolved", ["Resolved", None])
@pytest.mark.parametrize("status", STATUSES)
def test_closed_only(status, resolved):
    bugs, is_closed = tracked(status, resolved)
    heading, closed, still_open = status

    def doubts(frame, where=None):
        return psrgm.read(frame, where=where, until="2025-05-25").source.doubts

    for found in (
        doubts(bugs[is_closed]),
        doubts(bugs, f"{heading}={closed}"),
        doubts(bugs, f"{heading}!={still_open}"),
    ):
        assert ["Resolution!=Duplicate,Invalid" in doubt for doubt in found] == [True]
    assert doubts(bugs) == doubts(bugs, "Priority=Blocker") == doubts(bugs, f"{heading}!=Duplicate") == ()


@pytest.mark.parametrize("heading", ["Fix Version/s", "Milestone"])
@pytest.mark.parametrize(
    ("of_open_bugs", "codes"),
    [("3.0", []), ("Sprint 13", []), *((value, ["closed-only"]) for value in ("", "Backlog", "0"))],
)
def test_a_finished_release_is_believed_if_open_bugs_are_planned_for_another(heading, of_open_bugs, codes):
    bugs, is_closed = tracked()
    bugs[heading] = np.where(is_closed, "2.0", of_open_bugs)
    findings = psrgm.read(bugs, where=f"{heading}=2.0", until="2025-05-25").source.findings
    assert [finding.code for finding in findings if finding.is_doubt] == codes


def test_closed_only_in_words_that_are_not_known():
    bugs, _ = tracked(("Tila", "Valmis", "Kesken"), "Päättynyt")
    bugs = bugs.rename(columns={"Created": "Kirjattu"})
    assert psrgm.read(bugs, where="Tila=Valmis").source.doubts
    assert psrgm.read(bugs).closures.open_at(12) == (bugs.Tila == "Kesken").sum()


@pytest.mark.parametrize("lives", [None, np.full(168, 21)])
def test_closed_only_by_the_dates_alone(lives):
    bugs, is_closed = tracked(None, lives=lives)
    assert psrgm.read(bugs[is_closed], until="2025-05-25").source.doubts
    assert not psrgm.read(bugs[is_closed], until="2025-04-06").source.doubts  # those bugs have had their time


def test_a_project_that_closed_everything_long_ago_is_believed():
    bugs, _ = tracked(lives=np.full(168, 3))
    assert not psrgm.read(bugs[:99], until="2025-09-01").source.doubts


def test_only_the_closed_group_is_doubted():
    groups = psrgm.read_groups(tracked()[0], "Status")
    assert {name: bool(data.source.doubts) for name, data in groups.items()} == {"Closed": True, "Open": False}
    assert any("Every bug counted is open" in note for note in groups["Open"].source.notes)
