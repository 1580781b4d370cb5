import pickle

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import psrgm
from psrgm import condition, facets

EXPORT = """\
Key,Summary,Priority,Affects Version/s,Labels,Created
A-1,a,Blocker,3.3.0,"ui, v3.3",2025-03-03
A-2,b,Minor,3.3.1,ui,2025-03-04
A-3,c,Minor,3.4.0,db,2025-03-11
A-4,d,Minor,,,2025-03-23
"""


@pytest.mark.parametrize(
    ("where", "total", "kind"),
    [
        (None, 4, "ongoing"),
        ("Priority=M*", 3, "ongoing"),
        ("Version=3.3.*", 2, "release"),
        ("Affects Version/s=3.?.0,3.3.1", 3, "release"),
        ({"Version": ["3.4*"]}, 1, "release"),
        ("Version!=3.3.*", 2, "ongoing"),
        ("Version=", 1, "ongoing"),
        ("Labels=v3.3", 1, "release"),
        (["Priority=Blocker", "Version=3.4.0"], 0, "release"),
        ("Priority!=*", 0, "ongoing"),
    ],
)
def test_filters_and_the_kind(read, where, total, kind):
    data = read(EXPORT, where=where)
    assert (data.total, data.source.kind) == (total, kind)


@pytest.mark.parametrize("heading", ["milestone", "Fix Version/s", "Meilenstein", "Versión", "Found in", "バージョン"])
def test_groups_by_version_are_releases(read_groups, heading):
    groups = read_groups(f"Key,{heading},Created\nA-1,Aspen,2025-03-03\nA-2,,2025-03-04", heading)
    assert {name: data.source.kind for name, data in groups.items()} == {"Aspen": "release", "(none)": "ongoing"}


def test_a_table_of_counts_has_no_kind(read):
    assert read("Version,Week,Bugs\n1.0,1,4\n1.0,2,3\n2.0,1,5", where="Version=1.0").source.kind == ""


@pytest.mark.parametrize("where", ["Priority=Bloker", "Version=5.*", 'Version="3.3.*"'])
def test_a_value_that_occurs_nowhere_is_an_error(refusal, where):
    assert "The values are" in refusal(EXPORT, where=where, since="2025-03-10")


def test_no_failures_are_data(read, read_groups, refusal):
    quiet = {"since": "2025-03-24", "until": "2025-04-06", "period": "week"}
    assert read(EXPORT, **quiet).counts.tolist() == [0, 0]
    assert read(EXPORT, where=["Priority=Blocker", "Labels=db"], period="week").counts.tolist() == [0, 0, 0]
    assert [data.total for data in read_groups(EXPORT, "Priority", **quiet).values()] == [0, 0]
    assert [data.total for data in read_groups(EXPORT, "Priority", where="Key!=A-*").values()] == [0, 0]
    exact = read(EXPORT, shape="times", since="2025-03-24", until="2025-04-06")
    assert (exact.total, exact.end) == (0, 14)
    assert read("time,fault,indicator\n40,0,0").describe() == "0 failure times over 40 time units"
    assert "--until" in refusal(EXPORT, since="2025-03-24")
    assert "later --until" in refusal(EXPORT, since="2024-03-01", until="2024-04-01")


def test_facets(tmp_path):
    path = tmp_path / "bugs.csv"
    path.write_text(EXPORT)
    assert facets(path, where="Priority=Nowhere") == {
        "Priority": {"Minor": 3, "Blocker": 1},
        "Affects Version/s": {"3.3.0": 1, "3.3.1": 1, "3.4.0": 1, "(none)": 1},
        "Labels": {"ui": 2, "v3.3": 1, "db": 1, "(none)": 1},
    }


@settings(max_examples=60, derandomize=True)
@given(
    st.lists(st.text('ab,*?"=![\\ ', max_size=4), min_size=1, max_size=6), st.sampled_from(["Priority", 'Priority="!'])
)
def test_a_condition_is_exact(values, heading):
    bugs = pd.DataFrame({heading: [*values, "c"], "Created": "2025-03-03"})
    for value, rows in facets(bugs)[heading].items():
        assert psrgm.read(bugs, where=condition(heading, value)).total == rows
        assert psrgm.read(bugs, where=condition(heading, [value], keep=False)).total == len(bugs) - rows


@pytest.mark.parametrize(
    ("text", "options", "option", "choices"),
    [
        ("week,failures\n1,2\n2,5\n3,9", {}, "shape", {"counts", "cumulative"}),
        ("week,defects,failures\n1,9,3\n2,7,1", {}, "failures", {"defects", "failures"}),
        ("Created\n01/02/2025\n03/02/2025", {}, "date_order", {"dmy", "mdy"}),
        ("FN;FT\n1;1,125\n2;2,375", {}, "decimal", {".", ","}),
        ("ID,Changed\n1,2025-03-03", {}, "time", {"Changed"}),
        ("week,failures\n1,9", {"period": "year"}, "period", {"day", "week", "month"}),
        ("week,failures\n1,9", {"since": "2025-03-03"}, "since", set()),
        ("week,failures\n1,9", {"resolved": "Shut"}, "resolved", {"week", "failures"}),
        ("T,FC,CFC\n1,9,9\n2,7,17", {}, "failures", {"T", "FC", "CFC"}),
        (EXPORT, {"where": "Priority=Urgent"}, "where", {"Blocker", "Minor"}),
        ("week,failures\n1,9\n2,see --shape\n3,1", {}, None, set()),
    ],
)
def test_a_refusal_names_its_option(read, text, options, option, choices):
    with pytest.raises(psrgm.DataError) as caught:
        read(text, **options)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.option, set(error.choices)) == (option, choices)
