"""CASRE's .dat files: a line that names the unit of time, then columns of numbers with no headings."""

import re
from itertools import chain, groupby

from ..._errors import DataError
from ..._findings import Remedy
from ..limits import check_table
from ..table import Table
from .tidying import build_table

_START = re.compile(
    rb"(?i)\s*(?:(second|minute|hour|day|week|month|year)s?[ \t]*[\r\n]\s*)?1(?:[ \t]+[0-9.e+]+){2,}[ \t]*[\r\n]"
)
_LAYOUTS = (
    "CASRE's layouts have the unit of time on the first line, and then either a failure's number, the time since the"
    " one before and its severity (1 to 9), or an interval's number, its failures, its length and their severity"
)


def read_casre(data: bytes, explained: str | None) -> Table | None:
    """None for any other text. Bare numbers that options have `explained` need no unit."""
    start = _START.match(data)
    if not start or (explained and not start[1]):
        return None
    check_table(data.count(b"\n") - 1)
    lines = [(text.split(), line) for line, text in enumerate(data.decode().splitlines(), 1) if text.strip()]
    rows = lines[1:] if start[1] else lines
    width = len(rows[0][0])
    odd = [
        line for cells, line in rows if width > 4 or len(cells) != width or not re.fullmatch(r"[1-9](\.0*)?", cells[-1])
    ]
    if not start[1]:
        if odd or len(rows) < 5 or len({cells[-1] for cells, _ in rows}) > 5 or rows[1][0][0] not in ("1", "2"):
            return None
        raise DataError(
            f"it looks like a CASRE file that lacks its unit. {_LAYOUTS}.",
            code="unclear-shape",
            remedy=Remedy("Add that line, or set {shape}."),
        )
    if odd:
        raise DataError(f"line {odd[0]} does not fit. {_LAYOUTS}. Correct it, or put headings in the unit's place.")
    unit = start[1].decode().lower()
    if width == 3:
        return build_table(chain([(["FN", f"IF ({unit}s)", "Severity"], 0)], rows), "line", has_header=True)
    intervals = [list(group) for _, group in groupby(rows, lambda row: row[0][0])]
    headings = ["Index", "FC", f"Length ({unit}s)", "Severity"]
    if len(intervals) < len(rows):  # a row for each severity, all with the interval's length
        try:
            rows = [([g[0][0][0], f"{sum(float(c[1]) for c, _ in g):.17g}", g[0][0][2]], g[0][1]) for g in intervals]
        except ValueError as error:
            raise DataError(f"a count of failures is not a number ({error}). Correct it.") from None
    return build_table(chain([(headings[: len(rows[0][0])], 0)], rows), "line", has_header=True)
