import io
import re
import zipfile
from datetime import date, datetime

import openpyxl
import pandas as pd
import pytest
import xlwt

NOTES = [["Read me"], ["Exported on", date(2025, 4, 1)]]
WEEKS = [
    [],
    [None, "System test"],
    [None, "Week starting", "Defects", "Effort"],
    [None, date(2025, 3, 3), 9, 1.125],
    [None, date(2025, 3, 10), 7, 950],
    [None, date(2025, 3, 17), 8, 2.375],
    [None, "Total", 24],
]
TIMES = [["FN", "IF", "FT"], [1, 4, 4], [2, 11, 15]]


def workbook(kind, **sheets):
    file = io.BytesIO()
    if kind == "xls":
        book, day = xlwt.Workbook(), xlwt.easyxf(num_format_str="YYYY-MM-DD")
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for row, cells in enumerate(rows):
                for column, value in enumerate(cells):
                    sheet.write(row, column, value, *[day] * isinstance(value, date))
        book.save(file)
    else:
        with pd.ExcelWriter(file, engine={"xlsx": "openpyxl", "ods": "odf"}[kind]) as writer:
            for name, rows in sheets.items():
                pd.DataFrame([dict(enumerate(row)) for row in rows]).sort_index(axis=1).to_excel(
                    writer, sheet_name=name, header=False, index=False
                )
    return file.getvalue()


def edited(content, member, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return file.getvalue()


@pytest.fixture(params=["xlsx", "xls", "ods"])
def kind(request):
    return request.param


def test_the_one_sheet_with_data_is_found(read, kind):
    data = read(workbook(kind, Notes=NOTES, Empty=[], Test=WEEKS, Owners=[["Owner", "Bugs"], ["a", 3], ["b", 5]]))
    assert (data.name, data.counts.tolist(), data.effort.tolist()) == ("Test", [9, 7, 8], [1.125, 951.125, 953.5])
    assert data.calendar.origin == datetime(2025, 3, 3)


def test_several_sheets_with_data_need_a_choice(read, refusal, kind):
    content = workbook(kind, Notes=NOTES, SYS1=TIMES, J1=WEEKS)
    assert "'SYS1', 'J1'. Pick one with --sheet" in refusal(content)
    assert [read(content, sheet=sheet).total for sheet in ("sys1", "J1", 2, "3")] == [2, 24, 2, 24]
    assert "'Notes', 'SYS1', 'J1'" in refusal(content, sheet="J2")


def test_errors_name_the_sheet_and_its_row(refusal, kind):
    broken = [*WEEKS[:4], [None, date(2025, 3, 10), "?", 1], *WEEKS[5:]]
    assert "sheet 'Test': row 5: '?'" in refusal(workbook(kind, Notes=NOTES, Test=broken))


def test_damaged_workbook(refusal, kind):
    assert "cannot be opened as a workbook" in refusal(workbook(kind, Test=WEEKS)[:700])


def test_error_cell_is_not_zero(refusal):
    assert "row 3" in refusal(workbook("xlsx", Test=[["week", "failures"], [1, 9], [2, "#DIV/0!"], [3, 8]]))


def test_stray_cell_in_a_far_corner(read, refusal):
    book, file = openpyxl.load_workbook(io.BytesIO(workbook("xlsx", Test=TIMES))), io.BytesIO()
    corner = book["Test"]["XFD1048576"]
    corner.number_format = "0.00"
    book.save(file)
    assert read(file.getvalue()).total == 2
    corner.value, file = 1, io.BytesIO()
    book.save(file)
    assert "row 1,048,576 and column 16,384" in refusal(file.getvalue())


def test_repeated_cells_count_towards_the_limit(refusal):
    def repeat(xml):
        xml = xml.replace(b"<table:table-row", b'<table:table-row table:number-rows-repeated="99999"')
        return xml.replace(b"<table:table-cell", b'<table:table-cell table:number-columns-repeated="999"')

    assert "over the limit" in refusal(edited(workbook("ods", Test=TIMES), "content.xml", repeat))


def test_size_is_that_of_the_unpacked_workbook(refusal, monkeypatch):
    monkeypatch.setattr("psrgm._reading.limits.MAX_BYTES", 2**20)
    content = edited(workbook("xlsx", Test=TIMES), "xl/worksheets/sheet1.xml", lambda xml: xml + b" " * 2**21)
    assert len(content) < 20_000
    assert "unpacked, it is larger than the limit" in refusal(content)


@pytest.mark.parametrize("form", ["xlsx", "xls", "ods"])
def test_error_cells_at_the_end_are_not_weeks_to_come(read, refusal, form):
    rows = [["week", "failures", "ratio"], [1, 9, "#REF!"], [2, 7, True], [3, "#REF!"], [4, "#REF!"]]

    def saved(rows):
        if form == "xls":
            book, file = xlwt.Workbook(), io.BytesIO()
            sheet = book.add_sheet("Test")
            for number, cells in enumerate(rows, 1):
                for column, value in enumerate(cells, 2):
                    row = sheet.row(number)
                    (row.set_cell_error if value == "#REF!" else row.write)(column, value)
            book.save(file)
            return file.getvalue()
        as_libreoffice = rb'\1 office:value-type="string" office:string-value="" calcext:value-type="error">\2'
        cell = re.compile(rb"(<table:table-cell)[^>]*>(<text:p>#REF)")
        return edited(workbook(form, Test=rows), "content.xml", lambda xml: cell.sub(as_libreoffice, xml))

    assert "'#REF!' in 'failures' is not a number" in refusal(saved(rows))
    assert read(saved(rows[:3])).counts.tolist() == [9, 7]
