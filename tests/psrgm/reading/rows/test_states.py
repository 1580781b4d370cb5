"""A bug is open until it is shown to be closed."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import psrgm

DAYS = pd.date_range("2025-03-03", periods=30).strftime("%F")


def log(closed, other, heading="Status", date="Resolved", dated=True, **more):
    """Thirty bugs: twelve `closed`, eight in the `other` status, and ten that are new."""
    kinds = np.resize([0, 1, 2, 0, 2, 0, 1, 2, 0, 1, 2, 0, 0, 1, 2], 30)
    bugs = pd.DataFrame({"ID": range(1, 31), "Created": DAYS})
    for name, values in ({heading: (closed, other, more.pop("new", "New"))} | more).items():
        bugs[name] = np.array(values, object)[kinds]
    if date:
        bugs[date] = DAYS.where((kinds == 0) | ((kinds == 1) & dated), "")
    return bugs


def counts(bugs, **options):
    data = psrgm.read(bugs, **options)
    return data.open_now, data.guessed_closed


UNKNOWN = [
    ("已修复", "修复中"),
    ("已解决", "待解决"),
    ("修正済み", "修正待ち"),
    ("완료", "해결 중"),
    ("Исправлено", "Исправление"),
    ("Kapatıldı", "Kapatılacak"),
    ("Closed", "Fixed, awaiting retest"),
    ("Done", "Duplicate check"),
    ("Closed - Duplicate", "Rejected by QA"),
    ("Won't Fix", "Done in dev"),
]


@pytest.mark.parametrize(("closed", "other"), UNKNOWN)
def test_a_status_is_known_only_as_a_whole(closed, other):
    assert counts(log(closed, other, dated=False)) == counts(log(closed, other, date=None)) == (18, 0)
    data = psrgm.read(log(closed, other))
    assert data.source.statuses == (
        (closed, 12, "closed", "known"),
        ("New", 10, "open", "known"),
        (other, 8, "closed", "guess"),
    )
    assert (data.open_now, data.guessed_closed, data.with_guesses_open().open_now) == (10, 8, 18)
    assert any(repr(other) in note for note in data.source.notes)
    assert counts(log(closed, other), closed=shlex.split(data.source.closed_advice)[1]) == (10, 0)
    assert counts(log(closed, other), closed=[closed]) == (18, 0)


@pytest.mark.parametrize("heading", ["Current status", "Defect Status", "fields.status.name", "缺陷状态", "Tila"])
def test_the_statuses_are_found_under_any_heading(heading):
    assert counts(log("Closed", "Retest failed", heading)) == (10, 8)
    foreign = log("Lezárva", "Újranyitva", heading, new="Új")
    assert (counts(foreign), counts(foreign, closed="lezárva")) == ((10, 20), (18, 0))
    assert counts(foreign.drop(columns="Resolved"), closed="Lezárva") == (18, 0)


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ({"Resolution": ("Fixed", "Ausstehend", ""), "dated": False}, (18, 0)),
        ({"Resolution": ("Fixed", "Fixed", ""), "dated": False}, (18, 0)),
        ({"Resolution": ("Fixed", "Fixed", "")}, (10, 8)),
        ({"Resolution": ("Fixed", "Fixed", ""), "date": None}, (10, 8)),
        ({"Resolution": ("Fixed", "Not fixed", "")}, (18, 0)),
        ({"Status Category": ("Done", "In Progress", "To Do")}, (18, 0)),
        ({"Status Category": ("Done", "Done", "To Do"), "dated": False}, (10, 0)),
        ({"is_open": (False, True, True)}, (18, 0)),
        ({"status.is_closed": (1, 1, 0)}, (10, 0)),
        ({"is_duplicate": (False, False, False), "Released": ("no", "no", "no")}, (10, 8)),
        ({"Closed?": ("Y", "N", "N")}, (18, 0)),
        ({"Storniert am": ("", "2025-04-01", ""), "dated": False}, (10, 0)),
    ],
)
def test_other_evidence_on_an_unknown_status(more, expected):
    assert counts(log("Closed", "With QA", **more)) == expected


def test_two_statuses_that_disagree_make_a_guess():
    assert counts(log("Fixed", "Fixed", "Dev status", **{"QA status": ("Closed", "Reopened", "Open")})) in [
        (10, 8),
        (18, 0),
    ]


@pytest.mark.parametrize(
    ("flag", "xml"),
    [
        (lambda shut: {"is_closed": shut}, '<status name="Resolved" is_closed="{}"/>'),
        (
            lambda shut: {"type": "completed" if shut else "started"},
            "<status>Resolved</status><is_closed>{}</is_closed>",
        ),
        (
            lambda shut: {"statusCategory": {"key": "done" if shut else "indeterminate", "name": "Kész"}},
            '<status>Resolved</status><statusCategory id="3" key="{1}" colorName="green"/>',
        ),
    ],
)
def test_the_trackers_flag_outranks_the_words_and_yields_to_the_option(read, flag, xml):
    xml = xml.replace("{}", "{0}")
    dates = {"created": "2025-03-03", "resolved": "2025-03-03"}
    text = json.dumps([{"id": i, "status": {"name": "Resolved"} | flag(i > 1)} | dates for i in range(3)])
    items = (xml.format(str(i > 1).lower(), "done" if i > 1 else "indeterminate") for i in range(3))
    tags = "<issue><created>2025-03-03</created><resolved>2025-03-03</resolved>{}</issue>"
    for content in (text, f"<issues>{''.join(map(tags.format, items))}</issues>"):
        assert read(content).source.statuses == (
            ("Resolved", 2, "open", "tracker"),
            ("Resolved", 1, "closed", "tracker"),
        )
        assert read(content, closed="Resolved").source.statuses == (("Resolved", 3, "closed", "option"),)


@pytest.mark.parametrize(
    "heading", ["Fix ETA", "Fix promised", "Geplante Behebung", "修复期限", "修正予定日", "Határidő"]
)
def test_a_promised_date_closes_nothing(heading):
    bugs = log("Closed", "Pending", date=None).assign(**{heading: DAYS})
    assert (counts(bugs), psrgm.read(bugs).closures) == ((18, 0), None)
    alone = psrgm.read(bugs.drop(columns="Status"))
    assert alone.with_guesses_open().open_now in (None, 30)


def test_statuses_tell_only_of_the_exports_day():
    bugs = log("Closed", "Open", date=None)
    data = psrgm.read(bugs, until="2025-04-06", since="2025-03-10")
    assert (data.open_now, data.head(len(data)).open_now, data.head(3).open_now) == (18, 18, None)
    assert (
        counts(bugs, until="2025-03-20") == counts(bugs.assign(Updated="2025-05-01"), until="2025-04-06") == (None, 0)
    )
    assert psrgm.read(bugs, shape="times").grouped(4).open_now == 18


def test_the_option_is_checked(read, refusal):
    assert "No bug has the status 'Dnoe'" in " ".join(psrgm.read(log("Done", "Open"), closed="Dnoe").source.notes)
    for text in ("Week,Bugs\n1,5\n2,3", "Created\n2025-03-03", "tbf\n3\n1"):
        assert "--closed does not apply" in refusal(text, closed="Done")


@pytest.mark.parametrize("updated", [True, False])
@pytest.mark.parametrize("clock", ["", " 09:%d"])
def test_the_later_download_wins_though_titles_changed(updated, clock):
    created = pd.to_datetime(DAYS).strftime("%F" + clock)
    first = log("Closed", "Closed").assign(
        Title=[f"Fault {i}" for i in range(30)], Created=created, Changed="2025-04-02"
    )
    second = log("Closed", "Active", dated=False).assign(Title=first.Title + "!", Created=created, Changed="2025-04-09")
    both = pd.concat([second, first] if updated else [first, second]).drop(columns=[] if updated else "Changed")
    data = psrgm.read(both, until="2025-04-09")
    assert (data.total, data.open_now, psrgm.read(both, where="Status=Closed").total) == (30, 18, 12)


@pytest.mark.parametrize("ids", [["B-1", "B-1", "B-2", "B-3"], [7, 7, 8, 9], ["UI_1", "UI_1", "UI_1", "DB_1"]])
@pytest.mark.parametrize("title", ["Summary", "Kuvaus"])
def test_different_bugs_may_share_an_id(ids, title):
    assert (
        psrgm.read(pd.DataFrame({"ID": ids, title: ["ab", "cd", "ef", "gh"], "Created": DAYS[[0, 0, 1, 2]]})).total == 4
    )


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(st.sampled_from(["Done", "Live", "Open"]), st.none() | st.integers(0, 9)), min_size=1, max_size=12
    )
)
def test_guesses_bound_the_open_bugs_at_every_time(rows):
    statuses, lives = zip(*rows, strict=True)
    created = pd.to_datetime(DAYS[: len(rows)])
    bugs = pd.DataFrame(
        {"Status": statuses, "Created": created, "Resolved": created + pd.to_timedelta(lives, unit="D")}
    )
    data = psrgm.FailureData.from_dict(
        json.loads(json.dumps(psrgm.read(bugs, since="2025-03-05", until="2025-04-06").to_dict()))
    )
    strict = psrgm.read(bugs, since="2025-03-05", until="2025-04-06", closed="Done")
    assert sum(bugs for _, bugs, _, _ in data.source.statuses) == len(rows)
    for days in (1, 5, len(data)):
        head = data.head(days)
        assert head.open_now + head.guessed_closed == head.with_guesses_open().open_now == strict.head(days).open_now


def test_also_closed_and_also_open_change_only_their_own_statuses():
    rows = pd.DataFrame(
        {"Status": ["Done", "Shipped to prod", "Shipped to prod", "In QA", "Open"], "Created": "2025-03-03"}
    ).assign(Key=list("ABCDE"), Resolved=["2025-03-04", "2025-03-04", None, None, None])

    def bugs(**options):
        data = psrgm.read(rows, **options)
        return data.open_now, data.guessed_closed

    assert [bugs(), bugs(also_closed="In QA"), bugs(also_open="Done")] == [(3, 1), (2, 1), (4, 1)]
    assert bugs(closed="Done,In QA", also_closed="Open", also_open="In QA") == (3, 0)
