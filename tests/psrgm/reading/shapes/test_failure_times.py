from datetime import datetime

import pytest


@pytest.mark.parametrize(
    ("text", "options", "end"),
    [
        ("FN,IF,FT\n1,4,4\n2,11,15\n3,0,15\n4,26,41", {}, 41),
        ("FT (ms),FT,FN\n4000,4,1\n15000,15,2\n15000,15,3\n41000,41,4", {}, 41),
        ("FN,IF,FT\n1,240,4\n2,661,15\n3,2,15\n4,1558,41", {}, 41),
        ("FN,IF,FT\n1,,4\n2,11,15\n3,0,15\n4,26,41\n5,-9,", {}, 50),
        ("FT (s),FT (ms)\n4,4000\n15,15000\n15,15000\n41,41000", {}, 41),
        ("FN,IF\n4,26\n3,0\n2,11\n1,4", {}, 41),
        ("failure_time\n41\n15\n15\n4", {}, 41),
        ("failure_time\n15\n41\n4\n15", {"shape": "times"}, 41),
        ("Failure,Time between failures\n1,4\n2,11\n3,0\n4,26", {}, 41),
        ("Error no.,Inter-failure time,Cumulative time\n1,4,4\n2,11,15\n3,0,15\n4,26,41", {}, 41),
        ("tbf\n4\n11\n0\n26\n-9", {}, 50),
        ("tbf\n4\n11\n0\n26\n(9)", {}, 50),
        ("4\n11\n0\n26\n-9", {}, 50),
        ('"","x"\n"1",4\n"2",11\n"3",0\n"4",26\n"5",-9', {}, 50),
        ("time,fault,indicator\n4,0,1\n5,0,0\n6,0,1\n0,0,1\n26,0,1\n9,0,0", {}, 50),
        ("time,fault,type\n4,0,1\n11,0,1\n0,0,1\n26,0,1\n9,0,0", {}, 50),
        ("time,indicator\n4,TRUE\n11,TRUE\n0,TRUE\n26,TRUE", {}, 41),
        ("4\n11\n0\n26", {"shape": "gaps", "end": "60"}, 60),
        ("1,4,4\n2,11,15\n3,0,15\n4,26,41", {"shape": "times"}, 41),
        ("1,4,4\n2,11,15\n3,0,15\n4,26,41", {"shape": "gaps"}, 41),
        ("FN,IF,FT\n1,4,4\n2,11,15\n3,0,15\n4,26,99", {"time": "IF"}, 41),
    ],
)
def test_layouts_of_one_series(read, text, options, end):
    data = read(text, **options)
    assert (data.times.tolist(), data.end, data.exact) == ([4, 15, 15, 41], end, True)


def test_plain_time_column_that_never_falls(read):
    data = read("Time (hours)\n3\n33\n146\n227\n342\n351")
    assert (data.times.tolist(), data.unit) == ([3, 33, 146, 227, 342, 351], "hour")
    assert "--shape gaps" in data.source.notes[0]


def test_different_units_are_reported(read):
    assert "factor of 0.001" in read("IF,FT\n4000,4\n11000,15\n26000,41").source.notes[0]


def test_dates_as_exact_times(read):
    data = read("Found\n2025-03-05 18:00\n2025-03-03 06:00", shape="times", end="2025-03-09")
    assert (data.times.tolist(), data.end, data.unit) == ([0.25, 2.75], 7, "day")
    assert data.calendar.origin == datetime(2025, 3, 3)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("FN,IF,FT\n1,3,3\n2,30,33\n3,113,156\n4,81,237\n5,99,336", {}, "line 4: '156' in 'FT' disagrees"),
        ("Failure time A,Failure time B\n3,5\n33,9", {}, "different series"),
        ("FT\n3\n33\n14\n227", {}, "line 4: '14' in 'FT' is earlier"),
        ("tbf\n4\n-11\n26", {}, "line 3: '-11' in 'tbf' is negative"),
        ("time\n9\n12\n11\n4", {}, "--shape times or --shape gaps"),
        ("time\n1\n2\n3\n4\n5\n6", {}, "--failures"),
        ("time,fault,indicator\n4,0,1\n5,0,2", {}, "line 3: '2' in 'indicator'"),
        ("FT\n3\n33", {"end": 20}, "before the last failure"),
        ("FT\n3\n33", {"end": "soon"}, "'soon' is not a number. Give --end"),
    ],
)
def test_refusals(refusal, text, options, expected):
    assert expected in refusal(text, **options)
