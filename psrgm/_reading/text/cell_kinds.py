"""What one cell looks like, and how a typed value is written as one."""

import re
import unicodedata
from datetime import date, timedelta

import numpy as np
import pandas as pd

from .date_patterns import looks_like_date

LIST_MARK = "\x1f"  # between the values of a cell that holds several, such as an issue's labels
ERROR = re.compile(r"#[^\s#]{2,12}[!?]|#N/?[AVD]|Err:[0-9]+")  # a spreadsheet's, in any language
THREE_DECIMALS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")

_WHOLE_PART = r"\d{1,3}(?:[ '’.,]\d{3})+|\d\d?(?:,\d\d)+,\d{3}|\d+"
_NUMBER = re.compile(rf"[-+(−]?(?:(?:{_WHOLE_PART})(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?[-)]?")
_MISSING = re.compile(r"n/?a|nan|null|none|-?inf|#[a-z/0]+[!?]|#n/a", re.IGNORECASE)
_SEQUENCES, _FLOATS = (list, tuple, set, np.ndarray), (float, np.floating)
_NAME_KEYS = ("name", "value", "login", "displayName", "title", "key", "nodes", "edges", "node", "$date")


def is_number(cell: str) -> bool:
    return len(cell) < 50 and _NUMBER.fullmatch(unicodedata.normalize("NFKC", cell)) is not None


def is_date(cell: str) -> bool:
    return looks_like_date(cell) and not is_number(cell)


def is_value(cell: str) -> bool:
    """Whether the cell is data rather than a heading or prose."""
    return is_number(cell) or looks_like_date(cell) or _MISSING.fullmatch(cell) is not None


def as_text(value: object) -> str:
    """A value from a workbook, JSON or a DataFrame, spelled so that it reads back in one way only."""
    if isinstance(value, str):
        return value.replace("\0", "")
    if isinstance(value, dict):
        for key in _NAME_KEYS:
            if key in value:
                return as_text(value[key])
        return "{...}" if value else ""
    if isinstance(value, _SEQUENCES):
        return LIST_MARK.join([as_text(item) for item in value])
    if isinstance(value, int):
        return str(value)
    if isinstance(value, _FLOATS):
        text = "" if value != value else str(value).removesuffix(".0")
        return text + "0" if THREE_DECIMALS.fullmatch(text) else text  # 1.234 could pass for thousands
    if value is None or value is pd.NaT or value is pd.NA:
        return ""
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, pd.Period):
        return value.start_time.isoformat()
    if isinstance(value, timedelta):
        return f"{as_text(value / timedelta(hours=1))} h"
    return str(value)
