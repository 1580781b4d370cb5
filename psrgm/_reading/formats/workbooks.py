"""Excel and OpenDocument workbooks, and the choice of a sheet."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from ..._errors import DataError
from ..._findings import Remedy
from ..limits import MAX_SHEET_CELLS, check_size
from ..table import Table, listing, quote
from ..text.cell_kinds import as_text
from .error_cells import xls_with_errors_marked, zip_with_errors_as_text
from .tidying import NoRowsError, build_table

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XLSX_CELL = re.compile(rb"""<(?:\w+:)?c\s(?:[^<>]*?\s)??r=["']([A-Za-z]{1,7})([0-9]{1,10})["'][^<>]*+(?<!/)>""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*)?/?>")
_ODS_REPEAT = re.compile(rb"""number-(?:rows|columns)-repeated=["']([0-9]{1,18})""")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _XLS))


def read_workbook(data: bytes, sheet: str | None) -> tuple[Table, str]:
    """The table, and its sheet's name when the workbook has more than one."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _damage_refused():
        if data.startswith(_ZIP):
            _check_archive(data)
        data, errors = (zip_with_errors_as_text(data), {}) if data.startswith(_ZIP) else xls_with_errors_marked(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
    names = [entry.name for entry in sheets]
    if sheet is not None or len(names) == 1:
        name = names[0] if sheet is None else _find_sheet(names, sheet)
        return _read_sheet(book, name, errors), name if len(names) > 1 else ""
    tables = {}
    for name in names:
        with suppress(NoRowsError):
            tables[name] = _read_sheet(book, name, errors)
    hidden = {entry.name for entry in sheets if entry.visible != SheetVisibleEnum.Visible}
    scores = {name: (_likeness(table), name not in hidden) for name, table in tables.items() if _likeness(table)}
    best = [name for name, score in scores.items() if score == max(scores.values())]
    if not best:
        raise _choice(f"none of its sheets, {listing(names)}, looks like failure data.", names)
    if len(best) > 1:
        raise _choice(f"several sheets hold failure data: {listing(best, 60)}.", best)
    others = listing(name for name in names if name != best[0])
    cause = f"Sheet {quote(best[0])} was read, and not {others}."
    tables[best[0]].note("guessed-sheet", cause, Remedy("Pick another with {sheet}."), sheet=best[0])
    return tables[best[0]], best[0]


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except (DataError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is not an Exception
        raise DataError(
            f"it cannot be opened as a workbook ({quote(str(error))}). If it is an archive, unpack it;"
            " otherwise save it again, without a password, as xlsx or CSV."
        ) from None


def _find_sheet(names: list[str], wanted: str) -> str:
    for spell in (str, lambda name: name.strip().casefold()):
        for name in names:
            if spell(name) == spell(wanted):
                return name
    if re.fullmatch("[0-9]{1,6}", wanted) and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    remedy = Remedy("Give {sheet} a number from 1, or one of {}.", listing(names, 60))
    raise DataError(f"there is no sheet {quote(wanted)}.", code="no-such-sheet", remedy=remedy, choices=names)


def _choice(cause: str, sheets: list[str]) -> DataError:
    return DataError(cause, code="unclear-sheet", remedy=Remedy("Pick one with {sheet}."), choices=sheets)


def _read_sheet(book: "CalamineWorkbook", name: str, errors: dict[tuple[int, int], str]) -> Table:
    with _damage_refused():
        sheet = book.get_sheet_by_name(name)
        if sheet.start is None:
            return build_table([], "row")
        # Rows come from the top of the sheet, but columns from the first that is used.
        rows = ((list(map(as_text, cells)), number) for number, cells in enumerate(sheet.iter_rows(), 1))
        if errors:
            rows = ((_with_errors(cells, row - 1, sheet.start[1], errors), row) for cells, row in rows)
        return build_table(rows, "row")


def _with_errors(cells: list[str], row: int, first: int, errors: dict[tuple[int, int], str]) -> list[str]:
    return [errors.get((row, at), cell) if cell == "True" else cell for at, cell in enumerate(cells, first)]


def _likeness(table: Table) -> int:
    """2 when the headings name failure data, 1 for any table of values, 0 for notes."""
    with_values = {index for index, meaning in enumerate(table.meanings) if meaning.content in ("number", "date")}
    if len(table) < 2 or not with_values:
        return 0
    named = with_values.intersection(table.having("count", "times", "gaps", "created", "indicator"))
    timed = with_values.intersection(table.having("time", "period", "clock", "times", "gaps", "created"))
    # A pivot of bugs by owner has counts too, but no time.
    return 2 if (named and (timed or len(table.headings) == 1)) or (timed and table.having("id", "tracker")) else 1


def _check_archive(data: bytes) -> None:
    """Refuse what would unpack, or spread out, to more than memory holds."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_size(sum(member.file_size for member in archive.infolist()), "unpacked, it is")
        if "xl/workbook.bin" in archive.namelist():
            raise DataError("it is a binary workbook (xlsb). Save it as xlsx or CSV.")
        for member in archive.infolist():
            content = archive.read(member)  # fails on a member that is larger than it claims
            rows, columns = _ods_extent(content) if member.filename == "content.xml" else _xlsx_extent(content)
            if rows * columns > MAX_SHEET_CELLS:
                raise DataError(
                    f"a sheet has values as far as row {rows:,} and column {columns:,}, over the limit of"
                    f" {MAX_SHEET_CELLS:,} cells. Delete stray cells and unused columns, or save it as CSV."
                )


def _xlsx_extent(xml: bytes) -> tuple[int, int]:
    rows = columns = 0
    for start in range(0, len(xml), 2**22):
        cells = _XLSX_CELL.findall(xml, start, start + 2**22 + 1000)
        if cells:
            letters, numbers = map(set, zip(*cells, strict=True))
            rows = max(rows, *map(int, numbers))
            columns = max(columns, *map(_column_number, letters))
    return rows, columns


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def _ods_extent(xml: bytes) -> tuple[int, int]:
    """The rows of all sheets, which load together, and the widest of them."""
    rows = columns = above = row = column = 0
    for match in _ODS_TAG.finditer(xml):
        tag, attributes = match[1], match[2] or b""
        repeat = _ODS_REPEAT.search(attributes)
        times = int(repeat[1]) if repeat else 1
        if tag == b"table":
            above, row = rows, 0
        elif tag == b"table-row":
            row, column = row + times, 0
        else:
            column += times
            if b"value" in attributes or b"formula" in attributes:
                rows, columns = above + row, max(columns, column)
    return rows, columns
