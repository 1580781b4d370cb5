"""How much input is accepted."""

from .._checks import MAX_PERIODS
from .._errors import DataError
from .._findings import Remedy

MAX_BYTES = 256 * 2**20
MAX_ROWS = 5_000_000
MAX_COLUMNS = 16_384
MAX_SHEET_CELLS = 20_000_000  # the workbook reader holds the whole rectangle of a sheet, empty cells too
MAX_GROUPS = 10_000
MAX_FACET_VALUES = 1000
MAX_GROUP_PERIODS = 20_000_000


def check_size(size: int, what: str = "it is") -> None:
    if size > MAX_BYTES:
        raise DataError(f"{what} larger than the limit of {MAX_BYTES // 2**20} MB. Export fewer columns or rows.")


def check_table(rows: int, columns: int = 1) -> None:
    if rows > MAX_ROWS:
        raise DataError(f"it has more than the limit of {MAX_ROWS:,} rows. Export a shorter span, or counts.")
    if columns > MAX_COLUMNS:
        raise DataError(f"it has more than the limit of {MAX_COLUMNS:,} columns. Put each period on its own row.")
    check_size(rows * columns, "with its short rows filled out, it is")


def check_json(containers: int, values: int) -> None:
    """JSON is parsed whole, so its rows cannot be counted first. These bounds stand in for them."""
    if containers > 2 * MAX_ROWS or values > 6 * MAX_ROWS:
        raise DataError(
            f"it has more than the limit of {2 * MAX_ROWS:,} objects and lists, or of {6 * MAX_ROWS:,} values."
            " Export fewer fields or rows."
        )


def check_xml(elements: int, attributes: int) -> None:
    if elements > MAX_ROWS or attributes > 2 * MAX_ROWS:
        raise DataError(
            f"it has more than the limit of {MAX_ROWS:,} elements, or of {2 * MAX_ROWS:,} attributes. Export it as CSV."
        )


def check_periods(periods: float, span: str, remedy: Remedy) -> None:
    if periods > MAX_PERIODS:
        raise DataError(
            f"{span} makes {periods:,.0f} periods, over the limit of {MAX_PERIODS:,}.",
            code="too-many-periods",
            remedy=remedy,
        )
