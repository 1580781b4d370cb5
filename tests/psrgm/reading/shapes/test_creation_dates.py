"""The export's own clock, its age, and what its start and its end hide."""

import json
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import pandas as pd
import pytest

import psrgm

PULLED = json.loads((Path(__file__).parents[1] / "formats" / "pulled-1.json").read_text())


def codes(data):
    return [finding.code for finding in data.source.findings]


def test_days_are_those_of_the_exports_zone_in_summer_and_winter(read):
    text = "Created,Resolved\n2025-03-07T23:30:00-08:00,2025-03-11T03:00:00Z\n"
    text += "2025-03-10T00:30:00-07:00,\n2025-03-10T17:30:00-07:00,"
    data = read(text, until="2025-03-10")
    assert (data.counts.tolist(), data.open_now) == ([1, 0, 0, 2], 2)
    assert read(text, until="2025-03-10T20:00:00Z").total == 2
    assert data.source.as_of == "2025-03-10T20:00:00-07:00"


def test_a_pull_keeps_the_trackers_zone(read):
    evening = PULLED["bugs"][0] | {"created": "2025-03-11T00:30:00Z", "resolved": None, "closed": False}
    document = PULLED | {"bugs": [*PULLED["bugs"][:1], evening | {"id": "99"}]}
    totals = [read(json.dumps(document | {"utc_offset": minutes}), until="2025-03-10").total for minutes in (0, -480)]
    assert totals == [1, 2]


def test_until_today_ends_today_and_leaves_the_age_alone(read):
    before = date.today()
    data = read(f"Created\n{before - timedelta(days=12)}\n{before - timedelta(days=10)}", until="Today")
    assert before <= date.fromisoformat(data.calendar.day(data.end)) <= date.today()
    assert data.source.as_of == f"{before - timedelta(days=10)}T23:59:59"
    assert timedelta(days=8) < data.source.age() < timedelta(days=11)


def test_the_age_of_a_pull_of_counts_and_of_undated_data(read):
    now = datetime(2025, 4, 2, 12, tzinfo=UTC)
    pulled = read(json.dumps(PULLED), until="2025-03-09").source
    assert (pulled.is_pulled, pulled.age(now)) == (True, now - datetime.fromisoformat(PULLED["pulled_at"]))
    weeks = read("Week,Bugs\n2025-03-03,4\n2025-03-10,2\n2025-03-17,3", until="2025-03-16").source
    assert (weeks.as_of, weeks.is_pulled) == ("2025-03-23T23:59:59", False)
    assert read("Week,Bugs\n1,4\n2,2").source.age() is None


def test_a_bug_dated_after_the_pull_is_counted_on_its_day(read):
    stray = PULLED["bugs"][0] | {"id": "99", "created": "2026-01-20T10:00:00Z", "resolved": None, "closed": False}
    data, plain = read(json.dumps(PULLED | {"bugs": [*PULLED["bugs"], stray]})), read(json.dumps(PULLED))
    assert (data.end, data.total, data.open_now) == (plain.end, plain.total + 1, plain.open_now + 1)
    assert "'99'" in data.source.findings[codes(data).index("dated-ahead")].cause


def test_a_bug_dated_months_from_now_is_refused(refusal):
    days = [date.today() + timedelta(days=n) for n in (-400, -200, -3, 90)]
    assert "line 5" in refusal("\n".join(map(str, ["Created", *days])))


@pytest.mark.parametrize(
    ("text", "until"),
    [
        ("Created\n2025-03-03\n2025-03-04\n2025-03-20\n2025-03-21", "2025-03-09"),
        ("Week,Bugs\n2025-03-03,2\n2025-03-10,0\n2025-03-17,2", "2025-03-09"),
        ("ID,Week found\n1,1\n2,1\n3,3\n4,3", 1),
    ],
)
def test_later_bugs_are_a_reading_only_for_those_who_ask(read, text, until):
    data = read(text, until=until)
    assert (data.total, data.worse_readings(), "later-bugs" in codes(data)) == (2, (), True)
    for same in (data, psrgm.FailureData.from_dict(json.loads(json.dumps(data.to_dict())))):
        (reading,) = same.worse_readings(later_bugs=True)
        assert (reading.finding.code, reading.finding.facts["bugs"], reading.data["failures"].total) == (
            "later-bugs",
            2,
            4,
        )
    assert read(text).worse_readings(later_bugs=True) == ()


def test_later_bugs_are_combined_with_the_other_guesses(read):
    text = "Key,Priority,Status,Created\nA-1,High,Closed,2025-03-03\nA-2,1 - High,Open,2025-03-20"
    readings = read(text, where="Priority=High", until="2025-03-09").worse_readings(later_bugs=True)
    assert [finding.code for finding in readings[-1].findings] == ["later-bugs", "near-value"]
    assert readings[-1].data["open"].open_now == 1


def daily(counts):
    days = pd.date_range("2025-01-06", periods=len(counts)).repeat(counts)
    return pd.DataFrame({"Priority": [("High", "Low", "Low")[n % 3] for n in range(len(days))], "Created": days})


@pytest.mark.parametrize(
    ("start", "since"), [([300], "2025-01-07"), ([120, 0, 90], "2025-01-09"), ([2, *[0] * 19, 200], "2025-01-27")]
)
@pytest.mark.parametrize("where", [None, "Priority=High"])
def test_a_bulk_import_has_a_reading_without_it(start, since, where):
    frame = daily([*start, *[3, 5, 2] * 20])
    (reading,) = psrgm.read(frame, where=where).worse_readings()
    without, confirmed = (setting.value for setting in reading.finding.remedy.settings)
    assert (reading.finding.code, without) == ("bulk-import", since)
    assert reading.data["failures"].counts_the_same_as(psrgm.read(frame, where=where, since=since))
    assert not any(psrgm.read(frame, where=where, since=day).worse_readings() for day in (without, confirmed))


@pytest.mark.parametrize(
    "counts",
    [[60, 50, 40, 30, 30, 25, 20, 20, *[8] * 40], [40, *[0] * 13] * 5, [12, *[1] * 40], [*[3] * 40, 200, *[3] * 20]],
)
def test_a_busy_start_is_no_import(counts):
    assert psrgm.read(daily(counts)).worse_readings() == ()


@pytest.mark.parametrize(
    ("weeks", "option"), [(range(1, 7), "exclude"), (pd.date_range("2025-03-03", periods=6, freq="7D"), "since")]
)
def test_a_table_of_counts_may_start_with_an_import(weeks, option):
    frame = pd.DataFrame({"Week": weeks, "Failures": [300, 20, 18, 22, 19, 21]})
    (reading,) = psrgm.read(frame).worse_readings()
    followed = psrgm.read(frame, **{option: reading.finding.remedy.settings[0].value})
    assert (reading.data["failures"].total, followed.total, followed.worse_readings()) == (100, 100, ())


def test_a_stated_sprint_is_kept_on_the_calendar(read, refusal):
    text = "Created\n2025-03-03\n2025-03-20"
    assert (read(text, sprint="2w").calendar.sprint, read(text).calendar.sprint) == (2, None)
    assert read("Week,Bugs\n2025-03-03,2\n2025-03-10,1", sprint="21d").calendar.sprint == 3
    assert "--sprint does not apply" in refusal("Week,Bugs\n1,4\n2,2", sprint="2w")
