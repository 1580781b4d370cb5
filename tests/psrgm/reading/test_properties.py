import contextlib
import csv
import io
import json
from datetime import datetime, timedelta
from itertools import accumulate

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import psrgm

MONDAY = datetime(2023, 12, 4)
COUNTS = st.lists(st.integers(0, 3000), min_size=3, max_size=30)
LENGTHS = st.integers(1, 40_000).map(lambda quarters: quarters / 4)


def as_csv(rows, separator, encoding, newline, quoting, title, grouped):
    def spell(value):
        if isinstance(value, str):
            return value
        text = f"{value:,.2f}" if grouped else str(value)
        return text.translate(str.maketrans(",.", ".,")) if separator == ";" else text

    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=newline, quoting=quoting)
    writer.writerows([["Prüfbericht für März"], []] * title + [list(map(spell, row)) for row in rows])
    return io.BytesIO(text.getvalue().encode(encoding))


def as_xlsx(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return io.BytesIO(file.getvalue())


@st.composite
def saved(draw, columns):
    """The columns, in any order and letter case, in any format."""
    names = draw(st.permutations(list(columns)))
    case = draw(st.sampled_from([str, str.upper, str.lower]))
    rows = [list(map(case, names)), *map(list, zip(*(columns[name] for name in names), strict=True))]
    form = draw(st.sampled_from(["csv", "csv", "csv", "xlsx", "json", "frame"]))
    if form == "xlsx":
        return as_xlsx(rows)
    if form == "json":
        return io.StringIO(json.dumps([dict(zip(rows[0], row, strict=True)) for row in rows[1:]]))
    if form == "frame":
        return pd.DataFrame(rows[1:], columns=rows[0])
    choices = (",;\t", ["utf-8", "utf-8-sig", "utf-16", "cp1252"], ["\n", "\r\n"], [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    return as_csv(rows, *(draw(st.sampled_from(choice)) for choice in choices), *draw(st.tuples(*[st.booleans()] * 2)))


@settings(max_examples=120)
@given(st.data(), COUNTS)
def test_counts_read_back(data, counts):
    widths = data.draw(st.lists(LENGTHS, min_size=len(counts), max_size=len(counts)))
    ends, totals = list(accumulate(widths)), list(accumulate(counts))
    failures = [{"FC": counts}, {"CFC": totals}, {"FC": counts, "CFC": totals}, {"New defects": counts}]
    efforts = [{}, {"Effort per period": widths}, {"Cumulative effort": ends}]
    times = [{"T": ends}, {"Time (h)": ends}, {"Duration": widths}]
    failure, effort, time = (data.draw(st.sampled_from(choice)) for choice in (failures, efforts, times))
    result = psrgm.read(data.draw(saved(failure | effort | time | {"Remarks": ["a, b; c"] * len(counts)})))
    assert (result.counts.tolist(), result.times.tolist()) == (counts, ends)
    assert result.effort.tolist() == ends if effort else result.effort is None


@settings(max_examples=120)
@given(st.data(), st.lists(LENGTHS, min_size=2, max_size=30), LENGTHS)
def test_failure_times_read_back(data, gaps, tail):
    times, size = list(accumulate(gaps)), len(gaps)
    layouts = [
        ({"failure_time": times}, 0),
        ({"FN": range(1, size + 1), "IF": gaps, "FT": times}, 0),
        ({"IF": [60 * gap for gap in gaps], "FT": times}, 0),
        ({"Time between failures": [*gaps, -tail]}, tail),
    ]
    columns, quiet = data.draw(st.sampled_from(layouts))
    result = psrgm.read(data.draw(saved(columns)))
    assert (result.times.tolist(), result.end) == (times, times[-1] + quiet)


@settings(max_examples=120)
@given(
    st.data(),
    st.lists(st.integers(0, 4), max_size=20).map(lambda middle: [1, *middle, 1]),
    st.sampled_from(["%Y-%m-%dT%H:%M:%SZ", "%d/%b/%y %I:%M %p", "%d.%m.%Y %H:%M", "%b %d, %Y", "%m/%d/%Y"]),
)
def test_bugs_read_back(data, counts, spelling):
    weeks = data.draw(st.permutations([week for week, count in enumerate(counts) for _ in range(count)]))
    moments = [MONDAY + timedelta(weeks=week, minutes=data.draw(st.integers(0, 7 * 1440 - 1))) for week in weeks]
    columns = {
        "Issue key": [f"APP-{number}" for number in range(len(weeks))],
        "Summary": ['Total "loss",\nagain;'] * len(weeks),
        "Created": [moment.strftime(spelling) for moment in moments],
        "Updated": [datetime(2023, 7, 25).strftime(spelling)] * len(weeks),
    }
    result = psrgm.read(data.draw(saved(columns)), period="week")
    assert (result.counts.tolist(), result.calendar.origin) == (counts, MONDAY)
    assert result.end == pytest.approx(((max(moments) - MONDAY).days + 1) / 7)


HEADINGS = ["T", "FC", "CFC", "FN", "IF", "FT", "time", "fault", "indicator", "week", "failures", "effort", "hours"]
HEADINGS += ["Created", "Date", "id", "Labels", "Length", "x", "Resolved", "Fixed", "Status"]
CELLS = [
    "52",
    "-4",
    "0.5",
    "1.234",
    "1e99",
    "1e-320",
    "nan",
    "45719",
    "1741000000",
    "1,5",
    "Week 3",
    "²",
    "٣",
    "\ud7ff",
]
CELLS += ["2025-03-03", "2025-03-10", "2025-01-31", "01/02/25", "Mar-25", "8999-12-31", "1000-01-01 00:00 +99:99"]
CELLS += ["2025-W53", "Total", "Closed", "", " ", '"']
OPTIONS = {
    "shape": ["counts", "cumulative", "widths", "times", "gaps", "events"],
    "period": ["day", "week", "month"],
    "time": [1, 2],
    "failures": [1, 2],
    "effort": [2, 3],
    "where": ["1=1", "2!=0"],
    "since": ["2025-03-05"],
    "until": ["2025-03-11"],
    "end": ["9", "2025-04"],
    "decimal": [","],
    "date_order": ["ymd"],
    "resolved": [2],
    "covariates": ["3"],
    "exclude": ["2..3", "2025-03-09..2025-03-16"],
}
CELL = st.sampled_from(CELLS)
COLUMN = st.tuples(st.sampled_from(HEADINGS), st.lists(CELL | st.sampled_from("01237"), min_size=5, max_size=5))
TABLES = st.builds(
    lambda columns, size: "\n".join(
        map(",".join, list(zip(*([name, *cells] for name, cells in columns), strict=True))[:size])
    ),
    st.lists(COLUMN, min_size=1, max_size=4),
    st.integers(2, 6),
)
JSON = st.recursive(
    CELL | st.integers() | st.floats() | st.none(),
    lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from([*HEADINGS, "data", "fields", "columns"]), inner),
    max_leaves=12,
)
SOME_OPTIONS = st.lists(st.sampled_from([(name, v) for name, values in OPTIONS.items() for v in values]), max_size=2)
STARTS = st.sampled_from(
    [
        b"",
        b"PK\x03\x04",
        b"\xd0\xcf\x11\xe0",
        b"\xff\xfe",
        b"[{",
        b"sep=",
        b"<rss><item>",
        b"Hours\n1 2 3\n",
        b"T,FC\n1,",
    ]
)


def data_or_data_error(content, options=()):
    with contextlib.suppress(psrgm.DataError):
        data = psrgm.read(io.BytesIO(content), **dict(options))
        assert data.describe()
        assert 0 < data.end < float("inf")


@settings(max_examples=300)
@given(STARTS, st.binary(max_size=200))
def test_arbitrary_bytes(start, content):
    data_or_data_error(start + content)


@settings(max_examples=500)
@given(TABLES | JSON.map(json.dumps), SOME_OPTIONS)
def test_arbitrary_tables(text, options):
    data_or_data_error(text.encode(), options)
