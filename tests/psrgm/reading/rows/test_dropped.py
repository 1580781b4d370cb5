"""A filter accounts for what it drops."""

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import psrgm


def export(heading, closed, still_open, **more):
    values = [*closed, *still_open]
    days = pd.date_range("2025-03-03", periods=len(values))
    status = ["Closed"] * len(closed) + ["Open"] * len(still_open)
    keys = [f"A-{number}" for number in range(len(values))]
    return pd.DataFrame({"Key": keys, heading: values, "Status": status, "Created": days, **more})


def worst_open(data):
    return max([data.open_now, *(reading.data["open"].open_now for reading in data.worse_readings())])


def answers(frame, where):
    """The data after following each half of the remedy."""
    (reading,) = psrgm.read(frame, where=where).worse_readings()
    assert reading.finding.facts["filter"] == where
    wider, narrower = (setting.value for setting in reading.finding.remedy.settings)
    return psrgm.read(frame, where=wider), psrgm.read(frame, where=[where, narrower])


@pytest.mark.parametrize(
    ("heading", "wanted", "value"),
    [
        *(("Milestone", "2.0", value) for value in ("v2.0", "2.0.0", "Release 2.0", "2.0-rc1", "V2", "2.0 (GA)")),
        ("Milestone", "v2.0", "2.0"),
        ("Milestone", "Sprint 7", "Sprint7"),
        *(("Labels", "blocker", value) for value in ("release-blocker", "ReleaseBlocker", "blockers", "prio: blocker")),
        *(("Priority", "High", value) for value in ("2 - High", "Very High", "Hihg", "P1-High")),
        ("Priority", "2 - High", "High"),
        *(("Severity", "Blocker", value) for value in ("Blokcer", "Bloker", "Blocking", "Blocker!")),
        ("Severity", "Critical", "Crit"),
        ("Severity", "S1", "Sev1"),
        ("Priority", "Priority 1", "P1"),
        ("Severity", "Showstopper", "Show stopper"),
        ("Gravedad", "Crítica", "Critico"),
        ("Важность", "Критический", "1 - Критический"),
        ("严重程度", "严重", "非常严重"),
    ],
)
def test_a_value_that_is_nearly_the_one_asked_for_may_be_meant(heading, wanted, value):
    frame = export(heading, [wanted] * 3, [value] * 2)
    data = psrgm.read(frame, where=f"{heading}={wanted}")
    assert (data.open_now, worst_open(data), data.source.doubts) == (0, 2, ())
    meant, not_meant = answers(frame, f"{heading}={wanted}")
    assert (meant.open_now, meant.worse_readings(), not_meant.total, not_meant.worse_readings()) == (2, (), 3, ())


@pytest.mark.parametrize(
    ("heading", "wanted", "others"),
    [
        ("Milestone", "2.0", ["2.1", "12.0", "2.0.1", "1.2.0", "20", "v2.1", "Sprint 2"]),
        ("Milestone", "2.*", ["12.0", "1.2.0", "v3.2"]),
        ("Sprint", "Sprint 1", ["Sprint 10", "Sprint 11", "Sprint 2"]),
        ("Priority", "High", ["Low", "Medium", "Highest", "Not high"]),
        ("Priority", "Highest", ["High", "Lowest"]),
        ("Priority", "Very High", ["High", "Very Low"]),
        ("Priority", "P1", ["P2", "P10", "S1"]),
        ("Severity", "Major", ["Minor"]),
        ("Severity", "Critical", ["Non-critical", "not critical", "Noncritical", "Uncritical"]),
        ("Prioridad", "Alta", ["Baja", "Media"]),
        ("严重程度", "严重", ["不严重", "一般"]),
        ("Labels", "blocker", ["non-blocker", "not-a-blocker", "not a release blocker"]),
        ("Component", "Import", ["Export", "Report"]),
        ("Component", "Core", ["Code", "Store"]),
        ("Component", "UI", ["Build", "GUI", "UX"]),
        ("Team", "Team A", ["Team B"]),
    ],
)
def test_other_values_raise_no_doubt(heading, wanted, others):
    frame = export(heading, [wanted.replace("*", "0")] * 3, others)
    data = psrgm.read(frame, where=f"{heading}={wanted}")
    assert (data.total, data.worse_readings(), data.source.doubts) == (3, (), ())


def test_a_pattern_may_miss_a_prefix_and_quotes_make_a_value_exact():
    frame = export("Milestone", ["2.0"] * 3, ["v2.0", "v2.1"])
    assert worst_open(psrgm.read(frame, where="Milestone=2.*")) == 2
    assert worst_open(psrgm.read(frame, where='Milestone="2.0"')) == 0


def test_no_answer_drops_a_bug_that_has_both_labels():
    frame = export("Labels", ["blocker"], ["blocker, release-blocker", "release-blocker"])
    assert [data.open_now for data in answers(frame, "Labels=blocker")] == [2, 1]


def test_a_bug_that_two_filters_nearly_keep_is_counted_when_both_are_wrong():
    frame = export("Milestone", ["2.0"] * 3, ["v2.0", "3.0"], Priority=["High"] * 3 + ["1 - High"] * 2)
    data = psrgm.read(frame, where=["Milestone=2.0", "Priority=High"])
    assert (data.open_now, worst_open(data), len(data.worse_readings()[-1].findings)) == (0, 1, 2)
    assert data.head(4).worse_readings()[-1].data["failures"].total == 4


def test_leaving_out_a_grade_keeps_a_bug_that_has_another_too():
    frame = export("Priority", ["High", "Critical"], ["High/Critical"])
    assert psrgm.read(frame, where="Priority!=High").open_now == 1


def test_a_group_gets_its_own_dropped_bugs():
    frame = export("Priority", ["High"] * 4, ["2 - High"], Team=["A", "B", "A", "B", "B"])
    groups = psrgm.read_groups(frame, "Team", where="Priority=High")
    assert {name: worst_open(data) for name, data in groups.items()} == {"A": 0, "B": 1}
    assert worst_open(psrgm.read_groups(frame, "Priority", where="Priority=High")["High"]) == 1


def test_a_table_of_counts_may_spell_a_version_in_two_ways(read):
    data = read("Version,Week,Bugs,Effort\n2.0,1,9,5\n2.0,2,4,3\nv2.0,3,12,4\n3.0,1,5,2", where="Version=2.0")
    for axis in (data, data.on_effort()):
        assert (axis.total, axis.worse_readings()[0].data["failures"].total) == (13, 25)


@pytest.mark.parametrize(
    ("heading", "grades", "none"),
    [
        ("Severity", ["Critical", "Minor"], ""),
        ("Priority", ["P0", "P2"], "--"),
        ("Priorität", ["Sofort", "Später"], "Keine"),
        ("Klasse", ["High", "Low"], "Untriaged"),
        ("Labels", ["priority: high", "priority: low"], "ui"),
    ],
)
def test_a_bug_with_no_grade_yet_may_be_meant(heading, grades, none):
    frame = export(heading, grades * 15, [none] * 6)
    data = psrgm.read(frame, where=f"{heading}={grades[0]}")
    assert (data.open_now, worst_open(data), data.source.doubts) == (0, 6, ())
    assert data.worse_readings()[0].finding.code == "ungraded"
    for answer, still_open in zip(answers(frame, f"{heading}={grades[0]}"), (6, 0), strict=True):
        assert (answer.open_now, answer.worse_readings(), answer.source.doubts) == (still_open, (), ())


@pytest.mark.parametrize(
    ("heading", "closed"),
    [("Severity", ["Critical", "", "", "Minor"] * 3), ("Component", ["Critical", "UI", "Sync"] * 4)],
)
def test_an_empty_cell_is_no_doubt_where_few_have_a_grade_or_it_is_none(heading, closed):
    assert psrgm.read(export(heading, closed, [""]), where=f"{heading}=Critical").worse_readings() == ()


@pytest.mark.parametrize(
    ("where", "offered"),
    [
        (["Priority=Blocker", "Priority=Critical"], ("Priority=Blocker,Critical",)),
        (["priority=B*", "Priority=C*"], ("priority=B*,C*",)),
        (["Priority=Blocker", "Priority!=blocker"], ()),
    ],
)
def test_filters_that_no_bug_can_satisfy_are_refused(where, offered):
    with pytest.raises(psrgm.DataError) as caught:
        psrgm.read(export("Priority", ["Blocker", "Major"], ["Critical"]), where=where)
    assert (caught.value.code, caught.value.choices) == ("contradictory-filters", offered)


@pytest.mark.parametrize(
    ("heading", "values", "where", "total"),
    [
        ("Priority", ["Blocker", "Major", "Critical"], ["Priority=Blocker,Major", "Priority=Major,Critical"], 1),
        ("Labels", ["ui", "db", "ui"], ["Labels=ui", "Labels=db"], 0),
        ("Bereich", ["ui", "db", "ui; db"], ["Bereich=ui", "Bereich=db"], 1),
        ("Version", ["2.0", "2.0", "3.0"], ["Version=2.*", "Version!=2.0"], 0),
    ],
)
def test_filters_that_a_bug_could_satisfy_are_not(heading, values, where, total):
    assert psrgm.read(export(heading, [], values), where=where).total == total


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["2.5", "2.4,2.5"], {"2.5": 2, "2.4": 1}),
        (["Kasse", "Suche", "Kasse | Suche"], {"Kasse": 2, "Suche": 2}),
        (["a;b", "b;c", "c;a"], {"a": 2, "b": 2, "c": 2}),
        (["画面", "印刷", "画面、印刷"], {"画面": 2, "印刷": 2}),
        (["Doe, Jane", "Doe, John", "Roe, Jane"], {"Doe, Jane": 1, "Doe, John": 1, "Roe, Jane": 1}),
        (["I/O", "UI", "Import, export"], {"I/O": 1, "UI": 1, "Import, export": 1}),
    ],
)
def test_a_cell_that_lists_several_values_is_known_by_the_cells(cells, values):
    groups = psrgm.read_groups(export("Feld", [], cells), "Feld")
    assert {name: data.total for name, data in groups.items()} == values


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(["High", "2 - High", "high!", "Very High", "Low", "Highest", "", "TBD"]), max_size=12))
def test_following_the_remedies_settles_every_doubt_and_no_reading_has_fewer_bugs(values):
    frame, where = export("Priority", ["High", "Low"] * 4, values), "Priority=High"
    for _ in range(2):
        data = psrgm.read(frame, where=where)
        assert all(reading.data["open"].open_now > data.open_now for reading in data.worse_readings())
        where = data.worse_readings()[0].finding.remedy.settings[0].value if data.worse_readings() else where
    assert psrgm.read(frame, where=where).worse_readings() == ()
