"""Which of a file's first rows is the header."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import zip_longest
from typing import TypeVar

from ..text.cell_kinds import is_date, is_value
from ..text.column_roles import is_known, split_affix
from ..text.date_names import fold, is_month
from ..text.tracker_words import OPEN
from ..text.vocabulary import UNITS

T = TypeVar("T")
Row = tuple[list[str], int]
LEGEND = re.compile(r"\W*(?:[^\W\d]{1,10}\W{0,3})?([0-9]{1,2})(?:\w{0,2}\.? ?[^\W\d]{1,10})?\s*[-–:=.)\]]+>?\s*(\S.*)")
_TELLING_CELLS = 400  # of a row, however long, to tell what kind it is
_ORDINALS = ("first", "second", "third", "fourth", "fifth")
_WORDED_LEGEND = re.compile(rf"(?i)^\W*(?:the )?({'|'.join(_ORDINALS)}) (?:column|field)\W+(?:\w+s the |is )?")
_DATE_FORMAT = re.compile(r"(?i)\b(\w)\1+[-/.](\w)\2+[-/.](\w)\3+\b")  # dd/mm/yyyy, in any language


def filled(cells: Iterable[str]) -> list[str]:
    return list(filter(None, map(str.strip, cells)))


def find_header(rows: list[list[str]]) -> tuple[int | None, int]:
    """The index of the header, None if there is none, and of the row after it or the first row of data."""
    width = max(len(filled(cells)) for cells in rows)
    header, best = None, (0, 0)
    first_values = None
    for index, cells in enumerate(rows):
        texts = filled(cells)
        ends = _ends(texts)
        values = sum(map(_is_data, ends))
        known = sum(is_known(text) for text in ends if not _is_data(text))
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


def is_hints_row(rows: list[list[str]]) -> bool:
    """Whether the first row only describes the rest: it has no value, and fits none of their columns' forms."""
    cells, *below = rows or [[]]
    if any(_is_data(text) or OPEN.fullmatch(fold(text)) for text in _ends(filled(cells))):
        return False
    fits = []
    for cell, *column in _ends(list(zip_longest(cells, *below, fillvalue=""))):
        forms = Counter("" if _is_data(text) else re.sub("[0-9]+", "0", text) for text in filled(column))
        if cell and ("" in forms or len(forms) <= forms.total() / 4):
            fits.append(re.sub("[0-9]+", "0", cell) in forms)
    has_values = any(cell and _is_data(low) for row in below[:3] for cell, low in zip(cells, row, strict=False))
    return has_values and (len(fits) > 1 or any(map(_DATE_FORMAT.search, cells))) and not any(fits)


def legend_in(rows: list[list[str]]) -> tuple[list[str], int] | None:
    """Headings from lines such as "Column 2: Failures", and the index of the first row of numbers below them."""
    first = next((i for i, row in enumerate(rows) if len(filled(row)) > 1 and all(map(is_value, filled(row)))), 0)
    texts = (" ".join(filled(cells))[:200] for cells in rows[:first])
    lines = [LEGEND.fullmatch(_WORDED_LEGEND.sub(lambda m: f"{_ORDINALS.index(fold(m[1])) + 1}: ", t)) for t in texts]
    names = {int(line[1]): line[2] for line in lines if line}
    numbers = range(1, len(filled(rows[first])) + 1)
    if not names or names.keys() != set(numbers) or not (lines[-1] or len(filled(rows[first - 1])) != len(numbers)):
        return None  # no legend, or one above a header
    return ([names[number] for number in numbers], first) if any(map(is_known, names.values())) else None


def turned(rows: list[list[str]]) -> tuple[list[list[str]], int] | None:
    """If the periods run across, the table with them running down, and how many rows were no part of it."""

    def values(cells: list[str]) -> list[int]:
        return [at for at, cell in enumerate(cells) if _is_data(cell)]

    top = next((index for index, cells in enumerate(rows) if len(values(_ends(cells))) > 2), None)
    if top is None or len(filled(rows[top])) < 4:
        return None
    axis, start = values(rows[top]), values(rows[top])[0]
    above = [cells for cells in rows[:top] if len(filled(cells[start:])) > len(axis) / 2]
    body = [cells for cells in rows[top:] if any(map(_is_data, cells[start:]))]
    names = [" ".join(filled(cells[:start])) for cells in above + body]
    is_dated = [sum(map(is_date, _ends(cells))) > max(4, len(_ends(axis)) / 2) for cells in body].count(True) in (1, 2)
    if len(rows) > 1 and not (all(names[len(above) + 1 :]) and any(is_known(name) for name in filter(None, names))):
        return None
    if len(body) > len(axis) and not is_dated:
        return None
    words = [text for cells in above for text in _ends(filled(cells[start:])) if not _is_data(text)]
    if sum(map(is_known, words)) > 1 or not (is_dated or all(is_month(text, in_any_language=True) for text in words)):
        return None  # headings
    columns = zip_longest(*(cells[start:] for cells in above + body), fillvalue="")
    return [names] * (start > 0) + list(map(list, columns)), len(rows) - len(names)


def _ends(cells: list[T]) -> list[T]:
    half = _TELLING_CELLS // 2
    return cells if len(cells) <= _TELLING_CELLS else cells[:half] + cells[-half:]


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
