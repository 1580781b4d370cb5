"""Numbers as they are written around the world."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..._checks import MAX_FAILURES, Array
from ..._errors import DataError, bad_option
from ..._findings import Remedy
from ..table import Column, Table, quote
from ..text.cell_kinds import THREE_DECIMALS, is_number
from ..text.column_roles import split_affix


def _grammar(point: str, comma: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?:(?:[ '’{comma}][0-9]{{3}})+|(?:[{comma}][0-9]{{2}})+[{comma}][0-9]{{3}})"
    return re.compile(rf"[-+]?(?:(?:{grouped}|[0-9]+)(?:[{point}][0-9]*)?|[{point}][0-9]+)(?:[eE][-+]?[0-9]+)?")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}
_OTHER_MARK = {".": ",", ",": "."}
_NOT_PLAIN = re.compile(r"[^0-9.eE+\-\0]")
_BLANK = "is empty. Fill it in: unknown is not the same as zero"


def parse_numbers(column: Column, table: Table, decimal: str | None, *, whole: bool = False) -> Array:
    """Every cell as a finite number. `whole` is evidence that 1,234 is not a fraction."""
    column.refuse(column.cells == "", _BLANK)
    values = _parse_plain(column) if decimal != "," else None
    if values is None:
        codes, distinct = pd.factorize(column.cells)
        texts, units = zip(*map(_clean, distinct), strict=True)
        named = np.array(units)[codes]
        unit = named[(named != "").argmax()]
        column.refuse((named != "") & (named != unit), f"is not in {unit}s like the cells above. Use one unit")
        mark = decimal or _find_mark(column, table, texts, codes, whole)
        values = _convert(texts, mark)[codes]
        other = _OTHER_MARK[mark]
        column.refuse(
            np.isnan(values) & ~np.isnan(_convert(texts, other)[codes]),
            f"is not a number if {mark!r} is the decimal mark",
            Remedy("Correct it, or set {decimal}.", decimal=other),
            "unclear-decimal",
        )
    column.refuse(~np.isfinite(values), "is not a number. Correct it, or name the right column")
    column.refuse(np.abs(values) > 1e100, "is too large. Correct it")
    return values


def parse_amounts(column: Column, table: Table, decimal: str | None, *, whole: bool = False) -> Array:
    """Numbers that cannot be negative: times, effort or, when `whole`, counts."""
    values = parse_numbers(column, table, decimal, whole=whole)
    column.refuse(values < 0, "is negative. Correct it")
    if whole:
        rounded = np.round(values)
        column.refuse(
            np.abs(values - rounded) > 1e-9,  # a formula may leave 6.999999999999999
            "is not a whole number of failures",
            Remedy("Correct it, or name the right column with {failures}."),
        )
        column.refuse(values > MAX_FAILURES, "is too large for a count of failures. Correct it")
        return rounded
    return values


def parse_spans(spans: tuple[tuple[str, str], ...] | None, example: str = "15..16") -> list[tuple[float, float]]:
    """The spans of --exclude, for data without dates."""
    ends = [_convert([_clean(end)[0] for end in span], ".") for span in spans or ()]
    if not np.isfinite(ends).all():
        raise bad_option(
            "the data has no dates.", "Give {exclude} numbers or the periods' labels, such as {}.", example
        )
    return [(first, last) for first, last in ends]


def peek(table: Table, index: int) -> Array:
    """A rough reading of a column's first cells, to tell what it is. NaN where there is no number."""
    texts = [_clean(cell)[0] for cell in table.samples[index]]
    return _convert(texts, "," if _marks(texts) == {","} else ".")


def unit_in_cells(column: Column) -> str:
    unit = split_affix(column.cells[0])[1]
    return "" if unit == "period" else unit


def _parse_plain(column: Column) -> Array | None:
    """The fast path, for a column that no locale would read differently."""
    if _NOT_PLAIN.search("\0".join(column.cells)):
        return None
    try:
        values = column.cells.astype(np.float64)
    except ValueError:
        return None
    pointed = (cell for cell in column.cells if "." in cell)
    first = next(pointed, None)
    return None if first and THREE_DECIMALS.fullmatch(first) and all(map(THREE_DECIMALS.fullmatch, pointed)) else values


def _clean(cell: str) -> tuple[str, str]:
    text, unit = split_affix(unicodedata.normalize("NFKC", cell[:400]).replace("−", "-").replace("–", "-"))
    if text.endswith("-") or (text.startswith("(") and text.endswith(")")):
        text = "-" + text[:-1].removeprefix("(")
    return text, unit


def _convert(texts: Iterable[str], mark: str) -> Array:
    fits, to_python = _GRAMMARS[mark].fullmatch, _TO_PYTHON[mark]
    return np.array([float(text.translate(to_python)) if fits(text) else np.nan for text in texts])


def _marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some cell proves."""
    fitting = ([mark for mark, grammar in _GRAMMARS.items() if grammar.fullmatch(text)] for text in texts)
    return {marks[0] for marks in fitting if len(marks) == 1}


def _find_mark(column: Column, table: Table, texts: tuple[str, ...], codes: np.ndarray, whole: bool) -> str:
    proven = _marks(texts)
    if len(proven) == 2:  # follow the first cell that shows a mark, so that the other is the one refused
        return next(marks.pop() for marks in (_marks([text]) for text in texts) if marks)
    unclear = [text for text in texts if THREE_DECIMALS.fullmatch(text)]
    if proven or not unclear:
        return proven.pop() if proven else "."
    mark = _mark_by_evidence(table, texts, unclear, codes, whole)
    if mark is None:
        row = int((codes == texts.index(unclear[0])).argmax())
        raise DataError(
            f"{column.cite(row)} could be a fraction or {quote(re.sub('[.,]', '', unclear[0]))}.",
            code="unclear-decimal",
            remedy=Remedy("Say which is the decimal mark: {decimal:point} or {decimal:comma}."),
            choices=".,",
        )
    return mark


def _mark_by_evidence(
    table: Table, texts: tuple[str, ...], unclear: list[str], codes: np.ndarray, whole: bool
) -> str | None:
    """Whether the mark in cells such as 1,234 is the decimal one."""
    mark = unclear[0][-4]
    thousands = _OTHER_MARK[mark]
    bare = [text for text in texts if text.isdigit()]
    if whole:
        return mark if not bare and all(text.endswith("000") for text in unclear) else thousands
    if any(len(text) > 3 for text in bare):  # 1234 is written without a separator
        return mark
    if bare and any(text.endswith("0") for text in unclear):  # a format that prints 1.230 would print 4 as 4.000
        return thousands
    rising = [choice for choice in ".," if (np.diff(_convert(texts, choice)[codes]) >= 0).all()]
    if len(rising) == 1 and len(texts) > 3:
        return rising[0]
    if mark == "." and (table.separator == "," or (not bare and table.separator != ";")):
        return mark
    numeric = (sample for sample, m in zip(table.samples, table.meanings, strict=True) if m.content == "number")
    elsewhere = _marks(cell for sample in numeric for cell in sample if is_number(cell))
    return elsewhere.pop() if len(elsewhere) == 1 else None
