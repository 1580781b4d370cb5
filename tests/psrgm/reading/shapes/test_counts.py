from importlib.resources import files

import pandas as pd
import pytest

import psrgm


@pytest.mark.parametrize(
    "text",
    [
        "week,failures\n1,9\n2,7\n3,0\n4,8",
        "FAILURES , Week \n9,1\n7,2\n0,3\n8,4",
        "time,cumulative failures\n1,9\n2,16\n3,16\n4,24",
        "T,CFC,FC\n1,9,9\n2,16,7\n3,16,0\n4,24,8",
        "CFC\n9\n16\n16\n24",
        "FC,test cases,blocks\n9,1,57.0\n7,2,58.5\n0,5,61\n8,9,70",
        "T,FC,,\n1,9,1.3,0.05\n2,7,17.8,1\n3,0,5,0.19\n4,8,1.5,0.41",
        ",,FC\n1.3,2,9\n1,1,7\n63,4,0\n47,3,8",
        "1,9\n2,7\n3,0\n4,8",
        "9,1\n7,2\n0,3\n8,4",
        "1,9,1.3,0.05\n2,7,17.8,1\n3,0,5,0.19\n4,8,1.5,0.41",
        "t,y\n1,9\n2,7\n3,0\n4,8",
        ",week,failures\n0,1,9\n1,2,7\n2,3,0\n3,4,8",
        "time,fault\n1,9\n1,7\n1,0\n1,8",
        "time,fault\n1,9\n2,7\n3,0\n4,8",
        "time,fault,indicator\n1,9,0\n1,7,0\n1,0,0\n1,8,0",
        "day,fault,tc,ctc\n1,9,2,2\n2,7,2,4\n3,0,5,9\n4,8,1,10",
        "Week,Opened,Closed,Open\n1,9,2,7\n2,7,3,11\n3,0,9,2\n4,8,1,9",
        "Week,Critical bugs,Bugs,Fixed bugs,Defect rate\n1,1,9,2,1\n2,0,7,3,2\n3,0,0,9,3\n4,2,8,1,4",
        "Week,New bugs,Total bugs\n1,9,9\n2,7,16\n3,0,16\n4,8,24",
        "Week,Total defects\n1,9\n2,16\n3,16\n4,24",
        "Week,Major,Minor,Total\n1,4,5,9\n2,3,4,7\n3,0,0,0\n4,4,4,8",
        "Time (weeks),No. of faults,Cum. no. of faults\n1,9,9\n2,7,16\n3,0,16\n4,8,24",
        "Sprint,Bugs\nSprint 1,9\nSprint 2,7\nSprint 3,0\nSprint 4,8",
        "Month,Defects\nNov,9\nDec,7\nJan,0\nFeb,8\nTotal,24",
        "KW,Fehler\n23,9\n24,7\n25,0\n26,8",
        "Year,Week,Defects\n2024,51,9\n2024,52,7\n2025,1,0\n2025,2,8",
        "Month,Defects\n202411,9\n202412,7\n202501,0\n202502,8",
        "week,failures\n1,9\n2,7\n3,0\n4,8\n5,\n6,\n,24",
        "Created,Total\n2025-03-03,9\n2025-03-04,7\n2025-03-05,0\n2025-03-06,8",
        "Date,Number\n2025-03-03,9\n2025-03-04,7\n2025-03-05,0\n2025-03-06,8",
        "Row Labels,Count of Issue key\n1,9\n2,7\n3,0\n4,8\nGrand Total,24",
        "Severity,Week,Bugs\nAverage,1,9\nAverage,2,7\nAverage,3,0\nAverage,4,8",
        "Week,Bugs\n3 Mar,9\n10 Mar,7\n17 Mar,0\n24 Mar,8",
        "period,n\n1,9\n2,7\n3,0\n4,8",
        "day,count\n0,9\n1,7\n2,0\n3,8",
        "T,CFC\n0,0\n1,9\n2,16\n3,16\n4,24",
        "T,CFC\n4,24\n3,16\n2,16\n1,9",
        "week,failures\n3,0\n1,9\n4,8\n2,7",
        "Week,1,2,3,4\nFailures,9,7,0,8",
        "Semaine;Défauts cumulés\n1;9\n2;16\n3;16\n4;24",
        "週,累積障害数\n1,9\n2,16\n3,16\n4,24",
    ],
)
def test_layouts_of_one_series(read, text):
    data = read(text)
    assert (data.counts.tolist(), data.times.tolist(), data.exact) == ([9, 7, 0, 8], [1, 2, 3, 4], False)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("T,FC\n31,9\n59,7\n90,8", {}),
        ('"","time","fault"\n"1",31,9\n"2",28,7\n"3",31,8', {}),
        ("time,fault,indicator\n31,8,1\n0,0,0\n28,7,0\n31,7,0\n0,0,1", {}),
        ("Interval,Length,Failures\n1,31,9\n2,28,7\n3,31,8", {}),
        ("Interval,T,FC\n1,31,9\n2,59,7\n3,90,8", {}),
        ("start,end,failures\n0,31,9\n31,59,7\n59,90,8", {}),
        ("Test hours,Failures\n31,9\n28,7\n31,8", {}),
        ("time,failures\n31,9\n28,7\n31,8", {"shape": "widths"}),
        ("a,b,c\n5,9,31\n5,16,59\n5,24,90", {"time": "c", "failures": "2", "shape": "cumulative"}),
    ],
)
def test_uneven_periods(read, text, options):
    data = read(text, **options)
    assert (data.counts.tolist(), data.times.tolist()) == ([9, 7, 8], [31, 59, 90])


def test_says_how_it_read(read):
    data = read("Release 2\n\nWoche;Fehler;Aufwand;Tester\n1;9;37,5;x\n\n2;7;75;y\nSumme;16;;\n")
    assert data.unit == "week"
    assert data.source.shape == "counts per period"
    assert data.source.columns == (("time", "Woche"), ("failures", "Fehler"), ("cumulative effort", "Aufwand"))
    assert data.source.ignored == ("Tester",)
    assert dict(data.source.left_out) == {"above the table": 1, "empty": 1, "totals": 1}


@pytest.mark.parametrize(
    ("heading", "values", "options", "expected"),
    [
        ("effort", "40 75 120 150", {}, [40, 75, 120, 150]),
        ("effort", "40 35 45 30", {}, [40, 75, 120, 150]),
        ("CPU hours", "40 40 40 40", {}, [40, 80, 120, 160]),
        ("Effort per week", "10 20 30 40", {}, [10, 30, 60, 100]),
        ("Cumulative effort", "40 40 41 41", {}, [40, 40, 41, 41]),
        ("effort", "20 20 40 40", {"effort_shape": "per-period"}, [20, 40, 80, 120]),
        ("E", "1 3 2 4", {"effort": "E"}, [1, 4, 6, 10]),
    ],
)
def test_effort(read, heading, values, options, expected):
    rows = [f"{week},{5 - week},{value}" for week, value in enumerate(values.split(), 1)]
    assert read("\n".join([f"week,failures,{heading}", *rows]), **options).effort.tolist() == expected


def test_rising_counts_need_a_shape(read, refusal):
    text = "week,failures\n1,2\n2,5\n3,5\n4,9"
    assert "--shape cumulative or --shape counts" in refusal(text)
    assert read(text, shape="cumulative").counts.tolist() == [2, 3, 0, 4]
    assert read(text, shape="counts").counts.tolist() == [2, 5, 5, 9]
    assert read(text.replace("failures", "FC")).counts.tolist() == [2, 5, 5, 9]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("week,failures\n1,9\n2,\n3,8", "line 3: the cell in 'failures' is empty"),
        ("week,failures\n1,9\n2,7\n3,", "line 4: the cell in 'failures' is empty"),
        ("Date,Failures\n2025-03-03,2\n2025-03-04,-\n2025-03-05,-", "line 3: '-' in 'Failures' is not a number"),
        ("Month,Bugs\nJan,9\nFeb,7\nJan,3", "line 4: 'Jan' in 'Month' repeats"),
        ("Date,Bugs\n1000-01-01,4\n2025-03-03,4\n8999-12-31,3", "thousands of years"),
        ("week,failures\n1,9\n2\n3,8", "line 3: the cell in 'failures' is empty"),
        ('failures\n9\n""\n8', "line 3: the cell in 'failures' is empty"),
        ("week,failures\n1,9\n\n2,n/a\n3,8", "line 4: 'n/a' in 'failures' is not a number"),
        ("week,failures\n1,about 9\n2,7\n3,8", "line 2: 'about 9'"),
        ("week,failures\n1,9\n2,1e999\n3,8", "line 3: '1e999'"),
        ("week,failures\n1,9\n2,-7", "line 3: '-7' in 'failures' is negative"),
        ("week,failures\n1,9\n2,7.5", "line 3: '7.5' in 'failures' is not a whole number"),
        ("T,CFC\n1,9\n2,16\n3,15", "line 4: '15' in 'CFC' falls from 16"),
        ("T,FC,CFC\n1,9,9\n2,7,17\n3,1,18", "line 3: '17' in 'CFC' disagrees with 'FC', which adds up to 16"),
        ("failures\n9\n16\n24\n29\n35\n30\n42\n43\n44", "line 7: '30' in 'failures' falls"),
        ("failures\n9\n7\n8\n5\n6\n3\n38", "line 8: '38' in 'failures' is the sum of the rows above"),
        ("week,failures\n1,9\n2,7\n2,8", "line 4: '2' in 'week' repeats"),
        ("week,failures\n1,9\n2,7\n30,8\n4,1", "line 5: '4' in 'week' is earlier"),
        ("week,failures\n1,9\n,7\n3,8", "line 3: the cell in 'week' is empty"),
        ("time,fault\n3,9\n4,7\n9,8", "--shape widths"),
        ("week,defects,failures\n1,9,3\n2,7,1", "--failures"),
        ("week,tests run\n1,9\n2,7", "--failures"),
        ("week,fixed bugs\n1,9\n2,7", "--failures"),
        ("Component,Bugs\nUI,4\nSync,2", "not over time"),
        ("Owner,Bugs\nx,4\ny,2", "not over time"),
        ("t,n\n1,9\n3,16\n4,24\n7,25\n8,29\n11,30", "--shape cumulative"),
        ("7\tOPEN\tcrash\t2025-03-03\n5\tOPEN\thang\t2025-03-05", "--shape"),
        ("9\n7\n8", "--shape"),
        ("1,3,3\n2,30,33\n3,11,44", "--shape"),
        ("week,failures,effort\n1,9,20\n2,7,20\n3,8,40\n4,1,40", "--effort-shape"),
        ("week,failures,cumulative effort\n1,9,20\n2,7,10", "line 3: '10' in 'cumulative effort' falls"),
    ],
)
def test_refusals(refusal, text, expected):
    assert expected in refusal(text)


def test_two_years_of_months(read):
    rows = [f"{year},{month},{month % 5}" for year in (2023, 2024) for month in range(1, 13)]
    assert read("\n".join(["Year,Month,Bugs", *rows])).times.tolist() == list(range(1, 25))


def test_long_table_is_split_by_a_column(read, read_groups):
    text = "Release,Week,Cumulative bugs\n1,1,9\n2,1,4\n1,2,16\n2,2,3"
    assert read(text, where="Release=1").counts.tolist() == [9, 7]
    groups = read_groups(text, "Release")
    assert groups["1"].counts.tolist() == [9, 7]
    assert "line 5" in str(groups["2"])
    assert isinstance(groups["2"], psrgm.DataError)


@pytest.mark.parametrize(
    "path",
    [path for path in files("psrgm").joinpath("datasets").iterdir() if path.name.endswith(".csv")],
    ids=lambda path: path.stem,
)
def test_bundled_datasets_need_no_options(path):
    data, table = psrgm.read(path), pd.read_csv(path)
    assert data.name == path.stem
    assert data.times.tolist() == table.iloc[:, 0].tolist()
    assert data.counts.tolist() == list(table.get("failures", [1] * len(table)))
    assert data.effort is None if "effort" not in table else data.effort.tolist() == table["effort"].tolist()
