import re
import shlex

import pandas as pd
import pytest

import psrgm

DAYS = ["2025-03-03", "2025-03-03", "2025-03-04", "2025-03-05", "2025-03-05", "2025-03-05"]


def export(heading, values):
    return pd.DataFrame({"Title": [f"Item {row}" for row in range(6)], "Created": DAYS, heading: values})


def mixed(good, bad):
    return [good, bad, good, good, bad, good]


@pytest.mark.parametrize(
    ("heading", "issue", "pull"),
    [
        ("pull_request", "No", "Yes"),
        ("Pull request", "nein", "ja"),
        ("is_pr", "FAUX", "VRAI"),
        ("isPullRequest", "N", "Y"),
        ("pull_request.url", "", "https://example.com/repos/o/r/pulls/1"),
        ("__typename", "Issue", "PullRequest"),
        ("Type", "issue", "pr"),
        ("Link", "https://example.com/o/r/issues/{}", "https://example.com/o/r/pull/{}"),
        ("web_url", "https://example.com/o/r/-/issues/{}", "https://example.com/o/r/-/merge_requests/{}"),
        ("node_id", "I_kwDO{}", "PR_kwDO{}"),
    ],
)
def test_pull_requests_are_left_out(heading, issue, pull):
    data = psrgm.read(export(heading, [value.format(row) for row, value in enumerate(mixed(issue, pull))]))
    assert (data.counts.tolist(), data.source.left_out) == ([1, 1, 2], (("pull request", 2),))


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("Link", mixed("", "https://example.com/o/r/pull/7")),
        ("Patch", ["https://example.com/o/r/pull/7"] * 6),
        ("Type", mixed("PR", "CR")),
    ],
)
def test_a_link_to_a_fix_or_a_problem_report_is_no_pull_request(heading, values):
    assert psrgm.read(export(heading, values)).total == 6


@pytest.mark.parametrize(
    ("heading", "prefix"),
    [
        ("Clé de ticket", "APP-"),
        ("課題キー", "APP-"),
        ("Номер", "10"),
        ("Ticket", "INC00"),
        ("Ref", "#"),
        ("Núm", "0000"),
        ("#", ""),
    ],
)
def test_overlapping_exports(heading, prefix):
    bugs = export(heading, [f"{prefix}{row + 1}" for row in range(6)]).iloc[:, ::-1]
    data = psrgm.read(pd.concat([bugs[:4], bugs[2:]]))
    assert (data.counts.tolist(), data.source.left_out) == ([2, 1, 3], (("the same bug again", 2),))


def test_the_newer_copy_of_a_bug_counts(read):
    data = read("Key,Summary,Created,Resolved\nA-1,a,2025-03-03,\nA-1,a!,2025-03-03,2025-03-04\nA-2,b,2025-03-05,")
    assert (data.total, data.closures.open_at(data.end)) == (2, 1)


@pytest.mark.parametrize(
    "text",
    [
        "Nightly,Created\n71,2025-03-03\n71,2025-03-03\n72,2025-03-04\n73,2025-03-05",
        "Parent,Title,Created\nA-1,a,2025-03-03\nA-1,b,2025-03-03\nA-2,c,2025-03-04\nA-3,d,2025-03-05",
        "Key,Epic,Created\nA-5,A-1,2025-03-03\nA-6,A-1,2025-03-03\nA-7,A-2,2025-03-04\nA-8,A-3,2025-03-05",
    ],
)
def test_other_repeats_are_different_bugs(read, text):
    assert read(text).counts.tolist() == [2, 1, 1]


@pytest.mark.parametrize(
    ("heading", "good", "bad", "what"),
    [
        ("Resolution", "", "Duplicate", "duplicate"),
        ("resolution", "FIXED", "WORKSFORME", "invalid"),
        ("Status", "Open", "Closed - Cannot Reproduce", "invalid"),
        ("stateReason", "COMPLETED", "DUPLICATE", "duplicate"),
        ("Labels", "bug", "bug, duplicate", "duplicate"),
        ("Lösung", "Behoben", "Duplikat", "duplicate"),
        ("Päätös", "Korjattu", "Duplikaatti", "duplicate"),
        ("Work Item Type", "Bug", "User Story", "other types"),
        ("Issue Type", "Customer Defect", "Spike", "other types"),
        ("Type de ticket", "Bogue", "Récit", "other types"),
        ("Typ zgłoszenia", "Błąd", "Zadanie", "other types"),
        ("課題タイプ", "バグ", "タスク", "other types"),
        ("labels", "bug", "enhancement", "other types"),
        ("Labels", "type: bug", "type: feature", "other types"),
        ("Category", "Defect", "Wish", "other types"),
        ("Type", "Glitch", "Task", "other types"),
    ],
)
def test_the_note_on_other_reports_gives_a_filter_that_works(heading, good, bad, what):
    bugs = export(heading, mixed(good, bad))
    (note,) = (note for note in psrgm.read(bugs).source.notes if what in note)
    filtered = psrgm.read(bugs, where=shlex.split(re.search("--where (.*)\\.$", note)[1]))
    assert ("(2)" in note, filtered.total) == (True, 4)
    assert not any(what in note for note in filtered.source.notes)
