"""Columns told by what they hold, where a word in a heading would mislead or no heading is known."""

import json

import pytest

FOUND = ["2025-03-03", "2025-03-03", "2025-03-04", "2025-03-06", "2025-03-06"]
LATER = ["2025-03-09", "2025-03-04", "2025-03-04", "2025-03-20", "2025-03-11"]
PARTLY = ["2025-03-09", "", "2025-03-04", "", "2025-03-11"]
KEYS, TITLES = [f"APP-{n}" for n in range(5)], ["one", "two", "three", "four", "five"]


def table(headings, *columns):
    return "\n".join([headings, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


@pytest.mark.parametrize(
    "text",
    [
        table("ID,Defect sign-off date,Date", KEYS, LATER, FOUND),
        table("ID,Datum,Fehler abgenommen am", KEYS, FOUND, PARTLY),
        table("ID,Defect end date,Date", KEYS, LATER, FOUND),
        table("ID,Patch submitted,Date", KEYS, LATER, FOUND),
        table("Clave,Fecha de cierre del defecto,Fecha", KEYS, LATER, FOUND),
        table("Kulcs,Frissítve,Létrehozva,Összegzés", KEYS, LATER, FOUND, TITLES),
        table("Sorszám,Tárgy,Beküldve,Frissítve", [11, 12, 13, 14, 15], TITLES, FOUND, LATER),
        table("Anahtar,Oluşturuldu,Updated", KEYS, FOUND, LATER),
        table("Key,Sprint start,Date,Due date", KEYS, ["2025-03-01"] * 5, FOUND, ["2025-03-02"] * 5),
        table("Key,Build date,Date reported in field", KEYS, ["2025-03-01"] * 4 + ["2025-03-02"], FOUND),
        table("Kulcs,Created,Mező (Issue colour),Mező (Bug weight)", KEYS, FOUND, [""] * 5, [3, 1, 2, 3, 1]),
    ],
)
def test_the_date_on_which_a_bug_was_found(read, text):
    assert read(text, until="2025-03-06").counts.tolist() == [2, 1, 0, 2]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (table("Key,Release date,Updated", KEYS, FOUND, LATER), "'Release date', 'Updated'"),
        (table("Kulcs,Frissítve", KEYS, LATER), "'Frissítve'"),
        (table("Kulcs,Megoldva,Frissítve", KEYS, PARTLY, ["2025-04-01"] * 5), "'Megoldva', 'Frissítve'"),
        (table("Kulcs,Egyik,Másik", KEYS, LATER, LATER[::-1]), "'Egyik', 'Másik'"),
        (table("Kulcs,Kiadás,Frissítve", KEYS, ["2025-03-01"] * 5, LATER), "'Kiadás', 'Frissítve'"),
        (table("ID,Defect sign-off date,Noted", KEYS, LATER, FOUND), "'Defect sign-off date', 'Noted'"),
    ],
)
def test_dates_that_nothing_settles(refusal, text, named):
    assert named in refusal(text)
    assert "--time" in refusal(text)


WEEKS, ALL, FIXED = [1, 2, 3, 4, 5], [9, 7, 8, 5, 6], [2, 4, 6, 7, 6]
ONE, OTHER, REST = [2, 1, 2, 1, 0], [3, 2, 2, 1, 2], [4, 4, 4, 3, 4]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (table("Week,Overall,UI bugs,Backend,Docs", WEEKS, ALL, ONE, OTHER, REST), "'UI bugs', 'Overall'"),
        (
            table("Woche,Ausfälle,Hänger,Tester,Sonstige,Alle", WEEKS, ONE, OTHER, FIXED, REST, ALL),
            "'Ausfälle', 'Alle'",
        ),
        (table("Week,Critical defects,Major,Minor,Razem", WEEKS, ONE, OTHER, REST, ALL), "'Critical defects', 'Razem'"),
        (table("Week,Inflow,Defects addressed", WEEKS, ALL, FIXED), "'Defects addressed', 'Inflow'"),
        (table("Settimana,Aperture,Difetti sistemati", WEEKS, ALL, FIXED), "'Difetti sistemati', 'Aperture'"),
    ],
)
def test_a_part_or_the_repairs_are_not_taken_for_the_failures(read, refusal, text, named):
    assert f"{named} could each count the failures" in refusal(text)
    assert read(text, failures=named.split("'")[3]).counts.tolist() == ALL


@pytest.mark.parametrize(
    "text",
    [
        table("Semaine,Nouveaux,Défauts corrigés", WEEKS, ALL, FIXED),
        table("Неделя,Новые,Исправлено ошибок", WEEKS, ALL, FIXED),
        table("週,発見,修正バグ数", WEEKS, ALL, FIXED),
        table("Week,Failures,Successes,Runs", WEEKS, ALL, REST, [13, 11, 12, 8, 10]),
        table("ID,Day,Description,Bugs", WEEKS, [f"2025-03-0{day}" for day in WEEKS], TITLES, ALL),
        table("Week,Critical bugs,Commits", WEEKS, ALL, [90, 70, 85, 60, 40]),
        table("Week,Before,New bugs,After", WEEKS, [0, 9, 16, 24, 29], ALL, [9, 16, 24, 29, 35]),
    ],
)
def test_the_failures_among_other_counts(read, text):
    assert read(text).counts.tolist() == ALL


@pytest.mark.parametrize(
    "text",
    [
        table("Issue,First seen,Last seen,Events", KEYS, FOUND, LATER, ALL),
        table("Title,First occurrence,Last occurrence,Total", TITLES, FOUND, LATER, ALL),
        table("Signature,First appearance,Crashes", TITLES, FOUND, ALL),
        table("Titel,ID,Zuerst,Zuletzt,Anzahl", TITLES, KEYS, FOUND, LATER, ALL),
        json.dumps([{"id": k, "title": k, "first_seen": d, "times_seen": 7} for k, d in zip(KEYS, FOUND, strict=True)]),
    ],
)
def test_groups_of_crashes(read, refusal, text):
    assert "one bug, or as many as" in refusal(text, period="week")
    assert read(text, shape="events").counts.tolist() == [2, 1, 0, 2]


@pytest.mark.parametrize(
    ("text", "times", "counts"),
    [
        ("CPU hours,Failures\n2,1\n2,3\n5,2\n9,0\n9,1\n20,2\n20,1\n38,1", [2, 5, 9, 20, 38], [4, 2, 1, 3, 1]),
        ("Test hours,Cumulative bugs\n38,7\n20,6\n9,5\n9,4\n5,3\n2,2\n2,1", [2, 5, 9, 20, 38], [2, 1, 2, 1, 1]),
        ("Day,Cumulative failures\n1,1\n2,2\n2,3\n3,4\n7,5", [1, 2, 3, 7], [1, 2, 1, 1]),
        ("T,CFC\n1.5,2\n4,3\n4,6\n9,7\n21,9", [1.5, 4, 9, 21], [2, 4, 1, 2]),
        ("Date,CFC\n2025-03-03,1\n2025-03-04,2\n2025-03-04,3\n2025-03-05,4", [1, 2, 3], [1, 2, 1]),
        ("Test hours,Failures\n20,3\n20,1\n40,2\n40,0", [20, 40, 80, 120], [3, 1, 2, 0]),
    ],
)
def test_a_clock_may_stand_still(read, text, times, counts):
    data = read(text)
    assert (data.times.tolist(), data.counts.tolist()) == (times, counts)


@pytest.mark.parametrize(
    ("text", "expected"),
    [("T,CFC\n1,9\n2,16\n2,24\n4,29\n5,31", "repeats"), ("time,fault\n2,1\n2,3\n5,2\n9,0\n20,2", "--shape widths")],
)
def test_a_repeat_that_may_be_a_mistake(refusal, text, expected):
    assert expected in refusal(text)
