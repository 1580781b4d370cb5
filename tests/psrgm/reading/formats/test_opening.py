import gc
import io
import subprocess
import sys
from datetime import datetime

import pandas as pd
import pytest

import psrgm

TEXT = "week,failures\n1,9\n2,7\n3,8\n"
FRAME = pd.DataFrame({"week": [1, 2, 3], "failures": [9, 7, 8]})
MONDAYS = pd.date_range("2025-03-03", periods=3, freq="7D")


def test_paths_and_streams(tmp_path, monkeypatch):
    path = tmp_path / "release 2.xls"  # content decides, not the name
    path.write_text(TEXT)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TEXT.encode("utf-16"))))
    with path.open() as file:
        results = [psrgm.read(source) for source in (path, str(path), file, io.StringIO(TEXT), "-")]
    assert [data.counts.tolist() for data in results] == [[9, 7, 8]] * 5
    assert [data.name for data in results] == ["release 2"] * 3 + ["", ""]
    assert [data.source.origin for data in results] == [str(path)] * 3 + ["input", "standard input"]


def test_errors_name_the_file(tmp_path):
    path = tmp_path / "bugs.csv"
    for source, expected in ((path, "no such file"), (tmp_path, "folder"), ("a\0b", "cannot be read"), ([9], "list")):
        with pytest.raises(psrgm.DataError, match=expected):
            psrgm.read(source)
    path.write_text(TEXT + "4,x\n")
    with pytest.raises(psrgm.DataError, match=r"bugs\.csv: line 5: 'x' in 'failures' .* Correct it"):
        psrgm.read(path)
    assert gc.isenabled()


@pytest.mark.parametrize(
    "source",
    [
        FRAME,
        FRAME.astype(float),
        FRAME.astype("Int64").set_axis([7, 3, 20]),
        FRAME.set_index("week"),
        FRAME.set_axis([0, 1], axis=1),
        pd.concat([FRAME, pd.DataFrame({"week": ["Total"], "failures": [24]})]),
        FRAME["failures"],
        pd.Series([9, 7, 8]),
        pd.Series([9, 7, 8], index=[1, 2, 3]),
        pd.Series([9, 16, 24], name="cumulative"),
        pd.Series([9, 7, 8], index=MONDAYS),
        pd.Series([9, 7, 8], index=MONDAYS.tz_localize("Europe/Berlin"), name="bugs"),
        pd.Series([9, 7, 8], index=pd.period_range("2025-01", periods=3, freq="M")),
        pd.DataFrame({"time": pd.to_timedelta([1, 2, 3], unit="h"), "failures": [9, 7, 8]}),
    ],
)
def test_frames_and_series(source):
    before = source.copy()
    data = psrgm.read(source)
    assert (data.counts.tolist(), data.times.tolist()) == ([9, 7, 8], [1, 2, 3])
    assert source.equals(before)


def test_frame_of_bugs():
    frame = pd.DataFrame({"created": MONDAYS, "labels": [["ui"], [], ["db", "ui"]]})
    data = psrgm.read(frame, where={"labels": "ui"}, period="week")
    assert (data.counts.tolist(), data.calendar.origin) == ([1, 0, 1], datetime(2025, 3, 3))


def test_typed_numbers_are_never_thousands():
    assert psrgm.read(pd.Series([1.125, 950, 2.375], name="tbf")).end == 953.5


def test_missing_value_in_a_series():
    with pytest.raises(psrgm.DataError, match="Series: row 2"):
        psrgm.read(pd.Series([9, None, 8], name="failures"))


@pytest.mark.parametrize("orient", ["records", "columns", "split", "values", "table", "index"])
def test_json_from_pandas(read, orient):
    assert read(FRAME.to_json(orient=orient)).counts.tolist() == [9, 7, 8]


@pytest.mark.parametrize(
    "text",
    [
        '{"name": "x", "time": [1, 2, 3], "failures": [9, 7, 8]}',
        '{"2025-03-03": 9, "2025-03-10": 7, "2025-03-17": 8}',
        '// exported\n[["week", "failures"], [1, 9], [2, 7], [3, 8]]',
    ],
)
def test_other_json(read, text):
    assert read(text).counts.tolist() == [9, 7, 8]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (TEXT, "sheet period since until end date_order effort_shape"),
        ("FT\n3\n33", "period since until date_order effort_shape"),
        ("Created\n2025-03-03", "end decimal effort_shape"),
    ],
)
def test_options_that_do_not_apply_are_refused(refusal, text, names):
    values = {"sheet": "1", "period": "day", "since": "2025-01-01", "until": "2025-04-01", "end": "99"}
    values |= {"date_order": "dmy", "decimal": ",", "effort_shape": "cumulative"}
    for name in names.split():
        assert f"--{name.replace('_', '-')} does not apply" in refusal(text, **{name: values[name]})


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"shape": "weekly"}, "Choose from 'counts'"),
        ({"period": "year"}, "Choose from 'day'"),
        ({"encoding": "zlib"}, "not known"),
        ({"failures": "bugs"}, "'week', 'failures'"),
        ({"time": 0}, "there is no column '0'. Give --time"),
        ({"time": 2, "failures": "failures"}, "two roles"),
    ],
)
def test_bad_options(refusal, options, expected):
    assert expected in refusal(TEXT, **options)


def test_the_workbook_reader_is_imported_only_when_needed():
    code = f"import io, sys, psrgm; psrgm.read(io.StringIO({TEXT!r})); sys.exit('python_calamine' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
