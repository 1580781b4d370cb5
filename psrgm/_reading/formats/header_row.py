"""Which of a file's first rows is the header."""

from collections.abc import Iterable

from ..text.cell_kinds import is_value
from ..text.column_roles import is_known, split_affix
from ..text.date_names import fold, is_month
from ..text.vocabulary import UNITS

Row = tuple[list[str], int]


def filled(cells: Iterable[str]) -> list[str]:
    return list(filter(None, map(str.strip, cells)))


def find_header(rows: list[list[str]]) -> tuple[int | None, int]:
    """The index of the header, None if there is none, and of the row after it or the first row of data."""
    width = max(len(filled(cells)) for cells in rows)
    header, best = None, (0, 0)
    first_values = None
    for index, cells in enumerate(rows):
        texts = filled(cells)
        values = sum(map(_is_data, texts))
        known = sum(is_known(text) for text in texts if not _is_data(text))
        # A heading may be a number, such as a year; an export's row may hold words such as "Bug".
        if values and not (known >= 2 and known > values and header is None and _heads(cells, rows[index + 1 :])):
            if width > 1 and len(texts) == 1 and header is None:
                continue  # a date or a version as a title
            if first_values is None:
                first_values = index
            if _is_data(texts[0]) or best[0] >= min(2, width):
                break
        elif _is_title(cells, width) or (header is not None and (cells == rows[header] or is_units_row(cells))):
            continue
        elif (known, len(texts)) >= best and (first_values is None or known):
            header, best, first_values = index, (known, len(texts)), None
    if header is not None:
        return header, header + 1
    return None, first_values or 0


def is_units_row(cells: list[str]) -> bool:
    texts = [fold(text).strip("[]()") for text in filled(cells)]
    return all(text in UNITS or text in ("-", "–", "#", "%", "s", "count", "number") for text in texts)


def is_sideways(rows: list[list[str]]) -> bool:
    """Whether the periods run across: a few long rows of values, each led by its name, or a single row."""
    long = [texts for texts in map(filled, rows) if len(texts) > 1]
    if not 1 <= len(long) <= 6 or min(map(len, long)) <= max(3, len(long)):
        return False
    worded = [texts for texts in long if not all(map(_is_data, texts[1:]))]
    if worded and (len(long) == 1 or len(worded) > 1 or not all(map(is_value, long[-1][1:]))):
        return False
    if any(sum(map(is_known, texts)) > 1 for texts in worded):
        return False  # headings, which need not be looked up
    if not all(_is_data(text) or is_month(text, in_any_language=True) for texts in worded for text in texts[1:]):
        return False
    return len(rows) == 1 or (all(not _is_data(texts[0]) for texts in long) and any(is_known(t[0]) for t in long))


def _is_data(cell: str) -> bool:
    return is_value(split_affix(cell)[0]) or is_month(cell)


def _is_title(cells: list[str], width: int) -> bool:
    texts = filled(cells)
    if len(texts) > 1 or width == 1:
        return False
    # One word over a later column is a heading: R leaves that of its row numbers empty.
    return len(texts[0].split()) > 1 or len(cells) == 1 or (bool(cells[0]) and not is_known(texts[0]))


def _heads(cells: list[str], below: list[list[str]]) -> bool:
    """Whether a known heading in this row has a value under it."""
    under = below[0] if below else []
    return any(is_known(cell) and not _is_data(cell) and is_value(low) for cell, low in zip(cells, under, strict=False))
