import json
from pathlib import Path

import pandas as pd
import pytest

import psrgm

FILE = Path(__file__).parent / "pulled-1.json"
SECOND = 1 / 86_400  # the pull's own is observed too


def pulled(**changes):
    return json.dumps(json.loads(FILE.read_text()) | changes, sort_keys=True)


def test_version_1_ends_at_the_pull_and_guesses_nothing(read):
    data = psrgm.read(FILE, period="week")
    assert (data.counts.tolist(), data.end, data.open_now) == ([2, 2, 0], pytest.approx(2 + (6.5 + SECOND) / 7), 2)
    assert ({evidence for *_, evidence in data.source.statuses}, data.source.doubts) == ({"tracker"}, ())
    assert read(pulled(), period="week").to_dict()["closures"] == data.to_dict()["closures"]


def test_until_can_only_shorten_it():
    for until in ("2025-06-01", "2025-03-23"):
        assert psrgm.read(FILE, until=until).end == pytest.approx(20.5 + SECOND)
    earlier = psrgm.read(FILE, until="2025-03-09")
    assert (earlier.total, earlier.open_now, earlier.later[1].sum()) == (2, 2, 2)


def test_a_value_that_no_bug_has_is_valid_and_noted():
    data = psrgm.read(FILE, where="priority=Blocker")
    assert (data.total, data.open_now) == (0, 0)
    assert "No row has 'Blocker' in 'priority'. The values are 'High', 'Low'." in data.source.notes
    assert list(psrgm.read_groups(FILE, "labels")) == ["a, b", "c", "(none)"]


@pytest.mark.parametrize("options", [{}, {"where": "Priority=Blocker"}, {"closed": "Done"}, {"shape": "times"}])
def test_no_bugs(read, read_groups, options):
    data = read(pulled(bugs=[]), **options)
    assert (data.total, data.open_now, data.calendar.day(0), data.source.doubts) == (0, 0, "2025-01-06", ())
    assert read_groups(pulled(bugs=[]), "Priority", **options)["(none)"].total == 0
    today = read(pulled(bugs=[], since=None), **options)
    assert (today.end, "--since" in " ".join(today.source.notes)) == (pytest.approx(0.5 + SECOND), True)
    assert read(pulled(bugs=[], since=None), since="2025-03-20", **options).end == pytest.approx(3.5 + SECOND)


@pytest.mark.parametrize("bugs", [1, 30, 100, 1000])
def test_no_size_and_no_lone_early_bug_is_doubted(read, bugs):
    days = ["2020-01-01T00:00:00Z", *pd.date_range("2025-03-01", "2025-03-23 12:00", bugs - 1).strftime("%FT%TZ")]
    data = read(pulled(bugs=[{"id": i, "created": d, "resolved": d, "closed": True} for i, d in enumerate(days)]))
    assert (data.total, data.open_now, data.source.doubts) == (bugs, 0, ())


@pytest.mark.parametrize("moment", ["2025-03-23T12:00:00Z", "2025-03-23T23:59:59Z", "2025-03-24T00:00:00Z"])
def test_a_bug_closed_in_the_second_of_the_pull_is_closed(read, moment):
    bug = {"id": "1", "created": "2025-01-10T09:00:00Z", "resolved": moment, "closed": True}
    assert read(pulled(bugs=[bug], pulled_at=moment)).open_now == 0


def test_what_the_pull_says_of_itself(read, refusal):
    assert "did not get every bug" in read(pulled(complete=False)).source.doubts[0]
    source = read(pulled(bugs=[], notes=["One."], doubts=["Two."])).source
    assert ("One." in source.notes, source.doubts) == (True, ("Two.",))
    assert "version '2', and this release reads version 1" in refusal(pulled(version=2))
    assert "record 1 does not say" in refusal(pulled(bugs=[{"id": "1"}]))
    assert "lacks its" in refusal(pulled(pulled_at=None))


@pytest.mark.parametrize(
    ("query", "doubted"), [("Bug or Defect", False), ("labels=bug or type=Bug", False), ("resolution = Fixed", True)]
)
def test_a_project_that_has_closed_every_bug_is_doubted_only_if_the_query_asked_for_that(read, query, doubted):
    days = pd.date_range("2025-01-06", "2025-03-15", freq="2D").strftime("%FT09:00:00Z")
    bugs = [{"id": day, "created": day, "resolved": "2025-03-22T09:00:00Z", "closed": True} for day in days]
    assert bool(read(pulled(bugs=bugs, query=query)).source.doubts) == doubted


def test_a_value_that_is_nearly_one_of_the_bugs_may_be_meant():
    (reading,) = psrgm.read(FILE, where="priority=Hight").worse_readings()
    assert reading.data["failures"].total == psrgm.read(FILE, where="priority=High").total > 0
    assert psrgm.read(FILE, where="priority=Blocker").worse_readings() == ()
